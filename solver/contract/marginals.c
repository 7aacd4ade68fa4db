/* A tensor's environment is the contraction of everything else. A child's environment is the product of its parent's
 * environment and its sibling. A leaf times its environment is the trace, split by the values of the leaf's indices,
 * which gives their marginals. As for a trace, a floating-point pass bounds each marginal, and passes modulo primes
 * single it out within those bounds. */
#include "solver/contract/marginals.h"

#include "solver/contract/program.h"

#include <string.h>

/* One thread's memory and sums. Environments are needed in the opposite order to tensors, so the stack layout of an
 * ordinary program serves for them. */
typedef struct {
  Runner tensors, environments;
  Real *estimates;  /* by literal */
  double *residues; /* by index, then by prime */
  bool is_out_of_range;
} Worker;

typedef struct {
  Pool *pool;
  Program kept, stacked; /* the program that keeps all tensors, and the one for environments */
  uint32_t index_count;
  uint32_t *readers;      /* by index: the leaf that its marginal is read from */
  bool *is_read;          /* by node: whether such a leaf lies below it */
  Primes primes;          /* empty during the floating-point pass */
  Team *team, *step_team; /* step_team is set if the threads share each step instead of the passes */
  Worker *workers;
  size_t finished;  /* the passes before the present round */
  double *residues; /* the sums that were loaded, or collected from the workers */
  Words sliced;
  Section *section;
} Backward;

static void read_leaf(const Backward *backward, const Worker *own, size_t prime, uint64_t slice, uint32_t leaf) {
  const Factor *factor = &backward->kept.factors->list.at[leaf];
  const Step *step = &backward->kept.steps[leaf];
  const double *tensor = runner_tensor(&own->tensors, leaf), *environment = runner_tensor(&own->environments, leaf);
  for (uint32_t i = 0; i < factor->rank; i++) {
    const uint32_t index = factor->indices[i], place = step->places[i];
    if (index >= backward->index_count || backward->readers[index] != leaf) continue;
    double sums[2] = {0};
    for (uint32_t e = 0; e < 1U << step->rank; e++)
      sums[!((place < TABLE_RANK ? e >> place : slice >> (place - TABLE_RANK)) & 1)] += tensor[e] * environment[e];
    if (backward->primes.count) {
      double *residue = &own->residues[index * backward->primes.count + prime];
      *residue = prime_reduce(backward->primes.at[prime], *residue + sums[0]);
    } else {
      const int64_t exponent = own->tensors.scales[leaf].exponent + own->environments.scales[leaf].exponent;
      Real *estimates = own->estimates + literal_of(index, false);
      for (size_t side = 0; side < 2; side++)
        estimates[side] = real_add(estimates[side], real_of(sums[side], exponent));
    }
  }
}

/* The legs that a child's environment is summed over. */
static uint32_t summed_legs(const Step *step, uint32_t side) {
  return (uint32_t)__builtin_popcountll(step->in[!side] & ~step->in[side]);
}

static bool compute_environments(const Backward *backward, const Worker *own, size_t prime, uint64_t slice) {
  const Tree *tree = &backward->kept.tree;
  const Runner *outer = &own->environments;
  const bool is_real = !backward->primes.count;
  const Simd simd = simd_best();
  *runner_tensor(outer, tree_node_count(tree) - 1) = 1;
  outer->scales[tree_node_count(tree) - 1] = (Scale){0};
  for (uint32_t m = tree->leaf_count - 1; m--;) {
    const uint32_t node = tree->leaf_count + m, *of = tree->merges[m].of;
    const Step *step = &backward->kept.steps[node];
    if (m % 256 == 0 || step->rank > 14) pool_poll(backward->pool);
    for (uint32_t side = 0; side < 2; side++) {
      if (!backward->is_read[of[side]]) continue;
      pairing_run(backward->pool, backward->step_team, simd,
                  (Pairing){step->out, step->in[!side], step->in[side], runner_tensor(outer, node),
                            runner_tensor(&own->tensors, of[!side]), runner_tensor(outer, of[side]),
                            .prime = is_real ? (Prime){0} : backward->primes.at[prime]});
      if (is_real &&
          !runner_scale(outer, of[side], outer->scales[node], own->tensors.scales[of[!side]], summed_legs(step, side)))
        return false;
      if (of[side] < tree->leaf_count) read_leaf(backward, own, prime, slice, of[side]);
    }
  }
  return true;
}

static void run_pass(void *argument, size_t place, uint32_t worker) {
  const Backward *backward = argument;
  const size_t pass = backward->finished + place;
  const size_t primes = backward->primes.count, prime = primes ? pass % primes : 0, slice = pass / MAX(primes, 1);
  Worker *own = &backward->workers[worker];
  if (!own->estimates)
    *own = (Worker){runner_create(backward->pool, backward->step_team, &backward->kept),
                    runner_create(backward->pool, NULL, &backward->stacked),
                    NEW(backward->pool, Real, 2 * (size_t)backward->index_count), NULL, false};
  if (primes && !own->residues) own->residues = NEW(backward->pool, double, backward->index_count *primes);
  if (primes) runner_modular(&own->tensors, backward->primes.at[prime], slice);
  own->is_out_of_range |= (!primes && !runner_real(&own->tensors, true, slice, (Real[2]){0})) ||
                          !compute_environments(backward, own, prime, slice);
}

static void run_passes(Backward *backward, size_t count) {
  team_for(backward->step_team ? NULL : backward->team, count, run_pass, backward);
}

static void collect_residues(const Backward *backward) {
  const size_t primes = backward->primes.count;
  for (const Worker *own = backward->workers; own < backward->workers + team_size(backward->team); own++)
    for (size_t i = 0; own->residues && i < backward->index_count * primes; i++) {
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
  for (size_t i = 0; i < backward->index_count * backward->primes.count; i++)
    record_put(&record, (uint64_t)(backward->residues[i] + backward->primes.at[i % backward->primes.count].p));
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
  double *residues = NEW_RAW(backward->pool, double, backward->index_count *primes);
  for (size_t i = 0; i < backward->index_count * primes; i++)
    residues[i] = prime_reduce(backward->primes.at[i % primes], record_get_below(&record, NONE));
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

/* Runs the floating-point pass. Returns the most roundings of a term, or infinity if the pass is of no use. */
static double run_real_pass(Backward *backward) {
  const Program *program = &backward->kept;
  double roundings = program->roundings + ldexp(2, (int)program->sliced_count) + 2 * team_size(backward->team) + 66;
  for (uint32_t node = program->tree.leaf_count; node < tree_node_count(&program->tree); node++)
    for (uint32_t side = 0; side < 2; side++) roundings += ldexp(1, (int)summed_legs(&program->steps[node], side)) + 1;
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

/* Sets a lower bound on each variable's part, and returns the bits of the widest interval. */
static uint64_t enclose(const Backward *backward, const Network *network, double roundings, mpz_ptr lowest) {
  mpz_ptr error = pool_integers(backward->pool, 1);
  const uint64_t bound_bits = network_bound_bits(network);
  const bool is_signed = network_has_negative_weight(network);
  uint64_t bits = roundings < INFINITY ? 0 : bound_bits + 1 + is_signed;
  if (is_signed) mpz_setbit(error, bound_bits);
  for (uint32_t index = 0; index < backward->index_count; index++) {
    if (roundings < INFINITY)
      runner_enclose(estimate_of(backward, literal_of(index, false)), roundings, lowest + index, error);
    mpz_sub(lowest + index, lowest + index, error);
    if (mpz_sgn(error)) bits = MAX(bits, mpz_sizeinbase(error, 2) + 1);
  }
  return bits;
}

static void find_exact_parts(Backward *backward, const Network *network, double roundings, const Settings *settings,
                             Value *parts) {
  mpz_ptr lowest = pool_integers(backward->pool, network->variable_count);
  const uint64_t bits = enclose(backward, network, roundings, lowest);
  if (bits) backward->primes = primes_for_bits(backward->pool, bits);
  backward->residues = NEW(backward->pool, double, network->variable_count * backward->primes.count);
  if (bits) run_modular_passes(backward, settings);
  for (uint32_t index = 0; index < network->variable_count; index++) {
    pool_poll(backward->pool);
    primes_combine(backward->primes, backward->residues + index * backward->primes.count, lowest + index, bits,
                   parts[literal_of(index, false)].digits);
  }
}

/* A negative literal's part is the rest of the trace, both being exact. */
static void complete_exact_parts(Pool *pool, const Contraction *contraction, Team *team, Value *parts) {
  Value *trace = values_create(pool, 1);
  contraction_trace(pool, contraction, WHOLE, &(Settings){.team = team}, NULL, trace);
  for (Literal literal = 0; literal < 2 * contraction->network->variable_count; literal += 2)
    mpz_sub(parts[literal ^ 1].digits, trace->digits, parts[literal].digits);
}

/* Chooses few small leaves that cover all indices, greedily, since each needs the environments on its path to the root.
 */
static void choose_readers(Backward *backward) {
  const Factors *factors = backward->kept.factors;
  const Tree *tree = &backward->kept.tree;
  backward->readers =
      memset(NEW_RAW(backward->pool, uint32_t, factors->index_count), 0xff, factors->index_count * sizeof(uint32_t));
  backward->is_read = NEW(backward->pool, bool, tree_node_count(tree));
  for (uint32_t least = FACTOR_RANK; least; least--)
    for (uint32_t leaf = 0; leaf < tree->leaf_count; leaf++) {
      const Factor *factor = &factors->list.at[leaf];
      if (factor->whole) continue;
      uint32_t unread = 0;
      for (uint32_t i = 0; i < factor->rank; i++) unread += backward->readers[factor->indices[i]] == NONE;
      for (uint32_t i = 0; unread >= least && i < factor->rank; i++) backward->readers[factor->indices[i]] = leaf;
      backward->is_read[leaf] |= unread >= least;
    }
  for (uint32_t m = 0; m + 1 < tree->leaf_count; m++)
    backward->is_read[tree->leaf_count + m] =
        backward->is_read[tree->merges[m].of[0]] || backward->is_read[tree->merges[m].of[1]];
}

void contraction_marginals(Pool *pool, const Contraction *contraction, const Settings *settings, Section *section,
                           Value *parts) {
  Team *team = settings->team;
  Pool *scratch = pool_open(pool);
  const Network *network = contraction->network;
  const Factors *factors = &contraction->factors;
  Backward backward = {.pool = scratch,
                       .kept = program_create(scratch, factors, &contraction->leaves, &contraction->plan, true),
                       .stacked = program_create(scratch, factors, &contraction->leaves, &contraction->plan, false),
                       .index_count = network->variable_count,
                       .team = team,
                       .workers = NEW(scratch, Worker, team_size(team)),
                       .sliced = contraction->plan.sliced,
                       .section = section};
  choose_readers(&backward);
  const size_t bytes = 2 * backward.kept.doubles * sizeof(double);
  if (bytes > MIN(pool_room(pool) / 2 / team_size(team), (size_t)256 << 20)) backward.step_team = team;
  const double roundings = network_has_negative_weight(network) ? INFINITY : run_real_pass(&backward);
  const bool is_rounded = settings->real && roundings < INFINITY;
  for (Literal literal = 0; is_rounded && literal < 2 * network->variable_count; literal++)
    value_set_complex(parts + literal, estimate_of(&backward, literal), (Real){0});
  if (!is_rounded) find_exact_parts(&backward, network, roundings, settings, parts);
  pool_close(scratch);
  if (settings->real && !is_rounded) complete_exact_parts(pool, contraction, team, parts);
}
