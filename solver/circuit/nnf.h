/* The two text formats of a decision-DNNF. docs/queries.md says what their readers rely on. */
#ifndef SOLVER_CIRCUIT_NNF_H
#define SOLVER_CIRCUIT_NNF_H

#include "common/output.h"
#include "solver/circuit/builder.h"

typedef enum { NNF_D4, NNF_C2D } NnfFormat;

/* The d-DNNF has only products and decisions, and its variables are 1 to `variable_count`. For d4 it has no free
 * variables. */
void nnf_write(Pool *pool, const Dnnf *dnnf, uint32_t root, uint32_t variable_count, NnfFormat format, Output *output);

#endif
