/* A race between passes over the same cube in different orders. Widths tell good orders from bad ones only roughly, and
 * the sizes of the first boundaries tell much more. So each new order is run for a while, and the work goes to the pass
 * that expects to finish first. */
#ifndef SOLVER_ENGINE_TRANSFER_RACE_H
#define SOLVER_ENGINE_TRANSFER_RACE_H

#include "common/random.h"
#include "solver/engine/transfer/pass.h"

enum { MOST_RUNNERS = 3 };

typedef struct {
  Pass *pass;
  Ticks left;       /* its estimate, */
  Ticks judged_at;  /* made when the pass had taken so many ticks */
  Ticks trial_ends; /* until it has taken so many, it runs whatever its estimate */
} Runner;

typedef struct {
  Pool *pool;
  const Network *network;
  const Sets *graph; /* the network's constraint graph */
  Cube cube;
  bool is_real, is_recorded;
  Random random;
  Runner runners[MOST_RUNNERS]; /* the leader first */
  uint32_t runner_count;
  Ticks ticks, planning_ticks; /* all work, and the part that went into new orders and their trials */
  Ticks inherited;             /* the estimate until a pass has one */
} Race;

/* Finds a new order, with an effort that grows from call to call, and enters it in place of the last runner if there is
 * no room. */
void race_enter_order(Race *race);
/* Whether the latest order has yet to finish its trial. */
bool race_has_trial(const Race *race);
/* Runs a batch of the pass that is on trial, or else of the leader. A pass that finishes becomes the leader. */
void race_step(Race *race);
/* Ends the passes that are behind until the rest fit. Returns false if the leader alone does not. */
bool race_fit(Race *race, size_t bytes);

#endif
