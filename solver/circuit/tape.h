/* A circuit as a tape: a flat list of multiply-adds, from the weights of a problem's literals to its count. It is run
 * forwards and backwards in doubles, for several rows of weights at once. */
#ifndef SOLVER_CIRCUIT_TAPE_H
#define SOLVER_CIRCUIT_TAPE_H

#include "solver/circuit/circuit.h"
#include "solver/settings.h"

/* The tape's numbers lie in slots. Those of the inputs follow these two. */
enum { TAPE_ZERO, TAPE_ONE, TAPE_INPUTS };

/* result = a b + c, in a slot that no other operation writes. */
typedef struct {
  uint32_t result, a, b, c;
  bool is_last_use[3]; /* of each operand, so that the pass backwards starts that one's outside here */
} TapeOperation;

typedef struct {
  uint32_t slot;
  Real value;
} TapeConstant;

typedef struct {
  uint32_t slot_count, input_count, root;
  VECTOR(TapeConstant) constants;
  VECTOR(TapeOperation) operations;
} Tape;

/* The circuit has no leaves, or is null for a count of zero. Each input multiplies the weight of its image, which is a
 * literal of the circuit's network or IMAGE_TRUE; any other input is not read. `weights` has a network's form and is
 * not complex, and `scale` multiplies the root. */
Tape *tape_create(Pool *pool, const Circuit *circuit, Words images, const Value *const *weights, Real scale);

/* Rows of inputs, and where their results go. */
typedef struct {
  size_t rows, inputs;
  const double *weights; /* by row, then by input; all are finite */
  Words barred;          /* the inputs that weigh 0 in every row, and have the gradient 0 */
  bool is_logarithmic;   /* the results are the count's logarithm and that one's gradients */
  double *counts;
  double *gradients; /* laid out like the weights, or null */
} WeightRows;

/* tape_run.c: these store one row's results. They fail if doubles cannot hold them, but a gradient that is too small is
 * rounded. */
void rows_set_count(const WeightRows *rows, size_t row, Real count);
void rows_set_gradient(const WeightRows *rows, size_t row, size_t input, Real gradient, Real count);

/* Gives all rows their results. Nothing overflows or underflows on the way. */
void tape_run(Pool *pool, const Tape *tape, const WeightRows *rows, const Settings *settings);

#endif
