/* As for a trace, a floating-point pass bounds each marginal, and passes modulo primes single it out within those
 * bounds. A narrow network with long numbers takes one pass over integers instead. */
#include "solver/contract/marginals.h"

#include "solver/contract/descent.h"
#include "solver/contract/entrywise.h"

/* A tensor is read in groups of at most so many legs, each by one pairing. */
enum { GROUP_LEGS = 11 };

/* One thread's memory and sums. */
typedef struct {
  Runner tensors, environments;
  double *group;    /* the trace, split by one group of legs */
  Real *estimates;  /* by literal */
  double *residues; /* by literal, then by prime */
  bool is_out_of_range;
} Worker;

typedef struct {
  Pool *pool;
  const Network *network;
  Program kept, stacked; /* the program that keeps all tensors, and the one for environments */
  Descent descent;
  Words wanted;           /* the literals whose exact parts are found */
  Primes primes;          /* empty during the floating-point pass */
  Team *team, *step_team; /* step_team is set if the threads share each step instead of the passes */
  Worker *workers;
  size_t finished;  /* the passes before the present round */
  double *residues; /* the sums that were loaded, or collected from the workers */
  Words sliced;
  Section *section;
} Backward;

/* One slice, in floating point or modulo one prime. */
typedef struct {
  const Backward *backward;
  Worker *own;
  size_t prime_number;
  Prime prime; /* p is 0 in floating point */
  uint64_t slice;
} Pass;

static size_t literal_count(const Backward *backward) { return 2 * (size_t)backward->network->variable_count; }

static void add_part(const Pass *pass, Literal literal, double part, int64_t exponent) {
  if (pass->prime.p == 0) {
    pass->own->estimates[literal] = real_add(pass->own->estimates[literal], real_of(part, exponent));
  } else {
    double *residue = &pass->own->residues[literal * pass->backward->primes.count + pass->prime_number];
    *residue = prime_reduce(pass->prime, *residue + part);
  }
}

static int64_t exponent_of(const Pass *pass, const Runner *runner, uint32_t node) {
  return pass->prime.p == 0 ? runner->scales[node].exponent : 0;
}

/* The groups of a tensor's legs are as equal as can be, which keeps the longest sum short. */
static uint32_t group_legs(uint32_t rank) {
  const uint32_t groups = (rank + GROUP_LEGS - 1) / GROUP_LEGS;
  return (rank + groups - 1) / groups;
}

/* Sums over one leg after another, from the highest. */
static void read_group(const Pass *pass, const uint32_t *variables, uint32_t legs, int64_t exponent) {
  double *group = pass->own->group;
  for (uint32_t leg = legs; leg--;) {
    double sums[2] = {0};
    for (size_t half = (size_t)1 << leg, e = 0; e < half; e++) {
      sums[0] += group[half + e];
      sums[1] += group[e];
      group[e] += group[half + e];
    }
    for (uint32_t side = 0; variables[leg] != NONE && side < 2; side++)
      add_part(pass, literal_of(variables[leg], side), sums[side], exponent);
  }
}

static void read_node(const Pass *pass, const StepDown *step) {
  const Backward *backward = pass->backward;
  const Runner *tensors = &pass->own->tensors, *environments = &pass->own->environments;
  const uint32_t node = step->node, rank = backward->kept.steps[node].rank;
  const uint64_t all = (UINT64_C(1) << rank) - 1;
  for (uint32_t first = 0, most = group_legs(rank); first < rank; first += most) {
    const uint32_t legs = MIN(most, rank - first);
    bool is_wanted = false;
    for (uint32_t leg = first; leg < first + legs; leg++) is_wanted |= step->variables[leg] != NONE;
    if (!is_wanted) continue;
    pairing_run(backward->pool, backward->step_team, simd_best(),
                (Pairing){all, all, ((UINT64_C(1) << legs) - 1) << first, runner_tensor(tensors, node),
                          runner_tensor(environments, node), pass->own->group, .prime = pass->prime});
    read_group(pass, step->variables + first, legs,
               exponent_of(pass, tensors, node) + exponent_of(pass, environments, node));
  }
}

static uint32_t summed_legs(const StepDown *step) {
  return (uint32_t)__builtin_popcountll(step->in_sibling & ~step->in_node);
}

static bool step_down(const Pass *pass, const StepDown *step) {
  const Backward *backward = pass->backward;
  const Runner *tensors = &pass->own->tensors, *outer = &pass->own->environments;
  double *environment = runner_tensor(outer, step->node);
  pairing_run(backward->pool, backward->step_team, simd_best(),
              (Pairing){step->in_parent, step->in_sibling, step->in_node, runner_tensor(outer, step->parent),
                        runner_tensor(tensors, step->sibling), environment, .prime = pass->prime});
  if (pass->prime.p == 0 &&
      !runner_scale(outer, step->node, outer->scales[step->parent], tensors->scales[step->sibling], summed_legs(step)))
    return false;
  if (step->variables) read_node(pass, step);
  for (uint32_t entry = 0; entry < 2; entry++) {
    const Literal literal = descent_weightless(&backward->kept, step->node, pass->slice, entry);
    if (literal != NONE) add_part(pass, literal, environment[entry], exponent_of(pass, outer, step->node));
  }
  return true;
}

/* A sliced variable has one value in all of the slice's trace. */
static bool descend(const Pass *pass) {
  const Backward *backward = pass->backward;
  const Runner *tensors = &pass->own->tensors, *outer = &pass->own->environments;
  const uint32_t root = tree_node_count(&backward->kept.tree) - 1;
  for (size_t s = 0; s < backward->sliced.count; s++)
    if (backward->sliced.at[s] < backward->network->variable_count)
      add_part(pass, literal_of(backward->sliced.at[s], !(pass->slice >> s & 1)), *runner_tensor(tensors, root),
               exponent_of(pass, tensors, root));
  *runner_tensor(outer, root) = 1;
  outer->scales[root] = (Scale){0};
  EACH (step, backward->descent) {
    if ((step - backward->descent.at) % 256 == 0 || step->in_parent >> 14) pool_poll(backward->pool);
    if (!step_down(pass, step)) return false;
  }
  return true;
}

static void run_pass(void *argument, size_t place, uint32_t worker) {
  const Backward *backward = argument;
  Pool *pool = backward->pool;
  const size_t number = backward->finished + place, primes = backward->primes.count;
  Worker *own = &backward->workers[worker];
  const Pass pass = primes
                        ? (Pass){backward, own, number % primes, backward->primes.at[number % primes], number / primes}
                        : (Pass){backward, own, .slice = number};
  if (!own->estimates)
    *own = (Worker){runner_create(pool, backward->step_team, &backward->kept),
                    runner_create(pool, NULL, &backward->stacked), NEW_RAW(pool, double, 1 << GROUP_LEGS),
                    .estimates = NEW(pool, Real, literal_count(backward))};
  if (primes && !own->residues) own->residues = NEW(pool, double, literal_count(backward) * primes);
  if (primes) runner_modular(&own->tensors, pass.prime, pass.slice);
  own->is_out_of_range |= (!primes && !runner_real(&own->tensors, true, pass.slice, (Real[2]){0})) || !descend(&pass);
}

static void run_passes(Backward *backward, size_t count) {
  team_for(backward->step_team ? NULL : backward->team, count, run_pass, backward);
}

static void collect_residues(const Backward *backward) {
  const size_t primes = backward->primes.count;
  for (const Worker *own = backward->workers; own < backward->workers + team_size(backward->team); own++)
    for (size_t i = 0; own->residues && i < literal_count(backward) * primes; i++) {
      backward->residues[i] = prime_reduce(backward->primes.at[i % primes], backward->residues[i] + own->residues[i]);
      own->residues[i] = 0;
    }
}

static const char RECORD[] = "marginals";

/* The passes are numbered by the primes and the sliced indices, so the record starts with those. */
static void save_residues(void *argument) {
  const Backward *backward = argument;
  Record record = {.pool = pool_open(backward->pool)};
  collect_residues(backward);
  record_put(&record, backward->primes.count);
  record_put_words(&record, backward->sliced.at, backward->sliced.count);
  record_put(&record, backward->finished);
  EACH (literal, backward->wanted)
    for (size_t primes = backward->primes.count, i = 0; i < primes; i++)
      record_put(&record, (uint64_t)(backward->residues[*literal * primes + i] + backward->primes.at[i].p));
  section_save(backward->section, RECORD, &record);
  pool_close(record.pool);
}

static void load_residues(Backward *backward, size_t passes) {
  const size_t primes = backward->primes.count;
  Record record;
  if (!section_load(backward->section, backward->pool, RECORD, &record) || record_get(&record) != primes) return;
  const Words sliced = record_get_words(&record, backward->pool, NONE);
  record.is_bad |= sliced.count != backward->sliced.count;
  for (size_t i = 0; i < sliced.count && !record.is_bad; i++) record.is_bad = sliced.at[i] != backward->sliced.at[i];
  const uint64_t finished = record_get(&record);
  double *residues = NEW(backward->pool, double, literal_count(backward) * primes);
  EACH (literal, backward->wanted)
    for (size_t i = 0; i < primes; i++)
      residues[*literal * primes + i] = prime_reduce(backward->primes.at[i], record_get_below(&record, NONE));
  if (record.is_bad || finished > passes) return;
  backward->finished = finished;
  backward->residues = residues;
}

/* They go in rounds, between which the progress is reported and the checkpoint is written. */
static void run_modular_passes(Backward *backward, const Settings *settings) {
  enum { MOST_ROUNDS = 256 };
  const size_t passes = backward->primes.count << backward->sliced.count, threads = team_size(backward->team);
  const size_t round =
      settings->progress || backward->section ? (passes / MOST_ROUNDS / threads + 1) * threads : passes;
  load_residues(backward, passes);
  if (backward->finished) settings_log(settings, "going back: resumes from the checkpoint");
  while (backward->finished < passes) {
    settings_report(settings, "going back", (double)backward->finished / (double)passes);
    const size_t count = MIN(round, passes - backward->finished);
    run_passes(backward, count);
    backward->finished += count;
    section_save_if_due(backward->section, settings, save_residues, backward);
  }
  collect_residues(backward);
  if (backward->section) save_residues(backward);
}

/* The most roundings of a term in reading a tensor: in the pairing, for the smallest group, and then within a group. */
static double reading_roundings(uint32_t rank) {
  const uint32_t legs = group_legs(rank), fewest = (rank - 1) % legs + 1;
  return ldexp(1, (int)(rank - fewest)) + ldexp(1, (int)legs) + legs + 1;
}

/* Runs the floating-point pass. Returns the most roundings of a term, or infinity if the pass is of no use. */
static double run_real_pass(Backward *backward) {
  const Program *program = &backward->kept;
  double roundings = program->roundings + ldexp(2, (int)program->sliced_count) + 2 * team_size(backward->team) + 2;
  double reading = 0;
  EACH (step, backward->descent) {
    roundings += ldexp(1, (int)summed_legs(step)) + 1;
    if (step->variables) reading = fmax(reading, reading_roundings(program->steps[step->node].rank));
  }
  roundings += reading;
  run_passes(backward, (size_t)1 << program->sliced_count);
  for (const Worker *own = backward->workers; own < backward->workers + team_size(backward->team); own++)
    if (own->is_out_of_range) return INFINITY;
  return roundings <= MOST_ROUNDINGS ? roundings : INFINITY;
}

static Real estimate_of(const Backward *backward, Literal literal) {
  Real estimate = {0};
  for (const Worker *own = backward->workers; own < backward->workers + team_size(backward->team); own++)
    if (own->estimates) estimate = real_add(estimate, own->estimates[literal]);
  return estimate;
}

/* Sets a lower bound on each wanted part, and returns the bits of the widest interval. */
static uint64_t enclose(const Backward *backward, double roundings, mpz_ptr lowest) {
  mpz_ptr error = pool_integers(backward->pool, 1);
  const uint64_t bound_bits = network_bound_bits(backward->network);
  const bool is_signed = network_has_negative_weight(backward->network);
  uint64_t bits = roundings < INFINITY ? 0 : bound_bits + 1 + is_signed;
  if (is_signed) mpz_setbit(error, bound_bits);
  EACH (literal, backward->wanted) {
    if (roundings < INFINITY) runner_enclose(estimate_of(backward, *literal), roundings, lowest + *literal, error);
    mpz_sub(lowest + *literal, lowest + *literal, error);
    if (mpz_sgn(error)) bits = MAX(bits, mpz_sizeinbase(error, 2) + 1);
  }
  return bits;
}

static void find_parts_by_primes(Backward *backward, double roundings, const Settings *settings, Value *parts) {
  Pool *pool = backward->pool;
  const bool is_complex = backward->kept.is_complex;
  mpz_ptr lowest = pool_integers(pool, literal_count(backward));
  const uint64_t bits = is_complex ? network_bound_bits(backward->network) : enclose(backward, roundings, lowest);
  if (bits) backward->primes = (is_complex ? primes_for_gaussian : primes_for_bits)(pool, bits);
  backward->residues = NEW(pool, double, literal_count(backward) * backward->primes.count);
  if (bits) run_modular_passes(backward, settings);
  EACH (literal, backward->wanted) {
    const double *residues = backward->residues + *literal * backward->primes.count;
    Value *part = parts + *literal;
    pool_poll(pool);
    if (is_complex)
      primes_combine_gaussian(pool, backward->primes, residues, bits, part->digits, part->imaginary);
    else
      primes_combine(backward->primes, residues, lowest + *literal, bits, part->digits);
  }
}

static Backward backward_create(Pool *pool, const Contraction *contraction, const Plan *plan, Team *team,
                                Section *section) {
  const Network *network = contraction->network;
  Backward backward = {pool,
                       network,
                       program_create(pool, &contraction->factors, &contraction->leaves, plan, true),
                       program_create(pool, &contraction->factors, &contraction->leaves, plan, false),
                       .team = team,
                       .workers = NEW(pool, Worker, team_size(team)),
                       .sliced = plan->sliced,
                       .section = section};
  backward.descent = descent_create(pool, &backward.kept, network->variable_count);
  for (Literal literal = 0; literal < literal_count(&backward); literal++)
    if (!literal_negated(literal) || network_weighs_zero(network, literal)) PUSH(pool, backward.wanted, literal);
  const size_t bytes = 2 * backward.kept.doubles * sizeof(double);
  if (bytes > MIN(pool_room(pool) / 2 / team_size(team), (size_t)256 << 20)) backward.step_team = team;
  return backward;
}

/* Returns false if passes modulo primes are cheaper, or have been begun, or if the numbers might not fit in memory. */
static bool find_parts_by_integers(Pool *pool, const Contraction *contraction, const Section *section, Value *parts) {
  if (!contraction_prefers_integers(contraction) || section_has(section, RECORD)) return false;
  const Plan plan = contraction_plan_for_integers(pool, contraction);
  if (plan.entries * (contraction->likely_bits / 8 + 2 * sizeof(mpz_t)) > (double)pool_room(pool)) return false;
  const Backward backward = backward_create(pool, contraction, &plan, NULL, NULL);
  integers_parts(pool, &backward.kept, &backward.stacked, backward.descent, parts);
  return true;
}

/* A negative literal's part is the rest of the trace, both being exact. */
static void complete_exact_parts(Pool *pool, const Contraction *contraction, Team *team, Value *parts) {
  const Network *network = contraction->network;
  Value *trace = values_create(pool, 1);
  contraction_trace(pool, contraction, WHOLE, &(Settings){.team = team}, NULL, trace);
  for (Literal literal = 0; literal < 2 * network->variable_count; literal += 2) {
    if (network_weighs_zero(network, literal ^ 1)) continue;
    value_set(parts + (literal ^ 1), trace);
    if (!network_weighs_zero(network, literal)) value_subtract(parts + (literal ^ 1), parts + literal);
  }
}

void contraction_marginals(Pool *pool, const Contraction *contraction, const Settings *settings, Section *section,
                           Value *parts) {
  Pool *scratch = pool_open(pool);
  Backward backward = backward_create(scratch, contraction, &contraction->plan, settings->team, section);
  const bool is_bounded = !network_has_negative_weight(contraction->network);
  double roundings = is_bounded && settings->real ? run_real_pass(&backward) : INFINITY;
  const bool is_rounded = roundings < INFINITY;
  for (Literal literal = 0; is_rounded && literal < literal_count(&backward); literal++)
    value_set_complex(parts + literal, estimate_of(&backward, literal), (Real){0});
  if (!is_rounded && !find_parts_by_integers(scratch, contraction, section, parts)) {
    if (is_bounded && !settings->real) roundings = run_real_pass(&backward);
    find_parts_by_primes(&backward, roundings, settings, parts);
  }
  pool_close(scratch);
  if (settings->real && !is_rounded) complete_exact_parts(pool, contraction, settings->team, parts);
}
