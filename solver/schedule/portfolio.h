/* The portfolio of an instance: the engines that may count it, and the planning that serves them. */
#ifndef SOLVER_SCHEDULE_PORTFOLIO_H
#define SOLVER_SCHEDULE_PORTFOLIO_H

#include "solver/schedule/member.h"

/* Adds their jobs to the schedule, under the instance's pool as their owner. Returns the ring of members. */
Member *portfolio_open(Schedule *schedule, Instance *instance, bool has_last_resort);

/* Gives an instance its result, by a schedule of its own: with this engine alone, or if that is null with all. */
void portfolio_count(Instance *instance, const Engine *engine);

/* Opens the first engine that needs gates and suits the instance. Returns null if there is none, or if it gives up. */
Member *portfolio_open_for_gates(Schedule *schedule, Instance *instance);

#endif
