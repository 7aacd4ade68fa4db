/* The choice of a branch. A variable scores by its depth in the tree of separators, its part in recent conflicts, the
 * number of open clauses that it is in, and how near those are to failing. */
#include "solver/algebra/simd.h"
#include "solver/engine/search/component.h"

KERNEL uint32_t count_in(const uint64_t *set, BitSets sets, uint32_t number) {
  uint32_t count = 0;
  EACH_CHUNK (chunk, sets, number) count += (uint32_t)__builtin_popcountll(set[chunk->word] & chunk->bits);
  return count;
}

/* A shortened clause pulls at each of its open literals, three times as hard for each literal less. */
KERNEL void add_pulls(Splitter *splitter, const Cell *cell) {
  const Occurrences *lists = splitter->lists;
  static const float PULLS[] = {0, 0, 1, 1.0F / 3, 1.0F / 9, 1.0F / 27, 1.0F / 81};
  for (uint64_t bits = cell->shortened; bits; bits &= bits - 1) {
    const uint32_t number = lowest_bit(cell->word, bits), left = count_in(splitter->open, lists->members, number);
    splitter->steps += 4;
    if (left >= LENGTH(PULLS)) continue;
    const Clause clause = network_clause(&lists->network, number);
    for (uint32_t i = 0; i < clause.count; i++)
      splitter->pulls[clause.at[i]] += bit_is_set(splitter->open, literal_variable(clause.at[i])) ? PULLS[left] : 0;
  }
}

/* The variables of the first separators have the highest numbers and are scored first. Most others then cannot win even
 * if all their clauses are open, so those need not be counted. */
KERNEL uint32_t choose(Splitter *splitter, const Sat *sat, const Cell *cells, const Component *component) {
  const Occurrences *lists = splitter->lists;
  const Cell *clauses = cells + component->variable_cells, *end = clauses + component->clause_cells;
  for (const Cell *cell = cells; cell < end; cell++)
    (cell < clauses ? splitter->open : splitter->live)[cell->word] = cell->bits;
  const double conflict_weight = splitter->parameters->branching_conflict_weight / sat->increment,
               pull_weight = splitter->parameters->branching_pull_weight,
               balance_weight = splitter->parameters->branching_balance_weight;
  double best_score = -1;

  for (const Cell *cell = clauses; cell < end; cell++) add_pulls(splitter, cell);
  uint32_t best = NONE;
  for (const Cell *cell = clauses; cell-- > cells;) {
    for (uint64_t bits = cell->bits; bits;) {
      const uint32_t bit = 63 - (uint32_t)__builtin_clzll(bits), variable = 64 * cell->word + bit;
      bits ^= UINT64_C(1) << bit;
      double score =
          lists->priorities[variable] + splitter->blames[variable] + conflict_weight * sat->activity[variable];
      float *pulls = &splitter->pulls[2 * (size_t)variable];
      score += pull_weight * (pulls[0] + pulls[1]) + balance_weight * MIN(pulls[0], pulls[1]);
      pulls[0] = pulls[1] = 0;
      if (score + lists->degrees[variable] <= best_score || bit_is_set(lists->existential, variable)) continue;
      score +=
          count_in(splitter->live, lists->holders, variable) + count_in(splitter->open, lists->neighbours, variable);
      splitter->steps += 3;
      if (score > best_score) best = variable;
      best_score = MAX(best_score, score);
    }
  }
  for (const Cell *cell = cells; cell < end; cell++) (cell < clauses ? splitter->open : splitter->live)[cell->word] = 0;
  splitter->steps += component->size / 2;
  return best;
}

static uint32_t choose_portable(Splitter *splitter, const Sat *sat, const Cell *cells, const Component *component) {
  return choose(splitter, sat, cells, component);
}

TARGET_AVX2 static uint32_t choose_avx2(Splitter *splitter, const Sat *sat, const Cell *cells,
                                        const Component *component) {
  return choose(splitter, sat, cells, component);
}

uint32_t component_choose(Splitter *splitter, const Sat *sat, const Cell *cells, const Component *component) {
  return (splitter->has_popcount ? choose_avx2 : choose_portable)(splitter, sat, cells + component->start, component);
}
