#include "solver/engine/contract/contract.h"

#include "solver/engine/contract/big_integers.h"
#include "solver/engine/contract/passes.h"
#include "solver/plan/order.h"

/* Measured on one core with AVX-512: a unit of a plan's cost, and the fixed part of a step. */
static const double COST_SECONDS = 0.045e-9, STEP_SECONDS = 130e-9;

/* A chain's new index is summed over right after the last of the network's indices in the link that defines it. */
static uint32_t *order_with_chains(Pool *pool, const Factors *factors, const uint32_t *order, uint32_t own) {
  uint32_t *places = order_places(pool, order, own);
  uint64_t *keys = NEW(pool, uint64_t, factors->index_count);
  for (uint32_t i = 0; i < own; i++) keys[i] = key_of(places[i], i);
  EACH (factor, factors->list) {
    const uint32_t newest = factor->rank ? factor->indices[factor->rank - 1] : 0;
    if (newest < own || keys[newest]) continue;
    for (uint32_t i = 0; factor->indices[i] < own; i++)
      keys[newest] = MAX(keys[newest], key_of(places[factor->indices[i]], newest));
  }
  keys_sort(keys, factors->index_count);
  uint32_t *full = NEW_RAW(pool, uint32_t, factors->index_count);
  for (uint32_t i = 0; i < factors->index_count; i++) full[i] = (uint32_t)keys[i];
  pool_free(keys);
  pool_free(places);
  return full;
}

Contraction contraction_create(Pool *pool, const Network *network, const uint32_t *order) {
  Contraction contraction = {.network = network, .factors = factors_in_order(pool, network, order)};
  while (contraction.factors.list.count < 2) PUSH(pool, contraction.factors.list, (Factor){.table = 1});
  contraction.leaves = sets_of_factors(pool, &contraction.factors);
  if (contraction.factors.index_count > network->variable_count)
    order = order_with_chains(pool, &contraction.factors, order, network->variable_count);
  contraction.plan =
      plan_of_tree(pool, &contraction.leaves, tree_of_order(pool, &contraction.leaves, order), (Words){0});
  return contraction;
}

/* Few networks have a trace near their bound. */
static double expected_primes(const Network *network) {
  const double bits = (double)network_bound_bits(network) - 0.4 * network->variable_count;
  return bits < 53 ? 0 : ceil((bits - 40) / PRIME_BITS);
}

static double dense_seconds(const Contraction *contraction, bool real) {
  const Plan *plan = &contraction->plan;
  const double pass = plan->cost * COST_SECONDS + ldexp(plan->tree.leaf_count * STEP_SECONDS, (int)plan->sliced.count);
  return pass * (real ? 1 : 1 + expected_primes(contraction->network));
}

double contraction_seconds(const Contraction *contraction, bool real) {
  return fmin(dense_seconds(contraction, real), integers_seconds(contraction));
}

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
                           const Section *section, Value *trace) {
  Pool *scratch = pool_open(pool);
  const Plan *plan = &contraction->plan;
  const Program program = program_create(scratch, &contraction->factors, &contraction->leaves, plan, false);
  Passes passes = {scratch, &program, plan, portion, settings, section, 0, NULL};
  Primes primes = {0};
  Real estimate = {0};
  value_set_small(trace, 0);
  if (settings->real && passes_real(&passes, false, &estimate)) {
    value_set_real(trace, estimate);
  } else if (portion.parts == 1 && integers_seconds(contraction) < dense_seconds(contraction, false)) {
    integers_trace(scratch, &program, trace->digits);
  } else {
    passes.expected = expected_primes(contraction->network);
    mpz_ptr lowest = pool_integers(scratch, 1);
    const uint64_t bits = enclose(scratch, contraction, &passes, lowest);
    if (bits) primes = primes_for_bits(scratch, bits);
    primes_combine(primes, bits ? passes_modular(&passes, primes) : NULL, lowest, bits, trace->digits);
  }
  pool_close(scratch);
  return (uint32_t)primes.count;
}

double contraction_residue(Pool *pool, const Contraction *contraction, const Settings *settings, Prime prime) {
  Pool *scratch = pool_open(pool);
  const Plan *plan = &contraction->plan;
  const Program program = program_create(scratch, &contraction->factors, &contraction->leaves, plan, false);
  Passes passes = {scratch, &program, plan, WHOLE, settings, NULL, 0, NULL};
  const double residue = *passes_modular(&passes, (Primes){&prime, 1, 1});
  pool_close(scratch);
  return residue;
}
