/* What planning has found out about one component: its best elimination order, which guides the search, and its best
 * contraction. Both improve as they are given time, which is counted in ticks of about a nanosecond. */
#ifndef SOLVER_PLAN_DECOMPOSITION_H
#define SOLVER_PLAN_DECOMPOSITION_H

#include "solver/engine/contract/contract.h"
#include "solver/plan/order.h"

typedef struct {
  Pool *pool;
  const Network *network;
  AnnealOptions options;
  Sets clauses;
  uint32_t *order;
  double order_cost;
  uint32_t order_width;
  bool may_contract;
  Pool *contraction_pool; /* null while there is no contraction */
  Contraction contraction;
  uint32_t *chain_order; /* the order that the contraction's factors were made in */
} Decomposition;

/* Of the options, the moves are not read. */
Decomposition decomposition_create(Pool *pool, const Network *network, bool may_contract, AnnealOptions options,
                                   double ticks);
/* One that is good for nothing but loading and slicing a contraction. */
Decomposition decomposition_blank(Pool *pool, const Network *network, AnnealOptions options);
void decomposition_improve(Decomposition *decomposition, double ticks);

/* One core's time for the contraction, or infinity. */
double decomposition_ticks(const Decomposition *decomposition, bool real);

/* Slices the contraction. */
void decomposition_fit(Decomposition *decomposition, Fit fit, double ticks);

/* The contraction in a checkpoint. Loading returns false if the record does not hold one for this network. */
void decomposition_save(const Decomposition *decomposition, Record *record);
bool decomposition_load(Decomposition *decomposition, Record *record);
/* An order from a checkpoint, or null. */
uint32_t *decomposition_read_order(Pool *pool, const Network *network, Record *record);

#endif
