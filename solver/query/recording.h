/* A recording is what is kept of a count for queries: the circuit of the simplified network, and the way back from that
 * network to the layout's wires.
 *
 * A recording for samples or marginals is made under the layout's weights, and serves that layout alone. A general one,
 * for queries or export, is made without weights. It serves any weights and any assumptions on shown wires. */
#ifndef SOLVER_QUERY_RECORDING_H
#define SOLVER_QUERY_RECORDING_H

#include "solver/circuit/evaluation.h"
#include "solver/circuit/tape.h"
#include "solver/schedule/pipeline.h"

typedef struct {
  Pool *pool;
  Purpose purpose;
  Manner manner;
  bool is_real;
  char *input;    /* the boundary that it was made under */
  Words wires;    /* those that it leaves free, in the order of the reduction's images */
  bool *is_shown; /* by wire */
  const Reduction *reduction;
  Count count;            /* without statistics, and in a general recording without weights */
  const Circuit *circuit; /* null if that count is zero */
  const Tape *tape;       /* null until a batch has needed it */
} Recording;

static inline bool recording_is_general(const Recording *recording) { return recording->purpose >= PURPOSE_QUERIES; }

/* Without the wires' weights. It shares all else with the layout, its tables too. */
Layout without_weights(const Layout *layout);
/* The input wires that the task counts over, fixed ones too. */
Words shown_wires(Pool *pool, const Layout *layout);

/* It lives in a new child of `pool`, and refers to nothing outside that. It is null if the count is given up. */
Recording *recording_create(Pool *pool, const Layout *layout, const Settings *settings, Purpose purpose, Manner manner);

/* For a general recording that has a circuit: the image of each shown input wire, fixed ones too. */
Literal *recording_images_by_wire(Pool *pool, const Recording *recording);

/* The weights of the simplified network, in a network's form, for the recorded layout or, if the recording is general,
 * the same with other weights. The count is the circuit's value times `factor` times `scale`. The first is multiplied,
 * and the second set. */
const Value *const *recording_weights(Pool *pool, const Recording *recording, const Layout *layout, Value *factor,
                                      mpq_ptr scale);

/* A recording that has a circuit, under a layout's weights and assumptions. */
typedef struct {
  Pool *pool;
  const Recording *recording;
  Evaluation *evaluation;
  Value *factor; /* the count is the root's value times this, */
  mpq_ptr scale; /* times this */
  bool is_real;
  bool is_contradictory; /* an assumption denies what simplification has fixed */
} Reading;

/* It lives in a new child of `pool`. `layout` is the recorded one, or for a general recording the same with other
 * weights. Of the settings it takes the field and the team. */
Reading *reading_create(Pool *pool, const Recording *recording, const Layout *layout, const Settings *settings);

/* Whether a general recording can answer for this input boundary, which fixes more wires than the recorded one. */
bool recording_allows(const Recording *recording, const char *input);
/* Assumes what such a boundary adds, in place of earlier assumptions. */
void reading_assume(Reading *reading, Pool *pool, Team *team, const char *input);

/* Sets `count` to what a value of the root stands for, and overwrites the value. */
void reading_scale(const Reading *reading, Value *value, mpq_ptr count);
/* The count, in `pool`, as in common/gaussian.h. */
mpq_ptr reading_count(Pool *pool, const Reading *reading);

/* The share of that count, which is not zero, for each image of the reduction, as in common/gaussian.h. That of a
 * hidden wire is null. */
mpq_srcptr *reading_shares(Pool *pool, const Reading *reading, const Settings *settings);

#endif
