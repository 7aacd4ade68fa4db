/* Changes to a finished layout that the options ask for. */
#ifndef COMPILER_PIN_H
#define COMPILER_PIN_H

#include "frontend/defines.h"

/* Fixes the boundary wires of each define that no reader took. Its name is a signal, one bit of one as in p[3], a word
 * that signals form, or the number of a DIMACS variable. Fails with STATUS_USAGE on any other name, and on a value that
 * is too wide. */
void pin_signals(Pool *pool, Layout *layout, const Defines *defines);

/* Drops the weights or the shown set if the task has no use for them. A layout that becomes projected shows all. */
void pin_task(Pool *pool, Layout *layout, Task task);

/* Puts variables in the states that a UAI evidence file gives. Fails with STATUS_USAGE if the layout has no states. */
void pin_evidence(Pool *pool, Layout *layout, const char *path);

#endif
