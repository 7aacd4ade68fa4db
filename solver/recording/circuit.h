/* The recorded circuit of a network: one smooth decision-DNNF over its variables, made from what the engines recorded
 * of its components. It has branches, decisions, tables and contractions, and no existential literal. It holds no
 * weight, but its tables and contractions are only good for the network's own weights. */
#ifndef SOLVER_RECORDING_CIRCUIT_H
#define SOLVER_RECORDING_CIRCUIT_H

#include "solver/recording/builder.h"

/* A contraction in the circuit. Variable i of its network is the node's i-th variable. */
typedef struct {
  const Network *network;
  const Contraction *contraction; /* null for a small one inside a search, which is planned again when it is needed */
  const Value *trace;
} Leaf;

typedef struct {
  const Network *network;
  Dnnf *dnnf;
  VECTOR(Leaf) leaves;
  Words parts;       /* items whose product is the root: one for each component, and each free variable */
  uint32_t *part_of; /* by variable: its place among the parts, or NONE */
  /* Empty until circuit_list_readers. For each literal and then for each node: the nodes whose values depend on its. */
  Sets readers;
} Circuit;

/* From the finished instances of all the network's components, and their values. The instances that were searched are
 * closed, and the others must outlive the circuit. */
Circuit *circuit_assemble(Pool *pool, const Network *network, const NetworkComponents *components,
                          Instance *const *instances, const Value *values);

/* For a circuit without tables or contractions, which is to be evaluated under assumptions. */
void circuit_list_readers(Pool *pool, Circuit *circuit);

const Leaf *circuit_leaf(const Circuit *circuit, uint32_t node);
/* The leaf's contraction, with room to keep all its tensors. */
Contraction leaf_contraction(Pool *pool, const Leaf *leaf);

#endif
