/* A reduction is a layout as the engines get it: simplified, and split into components. It needs nothing of the
 * simplifier that made it, so a checkpoint can hold it. */
#ifndef SOLVER_SIMPLIFY_REDUCTION_H
#define SOLVER_SIMPLIFY_REDUCTION_H

#include "solver/checkpoint/section.h"
#include "solver/simplify/simplify.h"
#include "solver/solver.h"
#include "solver/sums/polynomial.h"

/* What a count is made for. For all purposes but the first, it is recorded as a circuit. */
typedef enum {
  PURPOSE_COUNT,
  PURPOSE_SAMPLES,   /* draws need no exact trace of a whole contraction, so of this count only the sign is right */
  PURPOSE_MARGINALS, /* the share of each shown input wire stays known */
  PURPOSE_OUTPUTS,   /* the share of each wire of an output signal stays known */
  PURPOSE_QUERIES,   /* the value of each shown input wire stays known */
  PURPOSE_EXPORT,    /* the same, and every other variable is existential */
  PURPOSE_COSTS      /* the value of each watched wire stays known */
} Purpose;

/* The layout's count is `scale` times what the polynomial reads from the product of `constant` and the components'
 * traces. */
typedef struct {
  Pool *pool; /* holds all of it */
  Effort effort;
  bool is_traced; /* it is not simplified at all, and is only for an engine that needs gates */
  /* Its images are those of the free input wires, and then those of the output signals' or the watched output wires. */
  Simplified simple;
  mpq_ptr scale;   /* two parts, as in common/gaussian.h */
  Value *constant; /* the simplifier's factor and the free variables' weights; zero if there is no model */
  NetworkComponents components;
  Polynomial polynomial;
  bool is_gate_dense; /* the layout looks like the paper's random model */
  uint64_t most_bits; /* 0, or a bound: the layout's count is at most 2^most_bits */
  const char *label;  /* tells its components' sections of a checkpoint from those for other purposes */
} Reduction;

/* Translates a layout, and then makes reductions of it with growing effort. */
typedef struct Reducer Reducer;
Reducer *reducer_create(Pool *pool, const Layout *layout, const Settings *settings, Purpose purpose);
/* Goes on from the last effort. A reduction with tables has the full effort at once, since no further one follows. The
 * result is in a new child of `pool`. */
Reduction *reducer_run(Reducer *reducer, Pool *pool, Effort effort);

/* The network as it was traced, with its unit clauses, and with its largest component first. It is null if that has
 * tables, or is too small or too large for its gates to be of use. No effort may have been run. */
Reduction *reducer_leave_traced(const Reducer *reducer, Pool *pool);

/* For the paper's method on the grid, which simplifies nothing: one component that stands for the layout itself. */
Reduction *reduction_of_grid(Pool *pool, const Layout *layout);

/* The layout's section of the settings' checkpoint, in which its reduction is kept. Loading returns null if there is
 * none. */
Section *reduction_section(Pool *pool, const Layout *layout, const Settings *settings, Purpose purpose);
void reduction_save(const Reduction *reduction, const Section *section);
Reduction *reduction_load(Pool *pool, const Layout *layout, const Settings *settings, const Section *section);

/* Logs its size, and puts that in the settings' statistics. */
void reduction_report(const Reduction *reduction, const Settings *settings);
/* Whether the first would take much longer to contract than the second, which is within reach. */
bool reduction_is_harder(const Reduction *reduction, const Reduction *other, const Settings *settings);

/* The layout's count, in `pool`, from the product of `constant` and the traces. */
Count reduction_count(Pool *pool, const Reduction *reduction, const Layout *layout, const Settings *settings,
                      const Value *product);
/* Whether the layout has models although its count may be zero, since some weights are zero or can cancel. */
bool reduction_hides_models(Pool *pool, const Layout *layout);
/* Sets `count` to a lower bound on the layout's count, from one on that product. Without a reduction it stays 0.
 * Returns false if terms may cancel. */
bool reduction_bound(const Reduction *reduction, const Layout *layout, const Value *product, mpq_ptr count);

#endif
