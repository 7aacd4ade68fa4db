/* The two ways in which a long count rewrites a component, and their results in a checkpoint. */
#ifndef SOLVER_SIMPLIFY_REWRITING_H
#define SOLVER_SIMPLIFY_REWRITING_H

#include "solver/checkpoint/section.h"
#include "solver/simplify/simplify.h"

typedef enum { REWRITING_DEEP, REWRITING_DETERMINIZED, REWRITING_KINDS } RewritingKind;

/* The component's trace is `factor` times this network's. Each variable is in some clause, and there may be none. */
typedef struct {
  Network network;
  Value *factor;
  uint8_t *guess; /* as in a Simplified */
  bool satisfiable;
  uint32_t depth; /* of a deep simplification */
} Rewriting;

/* determinize.c: sets `result` to a network with the same trace, in which the existential variables are in no clause,
 * or returns false if some cluster is too large for about `budget` ticks. */
bool determinize(Pool *pool, const Network *network, Ticks budget, Network *result);

/* Simplifies further, with `depth` times the budget of the full effort. */
Rewriting rewriting_deepen(Pool *pool, Simplifier *simplifier, uint32_t depth, const Settings *settings);
/* Replaces the existential variables. Returns false if that takes more than about so many ticks. */
bool rewriting_determinize(Pool *pool, const Network *network, Ticks budget, const Settings *settings,
                           Rewriting *rewriting);

/* The section is the component's. Loading returns false if it holds no rewriting of this kind. */
void rewriting_save(const Section *section, Pool *pool, RewritingKind kind, const Rewriting *rewriting);
bool rewriting_load(const Section *section, Pool *pool, RewritingKind kind, Rewriting *rewriting);

#endif
