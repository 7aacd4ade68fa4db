/* The search for a good decomposition of one component. It keeps the best elimination order so far, which guides the
 * search, and the best contraction. Both improve as it is given more ticks. */
#ifndef SOLVER_PLAN_DECOMPOSITION_H
#define SOLVER_PLAN_DECOMPOSITION_H

#include "solver/checkpoint/record.h"
#include "solver/plan/contraction.h"
#include "solver/plan/order.h"

typedef struct {
  Pool *pool;
  const Network *network;
  AnnealOptions options; /* its number of moves is not used */
  Sets clauses;
  uint32_t *order;
  double order_cost;    /* the sum of 2^size over the order's bags */
  uint32_t order_width; /* NONE if it is too large to measure */
  bool may_contract;
  bool may_dissect;       /* false at first; separators differ from machine to machine */
  Pool *contraction_pool; /* null while there is no contraction */
  Contraction contraction;
  uint32_t *chain_order; /* the order in which the contraction's long clauses were cut into chains */
} Decomposition;

/* Starts with a few greedy orders. */
Decomposition decomposition_create(Pool *pool, const Network *network, bool may_contract, AnnealOptions options,
                                   Ticks ticks);
/* One without an order, into which a contraction can be loaded. */
Decomposition decomposition_blank(Pool *pool, const Network *network, AnnealOptions options);
void decomposition_improve(Decomposition *decomposition, Ticks ticks);

/* What the contraction takes, or infinity if there is none. */
Ticks decomposition_ticks(const Decomposition *decomposition, bool real);

/* Slices the contraction until it fits, and spends about so many ticks on repairing its tree. */
void decomposition_fit(Decomposition *decomposition, Fit fit, Ticks ticks);

/* The contraction in a checkpoint. Loading returns false if the record does not hold one for this network. */
void decomposition_save(const Decomposition *decomposition, Record *record);
bool decomposition_load(Decomposition *decomposition, Record *record);

#endif
