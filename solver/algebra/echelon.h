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

/* Chooses columns that span the matrix. The factorisation always holds in every lane. The columns kept are independent,
 * except that a diagonal block is kept whole if the primes disagree on its pivots, or if eliminating it would take more
 * than `limit` doubles. If all columns are kept, only the rank is set.
 *
 * partners[j] is the number of entries, in the neighbouring tensor, that column j's coefficients will multiply.
 * Dropping a column copies those entries once for each coefficient, so columns with many partners are kept first.
 *
 * With `keeps_fractions`, a column is dropped only if its coefficients are small whole numbers. Those are the same for
 * every prime, so they need one lane. */
Basis echelon_basis(Pool *pool, const Field *field, const Sparse *matrix, const uint32_t *partners, size_t limit,
                    bool keeps_fractions);

/* Keeps after all each dropped column that has more than `most` coefficients, so that `mix` stays sparse. */
void basis_thin(Basis *basis, uint32_t most);

#endif
