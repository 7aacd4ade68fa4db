/* The answer to --marginals. */
#ifndef SOLVER_CLI_MARGINALS_H
#define SOLVER_CLI_MARGINALS_H

#include "solver/cli/print.h"

/* Prints the count, the marginals of the variables, and those of a circuit's outputs. Unless it `insists`, the outputs
 * are left out if they take too long. `time_limit` is the run's, or 0. Returns the count's report, in `pool`. */
const icd_report *answer_marginals(Pool *pool, icd *handle, Printer *printer, bool insists, double time_limit);

#endif
