/* One branch of a small component. The passes over the clauses avoid jumps, which the processor could not predict. */
#include "solver/engine/search/small.h"
#include "solver/network/truth_table.h"

enum { BRANCH_TICKS = 60, TABLE_CLAUSE_TICKS = 10 };

/* A variable is eliminated only if it has at most so many clauses of each sign. */
enum { MOST_SIDE = 16 };

KERNEL uint64_t all_if(bool condition) { return -(uint64_t)condition; }

KERNEL bool fits_table(const Small *small, uint64_t variables) {
  return bit_count(variables) <= small->table_variables && !(variables & small->weighted);
}

KERNEL uint64_t count_by_table(Small *small, const Piece *piece) {
  uint64_t *const table = small->table;
  const uint32_t size = bit_count(piece->variables), blocks = table_start(table, size);
  for (const Mask *clause = piece->clauses; clause < piece->clauses + piece->count; clause++) {
    Failing failing = EMPTY_CLAUSE;
    for (uint64_t left = mask_span(*clause); left; left &= left - 1)
      failing_add_literal(&failing, bit_count(piece->variables & ((left & -left) - 1)),
                          clause->negative & left & -left);
    table_rule_out(table, blocks, &failing);
  }
  for (uint64_t left = piece->variables & small->existential; left; left &= left - 1)
    table_quantify(table, size, bit_count(piece->variables & ((left & -left) - 1)));
  small->ticks += (piece->count + 2) * (TABLE_CLAUSE_TICKS + blocks / 4);
  return table_count(table, size);
}

KERNEL uint64_t fill_table(Small *small) {
  return count_by_table(small, &(Piece){small->clauses.at, (uint32_t)small->clauses.count, small->variables, 0});
}

DEFINE_DISPATCH(uint64_t, small_fill_table, fill_table, small->splitter->has_popcount, (Small * small), small)

/* Writes what the literals leave of the clauses to `to`, which may be `from`, and adds those that they imply. Returns
 * the number of clauses, or NONE on a conflict. */
KERNEL uint32_t propagate(Small *small, const Mask *from, uint32_t count, Mask *to, Mask *literals) {
  for (Mask fresh = *literals;; from = to) {
    Mask units = {0};
    uint64_t is_empty = 0;
    uint32_t kept = 0;
    for (const Mask *clause = from; clause < from + count; clause++) {
      const uint64_t is_open = all_if(!((clause->positive & fresh.positive) | (clause->negative & fresh.negative)));
      const Mask left = {clause->positive & ~fresh.negative, clause->negative & ~fresh.positive};
      const uint64_t span = mask_span(left), is_unit = is_open & all_if(!(span & (span - 1)));
      units.positive |= left.positive & is_unit;
      units.negative |= left.negative & is_unit;
      is_empty |= is_open & all_if(!span);
      to[kept] = left;
      kept += (is_open ^ is_unit) & 1;
    }
    small->ticks += 10 + 2 * count;
    if (is_empty | (units.positive & units.negative)) return NONE;
    if (!mask_span(units)) return kept;
    literals->positive |= units.positive, literals->negative |= units.negative;
    fresh = units, count = kept;
  }
}

/* Replaces the variable's clauses by their resolvents, unless those are more. The clauses have room for twice their
 * number. Returns whether it did. */
KERNEL bool resolve(Small *small, uint64_t variable, Mask *clauses, uint32_t *count, bool *has_unit) {
  Mask sides[2][MOST_SIDE + 1];
  uint32_t counts[2] = {0}, kept = 0;
  Mask *const others = clauses + *count;
  for (const Mask *clause = clauses; clause < clauses + *count; clause++) {
    const bool is_positive = clause->positive & variable, is_negative = clause->negative & variable;
    sides[0][MIN(counts[0], MOST_SIDE)] = sides[1][MIN(counts[1], MOST_SIDE)] = others[kept] = *clause;
    counts[0] += is_positive, counts[1] += is_negative, kept += !(is_positive | is_negative);
  }
  small->ticks += 20 + 2 * *count + 2 * counts[0] * counts[1];
  if (MAX(counts[0], counts[1]) > MOST_SIDE) return false;
  for (const Mask *a = sides[0]; a < sides[0] + counts[0]; a++)
    for (const Mask *b = sides[1]; b < sides[1] + counts[1]; b++) {
      const Mask both = {(a->positive | b->positive) & ~variable, (a->negative | b->negative) & ~variable};
      if (both.positive & both.negative) continue;
      if (kept == *count) return false;
      others[kept++] = both;
      *has_unit |= bit_count(mask_span(both)) <= 1;
    }
  memcpy(clauses, others, kept * sizeof *clauses);
  *count = kept;
  return true;
}

/* For each sign: the variables with at least one, two, three and four clauses of it. */
typedef struct {
  Mask once, twice, thrice, often;
} Tallies;

KERNEL Mask mask_carry(Mask above, Mask below, Mask clause) {
  return (Mask){above.positive | (below.positive & clause.positive),
                above.negative | (below.negative & clause.negative)};
}

/* Eliminates what it can, and returns the number of clauses, or NONE on a conflict. */
KERNEL uint32_t eliminate(Small *small, Mask *clauses, uint32_t count, uint64_t candidates, Mask *literals) {
  while (candidates && count != NONE) {
    Tallies in = {0};
    for (const Mask *clause = clauses; clause < clauses + count; clause++) {
      in.often = mask_carry(in.often, in.thrice, *clause);
      in.thrice = mask_carry(in.thrice, in.twice, *clause);
      in.twice = mask_carry(in.twice, in.once, *clause);
      in.once = mask_carry(in.once, *clause, *clause);
    }
    small->ticks += 10 + 2 * count;
    candidates &= mask_span(in.once);
    const Mask pure = {candidates & ~in.once.negative, candidates & ~in.once.positive};
    if (mask_span(pure)) {
      count = propagate(small, clauses, count, clauses, &(Mask){pure.positive, pure.negative});
      continue;
    }
    const uint64_t rare = ~(in.twice.positive & in.twice.negative) | ~mask_span(in.often);
    bool has_changed = false, has_unit = false;
    for (uint64_t left = candidates & rare; left && !has_unit; left &= left - 1)
      has_changed |= resolve(small, left & -left, clauses, &count, &has_unit);
    candidates &= has_changed ? ~rare | all_if(has_unit) : 0;
    if (!has_unit) continue;
    Mask units = {0};
    count = propagate(small, clauses, count, clauses, &units);
    literals->positive |= units.positive, literals->negative |= units.negative;
  }
  return count;
}

/* Byte b of word w is a counter for variable 8 b + w. One that overflows only spoils a choice. */
typedef union {
  TableBlock blocks[2];
  uint64_t words[8];
} Counters;

/* The variable that is in the most and the shortest clauses. */
KERNEL uint64_t choose(Small *small, const Piece *piece) {
  static const TableBlock SHIFTS[2] = {{0, 1, 2, 3}, {4, 5, 6, 7}};
  Counters counters = {0};
  for (const Mask *clause = piece->clauses; clause < piece->clauses + piece->count; clause++) {
    const uint64_t span = mask_span(*clause);
    const uint32_t doublings = 4 - MIN(bit_count(span), 4);
    for (uint32_t half = 0; half < 2; half++)
      counters.blocks[half] += ((TableBlock){span, span, span, span} >> SHIFTS[half] & 0x0101010101010101U)
                               << doublings;
  }
  uint64_t best = 0;
  const uint64_t candidates =
      piece->variables & (piece->variables & small->projected ? ~small->existential : UINT64_MAX);
  for (uint64_t left = candidates; left; left &= left - 1) {
    const uint32_t variable = lowest_bit(0, left);
    best = MAX(best, MASK_BITS * (counters.words[variable % 8] >> variable / 8 * 8 & 255) + variable);
  }
  small->ticks += 20 + piece->count + 2 * bit_count(candidates);
  return UINT64_C(1) << best % MASK_BITS;
}

/* Moves the clauses that are connected with the first one to the front. The clauses have room for twice their number.
 */
KERNEL Piece take_piece(Small *small, Mask *clauses, uint32_t count, uint64_t all) {
  uint64_t reached = mask_span(*clauses);
  for (uint64_t before = 0; reached != before && reached != all; small->ticks += 10 + count) {
    before = reached;
    for (const Mask *clause = clauses; clause < clauses + count; clause++)
      reached |= mask_span(*clause) & all_if(mask_span(*clause) & reached);
  }
  if (reached == all) return (Piece){clauses, count, all, 0};
  uint32_t inside = 0, outside = 0;
  for (uint32_t c = 0; c < count; c++) {
    const Mask clause = clauses[c];
    const bool is_inside = mask_span(clause) & reached;
    clauses[inside] = clauses[count + outside] = clause;
    inside += is_inside, outside += !is_inside;
  }
  memcpy(clauses + inside, clauses + count, outside * sizeof *clauses);
  small->ticks += 20 + count;
  return (Piece){clauses, inside, reached, 0};
}

KERNEL void make_branch(Small *small, const Piece *piece, Mask literals, Mask *room, Branch *branch) {
  small->ticks += BRANCH_TICKS;
  branch->factor = branch->piece_count = 0;
  uint32_t count = propagate(small, piece->clauses, piece->count, room, &literals);
  count = eliminate(small, room, count, piece->variables & ~small->projected, &literals);
  if (count == NONE) return;
  uint64_t left = 0;
  for (const Mask *clause = room; clause < room + count; clause++) left |= mask_span(*clause);
  branch->assigned = literals;
  branch->free = piece->variables & small->projected & ~left & ~mask_span(literals);
  branch->factor = 1;
  branch->end = room + count;
  while (left && branch->factor) {
    Piece next = fits_table(small, left) ? (Piece){room, count, left, 0} : take_piece(small, room, count, left);
    room += next.count, count -= next.count, left ^= next.variables;
    if (fits_table(small, next.variables)) {
      branch->factor *= count_by_table(small, &next);
    } else {
      next.decision = choose(small, &next);
      small->decisions++;
      branch->pieces[branch->piece_count++] = next;
    }
  }
}

DEFINE_DISPATCH(void, small_branch, make_branch, small->splitter->has_popcount,
                (Small * small, const Piece *piece, Mask literals, Mask *room, Branch *branch), small, piece, literals,
                room, branch)
