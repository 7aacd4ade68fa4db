/* Passes on each model of a stream the first time that it comes. What is left of independent draws is a draw without
 * replacement, and so is what is left of any further stream of draws, with replacement or without. */
#ifndef SOLVER_QUERY_SIEVE_H
#define SOLVER_QUERY_SIEVE_H

#include "common/names.h"
#include "solver/solver.h"

typedef struct {
  uint64_t wanted;  /* further models; 0 once the sink has had enough, or no model is left */
  uint64_t repeats; /* so far */
  double patience;  /* the stream is ended once it has about so many repeats for each new model */

  double debt; /* the repeats that recent new models have not made up for */
  Pool *pool;
  ModelSink sink;
  void *context;
  Words wires; /* those that tell models apart */
  char *key;   /* their bits */
  Names seen;
} Sieve;

Sieve *sieve_create(Pool *pool, const Layout *layout, uint64_t wanted, ModelSink sink, void *context);

/* A ModelSink, whose context is the sieve. */
bool sieve_take(void *context, const char *model);

#endif
