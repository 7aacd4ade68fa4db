/* The instruction sets that kernels are compiled for, and the choice among them at run time. */
#ifndef SOLVER_ALGEBRA_SIMD_H
#define SOLVER_ALGEBRA_SIMD_H

/* By the width of their vectors. Asking for the kernels of another architecture gives the portable ones. */
typedef enum { SIMD_PORTABLE, SIMD_NEON, SIMD_AVX2, SIMD_AVX512 } Simd;

#if defined(__x86_64__) && !defined(SIMD_EMULATED)
#define TARGET_AVX2 __attribute__((target("avx2,fma,bmi,bmi2,popcnt")))
#define TARGET_AVX512 __attribute__((target("avx512f,avx512dq,avx512vl,avx512bw,avx2,fma,bmi,bmi2,popcnt")))
#else
#define TARGET_AVX2
#define TARGET_AVX512
#endif

/* The widest instruction set of this processor. Tests define SIMD_EMULATED to run the kernels of x86-64 anywhere. */
static inline Simd simd_best(void) {
#if defined(SIMD_EMULATED)
  return SIMD_AVX512;
#elif defined(__x86_64__)
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma") || !__builtin_cpu_supports("bmi2"))
    return SIMD_PORTABLE;
  return __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw")
             ? SIMD_AVX512
             : SIMD_AVX2;
#elif defined(__AARCH64EL__)
  return SIMD_NEON;
#else
  return SIMD_PORTABLE;
#endif
}

/* For a kernel's body, which takes on the instruction set of the function that it is inlined into. */
#define KERNEL static inline __attribute__((always_inline))

/* Defines the function `name`, which runs a kernel that is compiled for AVX2 if `has_avx2` holds, and portably if not.
 * The kernel's parameters are in parentheses, and their names follow. */
#define DEFINE_DISPATCH(Type, name, kernel, has_avx2, parameters, ...)                                                 \
  static Type kernel##_portable parameters { return kernel(__VA_ARGS__); }                                             \
  TARGET_AVX2 static Type kernel##_avx2 parameters { return kernel(__VA_ARGS__); }                                     \
  Type name parameters { return ((has_avx2) ? kernel##_avx2 : kernel##_portable)(__VA_ARGS__); }

#endif
