/* One thread's search: branch, propagate, split into components, and look each up or count it in turn.
 *
 * Learned clauses follow from the whole network. What they imply inside a component follows from that component alone
 * only if everything outside it can be satisfied. So a component is entered only once its siblings are known to have
 * models, and then every value in the cache is true in any context. */
#ifndef SOLVER_ENGINE_SEARCH_SEARCHER_H
#define SOLVER_ENGINE_SEARCH_SEARCHER_H

#include "solver/engine/search/cache.h"
#include "solver/engine/search/stack.h"

typedef struct {
  const Occurrences *lists;
  Cache *cache; /* or null */
  Dnnf *dnnf;   /* or null; it is in the numbering of the given network */
  const Parameters *parameters;
  const Value *one; /* real if the count is */
  bool uses_tables, uses_handoff, drops_blocked, drops_autarkies;
  Sat *sat;
  Splitter splitter;
  Small small;
  Handoff handoff;
  Value *found;             /* a component's trace, and room for weigh_clause */
  uint64_t wasted, checked; /* ticks in branches without models, and in checks that need not have been made */
  uint64_t patience;        /* of the SAT solver, in its own ticks */
  size_t most_learned;      /* bytes */
  uint64_t decisions, cache_hits;
  Statistics reported; /* what searcher_report has passed on */
  bool has_news;       /* other searchers have published learned clauses that it has not read */
  Growth growth;
  Words recorded; /* room for the words of a node */
} Searcher;

/* Sets the fields from `sat` on. The caller has set those before it, and the handoff's memory. */
void searcher_start(Pool *pool, Searcher *searcher);

/* All its work so far. */
uint64_t searcher_ticks(const Searcher *searcher);
/* Adds what it has done since the last call. */
void searcher_report(Searcher *searcher, Statistics *statistics);

/* Makes the SAT solver assume the stack's literals. */
void searcher_enter(Searcher *searcher, Stack *stack);

typedef enum { HALT_PAUSED, HALT_JOINING, HALT_FINISHED } Halt;

/* Goes on for about so many ticks, or until the top frame needs its helper, or the stack has its result. */
Halt searcher_run(Searcher *searcher, Stack *stack, uint64_t ticks);

/* Adds the result of the top frame's helper, which is done. */
void searcher_join(Searcher *searcher, Stack *stack);

#endif
