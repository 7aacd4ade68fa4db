/* The way down a contraction tree to all marginals.
 *
 * A tensor's environment is the contraction of everything else. It is the product of its parent's environment and its
 * sibling. A tensor times its environment, entry by entry, is the trace split by the values of the tensor's legs, which
 * gives the marginals of all those legs at once. So only a few tensors have to be read. */
#ifndef SOLVER_CONTRACT_DESCENT_H
#define SOLVER_CONTRACT_DESCENT_H

#include "solver/contract/program.h"

/* The step that makes one node's environment. */
typedef struct {
  uint32_t node, parent, sibling;
  uint64_t in_node, in_parent, in_sibling; /* their legs, as in a Pairing */
  /* Null unless the node is read. For each of its legs: the variable whose marginal is taken here, or NONE. */
  const uint32_t *variables;
} StepDown;

/* In the reverse of the program's order, so that its stacks serve for the environments. */
typedef VECTOR(StepDown) Descent;

/* It reads each of the first `variable_count` indices once, unless that is sliced. It also reaches each leaf with a
 * weight of 0. The program has no loops. */
Descent descent_create(Pool *pool, const Program *program, uint32_t variable_count);

/* The literal that this entry of a node stands for, if the node is a leaf that gives it the weight 0; otherwise NONE.
 */
Literal descent_weightless(const Program *program, uint32_t node, uint64_t slice, uint32_t entry);

#endif
