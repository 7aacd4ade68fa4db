/* How far a search has come: an estimate of the time that it still needs, and a lower bound on its result.
 *
 * Counting each branch as half of its frame would be far off, since the cache makes second branches much cheaper than
 * first ones. So the search measures by what factor frames grow from the end of their first branch to their own end,
 * and the frames that are still in their first branch are expected to grow alike. */
#ifndef SOLVER_ENGINE_SEARCH_PROGRESS_H
#define SOLVER_ENGINE_SEARCH_PROGRESS_H

#include "solver/engine/search/stack.h"

enum { GROWTH_CLASSES = 64 };

/* Finished frames, in classes by the logarithm of their first branch's ticks. */
typedef struct {
  double frames[GROWTH_CLASSES], log_growth[GROWTH_CLASSES]; /* their number, and the sum over them */
} Growth;

void growth_note(Growth *growth, uint64_t first_branch_ticks, uint64_t frame_ticks);
void growth_merge(Growth *growth, const Growth *other);

Ticks stack_ticks_left(const Stack *stack, const Growth *growth);

/* Adds a lower bound on the stack's result, provided that no weight is negative. */
void stack_add_finished(Pool *pool, const Stack *stack, Value *sum);

#endif
