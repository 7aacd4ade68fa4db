#include "solver/engine/transfer/subsets.h"

#include "common/bits.h"
#include "common/random.h"

/* An alternative is compared with at most so many others of its subset, which bounds the time for one row. */
enum { MOST_COMPARED = 512 };

/* A run takes no further row after so many ticks. */
enum { RUN_TICKS = 100000 };

/* For a transition, each alternative that it carries, each word or demand of a strength, and two comparisons. */
enum { ROW_TICKS = 40, MEMBER_TICKS = 5, DEMAND_TICKS = 3, PAIR_TICKS = 1 };

/* The closure of an alternative is its demands, and the tails that one of its literals satisfies. One alternative is
 * weaker than another if its closure is a proper subset of the other's. */
typedef struct {
  uint64_t folded; /* the closure's words, joined by "or" */
  uint32_t size;   /* of the closure, or NONE until that is needed */
  uint32_t stamp;  /* the latest subset that held it */
} Alternative;

struct Projector {
  Pool *pool;
  const Path *path;
  uint32_t variable;
  const uint32_t *successors;
  Boundary *boundary;
  Sets satisfied; /* for each column of a literal, the columns of the tails that have it */
  VECTOR(Alternative) alternatives;
  Keys closures;
  uint32_t stamp;
  Words subset; /* the one that is being made. Just its members have the present stamp */
  uint64_t ticks;
};

void subsets_clear(Pool *pool, Subsets *subsets, size_t expected_rows) {
  subsets->rows.count = subsets->members.count = 0;
  slots_clear(pool, &subsets->slots, expected_rows);
}

void subsets_start(Pool *pool, Subsets *subsets) {
  subsets_clear(pool, subsets, 1);
  PUSH(pool, subsets->members, 0);
  PUSH(pool, subsets->rows, (Subset){1, 1});
}

size_t subsets_bytes(const Subsets *subsets) {
  return subsets->rows.room * sizeof(Subset) + subsets->members.room * sizeof(uint32_t) +
         subsets->slots.room * sizeof(uint64_t);
}

static Set members_of(const Subsets *subsets, size_t row) {
  const size_t start = row ? subsets->rows.at[row - 1].end : 0;
  return (Set){subsets->members.at + start, (uint32_t)(subsets->rows.at[row].end - start)};
}

Projector *projector_create(Pool *pool, const Path *path) {
  return COPY(pool, Projector, (&(Projector){.pool = pool, .path = path}), 1);
}

size_t projector_bytes(const Projector *projector) {
  return projector->alternatives.room * sizeof(Alternative) + projector->closures.room * sizeof(uint64_t);
}

static void list_satisfied_tails(Projector *projector) {
  const Boundary *boundary = projector->boundary;
  const uint32_t literals = path_literal_count(projector->path), columns = (uint32_t)boundary->demands.count;
  Keys pairs = {0};
  for (uint32_t column = 0; column < columns; column++) {
    if (boundary->demands.at[column] < literals) continue;
    for (const Literal *at = projector->path->tails.at + (boundary->demands.at[column] - literals); *at != NONE; at++) {
      if (boundary->column_of[*at] != NONE) PUSH(projector->pool, pairs, key_of(boundary->column_of[*at], column));
      projector->ticks += DEMAND_TICKS;
    }
  }
  pool_free(projector->satisfied.members.at);
  pool_free(projector->satisfied.ends.at);
  projector->satisfied = sets_of_pairs(projector->pool, pairs, columns, columns);
}

uint64_t projector_begin(Projector *projector, uint32_t variable, const uint32_t *successors, Boundary *alternatives) {
  const size_t count = alternatives->row_count;
  projector->variable = variable;
  projector->successors = successors;
  projector->boundary = alternatives;
  projector->stamp = 0;
  projector->ticks = count;
  RESERVE(projector->pool, projector->closures, count * alternatives->key_words);
  RESERVE(projector->pool, projector->alternatives, count);
  for (size_t i = 0; i < count; i++) projector->alternatives.at[i] = (Alternative){.size = NONE};
  list_satisfied_tails(projector);
  return projector->ticks;
}

static uint64_t *closure_of(const Projector *projector, uint32_t alternative) {
  return projector->closures.at + (size_t)alternative * projector->boundary->key_words;
}

static void close_alternative(Projector *projector, uint32_t number) {
  const uint32_t words = projector->boundary->key_words;
  const uint64_t *key = boundary_key(projector->boundary, number);
  uint64_t *closure = memcpy(closure_of(projector, number), key, words * sizeof *key);
  for (uint32_t word = 0; word < words; word++)
    for (uint64_t rest = key[word]; rest; rest &= rest - 1) {
      const Set tails = sets_get(&projector->satisfied, lowest_bit(word, rest));
      for (uint32_t i = 0; i < tails.count; i++) bit_set(closure, tails.at[i]);
      projector->ticks += DEMAND_TICKS + tails.count;
    }
  Alternative *alternative = &projector->alternatives.at[number];
  alternative->size = 0;
  for (uint32_t word = 0; word < words; word++) {
    alternative->folded |= closure[word];
    alternative->size += (uint32_t)__builtin_popcountll(closure[word]);
  }
  projector->ticks += DEMAND_TICKS * (uint64_t)words;
}

static bool is_weaker(Projector *projector, uint32_t weak, uint32_t strong) {
  if (projector->alternatives.at[weak].size >= projector->alternatives.at[strong].size) return false;
  const uint64_t *part = closure_of(projector, weak), *whole = closure_of(projector, strong);
  for (uint32_t word = 0; word < projector->boundary->key_words; word++, projector->ticks++)
    if (part[word] & ~whole[word]) return false;
  return true;
}

/* A dropped alternative may still rule out others, since whatever is weaker than it is weaker than those too. */
static void keep_weakest(Projector *projector) {
  Words *subset = &projector->subset;
  Alternative *alternatives = projector->alternatives.at;
  uint32_t least = NONE;
  EACH (member, *subset) {
    if (alternatives[*member].size == NONE) close_alternative(projector, *member);
    least = MIN(least, alternatives[*member].size);
  }
  const size_t compared = MIN(subset->count, MOST_COMPARED);
  uint64_t folded[MOST_COMPARED];
  for (size_t i = 0; i < compared; i++) folded[i] = alternatives[subset->at[i]].folded;
  EACH (member, *subset) {
    if (alternatives[*member].size == least) continue;
    const uint64_t absent = ~alternatives[*member].folded;
    size_t other = 0;
    while (other < compared && (folded[other] & absent || !is_weaker(projector, subset->at[other], *member))) other++;
    if (other < compared) alternatives[*member].stamp = 0;
    projector->ticks += MEMBER_TICKS + PAIR_TICKS * other;
  }
  size_t kept = 0;
  EACH (member, *subset)
    if (alternatives[*member].stamp) subset->at[kept++] = *member;
  subset->count = kept;
}

/* Makes the subset that these alternatives lead to under the values from `first` to `last`. */
static void make_subset(Projector *projector, Set members, uint32_t first, uint32_t last) {
  uint32_t *subset = RESERVE(projector->pool, projector->subset, 2 * (size_t)members.count), count = 0;
  const uint32_t stamp = ++projector->stamp;
  ensure(stamp);
  for (uint32_t side = first; side <= last; side++)
    for (uint32_t i = 0; i < members.count; i++) {
      const uint32_t next = projector->successors[2 * (size_t)members.at[i] + side];
      if (next == NONE || projector->alternatives.at[next].stamp == stamp) continue;
      projector->alternatives.at[next].stamp = stamp;
      subset[count++] = next;
    }
  projector->subset.count = count;
  projector->ticks += MEMBER_TICKS * (uint64_t)(members.count + count);
  if (count > 1) keep_weakest(projector);
}

static bool is_present_subset(const Projector *projector, Set members) {
  if (members.count != projector->subset.count) return false;
  for (uint32_t i = 0; i < members.count; i++)
    if (projector->alternatives.at[members.at[i]].stamp != projector->stamp) return false;
  return true;
}

static uint32_t find_subset(Projector *projector, Subsets *subsets) {
  uint64_t hash = 0;
  EACH (member, projector->subset) hash += scramble(*member + 1);
  Probe probe = slots_probe(&subsets->slots, (uint32_t)hash);
  projector->ticks += ROW_TICKS;
  for (uint32_t row = 0; (row = slots_next(&subsets->slots, &probe)) != NONE;)
    if (is_present_subset(projector, members_of(subsets, row))) return row;
  EACH (member, projector->subset) *boundary_amount(projector->boundary, *member) = 1;
  words_append(projector->pool, &subsets->members, projector->subset.at, projector->subset.count);
  PUSH(projector->pool, subsets->rows, (Subset){0, subsets->members.count});
  return slots_put(&subsets->slots, probe, subsets->rows.count - 1);
}

uint64_t projector_run(Projector *projector, const Subsets *from, size_t *row, Subsets *to, Transitions *transitions) {
  const bool is_existential = projector->path->network.roles[projector->variable] == ROLE_EXISTENTIAL;
  slots_reserve(projector->pool, &to->slots, to->rows.count + MOST_TRANSITIONS);
  projector->ticks = transitions->count = 0;
  for (; *row < from->rows.count && transitions->count + 2 <= MOST_TRANSITIONS && projector->ticks < RUN_TICKS; ++*row)
    for (uint32_t side = 0; side < (is_existential ? 1 : 2); side++) {
      make_subset(projector, members_of(from, *row), side, side + is_existential);
      if (!projector->subset.count) continue;
      transitions->at[transitions->count++] =
          (Transition){(uint32_t)*row, find_subset(projector, to), literal_of(projector->variable, side)};
    }
  return projector->ticks;
}
