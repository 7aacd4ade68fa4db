/* A simplified network in a checkpoint, with the way back to the network that it came from. */
#ifndef SOLVER_SIMPLIFY_SIMPLIFIED_RECORD_H
#define SOLVER_SIMPLIFY_SIMPLIFIED_RECORD_H

#include "solver/checkpoint/record.h"
#include "solver/simplify/simplify.h"

/* It is not unsatisfiable. */
void simplified_write(Record *record, const Simplified *simple);
Simplified simplified_read(Record *record, Pool *pool);

#endif
