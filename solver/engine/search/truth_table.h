/* Small components, by their whole truth table. */
#ifndef SOLVER_ENGINE_SEARCH_TRUTH_TABLE_H
#define SOLVER_ENGINE_SEARCH_TRUTH_TABLE_H

#include "solver/circuit/dnnf.h"
#include "solver/engine/search/component.h"

/* Sets bit e of the table if the listed component has a model in which its i-th variable is bit i of e. Existential
 * variables are decided and then read as 0. Returns the number of bits set. */
uint64_t table_fill(Splitter *splitter, uint64_t *table);

#endif
