/* What one part has to do of one instance: which engine it uses, and which cubes or slices are its own. All parts make
 * the same estimates, from ticks and fixed seeds, and so they choose the same engine and the same split. */
#ifndef SOLVER_SCHEDULE_PART_PLAN_H
#define SOLVER_SCHEDULE_PART_PLAN_H

#include "solver/engine/engine.h"

/* The memory that all choices for parts reckon with. Where less is there, they fail rather than choose otherwise. */
#define REPRODUCIBLE_ROOM ((size_t)4 << 30)

typedef struct {
  const Engine *engine;
  uint64_t cover; /* see cube_generator.h */
  Bytes common;   /* the engine and the decomposition as bytes, on which all parts agree */
} PartPlan;

/* A copy of an instance that is counted in the same way on every machine.  */
Instance *instance_reproducible(const Instance *instance);

/* Chooses the plan, or takes it from the checkpoint, and makes the instance that of the part. `part` counts from 0. */
PartPlan part_plan_take(Instance *instance, uint32_t part, uint32_t parts);

#endif
