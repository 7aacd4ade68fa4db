/* A search's d-DNNF in a checkpoint. */
#ifndef SOLVER_ENGINE_SEARCH_DNNF_RECORD_H
#define SOLVER_ENGINE_SEARCH_DNNF_RECORD_H

#include "solver/engine/search/dnnf.h"

void dnnf_write(Record *record, const Dnnf *dnnf);
/* Fills a new d-DNNF. The record is bad unless each node is one that a search with these lists could make. */
void dnnf_read(Record *record, Dnnf *dnnf);
/* Drops all that dnnf_read has added. */
void dnnf_clear(Dnnf *dnnf);

/* Whether the item is a literal, a projected variable or a node of this d-DNNF. */
bool dnnf_has_item(const Dnnf *dnnf, uint32_t item);
/* Whether each sum is a decision, and each path from the root covers each projected variable once. */
bool dnnf_is_well_formed(Pool *pool, const Dnnf *dnnf);

#endif
