/* The choice of a branch. A variable scores by its depth in the tree of separators, its part in recent conflicts, the
 * number of open clauses that it is in, and how near those are to failing. */
#include "solver/algebra/simd.h"
#include "solver/engine/search/component.h"

#include <string.h>

KERNEL uint32_t count_in(const uint64_t *set, BitSets sets, uint32_t number) {
  uint32_t count = 0;
  EACH_CHUNK (chunk, sets, number) count += bit_count(set[chunk->word] & chunk->bits);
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
KERNEL uint32_t choose(Splitter *splitter, const Sat *sat, const Cell *all_cells, const Component *component) {
  const Occurrences *lists = splitter->lists;
  const Cell *cells = all_cells + component->start;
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

DEFINE_DISPATCH(uint32_t, component_choose, choose, splitter->has_popcount,
                (Splitter * splitter, const Sat *sat, const Cell *cells, const Component *component), splitter, sat,
                cells, component)

struct Probe {
  Splitter splitter;
  Sat blank; /* has values, and has seen no conflict */
  Cells cells;
  Components components;
};

Probe *probe_create(Pool *pool, const Occurrences *lists, const Parameters *parameters) {
  const size_t variables = lists->network.variable_count;
  Probe *probe = NEW(pool, Probe, 1);
  probe->splitter = splitter_create(pool, lists, parameters);
  probe->blank =
      (Sat){.values = NEW(pool, int8_t, 2 * variables), .activity = NEW(pool, double, variables), .increment = 1};
  const Component whole = component_whole(pool, lists, &probe->cells);
  PUSH(pool, probe->components, whole);
  return probe;
}

Choice probe_choose(Probe *probe, Cube cube) {
  const Occurrences *lists = probe->splitter.lists;
  int8_t *values = probe->blank.values;
  memset(values, 0, 2 * (size_t)lists->network.variable_count);
  for (uint32_t i = 0; i < cube.count; i++) {
    const Literal own = literal_renumber(lists->places, cube.at[i]);
    values[own] = 1;
    values[own ^ 1] = -1;
  }
  probe->components.count = 1;
  probe->cells.count = component_end(probe->components.at);
  component_split(&probe->splitter, values, probe->components.at[0], &probe->cells, &probe->components);
  const Component *largest = NULL;
  for (const Component *component = probe->components.at + 1; component <= &LAST(probe->components); component++)
    if (component->has_projected && (!largest || component->size > largest->size)) largest = component;
  if (!largest) return (Choice){NONE, 0};
  const uint32_t variable = component_choose(&probe->splitter, &probe->blank, probe->cells.at, largest);
  return (Choice){literal_of(lists->origin[variable], false), 0.5};
}
