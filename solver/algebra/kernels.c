/* Compiles kernels.inc for each instruction set. */
#include "solver/algebra/kernels.h"

/* Rows of a transposition, and columns of a product, that are worked through together so that they stay in cache. */
enum { TRANSPOSE_BAND = 32, MULTIPLY_BAND = 128 };

#define UNROLLED _Pragma("GCC unroll 8")

/* The listed lanes of a and b laid end to end. GCC has Clang's builtin only from version 12. */
#ifdef __clang__
#define PICK_LANES(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define PICK_LANES(a, b, ...) __builtin_shuffle(a, b, (int64_t __attribute__((vector_size(sizeof(a))))){__VA_ARGS__})
#endif

/* Two lanes are SSE2 on x86-64 and NEON on aarch64, which every such processor has. */
#define LANES 2
#define TARGET
#define NAMED(name) name##_portable
#define LOW_HALVES 0, 2
#define HIGH_HALVES 1, 3
#include "solver/algebra/kernels.inc"

#define LANES 4
#define TARGET TARGET_AVX2
#define NAMED(name) name##_avx2
#define LOW_HALVES 0, 4, 1, 5
#define HIGH_HALVES 2, 6, 3, 7
#include "solver/algebra/kernels.inc"

#define LANES 8
#define TARGET TARGET_AVX512
#define NAMED(name) name##_avx512
#define LOW_HALVES 0, 8, 1, 9, 2, 10, 3, 11
#define HIGH_HALVES 4, 12, 5, 13, 6, 14, 7, 15
#include "solver/algebra/kernels.inc"

const Kernels *kernels_for(Simd simd) {
  return simd == SIMD_AVX512 ? &kernels_avx512 : simd == SIMD_AVX2 ? &kernels_avx2 : &kernels_portable;
}
