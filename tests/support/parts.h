/* A count in parts, for a layout with one unweighted component. */
#ifndef TESTS_SUPPORT_PARTS_H
#define TESTS_SUPPORT_PARTS_H

#include "solver/solver.h"

/* The models of each part. Asserts that the parts cover every assignment, and that their models add up to `total`. */
const uint64_t *parts_models(Pool *pool, const Layout *layout, const Settings *given, uint32_t parts, uint64_t total);

#endif
