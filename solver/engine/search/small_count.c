/* Loads a small component, and adds and multiplies along its branches. The recursion is at most 64 deep. */
#include "solver/engine/search/small.h"

#include <assert.h>

enum { LOADING_TICKS = 15, VALUE_TICKS = 25 };

static void add_literal(Mask *mask, uint32_t local, bool negated) {
  const uint64_t bit = local == NONE ? 0 : UINT64_C(1) << local;
  mask->positive |= negated ? 0 : bit;
  mask->negative |= negated ? bit : 0;
}

static void add_clause(Small *small, Clause clause) {
  Mask mask = {0};
  for (uint32_t i = 0; i < clause.count; i++)
    add_literal(&mask, component_local(small->splitter, literal_variable(clause.at[i])), literal_negated(clause.at[i]));
  PUSH(small->splitter->pool, small->clauses, mask);
}

void small_load(Small *small, const Cell *cells, const Component *component) {
  const Splitter *splitter = small->splitter;
  const Occurrences *lists = splitter->lists;
  assert(component->size && component->size <= MASK_BITS);
  component_list(small->splitter, cells, component, true);
  small->clauses.count = small->projected = small->existential = small->weighted = 0;
  small->variables = UINT64_MAX >> (MASK_BITS - component->size);
  EACH (number, splitter->clauses) add_clause(small, network_clause(&lists->network, *number));
  for (uint32_t local = 0; local < component->size; local++) {
    const uint32_t variable = splitter->variables.at[local];
    small->projected |= (uint64_t)bit_is_set(lists->projected, variable) << local;
    small->existential |= (uint64_t)bit_is_set(lists->existential, variable) << local;
    small->weighted |= (uint64_t)bit_is_set(lists->weighted, variable) << local;
    for (Literal literal = 2 * variable; literal < 2 * variable + 2; literal++) {
      const Set partners = sets_get(&lists->partners, literal);
      for (uint32_t p = 0; p < partners.count && literal_variable(partners.at[p]) <= LAST(splitter->variables); p++)
        if (component_local(splitter, literal_variable(partners.at[p])) != NONE)
          add_clause(small, (Clause){(Literal[]){literal, partners.at[p]}, 2});
    }
  }
  ensure(!(small->weighted & ~small->projected));
  small->ticks += LOADING_TICKS * (small->clauses.count + component->size);
}

static Mask side_of(const Piece *piece, bool side) {
  return side ? (Mask){piece->decision, 0} : (Mask){0, piece->decision};
}

static uint64_t count_piece(Small *small, const Piece *piece, Mask *room);

/* The product of what has no weights. No count reaches 2^64, since a clause rules out some assignment. */
static uint64_t count_branch(Small *small, const Branch *branch) { // NOLINT(misc-no-recursion)
  uint64_t product = branch->factor;
  for (const Piece *piece = branch->pieces; product && piece < branch->pieces + branch->piece_count; piece++)
    if (!(piece->variables & small->weighted)) product *= count_piece(small, piece, branch->end);
  return product ? product << bit_count(branch->free & ~small->weighted) : 0;
}

static uint64_t count_piece(Small *small, const Piece *piece, Mask *room) { // NOLINT(misc-no-recursion)
  uint64_t sum = 0;
  for (uint32_t side = 0; side < 2 && small->ticks < small->deadline; side++) {
    Branch branch;
    small_branch(small, piece, side_of(piece, side), room, &branch);
    sum += count_branch(small, &branch);
    if (sum && !(piece->variables & small->projected)) return 1;
  }
  return sum;
}

/* Sets values[0] to the piece's value under these literals. Each level of the recursion takes two more values. */
// NOLINTNEXTLINE(misc-no-recursion)
static void weigh_branch(Small *small, const Piece *piece, Mask literals, Mask *room, Value *values) {
  const Occurrences *lists = small->splitter->lists;
  const uint32_t *variables = small->splitter->variables.at;
  Branch branch;
  small_branch(small, piece, literals, room, &branch);
  value_set_small(values, count_branch(small, &branch));
  if (value_is_zero(values)) return;
  for (uint64_t left = (mask_span(branch.assigned) | branch.free) & small->weighted; left; left &= left - 1) {
    const uint32_t variable = variables[lowest_bit(0, left)];
    const Literal literal = literal_of(variable, branch.assigned.negative & left & -left);
    value_multiply(values,
                   branch.free & left & -left ? lists->totals + variable : network_weight(&lists->network, literal));
    small->ticks += VALUE_TICKS;
  }
  for (const Piece *next = branch.pieces; next < branch.pieces + branch.piece_count; next++) {
    if (!(next->variables & small->weighted) || value_is_zero(values) || small->ticks >= small->deadline) continue;
    for (uint32_t side = 0; side < 2; side++)
      weigh_branch(small, next, side_of(next, side), branch.end, values + 1 + side);
    value_add(values + 1, values + 2);
    value_multiply(values, values + 1);
    small->ticks += 3 * VALUE_TICKS;
  }
}

bool small_count(Small *small, uint64_t budget, Value *value) {
  enum { VALUE_COUNT = 2 * MASK_BITS + 3 };
  Pool *pool = small->splitter->pool;
  if (!small->values) {
    small->values = values_create(pool, VALUE_COUNT);
    for (uint32_t i = 0; i < VALUE_COUNT; i++) value_set(small->values + i, small->one);
  }
  /* No branch has more clauses than its piece, and the last one needs room for twice as many. */
  const size_t count = small->clauses.count;
  RESERVE(pool, small->clauses, (MASK_BITS + 4) * (count + 1));
  small->deadline = small->ticks + budget;
  weigh_branch(small, &(Piece){small->clauses.at, (uint32_t)count, small->variables, 0}, (Mask){0},
               small->clauses.at + count, small->values);
  value_set(value, small->values);
  return small->ticks < small->deadline;
}
