#include "solver/sums/polynomial.h"

#include <inttypes.h>
#include <stdlib.h>

/* No trace that GMP can hold has more. */
static const uint64_t MOST_BITS = UINT64_C(1) << 37;

/* The bound on the trace holds for any part of it. A digit needs room for its sign too. */
static uint64_t digit_bits(const Network *network) { return network_bound_bits(network) + 2; }

double polynomial_bits(const Network *network, Constraints constraints) {
  double bits = (double)digit_bits(network);
  EACH (constraint, constraints) bits *= (double)constraint->total + 1;
  return bits;
}

Polynomial polynomial_weigh(Pool *pool, Network *network, Constraints constraints) {
  ensure(constraints.count <= MOST_AXES && polynomial_bits(network, constraints) <= (double)MOST_BITS);
  Polynomial polynomial = {.digit_bits = digit_bits(network)};
  if (!network->weights) network->weights = NEW(pool, const Value *, network->variable_count);
  uint64_t step = polynomial.digit_bits;
  EACH (constraint, constraints) {
    EACH (term, constraint->terms) {
      const uint32_t variable = literal_variable(term->literal);
      ensure(network->roles[variable] != ROLE_EXISTENTIAL);
      Value *const pair = values_create(pool, 2);
      for (size_t side = 0; side < 2; side++) {
        value_set_small(pair + side, 1);
        if (network->weights[variable]) value_set(pair + side, network->weights[variable] + side);
      }
      value_double(pair + literal_negated(term->literal), step * (uint64_t)term->coefficient);
      network->weights[variable] = pair;
      network->roles[variable] = ROLE_PROJECTED;
    }
    const Axis axis = {(uint64_t)constraint->total + 1, (uint64_t)constraint->least, (uint64_t)constraint->most};
    polynomial.axes[polynomial.axis_count++] = axis;
    step *= axis.size;
  }
  return polynomial;
}

static bool is_wanted(const Polynomial *polynomial, uint64_t digit) {
  for (const Axis *axis = polynomial->axes; axis < polynomial->axes + polynomial->axis_count; digit /= axis++->size)
    if (digit % axis->size < axis->least || digit % axis->size > axis->most) return false;
  return true;
}

void polynomial_read(Pool *pool, const Polynomial *polynomial, mpq_ptr trace) {
  if (!polynomial->axis_count) return;
  for (mpq_ptr part = trace; part < trace + 2; part++) {
    ensure(mpz_cmp_ui(mpq_denref(part), 1) == 0);
    const mpz_ptr total = pool_integers(pool, 2), count = total + 1;
    const uint64_t last = mpz_sizeinbase(mpq_numref(part), 2) / polynomial->digit_bits;
    for (uint64_t digit = 0; digit <= last; digit++) {
      if (!is_wanted(polynomial, digit)) continue;
      signed_digit(mpq_numref(part), polynomial->digit_bits, digit, count);
      mpz_add(total, total, count);
    }
    mpq_set_z(part, total);
  }
}

const char *polynomial_print(Pool *pool, const Polynomial *polynomial) {
  const char *text = pool_print(pool, "%" PRIu64, polynomial->digit_bits);
  for (const Axis *axis = polynomial->axes; axis < polynomial->axes + polynomial->axis_count; axis++)
    text = pool_print(pool, "%s:%" PRIu64 ",%" PRIu64 ",%" PRIu64, text, axis->size, axis->least, axis->most);
  return text;
}

bool polynomial_parse(const char *text, Polynomial *polynomial) {
  char *rest = NULL;
  *polynomial = (Polynomial){.digit_bits = strtoull(text, &rest, 10)};
  while (*rest == ':' && polynomial->axis_count < MOST_AXES) {
    uint64_t numbers[3] = {0};
    for (size_t i = 0; i < LENGTH(numbers) && *rest; i++) numbers[i] = strtoull(rest + 1, &rest, 10);
    if (!numbers[0] || polynomial->digit_bits < 2 || polynomial->digit_bits > MOST_BITS) return false;
    polynomial->axes[polynomial->axis_count++] = (Axis){numbers[0], numbers[1], numbers[2]};
  }
  return !*rest;
}
