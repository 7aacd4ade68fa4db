/* Exact rank factorisation modulo primes: a matrix as some of its own columns times a matrix of coefficients. Keeping
 * columns as they are keeps a sparse matrix sparse. */
#ifndef SOLVER_ALGEBRA_ECHELON_H
#define SOLVER_ALGEBRA_ECHELON_H

#include "solver/algebra/sparse.h"

enum { DROPPED = UINT32_MAX };

typedef struct {
  uint32_t rank;
  uint32_t *places; /* each column's number among those kept, or DROPPED */
  Sparse mix;       /* row j gives column j in terms of those kept */
} Basis;

/* The factorisation always holds in every lane. The columns kept are independent, except in a block of the matrix on
 * whose pivots the primes disagree, or whose elimination would take more than `limit` doubles: that is kept whole. If
 * all columns are kept, only the rank is set. `partners` tells how many entries each column's coefficients will
 * multiply; columns with many are kept by preference, since a dropped one spreads them over the others.
 * `keeps_fractions` drops only the columns whose coefficients are small whole numbers, which are uniform. */
Basis echelon_basis(Pool *pool, const Field *field, const Sparse *matrix, const uint32_t *partners, size_t limit,
                    bool keeps_fractions);

/* Takes back the dropped columns that have more than `most` coefficients. */
void basis_thin(Basis *basis, uint32_t most);

#endif
