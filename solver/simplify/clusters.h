/* A cluster is a connected set of existential variables. All that matters of it is which values of its neighbours it
 * allows, and that function can be built as a BDD. */
#ifndef SOLVER_SIMPLIFY_CLUSTERS_H
#define SOLVER_SIMPLIFY_CLUSTERS_H

#include "common/random.h"
#include "solver/plan/index_sets.h"
#include "solver/settings.h"
#include "solver/simplify/bdd.h"

/* The clauses of each cluster, under one of its variables. The last set has the clauses of no cluster. */
Sets clusters_find(Pool *pool, const Network *network);

/* A cluster's clauses, over its own and its neighbouring variables. */
typedef struct {
  Network network;
  Words origin; /* each variable's number in the whole */
  uint32_t existential_count;
} Cluster;

/* `numbers` has a word for each variable of the whole, and is kept from call to call. */
Cluster cluster_extract(Pool *pool, const Network *network, Set clauses, uint32_t *numbers);

/* A function of variables of the whole. Level k + 1 of the BDD tests variables[k]. */
typedef struct {
  Bdds bdds;
  Bdd function;
  const uint32_t *variables;
} Diagram;

typedef struct {
  Ticks ticks, budget;
  Random random;
} Allowance;

/* Tries orders with growing effort, until one gives the cluster's BDD or the ticks reach the budget. */
bool cluster_diagram(Pool *pool, const Cluster *cluster, Allowance *allowance, Diagram *diagram);
/* horn.c: the BDD of the values that the cluster does not allow. It is far quicker, but returns false unless the
 * cluster is a circuit of Horn clauses. */
bool cluster_horn_failures(Pool *pool, const Cluster *cluster, Allowance *allowance, Diagram *diagram);

#endif
