/* A list of sets of indices (a hypergraph): all that planning needs to know of tensors or clauses. */
#ifndef SOLVER_PLAN_INDEX_SETS_H
#define SOLVER_PLAN_INDEX_SETS_H

#include "common/sort.h"
#include "solver/network/factors.h"

typedef struct {
  uint32_t index_count;
  Words members, ends; /* all sets end to end, each ascending, and where each ends */
} Sets;

typedef struct {
  const uint32_t *at;
  uint32_t count;
} Set;

static inline Set words_as_set(Words words) { return (Set){words.at, (uint32_t)words.count}; }

static inline uint32_t sets_count(const Sets *sets) { return (uint32_t)sets->ends.count; }

static inline Set sets_get(const Sets *sets, uint32_t number) {
  const uint32_t start = number ? sets->ends.at[number - 1] : 0;
  return (Set){start ? sets->members.at + start : sets->members.at, sets->ends.at[number] - start};
}

static inline bool set_has(Set set, uint32_t index) {
  for (uint32_t i = 0; i < set.count; i++)
    if (set.at[i] == index) return true;
  return false;
}

Sets sets_of_factors(Pool *pool, const Factors *factors);
/* The variables of each clause and table. A very long clause becomes a path of pairs, since its clique would hide all
 * other structure. */
Sets sets_of_clauses(Pool *pool, const Network *network);
/* Leaves out most sets that lie inside another. */
Sets sets_without_subsets(Pool *pool, const Sets *sets);
/* For each index, the numbers of the sets that hold it. */
Sets sets_transpose(Pool *pool, const Sets *sets);
/* Set s holds m as often as key_of(s, m) is among the pairs, which are freed. */
Sets sets_of_pairs(Pool *pool, Keys pairs, uint32_t set_count, uint32_t index_count);
/* For each index, the other indices that share a set with it, in no order. */
Sets sets_neighbours(Pool *pool, const Sets *sets);

#endif
