/* --show: gives a finished layout another shown set. */
#ifndef COMPILER_SHOW_H
#define COMPILER_SHOW_H

#include "frontend/logic.h"
#include "frontend/options.h"

/* Returns null once the layout has the options' shown set. Showing an output or hiding a table takes other vertices,
 * and then the result is the whole new problem, in `scratch`, to be compiled in place of the layout. */
Logic *show_apply(Pool *pool, Pool *scratch, Layout *layout, const ReadOptions *options);

/* A model tells only the signals that are wholly shown, so a word that is partly shown gets a signal for each bit. */
void show_split_words(Pool *pool, Layout *layout);

#endif
