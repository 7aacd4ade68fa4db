/* The diagonal construction, for clauses and XORs over inputs. A wire for each literal stays in one row, and so climbs
 * one position a column. The constraints' ancillas stream down past those rows, and each row works a Toffoli as a
 * constraint with its literal goes by. No wire ever waits, so the layout is as long as the longest way of a constraint
 * from its first variable to its last. The area is mostly far below that of route.h, but time and file size follow the
 * area, and not the number of gates. */
#ifndef COMPILER_DIAGONAL_H
#define COMPILER_DIAGONAL_H

#include "frontend/logic.h"

/* Returns the vertices and boundaries, and sets `inputs`, by node, to its position on the input boundary. Returns null
 * if the logic has gates or output signals, or the layout would have more than `most_area` vertices. */
Layout *diagonal_layout(Pool *pool, const Logic *logic, uint64_t most_area, uint32_t *inputs);

#endif
