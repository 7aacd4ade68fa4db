/* Applies long weights to the record of a search that has left them out.
 *
 * A search multiplies each branch's value by the weights of all the literals that it sets, and with long weights those
 * products take most of its time. Modulo a prime one can divide. So each variable's most common weight is divided out
 * of the whole record, and most of the factors become 1. The count follows from its residues modulo enough primes. */
#ifndef SOLVER_ENGINE_SEARCH_WEIGHING_H
#define SOLVER_ENGINE_SEARCH_WEIGHING_H

#include "solver/engine/search/dnnf.h"

/* What dnnf_weigh takes for this network, if so many factors are not 1. Infinite if it cannot weigh the network. */
Ticks weighing_ticks(const Network *network, double factors);

/* Sets the value of a node under the weights of the d-DNNF's network. Its leaves must be contractions, each of a value
 * below 2^20 and without a weighted variable. */
void dnnf_weigh(Pool *pool, const Dnnf *dnnf, uint32_t root, Value *value);

#endif
