/* Drops variables whose clauses are all blocked, during the search.
 *
 * If every clause with x clashes with every clause with not x on some other variable, then x can always be given a
 * value that satisfies them all. If x is existential, or is determined by the projected variables, it goes with its
 * clauses and the count stays the same. That is so for a pure literal, and for a gate whose readers have been
 * satisfied. The gate's inputs may follow, until its whole cone is gone. */
#include "solver/engine/search/component.h"

/* A variable with more clauses of one sign is tested only for being pure. */
enum { MOST_CLAUSES = 8 };

/* A variable's credit pays for tests that fail, and is earned by those that succeed. Without credit it is tested only
 * once in RETRY_PERIOD times, so the variables that never go cost little. */
enum { FIRST_CREDIT = 16, SUCCESS_CREDIT = 32, MOST_CREDIT = 1024, RETRY_PERIOD = 64 };

/* Two clauses, one for each sign of a variable, that clash on no other. The variable is not blocked while both are
 * open, which settles most tests at once. Each is a long clause's number, or long_count plus a binary clause's other
 * variable. The first is NONE until a pair is known. */
typedef struct {
  uint32_t positive, negative;
} Obstacle;

struct Blocked {
  uint64_t *droppable, *touched; /* sets of variables; the second is empty between calls */
  uint16_t *credits;             /* by variable */
  Obstacle *obstacles;           /* by variable */
  uint32_t skipped;
  uint64_t *marks, mark; /* by literal: the last clause that had it */
};

Blocked *blocked_create(Pool *pool, const Occurrences *lists, bool drops_defined) {
  const uint32_t count = lists->network.variable_count;
  Blocked *blocked = NEW(pool, Blocked, 1);
  *blocked = (Blocked){NEW(pool, uint64_t, bit_words(count)), NEW(pool, uint64_t, bit_words(count)),
                       NEW_RAW(pool, uint16_t, count), NEW_RAW(pool, Obstacle, count),
                       .marks = NEW(pool, uint64_t, 2 * (size_t)count)};
  for (uint32_t i = 0; i < count; i++) {
    const Role role = lists->network.roles[i];
    if (role == ROLE_EXISTENTIAL || (drops_defined && role == ROLE_DEFINED)) bit_set(blocked->droppable, i);
    blocked->credits[i] = FIRST_CREDIT;
    blocked->obstacles[i] = (Obstacle){NONE, NONE};
  }
  return blocked;
}

/* The other literals of a literal's open clauses. There are more than it lists if the count is above MOST_CLAUSES. */
typedef struct {
  Set clauses[MOST_CLAUSES];
  uint32_t names[MOST_CLAUSES]; /* as in an Obstacle */
  uint32_t count;
} Side;

static void gather(Splitter *splitter, Literal literal, Side *side) {
  const Occurrences *lists = splitter->lists;
  const Set implied = sets_get(&lists->binaries, literal);
  side->count = 0;
  for (const Literal *other = implied.at; other < implied.at + implied.count; other++) {
    if (!bit_is_set(splitter->open, literal_variable(*other))) continue;
    if (side->count++ == MOST_CLAUSES) return;
    side->clauses[side->count - 1] = (Set){other, 1};
    side->names[side->count - 1] = lists->long_count + literal_variable(*other);
  }
  splitter->steps += 4 + implied.count / 2;
  EACH_CHUNK (chunk, lists->satisfied, literal)
    for (uint64_t bits = splitter->live[chunk->word] & chunk->bits; bits; bits &= bits - 1) {
      if (side->count++ == MOST_CLAUSES) return;
      const Clause clause = network_clause(&lists->network, lowest_bit(chunk->word, bits));
      side->clauses[side->count - 1] = (Set){clause.at, clause.count};
      side->names[side->count - 1] = lowest_bit(chunk->word, bits);
    }
}

/* The first of the others that does not clash with the clause, or NONE. A literal that is false in one open clause
 * would satisfy a clause with its negation, so a clash between two open clauses is always on an open variable. */
static uint32_t first_without_clash(Blocked *blocked, uint32_t variable, Set clause, const Side *others) {
  blocked->mark++;
  for (uint32_t i = 0; i < clause.count; i++)
    if (literal_variable(clause.at[i]) != variable) blocked->marks[clause.at[i]] = blocked->mark;
  for (uint32_t c = 0; c < MIN(others->count, MOST_CLAUSES); c++) {
    const Set other = others->clauses[c];
    bool clashes = false;
    for (uint32_t i = 0; i < other.count; i++) clashes |= blocked->marks[other.at[i] ^ 1] == blocked->mark;
    if (!clashes) return c;
  }
  return NONE;
}

static bool is_open_clause(const Splitter *splitter, uint32_t name) {
  const uint32_t long_count = splitter->lists->long_count;
  return name < long_count ? bit_is_set(splitter->live, name) : bit_is_set(splitter->open, name - long_count);
}

static bool is_blocked(Splitter *splitter, uint32_t variable) {
  Obstacle *obstacle = &splitter->blocked->obstacles[variable];
  splitter->steps++;
  if (obstacle->positive != NONE && is_open_clause(splitter, obstacle->positive) &&
      is_open_clause(splitter, obstacle->negative))
    return false;
  Side positive, negative;
  gather(splitter, literal_of(variable, false), &positive);
  if (!positive.count) return true;
  gather(splitter, literal_of(variable, true), &negative);
  if (!negative.count) return true;
  for (uint32_t i = 0; i < MIN(positive.count, MOST_CLAUSES); i++, splitter->steps += 2 * negative.count) {
    const uint32_t other = first_without_clash(splitter->blocked, variable, positive.clauses[i], &negative);
    if (other == NONE) continue;
    *obstacle = (Obstacle){positive.names[i], negative.names[other]};
    return false;
  }
  return positive.count <= MOST_CLAUSES && negative.count <= MOST_CLAUSES;
}

static bool passes_test(Splitter *splitter, uint32_t variable) {
  Blocked *blocked = splitter->blocked;
  uint16_t *credit = &blocked->credits[variable];
  if (!*credit && !bit_is_set(splitter->lists->existential, variable) && ++blocked->skipped % RETRY_PERIOD)
    return false;
  const bool goes = is_blocked(splitter, variable);
  *credit = (uint16_t)(goes ? MIN(*credit + SUCCESS_CREDIT, MOST_CREDIT) : *credit - (*credit > 0));
  return goes;
}

static void touch(Splitter *splitter, BitSets variables, uint32_t number) {
  EACH_CHUNK (chunk, variables, number)
    splitter->blocked->touched[chunk->word] |= chunk->bits & splitter->open[chunk->word];
  splitter->steps++;
}

static void touch_clauses(Splitter *splitter, uint32_t word, uint64_t bits) {
  for (; bits; bits &= bits - 1) touch(splitter, splitter->lists->members, lowest_bit(word, bits));
}

static void drop(Splitter *splitter, uint32_t variable) {
  splitter->open[variable / 64] ^= UINT64_C(1) << variable % 64;
  touch(splitter, splitter->lists->neighbours, variable);
  EACH_CHUNK (chunk, splitter->lists->holders, variable) {
    touch_clauses(splitter, chunk->word, splitter->live[chunk->word] & chunk->bits);
    splitter->live[chunk->word] &= ~chunk->bits;
  }
}

/* Only a variable that has lost a clause can have become blocked. */
uint32_t blocked_drop(Splitter *splitter, const Cell *cells, const Component *parent) {
  Blocked *blocked = splitter->blocked;
  const Cell *clauses = cells + parent->variable_cells;
  uint64_t any = 0;
  for (const Cell *cell = cells; cell < clauses; cell++)
    any |= splitter->open[cell->word] & blocked->droppable[cell->word];
  if (!any) return 0;
  for (const Cell *cell = clauses; cell < clauses + parent->clause_cells; cell++)
    touch_clauses(splitter, cell->word, cell->bits & ~splitter->live[cell->word]);
  EACH (literal, splitter->assigned) touch(splitter, splitter->lists->neighbours, literal_variable(*literal));
  uint32_t dropped = 0;
  for (uint32_t before = NONE; before != dropped;) {
    before = dropped;
    for (const Cell *cell = cells; cell < clauses; cell++) {
      uint64_t bits = blocked->touched[cell->word] & blocked->droppable[cell->word] & splitter->open[cell->word];
      for (blocked->touched[cell->word] = 0; bits; bits &= bits - 1) {
        if (!passes_test(splitter, lowest_bit(cell->word, bits))) continue;
        drop(splitter, lowest_bit(cell->word, bits));
        dropped++;
      }
    }
  }
  return dropped;
}
