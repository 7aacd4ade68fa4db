/* Writes a recording for export as a decision-DNNF over the problem's own variables. */
#ifndef SOLVER_QUERY_EXPORT_H
#define SOLVER_QUERY_EXPORT_H

#include "solver/circuit/nnf.h"
#include "solver/query/recording.h"

/* `numbers` gives each input wire its variable, from 1 to `variable_count`, or 0 if it is hidden or a constant of the
 * layout. The variables that no wire has are false in the export. */
void recording_export(Pool *pool, const Recording *recording, const uint32_t *numbers, uint32_t variable_count,
                      NnfFormat format, Output *output);

#endif
