/* An exhaustive simulation as a leaf of a circuit. The leaf keeps its gate graph but no weight, and is simulated again
 * for each question. */
#ifndef SOLVER_CIRCUIT_SIMULATED_LEAF_H
#define SOLVER_CIRCUIT_SIMULATED_LEAF_H

#include "solver/circuit/leaf.h"
#include "solver/simulate/simulation.h"

/* Adds a leaf over all variables of the network, and returns its node. `trace` is its value under that one's weights.
 */
uint32_t simulated_leaf_add(Pool *pool, Dnnf *dnnf, const Network *network, const GateGraph *graph, const Value *trace);

/* Its simulation under the leaf's weights, ready to run. `tapped` is as for code_compile. */
Simulation *simulated_leaf_open(Pool *pool, Leaf leaf, Role tapped, const Settings *settings);

/* Its value under the leaf's weights. */
void simulated_leaf_trace(Pool *pool, Leaf leaf, const Settings *settings, Value *trace);

/* By literal, the part of its value in which that holds. Variables are numbered by their places in the node, and only
 * projected ones have parts. Their negative literals have them only in the real field. */
Value *simulated_leaf_marginals(Pool *pool, Leaf leaf, const Settings *settings);

/* Fills `count` rows of `values` with a 0 or 1 for each of its variables. Only those of a model's projected variables
 * mean anything if some variable is existential. `trace` is its value, which is positive, and no weight is negative. */
void simulated_leaf_draw(Pool *pool, Leaf leaf, const Value *trace, Random *random, size_t count, uint8_t *values);

#endif
