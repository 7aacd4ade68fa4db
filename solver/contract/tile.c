/* Defines the vector operations that tile.inc needs, and compiles it, for each instruction set. */
#include "solver/contract/tile.h"

#include <assert.h>
#include <string.h>

#define UNROLLED(counter, count) _Pragma("GCC unroll 4") for (size_t counter = 0; (counter) < (count); (counter)++)

/* What one copy of the loops is compiled for. */
typedef struct {
  /* For each operand, whether it has every leg that the lanes run over. Then a vector is adjacent entries, in order. */
  bool is_a_contiguous, is_b_contiguous;
  bool is_tropical;
} Variant;

typedef double Vector_portable;
typedef bool Shuffle_portable;

KERNEL Shuffle_portable shuffle_portable(const Offset *lanes, bool of_b) { return lanes && of_b; }
KERNEL double add_product_portable(double sum, double a, double b) { return sum + a * b; }
KERNEL double least_portable(double a, double b) { return a < b ? a : b; }

KERNEL double load_portable(const double *from, Shuffle_portable shuffle, bool is_contiguous) {
  (void)shuffle, (void)is_contiguous;
  return *from;
}

#define NAMED(name) name##_portable
#define TARGET
#define LANES 1
#define MOST_ROWS 2
#include "solver/contract/tile.inc"

#ifdef __AARCH64EL__
#include <arm_neon.h>

typedef float64x2_t Vector_neon;
typedef bool Shuffle_neon;

KERNEL Shuffle_neon shuffle_neon(const Offset *lanes, bool of_b) { return lanes && of_b; }
KERNEL float64x2_t add_product_neon(float64x2_t sum, float64x2_t a, float64x2_t b) { return vfmaq_f64(sum, a, b); }
KERNEL float64x2_t least_neon(float64x2_t a, float64x2_t b) { return vminq_f64(a, b); }

/* The two lanes run over one leg. An operand that lacks it has the same entry in both. */
KERNEL float64x2_t load_neon(const double *from, Shuffle_neon shuffle, bool is_contiguous) {
  (void)shuffle;
  return is_contiguous ? vld1q_f64(from) : vld1q_dup_f64(from);
}

#define NAMED(name) name##_neon
#define TARGET
#define LANES 2
#define MOST_ROWS 4
#include "solver/contract/tile.inc"
#endif

#if defined(__x86_64__) || defined(SIMD_EMULATED)
#include <immintrin.h>

typedef __m256d Vector_avx2;
typedef __m256i Shuffle_avx2;

TARGET_AVX2 KERNEL __m256d add_product_avx2(__m256d sum, __m256d a, __m256d b) { return _mm256_fmadd_pd(a, b, sum); }
TARGET_AVX2 KERNEL __m256d least_avx2(__m256d a, __m256d b) { return _mm256_min_pd(a, b); }

/* A shuffle across the whole register is slow on some processors. An operand that is not contiguous lacks one of the
 * lanes' two legs, so its lanes come from two adjacent doubles, which are copied to both halves of the register. */
TARGET_AVX2 KERNEL __m256i shuffle_avx2(const Offset *lanes, bool of_b) {
  uint64_t places[4];
  for (size_t l = 0; l < 4; l++) places[l] = 2 * (of_b ? lanes[l].b : lanes[l].a);
  return _mm256_loadu_si256((const void *)places);
}
TARGET_AVX2 KERNEL __m256d load_avx2(const double *from, __m256i shuffle, bool is_contiguous) {
  return is_contiguous ? _mm256_loadu_pd(from) : _mm256_permutevar_pd(_mm256_broadcast_pd((const void *)from), shuffle);
}

#define NAMED(name) name##_avx2
#define TARGET TARGET_AVX2
#define LANES 4
#define MOST_ROWS 2
#include "solver/contract/tile.inc"

typedef __m512d Vector_avx512;
typedef __m512i Shuffle_avx512;

TARGET_AVX512 KERNEL __m512i shuffle_avx512(const Offset *lanes, bool of_b) {
  uint64_t places[8];
  for (size_t l = 0; l < 8; l++) places[l] = of_b ? lanes[l].b : lanes[l].a;
  return _mm512_loadu_si512(places);
}
TARGET_AVX512 KERNEL __m512d add_product_avx512(__m512d sum, __m512d a, __m512d b) {
  return _mm512_fmadd_pd(a, b, sum);
}
TARGET_AVX512 KERNEL __m512d least_avx512(__m512d a, __m512d b) { return _mm512_min_pd(a, b); }

TARGET_AVX512 KERNEL __m512d load_avx512(const double *from, __m512i shuffle, bool is_contiguous) {
  (void)is_contiguous;
  return _mm512_permutexvar_pd(shuffle, _mm512_loadu_pd(from));
}

#define NAMED(name) name##_avx512
#define TARGET TARGET_AVX512
#define LANES 8
#define MOST_ROWS 4
#include "solver/contract/tile.inc"
#endif

TileKernel tile_kernel(Simd simd, bool is_tropical) {
#ifdef __AARCH64EL__
  if (simd == SIMD_NEON) return (TileKernel){1, 2, is_tropical ? tropical_tile_neon : tile_neon};
#endif
#if defined(__x86_64__) || defined(SIMD_EMULATED)
  if (simd == SIMD_AVX512) return (TileKernel){3, 2, is_tropical ? tropical_tile_avx512 : tile_avx512};
  if (simd == SIMD_AVX2) return (TileKernel){2, 1, is_tropical ? tropical_tile_avx2 : tile_avx2};
#endif
  (void)simd;
  return (TileKernel){0, 1, is_tropical ? tropical_tile_portable : tile_portable};
}
