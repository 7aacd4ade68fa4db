#include "solver/sat/bit_parallel.h"

#include "common/random.h"
#include "solver/plan/index_sets.h"
#include "solver/sat/lanes.h"

enum {
  MOST_LITERALS = 200000,  /* on a larger network the vectors no longer fit in the cache */
  SURVIVOR_STEPS = 1000000 /* the SAT solver's budget for the survivors, beyond the estimate */
};

typedef struct {
  Pool *pool;
  const Network *network;
  Sets occurrences; /* by literal */
  Lanes *truths;    /* by literal */
  Lanes alive;      /* the lanes without a conflict so far */
  uint8_t *queued;  /* by literal */
  Words queue;      /* literals that became true in some lane */
  uint64_t steps;
} Enumeration;

static Enumeration create(Pool *parent, const Network *network) {
  Pool *pool = pool_open(parent);
  const size_t count = 2 * (size_t)network->variable_count;
  const Sets clauses = {(uint32_t)count, network->literals, network->ends};
  return (Enumeration){.pool = pool,
                       .network = network,
                       .occurrences = sets_transpose(pool, &clauses),
                       .truths = NEW(pool, Lanes, count),
                       .alive = ALL_LANES,
                       .queued = NEW(pool, uint8_t, count)};
}

static inline void make_true(Enumeration *enumeration, Literal literal, Lanes lanes) {
  if (!lanes_any(lanes_without(lanes, enumeration->truths[literal]))) return;
  enumeration->truths[literal] = lanes_or(enumeration->truths[literal], lanes);
  if (!enumeration->queued[literal]) PUSH(enumeration->pool, enumeration->queue, literal);
  enumeration->queued[literal] = true;
}

static inline void visit(Enumeration *enumeration, Clause clause) {
  const Lanes unit = lanes_check_clause(enumeration->truths, clause, ALL_LANES, &enumeration->alive);
  enumeration->steps += clause.count;
  if (!lanes_any(unit)) return;
  for (uint32_t i = 0; i < clause.count; i++)
    make_true(enumeration, clause.at[i], lanes_without(unit, enumeration->truths[clause.at[i] ^ 1]));
}

static void set_variable(Enumeration *enumeration, uint32_t variable, Lanes ones) {
  const Lanes *truths = enumeration->truths + literal_of(variable, false);
  make_true(enumeration, literal_of(variable, false), ones);
  make_true(enumeration, literal_of(variable, true), lanes_not(ones));
  enumeration->alive = lanes_without(enumeration->alive, lanes_and(truths[0], truths[1]));
}

static void propagate(Enumeration *enumeration) {
  for (size_t next = 0; next < enumeration->queue.count; next++) {
    const Literal literal = enumeration->queue.at[next];
    const Set list = sets_get(&enumeration->occurrences, literal ^ 1);
    enumeration->queued[literal] = false;
    if (next % 4096 == 0) pool_poll(enumeration->pool);
    if (!lanes_any(enumeration->alive)) continue;
    for (uint32_t i = 0; i < list.count; i++) visit(enumeration, network_clause(enumeration->network, list.at[i]));
  }
  enumeration->queue.count = 0;
}

/* Propagates one batch. The lanes take all values of the last LANE_BITS inputs, and the batch's number gives the
 * others. */
static void run_batch(Enumeration *enumeration, const EnumerationInputs *inputs, uint64_t batch) {
  memset(enumeration->truths, 0, 2 * (size_t)enumeration->network->variable_count * sizeof(Lanes));
  enumeration->steps += enumeration->network->variable_count;
  enumeration->alive = ALL_LANES;
  for (uint32_t bit = 0; bit < inputs->count; bit++) {
    Lanes ones;
    for (uint64_t word = 0; word < LANE_WORDS; word++)
      ones.words[word] = bit < 6 ? table_column(bit) : -((batch * LANE_WORDS + word) >> (bit - 6) & 1);
    set_variable(enumeration, inputs->variables[inputs->count - 1 - bit], ones);
  }
  propagate(enumeration);
}

/* Takes the variables in order, skipping those that propagation has set, until all of 512 random assignments have met a
 * conflict. Then estimates the cost from a few batches. */
EnumerationInputs bit_parallel_inputs(Pool *pool, const Network *network) {
  EnumerationInputs inputs = {.steps = UINT64_MAX};
  if (network->literals.count > MOST_LITERALS || network->variable_count > MOST_LITERALS) return inputs;
  Enumeration enumeration = create(pool, network);
  Random random = {0};
  for (uint32_t variable = 0;
       variable < network->variable_count && inputs.count < MOST_ENUMERATED && lanes_any(enumeration.alive);
       variable++) {
    const Lanes *truths = enumeration.truths + literal_of(variable, false);
    Lanes ones = lanes_without(enumeration.alive, lanes_or(truths[0], truths[1]));
    if (!lanes_any(ones)) continue;
    inputs.variables[inputs.count++] = variable;
    for (int word = 0; word < LANE_WORDS; word++) ones.words[word] = random_next(&random);
    set_variable(&enumeration, variable, ones);
    propagate(&enumeration);
  }
  if (!lanes_any(enumeration.alive) && inputs.count >= LANE_BITS) {
    const uint64_t batches = (1ULL << inputs.count) >> LANE_BITS, samples = 4;
    enumeration.steps = 0;
    for (uint64_t i = 0; i < samples; i++) run_batch(&enumeration, &inputs, random_next(&random) % batches);
    inputs.steps = enumeration.steps / samples * batches;
  }
  pool_close(enumeration.pool);
  return inputs;
}

static Verdict try_survivor(Sat *sat, const EnumerationInputs *inputs, uint64_t assignment) {
  const uint64_t budget = inputs->steps + SURVIVOR_STEPS;
  for (uint32_t bit = 0; bit < inputs->count; bit++)
    sat_assume(sat, literal_of(inputs->variables[inputs->count - 1 - bit], !(assignment >> bit & 1)));
  const Verdict verdict = sat->steps < budget ? sat_extend(sat, NULL, 0, budget - sat->steps) : VERDICT_UNKNOWN;
  sat_backtrack(sat, 0);
  return verdict;
}

Verdict bit_parallel_run(Pool *pool, const Network *network, const EnumerationInputs *inputs, uint8_t *model) {
  ensure(inputs->count >= LANE_BITS);
  Enumeration enumeration = create(pool, network);
  Sat *sat = sat_create(enumeration.pool, network);
  Verdict verdict = VERDICT_UNSATISFIABLE;
  for (uint64_t batch = 0; batch << LANE_BITS < 1ULL << inputs->count && verdict == VERDICT_UNSATISFIABLE; batch++) {
    run_batch(&enumeration, inputs, batch);
    for (uint32_t lane = 0; lane < LANE_COUNT && verdict == VERDICT_UNSATISFIABLE; lane++)
      if (bit_is_set(enumeration.alive.words, lane)) verdict = try_survivor(sat, inputs, batch << LANE_BITS | lane);
  }
  if (verdict == VERDICT_SATISFIABLE) memcpy(model, sat->model, network->variable_count);
  pool_close(enumeration.pool);
  return verdict;
}
