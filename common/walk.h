/* Follows the wires through a layout, in time that grows with the number of its runs and not with its area. */
#ifndef COMMON_WALK_H
#define COMMON_WALK_H

#include "common/layout.h"

/* `labels` holds a label for each input wire, and is left holding those of the output wires. With `reverse` it is the
 * other way round. */
void layout_walk(Pool *pool, const Layout *layout, bool reverse, uint32_t *labels, LabelAlgebra algebra);

/* Direct computation: turns 3L characters '0' and '1' on one boundary into those on the other, in place. */
void layout_run(Pool *pool, const Layout *layout, bool reverse, char *bits);

/* Runs an input boundary through the layout, and fails with STATUS_INTERNAL unless it meets the output boundary and the
 * tables. */
void layout_check_model(Pool *pool, const Layout *layout, const char *model);
/* The same for 32 models at once: bit k of each input wire's word belongs to model k. It overwrites the words. */
void layout_check_models(Pool *pool, const Layout *layout, uint32_t *words);

#endif
