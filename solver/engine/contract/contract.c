#include "solver/engine/contract/contract.h"

#include "solver/engine/contract/big_integers.h"
#include "solver/engine/contract/passes.h"

/* Sets `lowest`, and returns a number of bits such that the trace is in [lowest, lowest + 2^bits); 0 if it is
 * `lowest`. */
static uint64_t enclose(Pool *pool, const Contraction *contraction, Passes *passes, mpz_ptr lowest) {
  const double roundings =
      passes->program->roundings + passes->program->loop_roundings + 2 * (double)passes_slice_count(passes) + 2;
  mpz_ptr error = pool_integers(pool, 1);
  Real estimate = {0};
  if (roundings > MOST_ROUNDINGS || !passes_real(passes, true, &estimate)) {
    const uint64_t bits = network_bound_bits(contraction->network);
    mpz_set_si(lowest, -1);
    mpz_mul_2exp(lowest, lowest, bits);
    return bits + 2;
  }
  runner_enclose(estimate, roundings, lowest, error);
  if (network_has_negative_weight(contraction->network)) {
    mpz_add(error, error, lowest);
    mpz_set_ui(lowest, 0);
  }
  mpz_sub(lowest, lowest, error);
  return mpz_sgn(error) ? mpz_sizeinbase(error, 2) + 1 : 0;
}

uint32_t contraction_trace(Pool *pool, const Contraction *contraction, Portion portion, const Settings *settings,
                           Section *section, Value *trace) {
  Pool *scratch = pool_open(pool);
  const Plan *plan = &contraction->plan;
  const Program program = program_create(scratch, &contraction->factors, &contraction->leaves, plan, false);
  Passes passes = {scratch, &program, plan, portion, settings, section, 0, NULL};
  Primes primes = {0};
  Real estimate = {0};
  value_set_small(trace, 0);
  if (settings->real && passes_real(&passes, false, &estimate)) {
    value_set_real(trace, estimate);
  } else if (portion.parts == 1 && contraction_prefers_integers(contraction)) {
    integers_trace(scratch, &program, trace->digits);
  } else {
    passes.expected = contraction_expected_primes(contraction);
    mpz_ptr lowest = pool_integers(scratch, 1);
    const uint64_t bits = enclose(scratch, contraction, &passes, lowest);
    if (bits) primes = primes_for_bits(scratch, bits);
    primes_combine(primes, bits ? passes_modular(&passes, primes) : NULL, lowest, bits, trace->digits);
  }
  pool_close(scratch);
  return (uint32_t)primes.count;
}
