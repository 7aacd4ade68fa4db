#include "solver/contract/contract.h"

#include "solver/contract/entrywise.h"
#include "solver/contract/passes.h"
#include "solver/sat/decide.h"

static double pass_roundings(const Passes *passes) {
  return passes->program->roundings + passes->program->loop_roundings + 2 * (double)passes_slice_count(passes) + 2;
}

/* The trace with the weights' absolute values. Returns false if its error has no proven bound. */
static bool sum_magnitudes(Passes *passes, Real sum[2]) {
  return pass_roundings(passes) <= MOST_ROUNDINGS && passes_real(passes, true, sum);
}

/* Sets `lowest`, and returns a number of bits such that the trace is in [lowest, lowest + 2^bits); 0 if it is
 * `lowest`. */
static uint64_t enclose(Pool *pool, const Contraction *contraction, Passes *passes, mpz_ptr lowest) {
  mpz_ptr error = pool_integers(pool, 1);
  Real estimate[2];
  if (!sum_magnitudes(passes, estimate)) {
    const uint64_t bits = network_bound_bits(contraction->network);
    mpz_set_si(lowest, -1);
    mpz_mul_2exp(lowest, lowest, bits);
    return bits + 2;
  }
  runner_enclose(estimate[0], pass_roundings(passes), lowest, error);
  if (network_has_negative_weight(contraction->network)) {
    mpz_add(error, error, lowest);
    mpz_set_ui(lowest, 0);
  }
  mpz_sub(lowest, lowest, error);
  return mpz_sgn(error) ? mpz_sizeinbase(error, 2) + 1 : 0;
}

static Primes integer_trace(Pool *pool, const Contraction *contraction, Passes *passes, Value *trace) {
  mpz_ptr lowest = pool_integers(pool, 1);
  const uint64_t bits = enclose(pool, contraction, passes, lowest);
  const Primes primes = bits ? primes_for_bits(pool, bits) : (Primes){0};
  primes_combine(primes, bits ? passes_modular(passes, primes) : NULL, lowest, bits, trace->digits);
  return primes;
}

/* The trace's absolute value is at most the sum of its terms' magnitudes. The real pass takes no weight for less than
 * it is but for roundings, and those lose at most a sixteenth of the result (see runner_enclose): one more bit. */
static Primes gaussian_trace(Pool *pool, const Contraction *contraction, Passes *passes, Value *trace) {
  Real sum[2];
  const uint64_t bits =
      sum_magnitudes(passes, sum) ? (uint64_t)MAX(sum[0].exponent, 0) + 1 : network_bound_bits(contraction->network);
  const Primes primes = primes_for_gaussian(pool, bits);
  primes_combine_gaussian(pool, primes, passes_modular(passes, primes), bits, trace->digits, trace->imaginary);
  return primes;
}

uint32_t contraction_trace(Pool *pool, const Contraction *contraction, Portion portion, const Settings *settings,
                           Section *section, Value *trace) {
  Pool *scratch = pool_open(pool);
  const bool is_over_integers = !settings->real && portion.parts == 1 && contraction_prefers_integers(contraction);
  const Plan plan = is_over_integers ? contraction_plan_for_integers(scratch, contraction) : contraction->plan;
  const Program program = program_create(scratch, &contraction->factors, &contraction->leaves, &plan, false);
  Passes passes = {scratch, &program, &plan, portion, settings, section, 0, NULL};
  Primes primes = {0};
  Real estimate[2];
  value_set_small(trace, 0);
  if (settings->real && passes_real(&passes, false, estimate)) {
    value_set_complex(trace, estimate[0], estimate[1]);
  } else if (settings->real) {
    settings_log(settings, "contraction: the entries lie too far apart for doubles, so each gets an exponent");
    pool_close(scratch); /* it needs the memory */
    wide_range_trace(pool, contraction, portion, trace);
    return 0;
  } else if (is_over_integers) {
    integers_trace(scratch, &program, trace);
  } else {
    passes.expected = contraction_expected_primes(contraction);
    primes = (program.is_complex ? gaussian_trace : integer_trace)(scratch, contraction, &passes, trace);
  }
  pool_close(scratch);
  return (uint32_t)primes.count;
}

/* Nothing cancels or underflows, so the pass gives 0 only if the trace is 0. Where the entries lie too far apart for
 * doubles, draws come from a search, which is no easier than SAT. */
bool contraction_has_model(Pool *pool, const Contraction *contraction, const Settings *settings, Section *section) {
  Pool *scratch = pool_open(pool);
  const Program program =
      program_create(scratch, &contraction->factors, &contraction->leaves, &contraction->plan, false);
  Real trace[2];
  const bool fits =
      passes_real(&(Passes){scratch, &program, &contraction->plan, WHOLE, settings, section, 0, NULL}, false, trace);
  pool_close(scratch);
  if (fits) return trace[0].mantissa > 0;
  scratch = pool_open(pool);
  const Network network = network_without_tables(scratch, contraction->network, NULL);
  const Verdict verdict = sat_decide(scratch, &network, UINT64_MAX, NEW(scratch, uint8_t, network.variable_count));
  pool_close(scratch);
  return verdict == VERDICT_SATISFIABLE;
}
