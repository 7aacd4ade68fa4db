/* A sum of PRIME_TERMS products of residues is exact in doubles. So an ordinary matrix product does that many terms at
 * a time, and the result is reduced in between. */
#include "solver/algebra/modular.h"

#include "solver/algebra/blas.h"

#include <assert.h>

/* A tile of the result stays in cache between its products and their reductions. */
enum { TILE = 512 };

void modular_multiply(const Pool *pool, Prime prime, size_t m, size_t n, size_t k, const double *a, const double *b,
                      double *c) {
  assert(k > 0);
  for (size_t i = 0; i < m; i += TILE)
    for (size_t j = 0; j < n; j += TILE) {
      const size_t height = MIN(TILE, m - i), width = MIN(TILE, n - j);
      double *tile = c + i * n + j;
      for (size_t l = 0; l < k; l += PRIME_TERMS) {
        blas_multiply(height, width, MIN(PRIME_TERMS, k - l), a + i * k + l, k, b + l * n + j, n, tile, n, l > 0);
        for (size_t row = 0; row < height; row++) reduce(prime, tile + row * n, width);
        pool_poll(pool);
      }
    }
}
