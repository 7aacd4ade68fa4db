/* Releases 1.0.0 and 1.1.0 compiled sums and tables to vertices, and a checkpoint belongs to its layout. */
#ifndef SOLVER_MIGRATION_OLD_LAYOUT_H
#define SOLVER_MIGRATION_OLD_LAYOUT_H

#include "common/pool.h"

/* Whether an input must be read with the option flat to fit the checkpoint in this directory. */
bool migration_needs_flat_layout(Pool *pool, const char *directory);

#endif
