#include "solver/count/course.h"

#include "solver/plan/bicliques.h"
#include "solver/sat/decide.h"

/* With a checkpoint, smaller components than this are counted again rather than kept. */
enum { SMALLEST_KEPT = 40 };

Course course_create(Pool *pool, const Layout *layout, const Settings *settings, Purpose purpose,
                     Statistics *statistics) {
  settings_report(settings, "tracing", -1);
  Course course = {pool, settings, statistics, purpose, .trace = trace_layout(pool, layout)};
  Network *network = &course.trace.network;
  statistics->indices = network->index_count;
  statistics->clauses = course.traced_clauses = network_clause_count(network);
  for (Literal literal = 0; network->weights && literal < 2 * network->index_count; literal++)
    if (network_weight(network, literal) && !mpz_sgn(network_weight(network, literal)))
      network_add(pool, network, &(Literal){literal ^ 1}, 1);
  return course;
}

static void show_wires(const Course *course) {
  for (size_t i = 0; i < course->trace.wires.count; i++) {
    const Literal image = course->simple.images[i];
    if (course->trace.network.roles[i] == ROLE_SHOWN && image < IMAGE_TRUE)
      course->simple.network.roles[literal_index(image)] = ROLE_SHOWN;
  }
}

static void weigh_free_indices(Course *course, Value *product) {
  const Network *network = &course->simple.network;
  Pool *scratch = pool_open(course->stage);
  bool *is_used = NEW(scratch, bool, network->index_count);
  EACH (literal, network->literals) is_used[literal_index(*literal)] = true;
  course->free = (Words){0};
  for (uint32_t i = 0; i < network->index_count; i++)
    if (!is_used[i] && network->roles[i] == ROLE_SHOWN) PUSH(course->stage, course->free, i);
  Value *factors = values_create(scratch, 1 + (network->weights ? course->free.count : 0));
  size_t weighted = 0;
  mpz_set(factors->digits, course->simple.factor);
  EACH (index, course->free) {
    const mpz_srcptr pair = network_weight(network, literal_of(*index, false));
    if (pair) mpz_add(factors[++weighted].digits, pair, pair + 1);
  }
  values_multiply(scratch, factors, 1 + weighted, course->settings->real);
  value_set(product, factors);
  mpz_mul_2exp(product->digits, product->digits, course->free.count - weighted);
  pool_close(scratch);
}

static void simplify(Course *course, Effort effort) {
  const double start = clock_seconds();
  settings_report(course->settings, "simplifying", -1);
  if (!course->simplifier) {
    const size_t kept = course->purpose == PURPOSE_MARGINALS ? course->trace.wires.count : 0;
    course->simplifier_pool = pool_open(course->pool);
    course->simplifier =
        simplifier_create(course->simplifier_pool, &course->trace.network, (uint32_t)kept, course->settings);
  }
  pool_close(course->stage);
  course->stage = pool_open(course->pool);
  course->simple = simplifier_run(course->simplifier, course->stage, effort);
  course->statistics->simplify_seconds += clock_seconds() - start;
  course->is_zero = course->simple.unsatisfiable;
  if (course->is_zero) return;
  if (course->purpose == PURPOSE_MARGINALS) show_wires(course);
  if (effort > EFFORT_LIGHT && settings_use(course->settings, TECHNIQUE_COMPRESS))
    bicliques_compress(course->stage, &course->simple.network, &course->simple.guess);
  course->statistics->simple_clauses = network_clause_count(&course->simple.network);
  course->components = network_split(course->stage, &course->simple.network);
  course->statistics->simple_indices = 0;
  EACH (component, course->components) course->statistics->simple_indices += component->network.index_count;
  course->values = values_create(course->stage, course->components.count + 1);
  course->jobs = course->purpose == PURPOSE_COUNT ? NULL : NEW(course->stage, Job, course->components.count);
  weigh_free_indices(course, &course->values[course->components.count]);
}

/* One core's time to contract the largest component after a short search for a plan, if it is at all narrow. */
static double contraction_promise(const Course *course) {
  enum { WIDEST = 48, LARGEST = 3000, PLANNING_TICKS = 5000000 };
  if (course->is_zero || !course->components.count) return 0;
  Job job = course_job(course, course->components.count - 1);
  double ticks = INFINITY;
  if (job_may_contract(&job) && job.network->index_count <= LARGEST) {
    Survey survey = survey_create(job.pool, job.network, true, (Tuning){.chains = 1}, 0);
    if (survey.order_width <= WIDEST) {
      survey_improve(&survey, PLANNING_TICKS);
      ticks = survey_ticks(&survey, false);
    }
  }
  pool_close(job.pool);
  return ticks;
}

/* The full effort eliminates boldly, which serves the search. Where it spoils a contraction that was within reach, the
 * simplification is done again without it. */
void course_simplify(Course *course, Effort effort) {
  static const double WITHIN_REACH = 1e14, SPOILT = 3;
  const double before = effort == EFFORT_FULL && course->stage ? contraction_promise(course) : INFINITY;
  const uint32_t indices = course->statistics->simple_indices;
  simplify(course, effort);
  if (before > WITHIN_REACH || indices == course->statistics->simple_indices) return;
  if (contraction_promise(course) <= SPOILT * before) return;
  pool_close(course->simplifier_pool);
  course->simplifier = NULL;
  simplify(course, EFFORT_LIGHT);
  simplify(course, EFFORT_MEDIUM);
}

Job course_job(const Course *course, size_t component) {
  const Component *own = &course->components.at[component];
  Pool *pool = pool_open(course->stage);
  uint8_t *guess = NEW_RAW(pool, uint8_t, own->network.index_count);
  for (uint32_t i = 0; i < own->network.index_count; i++) guess[i] = course->simple.guess[own->origin[i]];
  return (Job){.pool = pool,
               .network = &own->network,
               .guess = guess,
               .is_satisfiable = course->simple.satisfiable,
               .settings = course->settings,
               .statistics = course->statistics,
               .is_recorded = course->purpose != PURPOSE_COUNT};
}

/* Counts the component again from other seeds, which give other orders and trees. */
static void verify(const Course *course, size_t component) {
  Job job = course_job(course, component);
  Settings other = *course->settings;
  Value *again = values_create(job.pool, 1);
  double ticks = INFINITY;
  other.seed = ~other.seed << 8;
  job.settings = &other;
  job.statistics = &(Statistics){0};
  job.is_recorded = false;
  job.check = prime_fresh(other.seed);
  turns_count(&job, &ticks, again);
  mpz_sub(again->digits, again->digits, course->values[component].digits);
  if (prime_residue(job.check, again->digits) != 0)
    fail(STATUS_INTERNAL, "a recount modulo %.0f disagrees with the count", job.check.p);
  pool_close(job.pool);
}

static bool count_components(Course *course, double ticks) {
  const Settings *settings = course->settings;
  for (size_t c = 0; c < course->components.count && !course->is_zero; c++) {
    Job job = course_job(course, c);
    if (ticks == INFINITY && !job.is_recorded && job.network->index_count >= SMALLEST_KEPT)
      job.ledger = ledger_open(job.pool, settings->journal, job.network, settings->real ? "real" : "exact", NULL);
    if (!turns_count(&job, &ticks, &course->values[c])) return false;
    course->is_zero = value_is_zero(&course->values[c]);
    if (job.is_recorded)
      course->jobs[c] = job;
    else
      pool_close(job.pool);
    if (settings->verify && !settings->real) verify(course, c);
  }
  return true;
}

/* Each try lasts about as long as the next simplification may. */
void course_count(Course *course) {
  static const double TICKS[] = {4e6, 1e8, INFINITY}, LITERAL_TICKS[] = {1500, 3000, 0};
  for (Effort effort = EFFORT_LIGHT; effort <= EFFORT_FULL; effort++) {
    course_simplify(course, effort);
    if (course->is_zero) return;
    Statistics *statistics = course->statistics;
    statistics->contracted = statistics->searched = statistics->width = statistics->primes = 0;
    statistics->slices = 0;
    const double size = (double)course->simple.network.literals.count + 100.0 * (double)course->components.count;
    if (count_components(course, TICKS[effort] + LITERAL_TICKS[effort] * size)) return;
  }
}

bool course_is_satisfiable(const Course *course) {
  Network network = course->trace.network;
  if (!network.weights) return false;
  if (course->traced_clauses == network_clause_count(&network) && course->simple.unsatisfiable) return false;
  network.ends.count = course->traced_clauses;
  network.literals.count = course->traced_clauses ? LAST(network.ends) : 0;
  uint8_t *model = NEW(course->pool, uint8_t, network.index_count);
  return sat_decide(course->pool, &network, UINT64_MAX, model) == VERDICT_SATISFIABLE;
}

Count course_result(Pool *pool, const Course *course) {
  Count count = {.value = pool_rationals(pool, 1), .statistics = *course->statistics};
  if (!course->is_zero) {
    const size_t factors = course->components.count + 1;
    Value *values = values_create(course->stage, factors);
    for (size_t i = 0; i < factors; i++) value_set(&values[i], &course->values[i]);
    values_multiply(pool, values, factors, course->settings->real);
    value_to_rational(values, count.value);
  }
  count.satisfiable = mpq_sgn(count.value) || course_is_satisfiable(course);
  mpq_mul(count.value, count.value, course->trace.scale);
  return count;
}
