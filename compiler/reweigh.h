/* --weights: multiplies the weights of a finished layout by the numbers in a file. */
#ifndef COMPILER_REWEIGH_H
#define COMPILER_REWEIGH_H

#include "frontend/logic.h"
#include "frontend/options.h"

/* Like show_apply. A weight on an output or on a word's value takes other vertices. */
Logic *reweigh_apply(Pool *pool, Pool *scratch, Layout *layout, const ReadOptions *options);

#endif
