/* Drops autarkies during a projected search.
 *
 * An autarky is an assignment to some existential variables that satisfies every clause in which they occur, whatever
 * the other variables are. Those clauses then constrain nothing, and go with the variables. Where nearly every setting
 * of the projected variables extends to a model, this saves visiting the settings one by one. Local search proposes an
 * assignment, and only the part of it that is proven to be an autarky is used. */
#include "common/random.h"
#include "solver/engine/search/component.h"

/* A walk ends after so many flips for each variable, and after MOST_FLIPS in all. The first walks are at the top of the
 * search, where a success is worth most, so they get the second figure. */
enum { FLIPS = 4, FIRST_FLIPS = 200, FIRST_WALKS = 4, MOST_FLIPS = 1 << 17 };

/* It also ends once its flips have taken so many steps on average, as they do among long and crowded clauses. */
enum { FLIP_STEPS = 100 };

/* The chance, in 256, of a random flip where every flip would break a clause. */
enum { NOISE = 128 };

struct Autarky {
  Pool *pool;
  Random random;
  uint64_t walks;
  double wasted_steps; /* in walks that left most of their variables in place, less the rewards for the others */
  uint8_t *values;     /* by variable; each walk starts where the last one ended */
  Words variables;     /* the open existential ones */
  Sets clauses;        /* their open clauses, with only their literals */
  Words sources;       /* by clause: a long clause's number, or long_count plus a binary clause's other variable */
  uint32_t *starts;    /* by literal: where its clauses start in `holders`; they end at `ends` */
  uint32_t *ends;
  Words holders;
  Words true_counts, places, failed; /* by clause: its true literals and its place in the list of those without any */
  Words blamed;
};

Autarky *autarky_create(Pool *pool, const Occurrences *lists) {
  const size_t count = lists->network.variable_count;
  Autarky *autarky = NEW(pool, Autarky, 1);
  autarky->pool = pool;
  autarky->values = NEW(pool, uint8_t, count);
  autarky->starts = NEW(pool, uint32_t, 2 * count);
  autarky->ends = NEW(pool, uint32_t, 2 * count);
  return autarky;
}

static bool is_open_existential(const Splitter *splitter, uint32_t variable) {
  return (splitter->open[variable / 64] & splitter->lists->existential[variable / 64]) >> variable % 64 & 1;
}

static void add_clause(Splitter *splitter, Clause clause, uint32_t source) {
  Autarky *autarky = splitter->autarky;
  Words *members = &autarky->clauses.members;
  const size_t before = members->count;
  for (uint32_t i = 0; i < clause.count; i++) {
    if (!is_open_existential(splitter, literal_variable(clause.at[i]))) continue;
    PUSH(autarky->pool, *members, clause.at[i]);
    autarky->ends[clause.at[i]]++;
  }
  splitter->steps += 2 * clause.count;
  if (members->count == before) return;
  PUSH(autarky->pool, autarky->clauses.ends, (uint32_t)members->count);
  PUSH(autarky->pool, autarky->sources, source);
}

static void list_clauses(Splitter *splitter, const Cell *cells, const Component *parent) {
  Autarky *autarky = splitter->autarky;
  const Occurrences *lists = splitter->lists;
  autarky->clauses.members.count = autarky->clauses.ends.count = autarky->sources.count = 0;
  EACH (variable, autarky->variables)
    autarky->ends[2 * (size_t)*variable] = autarky->ends[2 * (size_t)*variable + 1] = 0;
  for (const Cell *cell = cells + parent->variable_cells; cell < cells + parent->variable_cells + parent->clause_cells;
       cell++)
    for (uint64_t bits = splitter->live[cell->word]; bits; bits &= bits - 1)
      add_clause(splitter, network_clause(&lists->network, lowest_bit(cell->word, bits)), lowest_bit(cell->word, bits));
  EACH (variable, autarky->variables)
    for (Literal literal = 2 * *variable; literal < 2 * *variable + 2; literal++) {
      const Set others = sets_get(&lists->binaries, literal);
      for (const Literal *other = others.at; other < others.at + others.count; other++) {
        const uint32_t partner = literal_variable(*other);
        if (bit_is_set(splitter->open, partner) && (partner > *variable || !bit_is_set(lists->existential, partner)))
          add_clause(splitter, (Clause){(Literal[]){literal, *other}, 2}, lists->long_count + partner);
      }
    }
}

static void add_failed(Autarky *autarky, uint32_t clause) {
  autarky->places.at[clause] = (uint32_t)autarky->failed.count;
  autarky->failed.at[autarky->failed.count++] = clause;
}

/* Turns the counts in `ends` into lists of each literal's clauses, and evaluates the clauses. */
static void index_clauses(Autarky *autarky) {
  const uint32_t count = sets_count(&autarky->clauses);
  uint32_t total = 0;
  EACH (variable, autarky->variables)
    for (Literal literal = 2 * *variable; literal < 2 * *variable + 2; literal++) {
      autarky->starts[literal] = total;
      total += autarky->ends[literal];
      autarky->ends[literal] = autarky->starts[literal];
    }
  RESERVE(autarky->pool, autarky->holders, total);
  RESERVE(autarky->pool, autarky->true_counts, count);
  RESERVE(autarky->pool, autarky->places, count);
  RESERVE(autarky->pool, autarky->failed, count);
  autarky->failed.count = 0;
  for (uint32_t c = 0; c < count; c++) {
    const Set clause = sets_get(&autarky->clauses, c);
    autarky->true_counts.at[c] = 0;
    for (const Literal *literal = clause.at; literal < clause.at + clause.count; literal++) {
      autarky->holders.at[autarky->ends[*literal]++] = c;
      autarky->true_counts.at[c] += autarky->values[literal_variable(*literal)] != literal_negated(*literal);
    }
    if (!autarky->true_counts.at[c]) add_failed(autarky, c);
  }
}

static Set holders_of(const Autarky *autarky, Literal literal) {
  return (Set){autarky->holders.at + autarky->starts[literal], autarky->ends[literal] - autarky->starts[literal]};
}

/* A true literal no longer counts for its clauses. */
static void withdraw(Autarky *autarky, Literal literal) {
  const Set holders = holders_of(autarky, literal);
  for (uint32_t h = 0; h < holders.count; h++)
    if (!--autarky->true_counts.at[holders.at[h]]) add_failed(autarky, holders.at[h]);
}

static void make_true(Autarky *autarky, Literal literal) {
  autarky->values[literal_variable(literal)] = !literal_negated(literal);
  withdraw(autarky, literal ^ 1);
  const Set holders = holders_of(autarky, literal);
  for (const uint32_t *clause = holders.at; clause < holders.at + holders.count; clause++) {
    if (autarky->true_counts.at[*clause]++) continue;
    const uint32_t last = POP(autarky->failed);
    autarky->failed.at[autarky->places.at[last] = autarky->places.at[*clause]] = last;
  }
}

/* WalkSAT: in a failed clause, flips the literal that breaks the fewest others, or now and then any. Returns its steps.
 */
static uint64_t walk(Autarky *autarky, uint64_t flips) {
  uint64_t steps = 0;
  for (const uint64_t budget = FLIP_STEPS * flips; flips && steps < budget && autarky->failed.count; flips--) {
    const uint32_t number = autarky->failed.at[random_below(&autarky->random, (uint32_t)autarky->failed.count)];
    const Set clause = sets_get(&autarky->clauses, number);
    uint32_t best = 0, fewest = NONE;
    for (uint32_t i = 0; i < clause.count && fewest; i++) {
      const Set holders = holders_of(autarky, clause.at[i] ^ 1);
      uint32_t broken = 0;
      for (uint32_t h = 0; h < holders.count; h++) broken += autarky->true_counts.at[holders.at[h]] == 1;
      if (broken < fewest) best = i;
      fewest = MIN(fewest, broken);
      steps += 10 + 2 * holders.count;
    }
    if (fewest && random_below(&autarky->random, 256) < NOISE) best = random_below(&autarky->random, clause.count);
    make_true(autarky, clause.at[best]);
  }
  return steps;
}

static void blame(Splitter *splitter, uint32_t variable) {
  if (!bit_is_set(splitter->open, variable)) return;
  PUSH(splitter->autarky->pool, splitter->autarky->blamed, variable);
  splitter->blames[variable] += (float)splitter->parameters->branching_autarky_weight;
}

static void blame_failed_clauses(Splitter *splitter) {
  Autarky *autarky = splitter->autarky;
  const Occurrences *lists = splitter->lists;
  while (autarky->blamed.count) splitter->blames[POP(autarky->blamed)] = 0;
  EACH (failed, autarky->failed) {
    const uint32_t source = autarky->sources.at[*failed];
    const Clause clause = source < lists->long_count ? network_clause(&lists->network, source) : (Clause){0};
    for (uint32_t i = 0; i < clause.count; i++) blame(splitter, literal_variable(clause.at[i]));
    if (!clause.count) blame(splitter, source - lists->long_count);
  }
}

/* A variable in a failed clause cannot belong to the autarky, and the clauses that relied on it fail in turn. What is
 * left is one. The others are marked by emptying their lists. */
static uint32_t drop_proven_part(Splitter *splitter) {
  Autarky *autarky = splitter->autarky;
  for (size_t next = 0; next < autarky->failed.count; next++) {
    const Set clause = sets_get(&autarky->clauses, autarky->failed.at[next]);
    for (uint32_t i = 0; i < clause.count; i++) {
      const uint32_t variable = literal_variable(clause.at[i]);
      const Literal literal = literal_of(variable, !autarky->values[variable]);
      if (autarky->starts[literal] != NONE) withdraw(autarky, literal);
      autarky->starts[literal] = NONE;
    }
  }
  uint32_t dropped = 0;
  EACH (variable, autarky->variables) {
    if (autarky->starts[literal_of(*variable, !autarky->values[*variable])] == NONE) continue;
    EACH_CHUNK (chunk, splitter->lists->holders, *variable) splitter->live[chunk->word] &= ~chunk->bits;
    splitter->open[*variable / 64] ^= UINT64_C(1) << *variable % 64;
    dropped++;
  }
  return dropped;
}

uint32_t autarky_drop(Splitter *splitter, const Cell *cells, const Component *parent) {
  Autarky *autarky = splitter->autarky;
  const uint64_t start = splitter->steps;
  if (autarky->walks >= FIRST_WALKS && autarky->wasted_steps > splitter->parameters->autarky_share * (double)start)
    return 0;
  autarky->variables.count = 0;
  for (const Cell *cell = cells; cell < cells + parent->variable_cells; cell++)
    for (uint64_t bits = splitter->open[cell->word] & splitter->lists->existential[cell->word]; bits; bits &= bits - 1)
      PUSH(autarky->pool, autarky->variables, lowest_bit(cell->word, bits));
  if (!autarky->variables.count) return 0;
  list_clauses(splitter, cells, parent);
  index_clauses(autarky);
  const uint64_t flips = autarky->variables.count * (autarky->walks++ < FIRST_WALKS ? FIRST_FLIPS : FLIPS);
  splitter->steps += 4 * autarky->clauses.members.count + walk(autarky, MIN(flips, MOST_FLIPS));
  blame_failed_clauses(splitter);
  const uint32_t dropped = drop_proven_part(splitter);
  /* A success pays for several failures. */
  autarky->wasted_steps += (double)(splitter->steps - start) *
                           (2 * dropped < autarky->variables.count ? 1 : -splitter->parameters->autarky_reward);
  return dropped;
}
