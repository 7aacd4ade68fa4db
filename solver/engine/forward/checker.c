#include "solver/engine/forward/checker.h"

#include "solver/algebra/simd.h"

#include <assert.h>

enum { SATISFIED = UINT8_MAX, BLOCK_BYTES = BLOCK_WORDS * sizeof(uint64_t) };

/* The rule of inference is tried on clauses of up to so many open literals. More seldom all make one literal false. */
enum { SHORT = 3 };

/* What it takes to handle a block of a row, a literal that becomes false, one place where a literal occurs, and a
 * clause that is read. */
enum { BLOCK_TICKS = 1, LITERAL_TICKS = 5, OCCURRENCE_TICKS = 1, CLAUSE_TICKS = 20 };

typedef uint64_t Block __attribute__((vector_size(BLOCK_BYTES), aligned(1), may_alias));

KERNEL bool is_empty(const Block *block) { return !((*block)[0] | (*block)[1] | (*block)[2] | (*block)[3]); }

Checker checker_create(Pool *pool, const Conflicts *conflicts) {
  const uint32_t count = sets_count(&conflicts->clauses);
  return (Checker){conflicts, (count / BLOCK_BYTES + 1) * BLOCK_BYTES, simd_best() >= SIMD_AVX2,
                   .fresh = NEW_RAW(pool, uint64_t, conflicts->words),
                   .short_clauses = NEW_RAW(pool, uint32_t, (SHORT + 1) * (size_t)count + 1)};
}

static size_t assignment_bytes(const Checker *checker) {
  return checker->conflicts->words * sizeof(uint64_t) + checker->length_count;
}

Assignment assignment_create(Pool *pool, const Checker *checker) {
  uint64_t *block = NEW_RAW(pool, uint64_t, assignment_bytes(checker) / sizeof *block);
  return (Assignment){block, (uint8_t *)(block + checker->conflicts->words)};
}

void assignment_copy(Checker *checker, Assignment to, Assignment from) {
  memcpy(to.false_literals, from.false_literals, assignment_bytes(checker));
  checker->ticks += CLAUSE_TICKS + BLOCK_TICKS * assignment_bytes(checker) / BLOCK_BYTES;
}

/* Lists a clause's literals that are not false. The list needs room for one more. */
KERNEL uint32_t list_open(Checker *checker, Assignment assignment, uint32_t number, Literal *open) {
  const Set clause = sets_get(&checker->conflicts->clauses, number);
  uint32_t count = 0;
  for (uint32_t i = 0; i < clause.count; i++) {
    open[count] = clause.at[i];
    count += !bit_is_set(assignment.false_literals, clause.at[i]);
  }
  checker->ticks += CLAUSE_TICKS + OCCURRENCE_TICKS * clause.count;
  assert(count == assignment.lengths[number]);
  return count;
}

/* Brings the lengths up to date with the fresh literals, and notes the clauses that become short. Returns false if one
 * becomes empty. */
KERNEL bool shorten_clauses(Checker *restrict checker, uint8_t *restrict lengths) {
  const Conflicts *conflicts = checker->conflicts;
  const Sets holders = conflicts->holders;
  uint32_t *restrict waiting = checker->short_clauses + checker->short_count;
  uint64_t ticks = 0;
  for (uint32_t word = 0; word < conflicts->words; word++)
    for (uint64_t bits = negations(checker->fresh[word]) & conflicts->held[word]; bits; bits &= bits - 1) {
      const Set numbers = sets_get(&holders, lowest_bit(word, bits));
      for (uint32_t i = 0; i < numbers.count; i++) lengths[numbers.at[i]] = SATISFIED;
      ticks += LITERAL_TICKS + OCCURRENCE_TICKS * numbers.count;
    }
  bool is_empty_clause = false;
  for (uint32_t word = 0; word < conflicts->words && !is_empty_clause; word++)
    for (uint64_t bits = checker->fresh[word] & conflicts->held[word]; bits; bits &= bits - 1) {
      const Set numbers = sets_get(&holders, lowest_bit(word, bits));
      for (uint32_t i = 0; i < numbers.count; i++) {
        const uint32_t length = --lengths[numbers.at[i]];
        *waiting = numbers.at[i] << 8 | length;
        waiting += length <= SHORT;
        is_empty_clause |= !length;
      }
      ticks += LITERAL_TICKS + OCCURRENCE_TICKS * numbers.count;
    }
  checker->short_count = (uint32_t)(waiting - checker->short_clauses);
  checker->ticks += ticks + 2 * (uint64_t)conflicts->words;
  return !is_empty_clause;
}

/* Makes false what each of these literals would. Returns false on a conflict. */
KERNEL bool infer(Checker *restrict checker, Assignment assignment, const Literal *literals, uint32_t count) {
  const Conflicts *conflicts = checker->conflicts;
  const uint32_t blocks = conflicts->words / BLOCK_WORDS;
  Block *false_literals = (Block *)assignment.false_literals, *fresh = (Block *)checker->fresh, any = {0}, both = {0};
  const Block *rows = (const Block *)conflicts->rows;
  for (uint32_t block = 0; block < blocks; block++) {
    Block common = ~false_literals[block];
    for (uint32_t i = 0; i < count; i++) common &= rows[literals[i] * blocks + block];
    const Block all = false_literals[block] |= fresh[block] = common;
    any |= common;
    both |= all & all >> 1 & POSITIVE_BITS;
  }
  checker->ticks += (uint64_t)BLOCK_TICKS * blocks * (count + 1);
  return is_empty(&any) || (is_empty(&both) && shorten_clauses(checker, assignment.lengths));
}

/* Makes the literal true, unless it is NONE, and applies the rule until no short clause waits. A clause that has become
 * shorter since it was noted has a later note. */
KERNEL bool propagate(Checker *restrict checker, Assignment assignment, Literal literal) {
  bool is_consistent = literal == NONE || infer(checker, assignment, &literal, 1);
  while (is_consistent && checker->short_count) {
    const uint32_t note = checker->short_clauses[--checker->short_count];
    Literal open[SHORT + 1] = {0};
    if (assignment.lengths[note >> 8] != (uint8_t)note) continue;
    is_consistent = infer(checker, assignment, open, list_open(checker, assignment, note >> 8, open));
  }
  checker->short_count = 0;
  return is_consistent;
}

/* The number of literals that this open one would make false. It is at least 1. */
KERNEL uint32_t reach_of(Checker *checker, Assignment assignment, Literal literal) {
  const uint64_t *row = conflicts_row(checker->conflicts, literal), *false_literals = assignment.false_literals;
  uint32_t reach = 0;
  for (uint32_t word = 0; word < checker->conflicts->words; word += BLOCK_WORDS)
    for (uint32_t i = 0; i < BLOCK_WORDS; i++)
      reach += (uint32_t)__builtin_popcountll(row[word + i] & ~false_literals[word + i]);
  checker->ticks += LITERAL_TICKS + checker->conflicts->words / 2;
  assert(reach);
  return reach;
}

KERNEL Decision decide_among_binaries(Checker *checker, Assignment assignment) {
  Decision best = {NONE, 2};
  uint32_t most = 1;
  for (uint32_t word = 0; word < checker->conflicts->words; word++)
    for (uint64_t bits = assignment_open(assignment, word); bits; bits &= bits - 1) {
      const uint32_t reach = reach_of(checker, assignment, lowest_bit(word, bits));
      if (reach > most) most = reach, best.literal = lowest_bit(word, bits);
    }
  return best;
}

KERNEL uint8_t shortest_length(Checker *checker, const uint8_t *lengths) {
  uint8_t least[BLOCK_BYTES], shortest = SATISFIED;
  memset(least, SATISFIED, sizeof least);
  for (const uint8_t *block = lengths; block < lengths + checker->length_count; block += BLOCK_BYTES)
    for (uint32_t i = 0; i < BLOCK_BYTES; i++) least[i] = MIN(least[i], block[i]);
  for (uint32_t i = 0; i < BLOCK_BYTES; i++) shortest = MIN(shortest, least[i]);
  checker->ticks += CLAUSE_TICKS + 2 * BLOCK_TICKS * checker->length_count / BLOCK_BYTES;
  return shortest;
}

/* A literal of short reach leaves a large tree, so the best clause has the least sum of the reciprocals of its
 * literals' reaches. Its literal of the longest reach goes first. */
KERNEL Decision decide(Checker *restrict checker, Assignment assignment) {
  const uint8_t shortest = shortest_length(checker, assignment.lengths),
                *end = assignment.lengths + checker->length_count;
  if (shortest > LONGEST_CHECKED) return decide_among_binaries(checker, assignment);
  assert(shortest > 1);
  Decision best = {NONE, shortest};
  uint32_t least_cost = UINT32_MAX;
  for (const uint8_t *length = assignment.lengths; (length = memchr(length, shortest, (size_t)(end - length)));
       length++) {
    Literal open[LONGEST_CHECKED + 1], first = NONE;
    uint32_t cost = 0, most = 0;
    list_open(checker, assignment, (uint32_t)(length - assignment.lengths), open);
    for (uint32_t i = 0; i < shortest && cost < least_cost; i++) {
      const uint32_t reach = reach_of(checker, assignment, open[i]);
      cost += (1U << 20) / reach;
      if (reach > most) most = reach, first = open[i];
    }
    if (cost < least_cost) least_cost = cost, best.literal = first;
  }
  return best;
}

DEFINE_DISPATCH(bool, checker_assume, propagate, checker->has_avx2,
                (Checker * checker, Assignment assignment, Literal literal), checker, assignment, literal)
DEFINE_DISPATCH(Decision, checker_decide, decide, checker->has_avx2, (Checker * checker, Assignment assignment),
                checker, assignment)

/* The unused bits at the end of a row are set as if they were assigned variables, so that they are never open. */
bool checker_start(Checker *checker, Assignment assignment) {
  const Conflicts *conflicts = checker->conflicts;
  memset(assignment.false_literals, 0, conflicts->words * sizeof(uint64_t));
  for (Literal literal = 2 * conflicts->network->variable_count; literal < 64 * conflicts->words; literal += 2)
    bit_set(assignment.false_literals, literal);
  memset(assignment.lengths, SATISFIED, checker->length_count);
  for (uint32_t number = 0; number < sets_count(&conflicts->clauses); number++) {
    const uint32_t length = sets_get(&conflicts->clauses, number).count;
    ensure(length && length <= LONGEST_CHECKED);
    assignment.lengths[number] = (uint8_t)length;
    if (length <= SHORT) checker->short_clauses[checker->short_count++] = number << 8 | length;
  }
  return checker_assume(checker, assignment, NONE);
}
