/* A network laid out along a path: its variables are renumbered in the order in which they are summed over.
 *
 * Once the variables before a cut have values, what is left of the network is the clauses that lie wholly after the cut
 * and a set of demands. A demand is a literal that must hold, or the tail of a clause whose literals before the cut are
 * all false. Equal tails of different clauses are one demand. */
#ifndef SOLVER_ENGINE_TRANSFER_PATH_H
#define SOLVER_ENGINE_TRANSFER_PATH_H

#include "solver/plan/index_sets.h"

/* A literal, or the number of literals plus the place in `tails` where a tail starts. */
typedef uint32_t Demand;

typedef struct {
  Network network;  /* renumbered, each clause ascending */
  uint32_t *places; /* the new number of each variable */
  uint32_t *widths; /* for each new number, the width of the cut after that variable */
  Words units;      /* the literals of the unit clauses */
  Sets partners;    /* for each literal, the other literals of its binary clauses */
  Words tails;      /* the clauses, each followed by NONE */
  Demand *demands;  /* for each place in `tails`; NONE if the tail is one literal or equals a whole clause */
  Sets holders;     /* for each literal, where its clauses of three or more literals start in `tails` */
} Path;

/* `order` lists the variables. `widths` is copied. The network has no empty clause. */
Path *path_create(Pool *pool, const Network *network, const uint32_t *order, const uint32_t *widths);

static inline uint32_t path_literal_count(const Path *path) { return 2 * path->network.variable_count; }
static inline uint32_t path_demand_count(const Path *path) {
  return path_literal_count(path) + (uint32_t)path->tails.count;
}

#endif
