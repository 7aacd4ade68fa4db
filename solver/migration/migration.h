/* The way in from checkpoints of format 1, which releases 1.0.0 and 1.1.0 wrote. Each function rewrites some of their
 * records in the present format, and does nothing for any other checkpoint. No other code knows the old format. */
#ifndef SOLVER_MIGRATION_MIGRATION_H
#define SOLVER_MIGRATION_MIGRATION_H

#include "solver/simplify/reduction.h"

/* Finds the reduction that the stored work belongs to, and saves it in `section`. Returns null if there is no such
 * work, unless `part_label` names a part, which needs the same network as the other parts even so. */
Reduction *migrate_reduction(Pool *pool, const Layout *layout, const Settings *given, Purpose purpose,
                             const char *part_label, const Section *section);

/* Rewrites the record of a search in a component's section. `cubes` are those that the search was given. */
void migrate_search(Pool *parent, const Section *section, const Network *network, CubeStack cubes, bool is_recorded);

#endif
