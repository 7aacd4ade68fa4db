/* A long count does not stay with the network that it began with. Two jobs rewrite a component: one simplifies it more
 * deeply, and one tries to replace its existential variables. A rewritten network is a variant. It has the same trace
 * up to a known factor, and a portfolio of its own. A variant that is much smaller replaces its source, and one without
 * existential variables runs beside it. */
#ifndef SOLVER_SCHEDULE_VARIANTS_H
#define SOLVER_SCHEDULE_VARIANTS_H

#include "solver/schedule/schedule.h"

typedef struct Variants Variants;

/* Adds to the schedule the portfolio of an instance, or those of the variants that its checkpoint holds. Once the
 * instance has had the full effort, and unless it is recorded, it adds the two jobs as well. */
Variants *variants_open(Schedule *schedule, Instance *given, const char *label);

/* Brings the given instance's lower bound and result up to date with its variants. It allocates nothing in a pool, so
 * it also serves after a stop for want of memory. */
void variants_collect(Variants *variants);

#endif
