/* Drops autarkies during a projected search.
 *
 * An autarky is an assignment to some existential variables that satisfies every clause in which they occur, whatever
 * the other variables are. Those clauses then constrain nothing, and go with the variables. Where nearly every setting
 * of the projected variables extends to a model, this saves visiting the settings one by one. Local search proposes an
 * assignment, and only the part of it that is proven to be an autarky is used. */
#ifndef SOLVER_ENGINE_SEARCH_AUTARKY_H
#define SOLVER_ENGINE_SEARCH_AUTARKY_H

#include "solver/engine/search/component.h"

Autarky *autarky_create(Pool *pool, const Occurrences *lists);

/* Works on the splitter's open variables and live clauses, which lie within a component with these cells. Returns how
 * many variables went. It blames the projected variables of the clauses that it failed to satisfy. */
uint32_t autarky_drop(Splitter *splitter, const Cell *cells, const Component *parent);

#endif
