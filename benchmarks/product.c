/* Times the modular product beside dgemm on the same shapes, in one thread, by the best of several runs. */
#include "common/random.h"
#include "solver/algebra/blas.h"

#include <math.h>
#include <time.h>

enum { RUNS = 5 };

static double *residues(Pool *pool, Prime prime, size_t count) {
  Random random = {count};
  double *values = NEW_RAW(pool, double, count);
  for (size_t i = 0; i < count; i++) values[i] = prime_reduce(prime, random_below(&random, (uint32_t)prime.p));
  return values;
}

static void compare(Pool *pool, size_t m, size_t n, size_t k) {
  const Prime prime = primes_for_bits(pool, 1).at[0];
  const double *a = residues(pool, prime, m * k), *b = residues(pool, prime, k * n);
  double *c = residues(pool, prime, m * n), plain = INFINITY, modular = INFINITY;
  for (size_t run = 0; run < RUNS; run++) {
    const clock_t start = clock();
    blas_multiply(m, n, k, a, k, b, n, c, n, false);
    const clock_t middle = clock();
    modular_multiply(pool, prime, m, n, k, a, b, c);
    modular = fmin(modular, (double)(clock() - middle) / CLOCKS_PER_SEC);
    plain = fmin(plain, (double)(middle - start) / CLOCKS_PER_SEC);
  }
  const double operations = 2e-9 * (double)(m * n * k);
  printf("| %zu x %zu x %zu | %.1f | %.1f | %.2f |\n", m, n, k, operations / plain, operations / modular,
         plain / modular);
}

static void run_all(void *root) {
  static const size_t shapes[][3] = {{256, 256, 256},  {1024, 1024, 1024}, {2048, 2048, 2048},
                                     {4096, 4096, 64}, {16384, 128, 128},  {128, 128, 16384}};
  if (!root || !blas_available()) fail(STATUS_INPUT, "OpenBLAS cannot be loaded");
  puts("| m x n x k | dgemm, Gflop/s | modular, Gflop/s | Ratio |\n|---|---|---|---|");
  for (size_t i = 0; i < LENGTH(shapes); i++) {
    Pool *pool = pool_open(root);
    compare(pool, shapes[i][0], shapes[i][1], shapes[i][2]);
    pool_close(pool);
  }
}

int main(void) {
  Pool *pool = pool_create((Limits){0});
  Failure failure;
  const Status status = attempt(run_all, pool, &failure);
  pool_close(pool);
  if (status != STATUS_OK) fprintf(stderr, "%s\n", failure.message);
  return status_exit_code(status);
}
