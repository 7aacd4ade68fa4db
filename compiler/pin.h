/* Changes to a finished layout that the options ask for. */
#ifndef COMPILER_PIN_H
#define COMPILER_PIN_H

#include "frontend/defines.h"

/* Fixes the boundary wires of each define that no reader took, and of the states that the options' evidence gives. */
void pin_signals(Pool *pool, Layout *layout, const Defines *defines, const ReadOptions *options);

/* Drops the weights or the shown set if the task has no use for them. A layout that becomes projected shows all. */
void pin_task(Pool *pool, Layout *layout, Task task);

#endif
