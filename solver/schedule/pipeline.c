#include "solver/schedule/pipeline.h"

#include "solver/plan/bicliques.h"
#include "solver/sat/decide.h"

/* With a checkpoint, smaller components than this are counted again rather than kept. */
enum { SMALLEST_KEPT = 40 };

Pipeline pipeline_create(Pool *pool, const Layout *layout, const Settings *settings, Purpose purpose,
                         Statistics *statistics) {
  settings_report(settings, "tracing", -1);
  Pipeline pipeline = {pool, settings, statistics, purpose, .trace = translate_layout(pool, layout)};
  Network *network = &pipeline.trace.network;
  statistics->variables = network->variable_count;
  statistics->clauses = pipeline.traced_clauses = network_clause_count(network);
  for (Literal literal = 0; network->weights && literal < 2 * network->variable_count; literal++)
    if (network_weight(network, literal) && !mpz_sgn(network_weight(network, literal)))
      network_add(pool, network, &(Literal){literal ^ 1}, 1);
  return pipeline;
}

static void show_wires(const Pipeline *pipeline) {
  for (size_t i = 0; i < pipeline->trace.wires.count; i++) {
    const Literal image = pipeline->simple.images[i];
    if (pipeline->trace.network.roles[i] == ROLE_PROJECTED && image < IMAGE_TRUE)
      pipeline->simple.network.roles[literal_variable(image)] = ROLE_PROJECTED;
  }
}

static void weigh_free_variables(Pipeline *pipeline, Value *product) {
  const Network *network = &pipeline->simple.network;
  Pool *scratch = pool_open(pipeline->stage);
  bool *is_used = NEW(scratch, bool, network->variable_count);
  EACH (literal, network->literals) is_used[literal_variable(*literal)] = true;
  pipeline->free = (Words){0};
  for (uint32_t i = 0; i < network->variable_count; i++)
    if (!is_used[i] && network->roles[i] == ROLE_PROJECTED) PUSH(pipeline->stage, pipeline->free, i);
  Value *factors = values_create(scratch, 1 + (network->weights ? pipeline->free.count : 0));
  size_t weighted = 0;
  mpz_set(factors->digits, pipeline->simple.factor);
  EACH (variable, pipeline->free) {
    const mpz_srcptr pair = network_weight(network, literal_of(*variable, false));
    if (pair) mpz_add(factors[++weighted].digits, pair, pair + 1);
  }
  values_multiply(scratch, factors, 1 + weighted, pipeline->settings->real);
  value_set(product, factors);
  mpz_mul_2exp(product->digits, product->digits, pipeline->free.count - weighted);
  pool_close(scratch);
}

static void simplify(Pipeline *pipeline, Effort effort) {
  const double start = clock_seconds();
  settings_report(pipeline->settings, "simplifying", -1);
  if (!pipeline->simplifier) {
    const size_t kept = pipeline->purpose == PURPOSE_MARGINALS ? pipeline->trace.wires.count : 0;
    pipeline->simplifier_pool = pool_open(pipeline->pool);
    pipeline->simplifier =
        simplifier_create(pipeline->simplifier_pool, &pipeline->trace.network, (uint32_t)kept, pipeline->settings);
  }
  pool_close(pipeline->stage);
  pipeline->stage = pool_open(pipeline->pool);
  pipeline->simple = simplifier_run(pipeline->simplifier, pipeline->stage, effort);
  pipeline->statistics->simplify_seconds += clock_seconds() - start;
  pipeline->is_zero = pipeline->simple.unsatisfiable;
  if (pipeline->is_zero) return;
  if (pipeline->purpose == PURPOSE_MARGINALS) show_wires(pipeline);
  if (effort > EFFORT_LIGHT && settings_use(pipeline->settings, TECHNIQUE_COMPRESS))
    bicliques_compress(pipeline->stage, &pipeline->simple.network, &pipeline->simple.guess);
  pipeline->statistics->simple_clauses = network_clause_count(&pipeline->simple.network);
  pipeline->components = network_split(pipeline->stage, &pipeline->simple.network);
  pipeline->statistics->simple_variables = 0;
  EACH (component, pipeline->components) pipeline->statistics->simple_variables += component->network.variable_count;
  pipeline->values = values_create(pipeline->stage, pipeline->components.count + 1);
  pipeline->jobs = pipeline->purpose == PURPOSE_COUNT ? NULL : NEW(pipeline->stage, Job, pipeline->components.count);
  weigh_free_variables(pipeline, &pipeline->values[pipeline->components.count]);
}

/* One core's time to contract the largest component after a short search for a plan, if it is at all narrow. */
static double contraction_promise(const Pipeline *pipeline) {
  enum { WIDEST = 48, LARGEST = 3000, PLANNING_TICKS = 5000000 };
  if (pipeline->is_zero || !pipeline->components.count) return 0;
  Job job = pipeline_job(pipeline, pipeline->components.count - 1);
  double ticks = INFINITY;
  if (job_may_contract(&job) && job.network->variable_count <= LARGEST) {
    Decomposition decomposition = decomposition_create(job.pool, job.network, true, (AnnealOptions){.chains = 1}, 0);
    if (decomposition.order_width <= WIDEST) {
      decomposition_improve(&decomposition, PLANNING_TICKS);
      ticks = decomposition_ticks(&decomposition, false);
    }
  }
  pool_close(job.pool);
  return ticks;
}

/* The full effort eliminates boldly, which serves the search. Where it spoils a contraction that was within reach, the
 * simplification is done again without it. */
void pipeline_simplify(Pipeline *pipeline, Effort effort) {
  static const double WITHIN_REACH = 1e14, SPOILT = 3;
  const double before = effort == EFFORT_FULL && pipeline->stage ? contraction_promise(pipeline) : INFINITY;
  const uint32_t variables = pipeline->statistics->simple_variables;
  simplify(pipeline, effort);
  if (before > WITHIN_REACH || variables == pipeline->statistics->simple_variables) return;
  if (contraction_promise(pipeline) <= SPOILT * before) return;
  pool_close(pipeline->simplifier_pool);
  pipeline->simplifier = NULL;
  simplify(pipeline, EFFORT_LIGHT);
  simplify(pipeline, EFFORT_MEDIUM);
}

Job pipeline_job(const Pipeline *pipeline, size_t component) {
  const NetworkComponent *own = &pipeline->components.at[component];
  Pool *pool = pool_open(pipeline->stage);
  uint8_t *guess = NEW_RAW(pool, uint8_t, own->network.variable_count);
  for (uint32_t i = 0; i < own->network.variable_count; i++) guess[i] = pipeline->simple.guess[own->origin[i]];
  return (Job){.pool = pool,
               .network = &own->network,
               .guess = guess,
               .is_satisfiable = pipeline->simple.satisfiable,
               .settings = pipeline->settings,
               .statistics = pipeline->statistics,
               .is_recorded = pipeline->purpose != PURPOSE_COUNT};
}

/* Counts the component again from other seeds, which give other orders and trees. */
static void verify(const Pipeline *pipeline, size_t component) {
  Job job = pipeline_job(pipeline, component);
  Settings other = *pipeline->settings;
  Value *again = values_create(job.pool, 1);
  double ticks = INFINITY;
  other.seed = ~other.seed << 8;
  job.settings = &other;
  job.statistics = &(Statistics){0};
  job.is_recorded = false;
  job.check = prime_fresh(other.seed);
  turns_count(&job, &ticks, again);
  mpz_sub(again->digits, again->digits, pipeline->values[component].digits);
  if (prime_residue(job.check, again->digits) != 0)
    fail(STATUS_INTERNAL, "a recount modulo %.0f disagrees with the count", job.check.p);
  pool_close(job.pool);
}

static bool count_components(Pipeline *pipeline, double ticks) {
  const Settings *settings = pipeline->settings;
  for (size_t c = 0; c < pipeline->components.count && !pipeline->is_zero; c++) {
    Job job = pipeline_job(pipeline, c);
    if (ticks == INFINITY && !job.is_recorded && job.network->variable_count >= SMALLEST_KEPT)
      job.section = section_open(job.pool, settings->checkpoint, job.network, settings->real ? "real" : "exact", NULL);
    if (!turns_count(&job, &ticks, &pipeline->values[c])) return false;
    pipeline->is_zero = value_is_zero(&pipeline->values[c]);
    if (job.is_recorded)
      pipeline->jobs[c] = job;
    else
      pool_close(job.pool);
    if (settings->verify && !settings->real) verify(pipeline, c);
  }
  return true;
}

/* Each try lasts about as long as the next simplification may. */
void pipeline_count(Pipeline *pipeline) {
  static const double TICKS[] = {4e6, 1e8, INFINITY}, LITERAL_TICKS[] = {1500, 3000, 0};
  for (Effort effort = EFFORT_LIGHT; effort <= EFFORT_FULL; effort++) {
    pipeline_simplify(pipeline, effort);
    if (pipeline->is_zero) return;
    Statistics *statistics = pipeline->statistics;
    statistics->contracted = statistics->searched = statistics->width = statistics->primes = 0;
    statistics->slices = 0;
    const double size = (double)pipeline->simple.network.literals.count + 100.0 * (double)pipeline->components.count;
    if (count_components(pipeline, TICKS[effort] + LITERAL_TICKS[effort] * size)) return;
  }
}

bool pipeline_is_satisfiable(const Pipeline *pipeline) {
  Network network = pipeline->trace.network;
  if (!network.weights) return false;
  if (pipeline->traced_clauses == network_clause_count(&network) && pipeline->simple.unsatisfiable) return false;
  network.ends.count = pipeline->traced_clauses;
  network.literals.count = pipeline->traced_clauses ? LAST(network.ends) : 0;
  uint8_t *model = NEW(pipeline->pool, uint8_t, network.variable_count);
  return sat_decide(pipeline->pool, &network, UINT64_MAX, model) == VERDICT_SATISFIABLE;
}

Count pipeline_result(Pool *pool, const Pipeline *pipeline) {
  Count count = {.value = pool_rationals(pool, 1), .statistics = *pipeline->statistics};
  if (!pipeline->is_zero) {
    const size_t factors = pipeline->components.count + 1;
    Value *values = values_create(pipeline->stage, factors);
    for (size_t i = 0; i < factors; i++) value_set(&values[i], &pipeline->values[i]);
    values_multiply(pool, values, factors, pipeline->settings->real);
    value_to_rational(values, count.value);
  }
  count.satisfiable = mpq_sgn(count.value) || pipeline_is_satisfiable(pipeline);
  mpq_mul(count.value, count.value, pipeline->trace.scale);
  return count;
}
