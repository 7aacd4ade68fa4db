/* Marginals, from one pass back down a recorded circuit. */
#ifndef SOLVER_RECORDING_SHARES_H
#define SOLVER_RECORDING_SHARES_H

#include "solver/recording/recording.h"

/* Both need a count that is not zero, read in the settings' field. Each input wire's share of it, or null for a wire
 * that is not shown. */
mpq_srcptr *reading_input_shares(Pool *pool, const Reading *reading, const Layout *layout, const Settings *settings);
/* For a recording of outputs: the share of each wire of an output signal, in order. */
mpq_srcptr *reading_output_shares(Pool *pool, const Reading *reading, const Settings *settings);

#endif
