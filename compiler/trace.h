/* From a layout back to the logic form. */
#ifndef COMPILER_TRACE_H
#define COMPILER_TRACE_H

#include "frontend/logic.h"

/* The same problem, with the same names, in gates and clauses alone. Its inputs come before its gates, and the layout's
 * variables or named inputs come first. */
Logic *trace_layout(Pool *pool, const Layout *layout);

#endif
