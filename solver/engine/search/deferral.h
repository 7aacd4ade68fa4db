/* Decides whether a search leaves the weights out and applies them at the end, as weighing.h describes. */
#ifndef SOLVER_ENGINE_SEARCH_DEFERRAL_H
#define SOLVER_ENGINE_SEARCH_DEFERRAL_H

#include "solver/engine/search/searcher.h"

/* Judges by the search so far, which has a searcher or null for each thread, and a d-DNNF if it defers. Returns whether
 * it has changed the instance's deferral, so that the search must start again. */
bool deferral_review(Instance *instance, Searcher *const *searchers, const Dnnf *dnnf, const Work *work);

#endif
