/* What one part has to do of one component: chosen once, kept in the checkpoint, and then carried out. */
#ifndef SOLVER_SCHEDULE_DUTY_H
#define SOLVER_SCHEDULE_DUTY_H

#include "solver/schedule/way.h"

typedef struct {
  Portion portion;
  Way way;
  uint32_t *order; /* for a search */
  Hand hand;
  Bytes common; /* the way and its plan, on which all parts agree */
} Duty;

/* Sets the job's decomposition, and its section, which is bound to the duty. `part` counts from 0. */
Duty duty_take(Job *job, uint32_t part, uint32_t parts);

/* Sets `sum` to the part's share of the component's trace. */
void duty_do(Job *job, const Duty *duty, Value *sum);

#endif
