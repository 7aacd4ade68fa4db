/* Makes the names of a layout's signals distinct, so that each can be pinned and no answer has a name twice. */
#ifndef COMPILER_DISTINCT_H
#define COMPILER_DISTINCT_H

#include "common/layout.h"

/* Signals that are all called x become x~1, x~2, ..., so that x itself stands for none of them. */
void distinct_names(Pool *pool, Layout *layout);

#endif
