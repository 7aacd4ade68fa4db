/* What planning has found out about one component: its best elimination order, which guides the search, and its best
 * contraction. Both improve as they are given time, which is counted in ticks of about a nanosecond. */
#ifndef SOLVER_COUNT_SURVEY_H
#define SOLVER_COUNT_SURVEY_H

#include "solver/contract/contract.h"
#include "solver/plan/order.h"

typedef struct {
  Pool *pool;
  const Network *network;
  Tuning tuning;
  Sets clauses;
  uint32_t *order;
  double order_cost;
  uint32_t order_width;
  bool may_contract;
  Pool *contraction_pool; /* null while there is no contraction */
  Contraction contraction;
  uint32_t *chain_order; /* the order that the contraction's factors were made in */
} Survey;

/* Of the tuning, the moves are not read. */
Survey survey_create(Pool *pool, const Network *network, bool may_contract, Tuning tuning, double ticks);
/* One that is good for nothing but loading and slicing a contraction. */
Survey survey_blank(Pool *pool, const Network *network, Tuning tuning);
void survey_improve(Survey *survey, double ticks);

/* One core's time for the contraction, or infinity. */
double survey_ticks(const Survey *survey, bool real);

/* Slices the contraction. */
void survey_fit(Survey *survey, Fit fit, double ticks);

/* The contraction in a checkpoint. Loading returns false if the record does not hold one for this network. */
void survey_save(const Survey *survey, Record *record);
bool survey_load(Survey *survey, Record *record);
/* An order from a checkpoint, or null. */
uint32_t *survey_read_order(Pool *pool, const Network *network, Record *record);

#endif
