/* Replaces each cluster of existential variables with an automaton, whose variables are defined, so that the engines
 * that cannot project apply. The result depends on the network and the budget alone. */
#include "solver/simplify/automata.h"
#include "solver/simplify/rewriting.h"

bool determinize(Pool *pool, const Network *network, Ticks budget, Network *result) {
  Pool *scratch = pool_open(pool);
  const uint32_t count = network->variable_count;
  const Sets clusters = clusters_find(scratch, network);
  uint32_t *numbers = NEW(scratch, uint32_t, count);
  Automata automata = automata_create(pool, network);
  Allowance allowance = {.budget = budget, .random = {(uint64_t)budget}};
  bool is_replaced = true;
  for (uint32_t root = 0; root < count && is_replaced; root++) {
    if (!sets_get(&clusters, root).count) continue;
    Pool *own = pool_open(scratch);
    const Cluster cluster = cluster_extract(own, network, sets_get(&clusters, root), numbers);
    Diagram diagram;
    is_replaced = cluster_diagram(own, &cluster, &allowance, &diagram) && automata_add(&automata, &diagram);
    pool_close(own);
  }
  if (is_replaced) *result = automata_finish(&automata, sets_get(&clusters, count));
  pool_close(scratch);
  return is_replaced;
}
