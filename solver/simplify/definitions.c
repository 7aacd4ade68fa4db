/* Finds definitions. Its neighbours determine a variable if its clauses contradict each other once the variable is
 * struck out of them. That covers every kind of gate. Binary clauses turn into units, which is enough for AND gates of
 * any width; a small backtracking search does the rest. */
#include "solver/simplify/clause_masks.h"
#include "solver/simplify/passes.h"

/* Limits that keep the search cheap: the literals left in a clause that it uses, and the nodes of its tree. */
enum { MOST_OPEN_LITERALS = 8, MOST_NODES = 200 };

/* Marks of literals. */
enum { UNIT = 1, NEEDED_UNIT = 2 };

/* What is left of the variable's clauses without it, and their numbers in the store. */
typedef struct {
  Neighbourhood near;
  uint32_t count, numbers[MASK_BITS], nodes;
  Mask masks[MASK_BITS];
} LocalFormula;

/* The clauses and the assigned variables that a contradiction rests on, as bit sets. With no clauses, none was
 * found. */
typedef struct {
  uint64_t clauses, variables;
} Proof;

/* Searches for a contradiction under an assignment, branching on a shortest clause. */
static Proof refute(LocalFormula *formula, uint64_t ones, uint64_t zeros) {
  uint64_t shortest = 0;
  uint32_t length = NONE, chosen = 0;
  for (uint32_t i = 0; i < formula->count; i++) {
    const Mask mask = formula->masks[i];
    if ((mask.positive & ones) | (mask.negative & zeros)) continue;
    const uint64_t open = mask_span(mask) & ~(ones | zeros);
    if (!open) return (Proof){1ULL << i, mask_span(mask)};
    const uint32_t open_count = open & (open - 1) ? bit_count(open) : 1;
    if (open_count < length) length = open_count, shortest = open, chosen = i;
  }
  if (!shortest || ++formula->nodes > MOST_NODES) return (Proof){0};
  const uint64_t bit = shortest & -shortest, one = formula->masks[chosen].positive & bit, zero = bit ^ one;
  const Proof first = refute(formula, ones | one, zeros | zero);
  if (!(first.variables & bit)) return first;
  const Proof second = refute(formula, ones | zero, zeros | one);
  if (!(second.variables & bit)) return second;
  return (Proof){first.clauses | second.clauses, (first.variables | second.variables) ^ bit};
}

/* The other literal of a binary clause, or NONE for a longer clause. */
static Literal partner_in(const Store *store, uint32_t number, Literal literal) {
  const Clause clause = store_clause(store, number);
  return clause.count == 2 ? clause.at[0] ^ clause.at[1] ^ literal : NONE;
}

/* Adds what the units leave of a clause, if that is short. If nothing is left, that clause alone is the
 * contradiction. */
static void add_remainder(Store *store, LocalFormula *formula, uint32_t number, uint32_t variable,
                          const uint8_t *usable) {
  const Clause clause = store_clause(store, number);
  Literal open[MOST_OPEN_LITERALS];
  uint32_t count = 0;
  for (uint32_t i = 0; i < clause.count; i++) {
    const Literal literal = clause.at[i];
    store->steps += i % 4 == 0;
    if (literal_variable(literal) == variable || store->marks[literal ^ 1]) continue;
    if ((store->marks[literal] && clause.count > 2) || count == LENGTH(open)) return;
    if (clause.count == 2 || (usable && !usable[literal_variable(literal)])) return;
    open[count++] = literal;
  }
  if (!count) formula->count = 0;
  if (formula->count == MASK_BITS) return;
  Mask mask = {0};
  for (uint32_t i = 0; i < count; i++)
    if (!mask_add(store, &formula->near, &mask, open[i])) return;
  formula->numbers[formula->count] = number;
  formula->masks[formula->count++] = mask;
}

/* Lists the clauses of a proof in `core`, and marks the units that shortened them as needed. */
static void list_core(Store *store, const LocalFormula *formula, uint64_t clauses, Words *core) {
  for (; clauses; clauses &= clauses - 1) {
    const uint32_t number = formula->numbers[lowest_bit(0, clauses)];
    const Clause clause = store_clause(store, number);
    PUSH(store->pool, *core, number);
    for (uint32_t i = 0; i < clause.count; i++)
      if (store->marks[clause.at[i] ^ 1]) store->marks[clause.at[i] ^ 1] = NEEDED_UNIT;
  }
}

bool define_locally(Store *store, uint32_t variable, const uint8_t *usable, Words *core) {
  const List sides[2] = {store_occurrences(store, literal_of(variable, false)),
                         store_occurrences(store, literal_of(variable, true))};
  core->count = 0;
  if (!sides[0].count || !sides[1].count) return false;
  for (uint32_t side = 0; side < 2; side++)
    for (uint32_t i = 0; i < sides[side].count; i++) {
      const Literal unit = partner_in(store, sides[side].at[i], literal_of(variable, side));
      if (unit != NONE && (!usable || usable[literal_variable(unit)])) store->marks[unit] = UNIT;
    }
  LocalFormula formula;
  formula.near.count = formula.count = formula.nodes = 0;
  for (uint32_t side = 0; side < 2; side++)
    for (uint32_t i = 0; i < sides[side].count; i++)
      add_remainder(store, &formula, sides[side].at[i], variable, usable);
  neighbourhood_release(store, &formula.near);
  list_core(store, &formula, refute(&formula, 0, 0).clauses, core);
  for (uint32_t side = 0; side < 2; side++)
    for (uint32_t i = 0; i < sides[side].count; i++) {
      const Literal unit = partner_in(store, sides[side].at[i], literal_of(variable, side));
      if (unit == NONE) continue;
      if (store->marks[unit] == NEEDED_UNIT) PUSH(store->pool, *core, sides[side].at[i]);
      store->marks[unit] = 0;
    }
  store->steps += 2 * store_degree(store, variable) + formula.nodes * (2 + formula.count / 2);
  return core->count;
}
