/* Stands in for the compiler's header: SIMDe implements the intrinsics of AVX2 and AVX-512 in portable C. */
#define SIMDE_ENABLE_NATIVE_ALIASES
#define SIMDE_NO_NATIVE

#include <simde/x86/avx2.h>
#include <simde/x86/avx512/fmadd.h>
#include <simde/x86/avx512/loadu.h>
#include <simde/x86/avx512/min.h>
#include <simde/x86/avx512/permutexvar.h>
#include <simde/x86/fma.h>
