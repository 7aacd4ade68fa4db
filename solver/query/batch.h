/* Counts and gradients in doubles, under many rows of weights. */
#ifndef SOLVER_QUERY_BATCH_H
#define SOLVER_QUERY_BATCH_H

#include "solver/query/recorder.h"

/* A row has two inputs for each of the wires, which are the same in every call on one recorder: its weights at 1 and at
 * 0. They replace the layout's own, and those of a hidden wire are ignored. The counts have the layout's multiplier.
 * The layout is not complex, and `rows` bars no input. */
void question_batch(const Question *question, Words wires, WeightRows rows);

#endif
