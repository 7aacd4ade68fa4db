/* What a recorded pass keeps of its cuts: where each row leads. That is an ordered decision diagram whose nodes are the
 * rows, and so a decision-DNNF. */
#ifndef SOLVER_ENGINE_TRANSFER_HISTORY_H
#define SOLVER_ENGINE_TRANSFER_HISTORY_H

#include "solver/circuit/dnnf.h"
#include "solver/engine/transfer/path.h"

/* For each variable: for each row before it, and for its positive and then its negative literal, a row after it or
 * NONE. */
typedef VECTOR(Words) History;

/* Adds the nodes, and returns the root. Rows that lead to no model get no node, and those with the same models share
 * one. The history has all variables of the path, and ends in one row. It is freed on the way. */
uint32_t history_to_dnnf(Pool *pool, History history, const Path *path, Dnnf *dnnf);

#endif
