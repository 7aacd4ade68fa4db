/* Makes the names of a layout's signals distinct, so that each can be pinned and no answer has a name twice. */
#ifndef COMPILER_DISTINCT_H
#define COMPILER_DISTINCT_H

#include "common/layout.h"

/* The first signal called x keeps that name, and later ones become x~2, x~3, ... */
void distinct_names(Pool *pool, Layout *layout);

#endif
