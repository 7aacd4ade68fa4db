/* Chooses the engine with which all parts count an instance. Parts cannot take turns between engines, as they do not
 * hear from each other, so the choice rests on estimates alone. These take a share of what one part's work will take.
 */
#ifndef SOLVER_SCHEDULE_ENGINE_CHOICE_H
#define SOLVER_SCHEDULE_ENGINE_CHOICE_H

#include "solver/engine/engine.h"
#include "solver/schedule/cube_generator.h"

/* The instance is reproducible. Sets its decomposition, which is sliced if the engine shares out slices. */
const Engine *choose_engine_and_cubes(Instance *instance, uint32_t part, uint32_t parts, PartCubes *cubes);

#endif
