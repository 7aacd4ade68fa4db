/* The recorded circuit of a network: one decision-DNNF over its variables, made from what the engines recorded of its
 * components. It has no existential literal, no two equal nodes and no wide product. */
#ifndef SOLVER_CIRCUIT_CIRCUIT_H
#define SOLVER_CIRCUIT_CIRCUIT_H

#include "solver/circuit/builder.h"

typedef struct {
  const Network *network;
  NetworkComponents components; /* of that network */
  Dnnf *dnnf;
  uint32_t root;
  Words parts;         /* items whose product is the root: one for each component, and then each free variable */
  uint32_t *part_of;   /* by variable: its place among the parts, or NONE */
  size_t contractions; /* and simulations: the leaves that a query has to run again */
  Builder builder;     /* until it is finished */
  /* Empty until circuit_list_readers. For each literal and then for each node: the nodes whose values depend on its. */
  Sets readers;
} Circuit;

/* It refers to the network and its components. */
Circuit *circuit_create(Pool *pool, const Network *network, NetworkComponents components);
/* Copies in what an engine has recorded of the next component, which has a model. */
void circuit_add_component(Circuit *circuit, const Dnnf *recorded, uint32_t root);
/* Makes the root, once it has all components. */
void circuit_finish(Circuit *circuit);

/* For a circuit that is to be evaluated under assumptions. */
void circuit_list_readers(Circuit *circuit);

/* The component that this node counts as a whole, or null. */
const Network *circuit_component_at(const Circuit *circuit, uint32_t leaf);

#endif
