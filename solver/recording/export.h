/* Writes a general recording as a decision-DNNF over the problem's own variables. */
#ifndef SOLVER_RECORDING_EXPORT_H
#define SOLVER_RECORDING_EXPORT_H

#include "solver/recording/nnf.h"
#include "solver/recording/recording.h"

/* Whether each variable that its circuit can mention stands for a shown input wire. */
bool recording_can_be_exported(Pool *pool, const Recording *recording);

/* `numbers` gives each input wire its variable, from 1 to `variable_count`, or 0 if it is hidden or a constant of the
 * layout. */
void recording_export(Pool *pool, const Recording *recording, const uint32_t *numbers, uint32_t variable_count,
                      NnfFormat format, Output *output);

#endif
