/* Builds lists of index sets from factors or clauses, transposes them, and drops redundant sets. */
#include "solver/plan/index_sets.h"

#include <assert.h>

enum { LONGEST_CLIQUE = 200 }; /* variables; a longer clause becomes a path */

static Sets sets_with_room(Pool *pool, uint32_t index_count, size_t members, size_t sets) {
  Sets result = {.index_count = index_count};
  RESERVE(pool, result.members, members);
  RESERVE(pool, result.ends, sets);
  return result;
}

static void sets_add(Pool *pool, Sets *sets, const uint32_t *members, size_t count) {
  words_append(pool, &sets->members, members, count);
  PUSH(pool, sets->ends, (uint32_t)sets->members.count);
}

Sets sets_of_factors(Pool *pool, const Factors *factors) {
  Sets sets = sets_with_room(pool, factors->index_count, 3 * factors->list.count, factors->list.count);
  EACH (factor, factors->list) sets_add(pool, &sets, factor_indices(factor), factor->rank);
  return sets;
}

Sets sets_of_clauses(Pool *pool, const Network *network) {
  Sets sets = sets_with_room(pool, network->variable_count, network->literals.count, network->ends.count);
  Words sorted = {0};
  for (uint32_t c = 0; c < network_clause_count(network); c++) {
    const Clause clause = network_clause(network, c);
    sorted.count = 0;
    for (uint32_t i = 0; i < clause.count; i++) PUSH(pool, sorted, literal_variable(clause.at[i]));
    words_sort(sorted.at, sorted.count);
    if (clause.count <= LONGEST_CLIQUE)
      sets_add(pool, &sets, sorted.at, clause.count);
    else
      for (uint32_t i = 0; i + 1 < clause.count; i++) sets_add(pool, &sets, sorted.at + i, 2);
  }
  EACH (table, network->tables) sets_add(pool, &sets, table->at, table->rank);
  pool_free(sorted.at);
  return sets;
}

Sets sets_transpose(Pool *pool, const Sets *sets) {
  Sets holders = {.index_count = sets_count(sets),
                  .members = {NEW_RAW(pool, uint32_t, sets->members.count), sets->members.count, sets->members.count},
                  .ends = {NEW(pool, uint32_t, sets->index_count), sets->index_count, sets->index_count}};
  EACH (index, sets->members) holders.ends.at[*index]++;
  for (uint32_t i = 0, start = 0; i < sets->index_count; i++) {
    const uint32_t count = holders.ends.at[i];
    holders.ends.at[i] = start;
    start += count;
  }
  for (uint32_t s = 0; s < sets_count(sets); s++) {
    const Set set = sets_get(sets, s);
    for (uint32_t i = 0; i < set.count; i++) holders.members.at[holders.ends.at[set.at[i]]++] = s;
  }
  return holders;
}

static bool is_inside(Set inner, Set outer) {
  uint32_t found = 0;
  for (uint32_t i = 0; i < outer.count && found < inner.count; i++) found += outer.at[i] == inner.at[found];
  return found == inner.count;
}

Sets sets_without_subsets(Pool *pool, const Sets *sets) {
  enum { MOST_TRIES = 32 }; /* larger sets compared with each set, which keeps this linear */
  const Sets holders = sets_transpose(pool, sets);
  Sets kept = sets_with_room(pool, sets->index_count, sets->members.count, sets->ends.count);
  for (uint32_t s = 0; s < sets_count(sets); s++) {
    const Set set = sets_get(sets, s);
    assert(set.count);
    Set others = sets_get(&holders, set.at[0]);
    for (uint32_t i = 1; i < set.count; i++)
      if (sets_get(&holders, set.at[i]).count < others.count) others = sets_get(&holders, set.at[i]);
    bool is_needed = true;
    for (uint32_t r = 0, tries = 0; r < MIN(others.count, 16 * MOST_TRIES) && tries < MOST_TRIES && is_needed; r++) {
      const Set other = sets_get(sets, others.at[r]);
      if (other.count < set.count || (other.count == set.count && others.at[r] >= s)) continue;
      is_needed = !is_inside(set, other);
      tries += other.count > set.count;
    }
    if (is_needed) sets_add(pool, &kept, set.at, set.count);
  }
  return kept;
}

Sets sets_of_pairs(Pool *pool, Keys pairs, uint32_t set_count, uint32_t index_count) {
  Sets sets = {.index_count = index_count};
  keys_sort(pairs.at, pairs.count);
  RESERVE(pool, sets.members, pairs.count);
  RESERVE(pool, sets.ends, set_count);
  for (size_t i = 0; sets.ends.count < set_count; sets.ends.at[sets.ends.count++] = (uint32_t)i)
    for (; i < pairs.count && pairs.at[i] >> 32 == sets.ends.count; i++)
      sets.members.at[sets.members.count++] = (uint32_t)pairs.at[i];
  pool_free(pairs.at);
  return sets;
}

Sets sets_neighbours(Pool *pool, const Sets *sets) {
  Pool *scratch = pool_open(pool);
  const Sets holders = sets_transpose(scratch, sets);
  uint32_t *listed_by = NEW(scratch, uint32_t, sets->index_count); /* the latest index, plus 1, that has it */
  Sets neighbours = {.index_count = sets->index_count};
  for (uint32_t index = 0; index < sets->index_count; index++) {
    const Set held = sets_get(&holders, index);
    if (index % 256 == 0) pool_poll(pool);
    listed_by[index] = index + 1;
    for (uint32_t h = 0; h < held.count; h++) {
      const Set set = sets_get(sets, held.at[h]);
      for (const uint32_t *other = set.at; other < set.at + set.count; other++) {
        if (listed_by[*other] != index + 1) PUSH(pool, neighbours.members, *other);
        listed_by[*other] = index + 1;
      }
    }
    PUSH(pool, neighbours.ends, (uint32_t)neighbours.members.count);
  }
  pool_close(scratch);
  return neighbours;
}
