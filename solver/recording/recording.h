/* A recording is what is kept of a count for queries: the circuit of the simplified network, and the way back from that
 * network to the layout's wires.
 *
 * A recording for samples or marginals is made under the layout's weights, by any engine that can record, and serves
 * that layout alone. A general one, for queries or export, is made by search alone and without weights. It serves any
 * weights and any assumptions on shown wires. */
#ifndef SOLVER_RECORDING_RECORDING_H
#define SOLVER_RECORDING_RECORDING_H

#include "solver/recording/evaluation.h"
#include "solver/schedule/pipeline.h"

typedef struct {
  Pool *pool;
  Purpose purpose;
  bool is_repeatable; /* it is the same for every seed and number of threads */
  bool is_real;
  char *input; /* the boundary that it was made under */
  Translation translation;
  const Simplifier *simplifier;
  Simplified simple;
  Count count;            /* without statistics, and in a general recording without weights */
  const Circuit *circuit; /* null if that count is zero */
} Recording;

static inline bool recording_is_general(const Recording *recording) { return recording->purpose >= PURPOSE_QUERIES; }

/* It shares all else with the layout. */
Layout without_weights(const Layout *layout);

/* It lives in a new child of `pool`, and refers to nothing outside that. With `only_tries`, it is null unless a short
 * try is enough. */
Recording *recording_create(Pool *pool, const Layout *layout, const Settings *settings, Purpose purpose,
                            bool only_tries);

/* A recording that has a circuit, under a layout's weights and assumptions. */
typedef struct {
  Pool *pool;
  const Recording *recording;
  Evaluation *evaluation;
  Value *factor; /* the count is the root's value times this, */
  mpq_ptr scale; /* times this */
  bool is_real;
  bool is_zero_telling;  /* no weight is zero and none can cancel, so a count of zero means that there is no model */
  bool is_contradictory; /* an assumption denies what simplification has fixed */
} Reading;

/* It lives in a new child of `pool`. `layout` is the recorded one, or for a general recording the same with other
 * weights. */
Reading *reading_create(Pool *pool, const Recording *recording, const Layout *layout, bool real);

/* Whether a general recording can answer for this input boundary, which fixes more wires than the recorded one. */
bool recording_allows(const Recording *recording, const char *input);
/* Assumes what such a boundary adds, in place of earlier assumptions. */
void reading_assume(Reading *reading, Pool *pool, const char *input);

/* The count, in `pool`, as in common/gaussian.h. */
mpq_ptr reading_count(Pool *pool, const Reading *reading);

#endif
