/* Sums in the logic form. Each becomes one of the layout's adders, and a bound becomes fixed bits of its result. */
#include "frontend/logic.h"

#include "common/integers.h"
#include "common/limits.h"
#include "common/sort.h"

/* A constant plus terms, of which each is a different plain node. */
typedef struct {
  SumTerms terms;
  mpz_ptr constant, least, most; /* the last two are the ends of its range */
} Linear;

static Linear normalise(Pool *pool, const SumTerm *terms, size_t count) {
  const mpz_ptr numbers = pool_integers(pool, count + 3);
  Linear linear = {.constant = numbers + count, numbers + count + 1, numbers + count + 2};
  uint64_t *const keys = NEW_RAW(pool, uint64_t, count);
  for (uint32_t i = 0; i < count; i++) keys[i] = key_of(bit_node(terms[i].at), i);
  keys_sort(keys, count);
  for (size_t i = 0, first = 0; i < count; i++) {
    const SumTerm term = terms[(uint32_t)keys[i]];
    if (term.at & 1) mpz_add(linear.constant, linear.constant, term.coefficient);
    (term.at & 1 ? mpz_sub : mpz_add)(numbers + first, numbers + first, term.coefficient);
    if (i + 1 < count && keys[i + 1] >> 32 == bit_node(term.at)) continue;
    if (!bit_is_constant(term.at) && mpz_sgn(numbers + first))
      PUSH(pool, linear.terms, (SumTerm){term.at & ~1U, numbers + first});
    first = i + 1;
  }
  EACH (term, linear.terms) {
    const mpz_ptr end = mpz_sgn(term->coefficient) < 0 ? linear.least : linear.most;
    mpz_add(end, end, term->coefficient);
  }
  mpz_add(linear.least, linear.least, linear.constant);
  mpz_add(linear.most, linear.most, linear.constant);
  return linear;
}

/* Adds an adder for the sum minus `origin`, and returns the values of its result's bits, which are all free so far. */
static char *add_adder(Logic *logic, Linear linear, mpz_srcptr origin, size_t width) {
  if (width > LIMIT_WORD_BITS) fail_at(logic->place, "a sum has more bits than the limit of %d", LIMIT_WORD_BITS);
  if ((logic->sum_area += width * (linear.terms.count + 1)) > LIMIT_SUM_AREA)
    fail_at(logic->place, "the sums' terms times their bits are more than the limit of %d", LIMIT_SUM_AREA);
  mpz_sub(linear.constant, linear.constant, origin);
  char *const result = memset(NEW(logic->pool, char, width + 1), '*', width);
  PUSH(logic->pool, logic->sums,
       (LogicSum){sum_copy(logic->pool, &(Sum){linear.terms, .constant = linear.constant}), .result = result});
  mpz_add(linear.constant, linear.constant, origin);
  return result;
}

/* The sum minus a number within its range fits in `width` bits and a sign. It is 0 just when those bits are. */
void logic_require_sum(Logic *logic, const SumTerm *terms, size_t count, mpz_srcptr least, mpz_srcptr most) {
  Pool *const scratch = pool_open(logic->pool);
  const Linear linear = normalise(scratch, terms, count);
  const mpz_ptr number = pool_integers(scratch, 1);
  mpz_sub(number, linear.most, linear.least);
  const size_t width = mpz_sizeinbase(number, 2);
  if (!least || mpz_cmp(least, linear.least) < 0) least = linear.least;
  if (!most || mpz_cmp(most, linear.most) > 0) most = linear.most;
  mpz_add_ui(number, most, 1);
  if (mpz_cmp(least, most) > 0) {
    logic_require(logic, BIT_FALSE);
  } else if (linear.terms.count && mpz_cmp(least, most) == 0) {
    memset(add_adder(logic, linear, least, width), '0', width);
  } else {
    if (mpz_cmp(least, linear.least) > 0) add_adder(logic, linear, least, width + 1)[width] = '0';
    if (mpz_cmp(most, linear.most) < 0) add_adder(logic, linear, number, width + 1)[width] = '1';
  }
  pool_close(scratch);
}

void logic_add_sum_signal(Logic *logic, const char *name, const SumTerm *terms, size_t count, mpz_srcptr constant) {
  Pool *const scratch = pool_open(logic->pool);
  const Linear linear = normalise(scratch, terms, count);
  const mpz_ptr origin = pool_integers(scratch, 1);
  mpz_neg(origin, constant);
  mpz_add(linear.least, linear.least, constant);
  mpz_add(linear.most, linear.most, constant);
  const bool is_signed = mpz_sgn(linear.least) < 0;
  const size_t width = MAX(MAX(integer_width(linear.least, is_signed), integer_width(linear.most, is_signed)), 1);
  add_adder(logic, linear, origin, width);
  logic_add_signal(logic, name, true, NEW(scratch, Bit, width), width);
  LAST(logic->signals).is_signed = is_signed;
  LAST(logic->sums).signal = (uint32_t)logic->signals.count;
  pool_close(scratch);
}

void logic_widen_sum_signal(Logic *logic, size_t width) {
  Signal *const signal = &LAST(logic->signals);
  ensure(LAST(logic->sums).signal == logic->signals.count && signal->wires.count <= width);
  LAST(logic->sums).has_sign = signal->is_signed;
  while (signal->wires.count < width) PUSH(logic->pool, signal->wires, BIT_FALSE);
}
