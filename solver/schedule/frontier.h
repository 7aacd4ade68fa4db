/* The frontier holds one engine's open cubes and runs the engine on them, on all threads. It is the only place where
 * work is queued and handed from one thread to another. */
#ifndef SOLVER_SCHEDULE_FRONTIER_H
#define SOLVER_SCHEDULE_FRONTIER_H

#include "solver/engine/engine.h"

typedef struct Frontier Frontier;

/* A frontier without open cubes, for an engine and its state. */
Frontier *frontier_create(Pool *pool, const Instance *instance, const Engine *engine, void *state);

void frontier_add(Frontier *frontier, CubeStack cubes);

/* Keeps the work in the instance's checkpoint, or adds the work that is kept there. Loading returns false if there is
 * none. */
void frontier_save(Frontier *frontier);
bool frontier_load(Frontier *frontier);

/* One round of work. It ends when no cube is open, or when some thread has used about so many ticks.
 * Returns the most ticks that a thread has used. */
Ticks frontier_run(Frontier *frontier, Ticks ticks);

/* Up to date between rounds. */
const Work *frontier_work(const Frontier *frontier);

#endif
