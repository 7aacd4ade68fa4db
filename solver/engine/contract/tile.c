#include "solver/engine/contract/tile.h"

#include <string.h>

#define UNROLLED(counter, count) _Pragma("GCC unroll 4") for (size_t counter = 0; (counter) < (count); (counter)++)

/* Whether a tensor has all legs of the lanes, so that its vectors need no shuffle. */
typedef struct {
  bool a, b;
} Straight;

typedef double Vector_portable;
typedef bool Shuffle_portable;

KERNEL Shuffle_portable shuffle_portable(const Offset *lanes, bool of_b) { return lanes && of_b; }
KERNEL double add_product_portable(double sum, double a, double b) { return sum + a * b; }
KERNEL double permute_portable(double vector, Shuffle_portable shuffle) {
  (void)shuffle;
  return vector;
}

KERNEL double load_portable(const double *from, Shuffle_portable shuffle, bool is_straight) {
  (void)shuffle, (void)is_straight;
  return *from;
}

#define spread_portable shuffle_portable
#define NAMED(name) name##_portable
#define TARGET
#define LANES 1
#define MOST_ROWS 2
#include "solver/engine/contract/tile.inc"

static void tile_portable(const Tile *tile, const double *a, const double *b, double *c, bool accumulate) {
  run_portable(tile, a, b, c, accumulate, (Straight){0});
}

#ifdef __x86_64__
#include <immintrin.h>

typedef __m256d Vector_avx2;
typedef __m256i Shuffle_avx2;

/* AVX2 shuffles doubles across the whole register only as pairs of floats. */
TARGET_AVX2 KERNEL __m256i shuffle_avx2(const Offset *lanes, bool of_b) {
  uint32_t halves[8];
  for (size_t h = 0; h < 8; h++) halves[h] = (uint32_t)(2 * (of_b ? lanes[h / 2].b : lanes[h / 2].a) + h % 2);
  return _mm256_loadu_si256((const void *)halves);
}
TARGET_AVX2 KERNEL __m256d add_product_avx2(__m256d sum, __m256d a, __m256d b) { return _mm256_fmadd_pd(a, b, sum); }
TARGET_AVX2 KERNEL __m256d permute_avx2(__m256d vector, __m256i shuffle) {
  return _mm256_castps_pd(_mm256_permutevar8x32_ps(_mm256_castpd_ps(vector), shuffle));
}

/* That is slow on some processors, and a load does without: it is straight, or takes its lanes from two doubles. */
TARGET_AVX2 KERNEL __m256i spread_avx2(const Offset *lanes, bool of_b) {
  uint64_t places[4];
  for (size_t l = 0; l < 4; l++) places[l] = 2 * (of_b ? lanes[l].b : lanes[l].a);
  return _mm256_loadu_si256((const void *)places);
}
TARGET_AVX2 KERNEL __m256d load_avx2(const double *from, __m256i spread, bool is_straight) {
  return is_straight ? _mm256_loadu_pd(from) : _mm256_permutevar_pd(_mm256_broadcast_pd((const void *)from), spread);
}

#define NAMED(name) name##_avx2
#define TARGET TARGET_AVX2
#define LANES 4
#define MOST_ROWS 2
#include "solver/engine/contract/tile.inc"

TARGET_AVX2 static void tile_avx2(const Tile *tile, const double *a, const double *b, double *c, bool accumulate) {
  const Offset last = tile->lanes[3];
  if (last.a == 3 && last.b == 3)
    run_avx2(tile, a, b, c, accumulate, (Straight){true, true});
  else if (last.a == 3)
    run_avx2(tile, a, b, c, accumulate, (Straight){true, false});
  else if (last.b == 3)
    run_avx2(tile, a, b, c, accumulate, (Straight){false, true});
  else
    run_avx2(tile, a, b, c, accumulate, (Straight){false, false});
}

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
TARGET_AVX512 KERNEL __m512d permute_avx512(__m512d vector, __m512i shuffle) {
  return _mm512_permutexvar_pd(shuffle, vector);
}

TARGET_AVX512 KERNEL __m512d load_avx512(const double *from, __m512i shuffle, bool is_straight) {
  (void)is_straight;
  return permute_avx512(_mm512_loadu_pd(from), shuffle);
}

#define spread_avx512 shuffle_avx512
#define NAMED(name) name##_avx512
#define TARGET TARGET_AVX512
#define LANES 8
#define MOST_ROWS 4
#include "solver/engine/contract/tile.inc"

TARGET_AVX512 static void tile_avx512(const Tile *tile, const double *a, const double *b, double *c, bool accumulate) {
  run_avx512(tile, a, b, c, accumulate, (Straight){0});
}
#endif

TileKernel tile_kernel(Simd simd) {
#ifdef __x86_64__
  if (simd == SIMD_AVX512) return (TileKernel){3, 2, tile_avx512};
  if (simd == SIMD_AVX2) return (TileKernel){2, 1, tile_avx2};
#endif
  (void)simd;
  return (TileKernel){0, 1, tile_portable};
}
