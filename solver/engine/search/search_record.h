/* A search in a checkpoint: its elimination order, its stacks, and the cubes that it has not begun. */
#ifndef SOLVER_ENGINE_SEARCH_SEARCH_RECORD_H
#define SOLVER_ENGINE_SEARCH_SEARCH_RECORD_H

#include "solver/engine/search/stack.h"

#define SEARCH_RECORD "stacks"

/* The order of the search that the instance's checkpoint holds, or null. */
const uint32_t *search_record_order(Pool *pool, const Instance *instance);

/* `dnnf` is null unless the instance is recorded. */
void search_record_write(Record *record, const uint32_t *order, const Occurrences *lists, const Dnnf *dnnf,
                         const Work *work);
/* Gives the stored work to the worker, with its stacks in `pool`. Returns false, and gives nothing, unless the
 * checkpoint holds a whole record of a search with these lists. It fills `dnnf`, unless that is null, and hands it to
 * the instance if the search was finished. */
bool search_record_read(Pool *pool, Instance *instance, const Occurrences *lists, Dnnf *dnnf, Worker *worker);

#endif
