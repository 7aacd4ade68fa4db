/* A search in a checkpoint: its elimination order, and the decisions and finished values of its stacks. */
#ifndef SOLVER_ENGINE_SEARCH_SEARCH_RECORD_H
#define SOLVER_ENGINE_SEARCH_SEARCH_RECORD_H

#include "solver/engine/search/stack.h"

void search_record_write(Record *record, const Occurrences *lists, const Work *work);
/* Offers the unfinished stacks to the worker, unless the record is bad. They are made in `pool`, for these lists,
 * whatever lists the record was written with. */
void search_record_read(Record *record, Pool *pool, const Occurrences *lists, Worker *worker);

#endif
