/* The two text formats of a decision-DNNF. docs/queries.md says what their readers rely on. */
#ifndef SOLVER_RECORDING_NNF_H
#define SOLVER_RECORDING_NNF_H

#include "common/output.h"
#include "solver/recording/builder.h"

typedef enum { NNF_D4, NNF_C2D } NnfFormat;

/* The d-DNNF has only branches and decisions, and its variables are 1 to `variable_count`. For d4 it has no free
 * variables. */
void nnf_write(Pool *pool, const Dnnf *dnnf, uint32_t variable_count, NnfFormat format, Output *output);

#endif
