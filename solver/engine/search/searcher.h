/* One thread's search: branch, propagate, split into components, and look each up or count it in turn.
 *
 * Learned clauses follow from the whole network. What they imply inside a component follows from that component alone
 * only if everything outside it can be satisfied. So a component is entered only once its siblings are known to have
 * models, and then every value in the cache is true in any context. */
#ifndef SOLVER_ENGINE_SEARCH_SEARCHER_H
#define SOLVER_ENGINE_SEARCH_SEARCHER_H

#include "solver/engine/search/cache.h"
#include "solver/engine/search/stack.h"
#include "solver/engine/search/truth_table.h"

typedef struct {
  const Occurrences *lists;
  Cache *cache; /* or null */
  Dnnf *dnnf;   /* or null */
  bool real, uses_tables, uses_handoff;
  Sat *sat;
  Splitter splitter;
  Handoff handoff;
  Value *found;
  uint64_t wasted, checked; /* ticks in branches without models, and in checks that need not have been made */
  uint64_t patience;        /* of the SAT solver, in its own ticks */
  size_t most_learned;      /* bytes */
  uint64_t decisions, cache_hits;
  uint64_t table[TABLE_WORDS];
} Searcher;

/* The rest of the searcher's fields are set. */
void searcher_start(Pool *pool, Searcher *searcher);

/* All its work so far, in ticks of about a nanosecond. */
uint64_t searcher_ticks(const Searcher *searcher);

/* Brings the SAT solver to where the stack is. */
void searcher_enter(Searcher *searcher, Stack *stack);

typedef enum { HALT_PAUSED, HALT_JOINING, HALT_FINISHED } Halt;

/* Goes on for about so many ticks, or until the top frame needs its helper, or the stack has its result. */
Halt searcher_run(Searcher *searcher, Stack *stack, uint64_t ticks);

/* Adds the result of the top frame's helper, which is done. */
void searcher_join(Searcher *searcher, Stack *stack);

#endif
