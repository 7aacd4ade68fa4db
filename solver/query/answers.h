/* The answers to a question. They use the recorder's recordings where that is quicker. */
#ifndef SOLVER_QUERY_ANSWERS_H
#define SOLVER_QUERY_ANSWERS_H

#include "solver/query/recorder.h"

Count question_count(const Question *question);
Marginals question_marginals(const Question *question);
/* The shares are those of the wires of the output signals, in order. The task is not projected. */
Marginals question_output_marginals(const Question *question);
/* Streams independent exact draws, which depend on the layout and the seed alone. Returns false if there is no model.
 * Negative weights, and a weighted count of zero, are errors. */
bool question_sample(const Question *question, uint64_t draws, ModelSink sink, void *context);
/* The same without replacement. It ends early once all models of positive weight are drawn. */
bool question_sample_distinct(const Question *question, uint64_t draws, ModelSink sink, void *context);

#endif
