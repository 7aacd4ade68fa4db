#include "solver/sat/sieve.h"

#include "common/random.h"
#include "solver/network/factors.h"

#include <string.h>

enum {
  LANE_BITS = 9,
  LANE_WORDS = (1 << LANE_BITS) / 64,
  MOST_LITERALS = 200000,
  SURVIVOR_TICKS = 1000000 /* granted to the SAT solver on top of the plan's */
};

/* One bit for each setting. */
typedef uint64_t Lanes __attribute__((vector_size(8 * LANE_WORDS), aligned(8)));

typedef struct {
  Pool *pool;
  const Network *network;
  List *occurrences; /* by literal */
  Lanes *truths;     /* by literal */
  Lanes alive;       /* no conflict so far */
  uint8_t *queued;   /* by literal */
  Words queue;       /* literals that became true in some lane */
  uint64_t ticks;
} Sieve;

static inline bool any(const Lanes *lanes) {
  uint64_t bits = 0;
  for (int word = 0; word < LANE_WORDS; word++) bits |= (*lanes)[word];
  return bits;
}

static Sieve create(Pool *parent, const Network *network) {
  Pool *pool = pool_open(parent);
  const size_t count = 2 * (size_t)network->variable_count;
  Sieve sieve = {.pool = pool,
                 .network = network,
                 .occurrences = NEW(pool, List, count),
                 .truths = NEW(pool, Lanes, count),
                 .alive = ~(Lanes){0},
                 .queued = NEW(pool, uint8_t, count)};
  ListArena list_arena = {.pool = pool};
  for (uint32_t number = 0; number < network_clause_count(network); number++) {
    const Clause clause = network_clause(network, number);
    for (uint32_t i = 0; i < clause.count; i++) list_push(&list_arena, &sieve.occurrences[clause.at[i]], number);
  }
  return sieve;
}

static inline void make_true(Sieve *sieve, Literal literal, const Lanes *lanes) {
  const Lanes fresh = *lanes & ~sieve->truths[literal];
  if (!any(&fresh)) return;
  sieve->truths[literal] |= fresh;
  if (!sieve->queued[literal]) PUSH(sieve->pool, sieve->queue, literal);
  sieve->queued[literal] = true;
}

static inline void visit(Sieve *sieve, Clause clause) {
  Lanes once = {0}, settled = {0};
  for (uint32_t i = 0; i < clause.count; i++) {
    const Lanes possible = ~sieve->truths[clause.at[i] ^ 1];
    settled |= (once & possible) | sieve->truths[clause.at[i]];
    once |= possible;
  }
  sieve->alive &= once;
  sieve->ticks += clause.count;
  const Lanes unit = sieve->alive & ~settled;
  if (!any(&unit)) return;
  for (uint32_t i = 0; i < clause.count; i++) {
    const Lanes forced = unit & ~sieve->truths[clause.at[i] ^ 1];
    make_true(sieve, clause.at[i], &forced);
  }
}

static void set_variable(Sieve *sieve, uint32_t variable, const Lanes *ones) {
  const Lanes zeros = ~*ones;
  const Literal positive = literal_of(variable, false);
  make_true(sieve, positive, ones);
  make_true(sieve, positive + 1, &zeros);
  sieve->alive &= ~(sieve->truths[positive] & sieve->truths[positive + 1]);
}

static void propagate(Sieve *sieve) {
  for (size_t next = 0; next < sieve->queue.count; next++) {
    const Literal literal = sieve->queue.at[next];
    const List list = sieve->occurrences[literal ^ 1];
    sieve->queued[literal] = false;
    if (next % 4096 == 0) pool_poll(sieve->pool);
    if (!any(&sieve->alive)) continue;
    for (uint32_t i = 0; i < list.count; i++) visit(sieve, network_clause(sieve->network, list.at[i]));
  }
  sieve->queue.count = 0;
}

/* The lanes run through the last LANE_BITS of the plan's variables, and the batch's number gives the others. */
static void run_batch(Sieve *sieve, const SievePlan *plan, uint64_t batch) {
  memset(sieve->truths, 0, 2 * (size_t)sieve->network->variable_count * sizeof(Lanes));
  sieve->ticks += sieve->network->variable_count;
  sieve->alive = ~(Lanes){0};
  for (uint32_t bit = 0; bit < plan->depth; bit++) {
    Lanes ones;
    for (uint64_t word = 0; word < LANE_WORDS; word++)
      ones[word] = bit < 6 ? table_column(bit) : -((batch * LANE_WORDS + word) >> (bit - 6) & 1);
    set_variable(sieve, plan->variables[plan->depth - 1 - bit], &ones);
  }
  propagate(sieve);
}

/* Takes the variables in order, but for those that the earlier ones settle, until no random setting survives. */
SievePlan sieve_plan(Pool *pool, const Network *network) {
  SievePlan plan = {.ticks = UINT64_MAX};
  if (network->literals.count > MOST_LITERALS || network->variable_count > MOST_LITERALS) return plan;
  Sieve sieve = create(pool, network);
  Random random = {0};
  for (uint32_t variable = 0; variable < network->variable_count && plan.depth < SIEVE_DEPTH && any(&sieve.alive);
       variable++) {
    Lanes ones = sieve.alive & ~sieve.truths[literal_of(variable, false)] & ~sieve.truths[literal_of(variable, true)];
    if (!any(&ones)) continue;
    plan.variables[plan.depth++] = variable;
    for (int word = 0; word < LANE_WORDS; word++) ones[word] = random_next(&random);
    set_variable(&sieve, variable, &ones);
    propagate(&sieve);
  }
  if (!any(&sieve.alive) && plan.depth >= LANE_BITS) {
    const uint64_t batches = (1ULL << plan.depth) >> LANE_BITS, samples = 4;
    sieve.ticks = 0;
    for (uint64_t i = 0; i < samples; i++) run_batch(&sieve, &plan, random_next(&random) % batches);
    plan.ticks = sieve.ticks / samples * batches;
  }
  pool_close(sieve.pool);
  return plan;
}

static Verdict try_survivor(Sat *sat, const SievePlan *plan, uint64_t setting) {
  const uint64_t budget = plan->ticks + SURVIVOR_TICKS;
  for (uint32_t bit = 0; bit < plan->depth; bit++)
    sat_assume(sat, literal_of(plan->variables[plan->depth - 1 - bit], !(setting >> bit & 1)));
  const Verdict verdict = sat->ticks < budget ? sat_extend(sat, NULL, 0, budget - sat->ticks) : VERDICT_UNKNOWN;
  sat_backtrack(sat, 0);
  return verdict;
}

Verdict sieve_run(Pool *pool, const Network *network, const SievePlan *plan, uint8_t *model) {
  Sieve sieve = create(pool, network);
  Sat *sat = sat_create(sieve.pool, network);
  Verdict verdict = VERDICT_UNSATISFIABLE;
  for (uint64_t batch = 0; batch << LANE_BITS < 1ULL << plan->depth && verdict == VERDICT_UNSATISFIABLE; batch++) {
    run_batch(&sieve, plan, batch);
    for (uint32_t lane = 0; lane < 1U << LANE_BITS && verdict == VERDICT_UNSATISFIABLE; lane++)
      if (sieve.alive[lane / 64] >> lane % 64 & 1) verdict = try_survivor(sat, plan, batch << LANE_BITS | lane);
  }
  if (verdict == VERDICT_SATISFIABLE) memcpy(model, sat->model, network->variable_count);
  pool_close(sieve.pool);
  return verdict;
}
