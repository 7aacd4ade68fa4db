/* Loads OpenBLAS and LAPACKE when they are first needed, and calls them. */
#include "solver/algebra/blas.h"

#include <assert.h>
#include <cblas.h>
#include <dlfcn.h>
#include <fenv.h>
#include <lapacke.h>
#include <pthread.h>
#include <sched.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>

/* Our own kernel is faster for a product with a shorter side or fewer multiplications than these, because OpenBLAS
 * first copies the operands. */
enum { SMALL_SIDE = 24, SMALL_VOLUME = 1 << 21 };

/* OpenBLAS has a fixed number of buffers, one for each thread that is inside it. */
enum { MOST_CALLERS = 48 };

/* What the dynamic loader found, and how many threads are inside it. This is global because a process has one copy of
 * each library. */
static struct {
  pthread_once_t blas_once, lapack_once;
  atomic_uint callers;
  uint32_t most_lapack_callers;
  __typeof__(cblas_dgemm) *dgemm;
  __typeof__(LAPACKE_dgesdd_work) *dgesdd;
  __typeof__(LAPACKE_dgesvd_work) *dgesvd;
} loaded = {.blas_once = PTHREAD_ONCE_INIT, .lapack_once = PTHREAD_ONCE_INIT};

/* OpenBLAS maps 128 MB for each calling thread, and retries for ever if that is refused. */
static bool mappings_are_limited(void) {
  struct rlimit space, data;
  return getrlimit(RLIMIT_AS, &space) || getrlimit(RLIMIT_DATA, &data) || space.rlim_cur != RLIM_INFINITY ||
         data.rlim_cur != RLIM_INFINITY;
}

/* OpenBLAS starts a thread for each core that the loading thread may run on, so that thread is pinned to one core
 * while it loads. A copy that the host program has loaded keeps its own settings. */
static void *open_on_one_core(const char *name) {
  cpu_set_t before, one;
  const int core = sched_getcpu();
  CPU_ZERO(&one);
  if (core >= 0) CPU_SET((size_t)core, &one);
  const bool is_pinned = !sched_getaffinity(0, sizeof before, &before) && !sched_setaffinity(0, sizeof one, &one);
  void *library = dlopen(name, RTLD_LAZY | RTLD_LOCAL);
  if (is_pinned) sched_setaffinity(0, sizeof before, &before);
  fesetenv(FE_DFL_ENV); /* loading a library that was linked with -ffast-math turns on flush to zero */
  return library;
}

/* Whether the library is, or is built on, OpenBLAS's serial build. That one hands out its buffers without a lock, so
 * two threads inside it at once get wrong products. */
static bool is_serial_openblas(void *library) {
  __typeof__(openblas_get_parallel) *threading = (__typeof__(threading))dlsym(library, "openblas_get_parallel");
  return threading && threading() == OPENBLAS_SEQUENTIAL;
}

/* Exact counts rest on these products. A lock would not make the serial build safe for them, since the host's threads
 * may call it too. */
static void load_blas(void) {
  void *library = mappings_are_limited() ? NULL : open_on_one_core("libopenblas.so.0");
  if (library && !is_serial_openblas(library)) loaded.dgemm = (__typeof__(loaded.dgemm))dlsym(library, "cblas_dgemm");
}

static void load_lapack(void) {
  void *library = mappings_are_limited() ? NULL : open_on_one_core("liblapacke.so.3");
  if (!library) return;
  loaded.most_lapack_callers = is_serial_openblas(library) ? 1 : MOST_CALLERS;
  loaded.dgesdd = (__typeof__(loaded.dgesdd))dlsym(library, "LAPACKE_dgesdd_work");
  loaded.dgesvd = (__typeof__(loaded.dgesvd))dlsym(library, "LAPACKE_dgesvd_work");
}

/* Waits until fewer than `most_callers` other threads are inside the libraries. */
static void enter(uint32_t most_callers) {
  while (atomic_fetch_add(&loaded.callers, 1) >= most_callers) {
    atomic_fetch_sub(&loaded.callers, 1);
    nanosleep(&(struct timespec){.tv_nsec = 100000}, NULL);
  }
}

static void leave(void) { atomic_fetch_sub(&loaded.callers, 1); }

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
    kernels_best()->multiply(&(Product){m, n, k, a, lda, b, ldb, c, ldc, accumulate});
  }
}

void reduce(Prime prime, double *values, size_t count) { kernels_best()->reduce(prime, values, count); }

/* LAPACK is column-major, so it is given the transpose, whose factors are ours in the other order. The work space
 * comes from the pool. */
bool blas_svd(Pool *pool, size_t m, size_t n, const double *a, double *u, double *values, double *vt) {
  pthread_once(&loaded.lapack_once, load_lapack);
  const size_t r = MIN(m, n), work_size = 4 * r * r + 200 * r + MAX(m, n) + 64;
  if (!loaded.dgesdd || !loaded.dgesvd || m * n > INT32_MAX || work_size > INT32_MAX) return false;
  const int rows = (int)n, columns = (int)m;
  double *copy = NEW_RAW(pool, double, work_size + m * n), *work = copy + m * n;
  int *integers = NEW_RAW(pool, int, 8 * r);
  memcpy(copy, a, m * n * sizeof *a);
  enter(loaded.most_lapack_callers);
  int info = loaded.dgesdd(LAPACK_COL_MAJOR, 'S', rows, columns, copy, rows, values, vt, rows, u, (int)r, work,
                           (int)work_size, integers);
  if (info) {
    memcpy(copy, a, m * n * sizeof *a);
    info = loaded.dgesvd(LAPACK_COL_MAJOR, 'S', 'S', rows, columns, copy, rows, values, vt, rows, u, (int)r, work,
                         (int)work_size);
  }
  leave();
  pool_free(integers);
  pool_free(copy);
  return info == 0;
}
