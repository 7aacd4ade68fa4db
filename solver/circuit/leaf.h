/* A contraction as a leaf of a circuit. The leaf keeps its tensors and its plan but no literal's weight, so that it can
 * be run again under any weights without being planned again. */
#ifndef SOLVER_CIRCUIT_LEAF_H
#define SOLVER_CIRCUIT_LEAF_H

#include "solver/circuit/dnnf.h"
#include "solver/contract/contract.h"

/* Adds a leaf, and returns its node. The contraction's first indices stand for these variables, and they determine the
 * others. `trace` is its value under the weights of the network that is being recorded. */
uint32_t leaf_add(Pool *pool, Dnnf *dnnf, Set variables, const Contraction *contraction, const Value *trace);

/* A leaf under some weights. */
typedef struct {
  const Dnnf *dnnf;
  uint32_t node;
  const Network *network;       /* that the d-DNNF is over */
  const Value *const *literals; /* the weight of each of its literals, or null for 1 */
} Leaf;

/* Whether those are the network's own. */
bool leaf_is_as_recorded(Leaf leaf);
/* Its record, which starts with its value under the network's weights. That is read into `trace`. */
Record leaf_record(Pool *pool, Leaf leaf, Value *trace);
/* A network without clauses, whose variable i is the node's i-th, with its role and its present weights. */
Network *leaf_variables(Pool *pool, Leaf leaf);
/* The literals of such a network whose negations weigh zero. */
Cube leaf_fixed_literals(Pool *pool, const Network *variables);

/* Its value. Unless the weights are the network's own, this runs the contraction. */
void leaf_trace(Pool *pool, Leaf leaf, const Settings *settings, Value *trace);

/* Its contraction, sliced so that all tensors of a slice fit in memory twice for each of so many threads. Variable i of
 * that contraction's network is the node's i-th variable, and the network has no clauses. */
Contraction leaf_contraction(Pool *pool, Leaf leaf, uint32_t threads);

#endif
