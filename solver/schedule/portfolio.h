/* The portfolio counts an instance with whichever engine finishes first. The engines and the search for a decomposition
 * take turns, which double in length. An engine whose estimate has become small beside the time spent sprints: it gets
 * enough time to finish. If it does not, it keeps its work and the turns go on. */
#ifndef SOLVER_SCHEDULE_PORTFOLIO_H
#define SOLVER_SCHEDULE_PORTFOLIO_H

#include "solver/engine/instance.h"

typedef struct Portfolio Portfolio;

/* A portfolio in the instance's pool. `budget` bounds the search for a first decomposition. */
Portfolio *portfolio_create(Instance *instance, Ticks budget);
/* Sets `value`, or returns false once instance->elapsed is near `until`. Another call goes on from there, for at
 * least one turn. */
bool portfolio_advance(Portfolio *portfolio, Ticks until, Value *value);
/* The least that any engine expects to need, and the most work that any has done, that of earlier runs included. */
Ticks portfolio_ticks_left(const Portfolio *portfolio);
Ticks portfolio_most_work(const Portfolio *portfolio);
/* Frees the engines' states. */
void portfolio_close(Portfolio *portfolio);

/* The checkpoint's record of a finished count. Loading returns false if there is none. */
bool portfolio_load_value(const Instance *instance, Value *value);
void portfolio_save_value(const Instance *instance, const Value *value);

/* Creates a portfolio and advances it until `budget`, unless the checkpoint has the value. */
bool portfolio_count(Instance *instance, Ticks budget, Value *value);

/* Runs only the engines that ask for a head start, and returns whether one has set `value`. */
bool portfolio_head_start(Instance *instance, Value *value);

/* Counts the instance with this engine alone. */
void portfolio_count_with(Instance *instance, const Engine *engine, Value *value);

#endif
