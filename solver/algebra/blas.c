/* Loads OpenBLAS and LAPACKE when they are first needed, and calls them. */
#include "solver/algebra/blas.h"

#include "common/library.h"

#include <assert.h>
#include <cblas.h>
#include <lapacke.h>
#include <pthread.h>
#include <string.h>
#include <sys/resource.h>

static const char OPENBLAS[] = "libopenblas.so.0", LAPACKE[] = "liblapacke.so.3";

/* Our own kernel is faster for a product with a shorter side or fewer multiplications than these, because OpenBLAS
 * first copies the operands. */
enum { SMALL_SIDE = 24, SMALL_VOLUME = 1 << 21 };

/* OpenBLAS has a fixed number of buffers, one for each thread that is inside it. */
enum { MOST_CALLERS = 48 };

/* What the dynamic loader found, and how many threads are inside it. This is global because a process has one copy of
 * each library. */
static struct {
  pthread_once_t blas_once, lapack_once;
  pthread_mutex_t lock;
  pthread_cond_t has_left;
  uint32_t callers, most_lapack_callers;
  int host_threads; /* what OpenBLAS was set to when the first of the callers entered */
  __typeof__(openblas_get_num_threads) *get_threads;
  __typeof__(openblas_set_num_threads) *set_threads;
  __typeof__(cblas_dgemm) *dgemm;
  __typeof__(LAPACKE_dgesdd_work) *dgesdd;
} loaded = {PTHREAD_ONCE_INIT, PTHREAD_ONCE_INIT, PTHREAD_MUTEX_INITIALIZER, .has_left = PTHREAD_COND_INITIALIZER};

/* OpenBLAS maps 128 MB for each calling thread, and retries for ever if that is refused. */
static bool mappings_are_limited(void) {
  struct rlimit space, data;
  return getrlimit(RLIMIT_AS, &space) || getrlimit(RLIMIT_DATA, &data) || space.rlim_cur != RLIM_INFINITY ||
         data.rlim_cur != RLIM_INFINITY;
}

/* Whether the library is, or is built on, OpenBLAS's serial build. That one hands out its buffers without a lock, so
 * two threads inside it at once get wrong products. */
static bool is_serial_openblas(const char *library) {
  __typeof__(openblas_get_parallel) *threading = LIBRARY_FUNCTION(library, openblas_get_parallel);
  return threading && threading() == OPENBLAS_SEQUENTIAL;
}

/* Exact counts rest on these products. A lock would not make the serial build safe for them, since the host's threads
 * may call it too. */
static void load_blas(void) {
  if (mappings_are_limited() || is_serial_openblas(OPENBLAS)) return;
  loaded.dgemm = LIBRARY_FUNCTION(OPENBLAS, cblas_dgemm);
  loaded.get_threads = LIBRARY_FUNCTION(OPENBLAS, openblas_get_num_threads);
  loaded.set_threads = LIBRARY_FUNCTION(OPENBLAS, openblas_set_num_threads);
}

static void load_lapack(void) {
  if (mappings_are_limited()) return;
  pthread_once(&loaded.blas_once, load_blas);
  loaded.most_lapack_callers = is_serial_openblas(LAPACKE) ? 1 : MOST_CALLERS;
  loaded.dgesdd = LIBRARY_FUNCTION(LAPACKE, LAPACKE_dgesdd_work);
}

/* Waits until fewer than `most_callers` other threads are inside the libraries. While any is, OpenBLAS does not use
 * threads of its own, which would compete with ours. */
static void enter(uint32_t most_callers) {
  pthread_mutex_lock(&loaded.lock);
  while (loaded.callers >= most_callers) pthread_cond_wait(&loaded.has_left, &loaded.lock);
  if (loaded.callers++ == 0 && loaded.set_threads) {
    loaded.host_threads = loaded.get_threads();
    loaded.set_threads(1);
  }
  pthread_mutex_unlock(&loaded.lock);
}

static void leave(void) {
  pthread_mutex_lock(&loaded.lock);
  if (--loaded.callers == 0 && loaded.set_threads) loaded.set_threads(loaded.host_threads);
  pthread_cond_broadcast(&loaded.has_left);
  pthread_mutex_unlock(&loaded.lock);
}

bool blas_available(void) {
  pthread_once(&loaded.blas_once, load_blas);
  return loaded.dgemm;
}

void blas_multiply(size_t m, size_t n, size_t k, const double *a, size_t lda, const double *b, size_t ldb, double *c,
                   size_t ldc, bool accumulate) {
  const bool large = MIN(MIN(m, n), k) >= SMALL_SIDE && m * n * k >= SMALL_VOLUME;
  assert(lda >= k && ldb >= n && ldc >= n);
  if (large && (m | n | k | lda | ldb | ldc) <= INT32_MAX && blas_available()) {
    enter(MOST_CALLERS);
    loaded.dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, (int)m, (int)n, (int)k, 1, a, (int)lda, b, (int)ldb,
                 accumulate, c, (int)ldc);
    leave();
  } else {
    kernels_best()->multiply(&(MatrixProduct){m, n, k, a, lda, b, ldb, c, ldc, accumulate});
  }
}

/* A sum of PRIME_TERMS products of residues is exact in doubles. So an ordinary matrix product does that many terms at
 * a time, and the result is reduced in between. */
void modular_multiply(const Pool *pool, Prime prime, size_t m, size_t n, size_t k, const double *a, const double *b,
                      double *c) {
  enum { TILE = 512 }; /* a tile of the result stays in cache between its products and their reductions */
  const Kernels *kernels = kernels_best();
  assert(k > 0);
  for (size_t i = 0; i < m; i += TILE)
    for (size_t j = 0; j < n; j += TILE) {
      const size_t height = MIN(TILE, m - i), width = MIN(TILE, n - j);
      double *tile = c + i * n + j;
      for (size_t l = 0; l < k; l += PRIME_TERMS) {
        blas_multiply(height, width, MIN(PRIME_TERMS, k - l), a + i * k + l, k, b + l * n + j, n, tile, n, l > 0);
        for (size_t row = 0; row < height; row++) kernels->reduce(prime, tile + row * n, width);
        pool_poll(pool);
      }
    }
}

/* LAPACK is column-major, so it is given the transpose, whose factors are ours in the other order. The work space
 * comes from the pool. */
bool blas_svd(Pool *pool, size_t m, size_t n, const double *a, double *u, double *values, double *vt) {
  pthread_once(&loaded.lapack_once, load_lapack);
  const size_t r = MIN(m, n), work_size = 4 * r * r + 200 * r + MAX(m, n) + 64;
  if (!loaded.dgesdd || m * n > INT32_MAX || work_size > INT32_MAX) return false;
  const int rows = (int)n, columns = (int)m;
  double *copy = NEW_RAW(pool, double, work_size + m * n), *work = copy + m * n;
  int *integers = NEW_RAW(pool, int, 8 * r);
  memcpy(copy, a, m * n * sizeof *a);
  enter(loaded.most_lapack_callers);
  const int info = loaded.dgesdd(LAPACK_COL_MAJOR, 'S', rows, columns, copy, rows, values, vt, rows, u, (int)r, work,
                                 (int)work_size, integers);
  leave();
  pool_free(integers);
  pool_free(copy);
  return info == 0;
}
