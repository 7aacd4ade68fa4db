/* Counting by look-ahead search, without learning or a cache. Where few models lie scattered in a network without
 * structure, as in random 3-SAT near its threshold, nearly all the work is refutation, and careful branching does that
 * far sooner than clause learning. Its cost can be estimated, so it runs only where it is likely to finish. */
#ifndef SOLVER_ENGINE_LOOKAHEAD_LOOKAHEAD_H
#define SOLVER_ENGINE_LOOKAHEAD_LOOKAHEAD_H

#include "solver/checkpoint/section.h"
#include "solver/settings.h"

typedef struct Lookahead Lookahead;

/* Whether the network is small enough, and has neither weights nor existential variables. */
bool lookahead_suits(const Network *network);

/* A count of the models in these cubes, which are closed under propagation and do not overlap; null unless the network
 * suits. No clause may have fewer than two literals. It goes on from what the section, which may be null, holds. */
Lookahead *lookahead_create(Pool *pool, const Network *network, CubeStack cubes, const Settings *settings,
                            const Section *section);

/* The ticks that each thread has left of the whole network, after estimates that may take `allowance` in all. */
double lookahead_estimate(Lookahead *lookahead, double allowance);

/* Where it would split a cube that is closed under propagation. */
Choice lookahead_choose(Lookahead *lookahead, Cube cube);

/* Works for about so many ticks, of about a nanosecond, in each thread. Returns true, and sets `value`, once done. */
bool lookahead_run(Lookahead *lookahead, double ticks, Value *value);

/* Takes part in turns with other methods, which have had `*spent` ticks and now get `turn` each. It runs if it looks
 * promising, and adds what it took to `*spent`. A null look-ahead does nothing. */
bool lookahead_take_turn(Lookahead *lookahead, double turn, double *spent, Value *value);

/* Counts at once if that looks like less than `limit` ticks in each thread, and gives up after twice as many. A null
 * look-ahead does nothing. */
bool lookahead_try(Lookahead *lookahead, double limit, Value *value);

#endif
