/* Rank factorisation, exact modulo primes or within rounding errors in real numbers: a matrix as some of its own
 * columns times a matrix of coefficients. Keeping columns as they are keeps a sparse matrix sparse. */
#ifndef SOLVER_ALGEBRA_ECHELON_H
#define SOLVER_ALGEBRA_ECHELON_H

#include "solver/algebra/sparse.h"

enum { DROPPED = UINT32_MAX };

typedef struct {
  uint32_t rank;
  uint32_t *places; /* each column's number among those kept, or DROPPED */
  Sparse mix;       /* row j gives column j in terms of those kept */
} Basis;

/* What a column's coefficients must be for it to be dropped. */
typedef enum {
  COEFFICIENTS_ANY,
  /* Modulo primes: small whole numbers. Those are the same for every prime, so they need one lane. */
  COEFFICIENTS_WHOLE,
  /* In real numbers: positive. Then nothing cancels, so entries keep their precision however much they differ in
   * size. */
  COEFFICIENTS_POSITIVE
} Coefficients;

/* Chooses columns that span the matrix. The factorisation always holds in every lane. The columns kept are independent,
 * except that a diagonal block is kept whole if the primes disagree on its pivots, or if eliminating it would take more
 * than `limit` doubles. If all columns are kept, only the rank is set.
 *
 * partners[j] is the number of entries, in the neighbouring tensor, that column j's coefficients will multiply.
 * Dropping a column copies those entries once for each coefficient, so columns with many partners are kept first. */
Basis echelon_basis(Pool *pool, const Field *field, const Sparse *matrix, const uint32_t *partners, size_t limit,
                    Coefficients allowed);

/* Keeps after all each dropped column that has more than `most` coefficients, so that `mix` stays sparse. */
void basis_thin(Basis *basis, uint32_t most);

#endif
