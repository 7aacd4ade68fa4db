/* An engine's decision-DNNF in a checkpoint. */
#ifndef SOLVER_CIRCUIT_DNNF_RECORD_H
#define SOLVER_CIRCUIT_DNNF_RECORD_H

#include "solver/checkpoint/record.h"
#include "solver/circuit/dnnf.h"

void dnnf_write(Record *record, const Dnnf *dnnf);
/* The record is bad unless all nodes are over the network's variables, and smooth. */
Dnnf *dnnf_read(Record *record, Pool *pool, const Network *network);

/* Whether the item is a literal or a variable of the network, or a node of the d-DNNF, which may be null. */
bool dnnf_has_item(const Dnnf *dnnf, const Network *network, uint32_t item);

#endif
