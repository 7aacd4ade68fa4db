/* From any input to a layout. The layout lives in `pool`; everything else is freed on the way. */
#ifndef COMPILER_COMPILE_H
#define COMPILER_COMPILE_H

#include "common/input.h"
#include "compiler/lower.h"
#include "frontend/options.h"

/* Recognises the format by content. A layout is read as it is, and then the options' pins and task apply to it. */
Layout *compile_input(Pool *pool, Input *input, const ReadOptions *options);

/* The layout whose models are the pairs 1 < p <= q with p * q = number. Fails with STATUS_USAGE unless the text is a
 * whole number of 2 or more. The options may pin p and q. */
Layout *compile_factoring(Pool *pool, const char *number, const ReadOptions *options);

/* Leaves the logic as it was, so that it can be extended and compiled again. */
Layout *compile_logic(Pool *pool, const Logic *logic);

/* The same with one degree of thrift, where compile_logic chooses. */
Layout *compile_with(Pool *pool, const Logic *logic, Thrift thrift);

/* By the construction of diagonal.h. Returns null where that does. */
Layout *compile_diagonal(Pool *pool, const Logic *logic, uint64_t most_area);

/* By compile_logic or compile_diagonal, whichever takes less area. */
Layout *compile_compact(Pool *pool, const Logic *logic);

#endif
