/* Drops variables whose clauses are all blocked, during the search.
 *
 * If every clause with x clashes with every clause with not x on some other variable, then x can always be given a
 * value that satisfies them all. If x is existential, or is determined by the projected variables, it goes with its
 * clauses and the count stays the same. That is so for a pure literal, and for a gate whose readers have been
 * satisfied. The gate's inputs may follow, until its whole cone is gone. */
#ifndef SOLVER_ENGINE_SEARCH_BLOCKED_H
#define SOLVER_ENGINE_SEARCH_BLOCKED_H

#include "solver/engine/search/component.h"

/* With `drops_defined`, variables that the projected ones determine are dropped too. */
Blocked *blocked_create(Pool *pool, const Occurrences *lists, bool drops_defined);

/* Works on the splitter's open variables and live clauses, which are what its last assigned literals have left of a
 * component with these cells. Returns how many variables went. */
uint32_t blocked_drop(Splitter *splitter, const Cell *cells, const Component *parent);

#endif
