/* The steps from a layout to its count: translate it to a network, simplify a little, try to count the components,
 * simplify more, and try for longer. */
#ifndef SOLVER_SCHEDULE_PIPELINE_H
#define SOLVER_SCHEDULE_PIPELINE_H

#include "solver/engine/instance.h"
#include "solver/network/translate.h"
#include "solver/simplify/simplify.h"
#include "solver/solver.h"

/* For all purposes but the first, the counts of the components are recorded. */
typedef enum {
  PURPOSE_COUNT,
  PURPOSE_SAMPLES,   /* the record is the same for every seed and number of threads */
  PURPOSE_MARGINALS, /* the share of each shown input wire stays known */
  PURPOSE_OUTPUTS,   /* the share of each wire of an output signal stays known */
  PURPOSE_QUERIES,   /* the value of each shown input wire stays known, and the record has no table or contraction */
  PURPOSE_EXPORT     /* the same, and the record mentions no other variable */
} Purpose;

typedef struct {
  Pool *pool;
  const Settings *settings;
  Statistics *statistics;
  Purpose purpose;
  bool only_tries;    /* it gives up rather than count for however long it takes */
  bool is_repeatable; /* as for an instance; short tries always are */
  Translation translation;
  uint32_t given_clauses; /* the clauses after these rule out the literals of weight zero */
  bool is_gate_dense;     /* these two are for the instances */
  uint64_t most_bits;
  Pool *simplifier_pool;
  Simplifier *simplifier;

  /* The latest simplification, and what has been counted of it. All this is in `level_pool`. */
  Pool *level_pool;
  Simplified simple;
  NetworkComponents components;
  Words free;           /* the projected variables in no clause */
  size_t finished;      /* the components that have their values */
  Instance **instances; /* by component: the one that is being counted, and the finished ones if they are recorded */
  Value *values;        /* by component, and then the product of the simplifier's factor and the free variables */
  bool is_zero;         /* then the values are not all set */
} Pipeline;

/* The pipeline lives in `pool`. Its statistics are those of the settings, or else new ones in `results`. */
Pipeline *pipeline_create(Pool *pool, const Layout *layout, const Settings *settings, Purpose purpose, Pool *results);

void pipeline_simplify(Pipeline *pipeline, Effort effort);
/* An instance for a component, in a child of `pool`. */
Instance *pipeline_instance(const Pipeline *pipeline, Pool *pool, size_t component);

/* Simplifies and counts with growing effort. If it is stopped, it leaves a lower bound in the statistics. Returns false
 * if it only tries and has given up. */
bool pipeline_count(Pipeline *pipeline);

/* The count from the values, in `pool`. */
Count pipeline_result(Pool *pool, const Pipeline *pipeline);
/* For a count of zero: whether there is a model all the same, since weights can be zero or cancel. */
bool pipeline_is_satisfiable(const Pipeline *pipeline);

#endif
