/* The solver's entry points. They see layouts only, and allocate their results in the caller's pool. A model is an
 * input boundary: 3L characters '0' and '1' and a NUL, checked by running the layout. */
#ifndef SOLVER_SOLVER_H
#define SOLVER_SOLVER_H

#include "common/layout.h"
#include "solver/algebra/value.h"
#include "solver/settings.h"

typedef struct {
  bool satisfiable; /* a weighted count can be zero even so */
  mpq_ptr value;    /* two parts, as in common/gaussian.h; with Settings.real, the floating-point result as fractions */
  Statistics *statistics;
} Count;

Count solver_count(Pool *pool, const Layout *layout, const Settings *given);

/* One part of a count. The count is `scale` times the product, over k, of the sum of all parts' sums[k], or times what
 * `polynomial` reads from that product. Parts belong together if they agree on the layout and on every field but
 * `cover` and `sums`. */
typedef struct {
  bool satisfiable;
  uint64_t plan[2]; /* a fingerprint of the split */
  uint64_t cover;   /* those of all parts add up to `sum_count`, modulo COVER_MODULUS, if their cubes fit together */
  mpq_ptr scale;    /* two parts */
  size_t sum_count;
  Value *sums;
  const char *polynomial; /* null, or as solver/sums/polynomial.h prints it */
} PartResult;

/* Does part `number` (from 0) of `parts`. The split depends on the layout and on `parts` alone. */
PartResult solver_count_part(Pool *pool, const Layout *layout, const Settings *given, uint32_t number, uint32_t parts);

/* A model, or null if there is none. */
char *solver_solve(Pool *pool, const Layout *layout, const Settings *settings);

/* Returns false to end the stream. */
typedef bool (*ModelSink)(void *context, const char *model);

/* Streams models that differ on the shown wires. Returns whether there is any. */
bool solver_models(Pool *pool, const Layout *layout, const Settings *settings, ModelSink sink, void *context);

/* The input boundary, with each wire that `is_asked` marks fixed if it has the same value in all models. Null if there
 * is no model. Weights play no part. */
char *solver_backbone(Pool *pool, const Layout *layout, const bool *is_asked, const Settings *settings);

typedef struct {
  Count count;
  /* For each input wire, the share of the count in which it is 1, as in common/gaussian.h, or null for an existential
   * wire. The array is null if the count is zero. */
  mpq_srcptr *shares;
} Marginals;

#endif
