/* The derivatives of a count by the weights of its literals. */
#ifndef SOLVER_QUERY_GRADIENTS_H
#define SOLVER_QUERY_GRADIENTS_H

#include "solver/query/recorder.h"

typedef struct {
  Count count;
  mpq_ptr numbers;
} Gradients;

/* The derivative by the weight that the wire at this place has at this value, as in common/gaussian.h. */
static inline mpq_ptr gradient_at(Gradients gradients, size_t place, bool value) {
  return gradients.numbers + 4 * place + 2 * !value;
}

/* For some shown input wires. In a task without weights, each weight is 1. */
Gradients question_gradients(const Question *question, Words wires);

/* The same from a general recording that allows the layout's boundary. It does not say whether a count of zero has
 * models. */
Gradients recording_gradients(Pool *pool, const Recording *recording, const Layout *layout, Words wires,
                              const Settings *settings);

#endif
