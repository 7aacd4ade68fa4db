/* A fraction is a number with a denominator. It stays a fraction even when that is 1, so that 1.0 / 3 does not round.
 * Likewise it stays complex when its imaginary part is 0. */
#include "frontend/circuit/fraction.h"

#include "common/gaussian.h"
#include "frontend/circuit/spelling.h"

void fraction_refuse_complex(const Circuit *circuit, const Syntax *node, Value value) {
  if (value.imaginary)
    CIRCUIT_FAIL(circuit, node, "a complex number has no order or sign; it takes +, -, *, /, == and !=");
}

/* Denominators are never changed or freed, so that copies of a value can share them. */
static mpz_srcptr keep_denominator(Circuit *circuit, const Syntax *node, mpz_srcptr denominator) {
  circuit_charge(circuit, node, 4 * (1 + mpz_size(denominator)));
  mpz_ptr kept = pool_integers(circuit->pool, 1);
  mpz_set(kept, denominator);
  return kept;
}

void fraction_check_size(const Circuit *circuit, const Syntax *node, mpz_srcptr part) {
  /* GMP's count of digits may be one too high. */
  if (mpz_sizeinbase(part, 10) > LIMIT_WEIGHT_DIGITS + 1)
    CIRCUIT_FAIL(circuit, node, "this has more digits than the limit of %d for a weight", LIMIT_WEIGHT_DIGITS);
}

Value fraction_from_rational(Circuit *circuit, const Syntax *node, mpq_srcptr rational) {
  fraction_check_size(circuit, node, mpq_numref(rational));
  fraction_check_size(circuit, node, mpq_denref(rational));
  Value value = value_from_number(circuit, node, mpq_numref(rational));
  value.denominator = keep_denominator(circuit, node, mpq_denref(rational));
  return value;
}

/* Like denominators, imaginary parts are never changed or freed. */
static void keep_imaginary(Circuit *circuit, const Syntax *node, mpq_ptr kept, mpq_srcptr part) {
  fraction_check_size(circuit, node, mpq_numref(part));
  fraction_check_size(circuit, node, mpq_denref(part));
  circuit_charge(circuit, node, 4 * (1 + mpz_size(mpq_numref(part)) + mpz_size(mpq_denref(part))));
  mpq_set(kept, part);
}

static Value fraction_from_gaussian(Circuit *circuit, const Syntax *node, mpq_srcptr number, bool is_complex) {
  Value value = fraction_from_rational(circuit, node, number);
  if (!is_complex) return value;
  mpq_ptr imaginary = pool_rationals(circuit->pool, 1);
  keep_imaginary(circuit, node, imaginary, number + 1);
  value.imaginary = imaginary;
  return value;
}

void fraction_to_gaussian(Value value, mpq_ptr number) {
  mpq_set_z(number, value.number);
  mpq_set_ui(number + 1, 0, 1);
  if (value.imaginary) mpq_set(number + 1, value.imaginary);
  if (!value.denominator) return;
  mpq_set_den(number, value.denominator);
  mpq_canonicalize(number);
}

Value fraction_evaluate_literal(Circuit *circuit, const Syntax *node) {
  const Text text = names_text(&circuit->program->names, node->name);
  text_to_gaussian(circuit->builder.pool, text, LIMIT_WEIGHT_DIGITS, circuit_place(circuit, node), circuit->rationals);
  return fraction_from_gaussian(circuit, node, circuit->rationals, text_is_complex(text));
}

Value fraction_apply(Circuit *circuit, const Syntax *node, SyntaxKind kind, Value left, Value right) {
  mpq_ptr a = circuit->rationals, b = circuit->rationals + 2;
  fraction_to_gaussian(left, a);
  fraction_to_gaussian(right, b);
  size_t limbs = 0;
  for (mpq_srcptr part = a; part < b + 2; part++)
    limbs += mpq_sgn(part) ? mpz_size(mpq_numref(part)) + mpz_size(mpq_denref(part)) : 0;
  circuit_charge(circuit, node, limbs);
  if (kind == SYNTAX_EQUAL || kind == SYNTAX_UNEQUAL)
    return value_from_integer(circuit, node, gaussian_equal(a, b) == (kind == SYNTAX_EQUAL));
  if (syntax_is_comparison(kind)) {
    fraction_refuse_complex(circuit, node, left.imaginary ? left : right);
    return value_from_integer(circuit, node, syntax_comparison_holds(kind, mpq_cmp(a, b)));
  }
  switch (kind) {
  case SYNTAX_ADD:
  case SYNTAX_SUBTRACT:
    for (size_t part = 0; part < 2; part++) (kind == SYNTAX_ADD ? mpq_add : mpq_sub)(a + part, a + part, b + part);
    break;
  case SYNTAX_MULTIPLY: gaussian_multiply(a, b); break;
  case SYNTAX_DIVIDE: gaussian_divide(a, b); break;
  default: CIRCUIT_FAIL(circuit, node, "'%s' takes no fractions", spelling_of_operator(kind));
  }
  return fraction_from_gaussian(circuit, node, a, left.imaginary || right.imaginary);
}

mpq_srcptr fraction_list_imaginary(Circuit *circuit, const Syntax *node, Values numbers) {
  mpq_ptr parts = NULL;
  for (size_t i = 0; i < numbers.count; i++) {
    if (!numbers.at[i].imaginary) continue;
    if (!parts) {
      circuit_charge(circuit, node, 4 * (uint64_t)numbers.count);
      parts = pool_rationals(circuit->pool, numbers.count);
    }
    keep_imaginary(circuit, node, parts + i, numbers.at[i].imaginary);
  }
  return parts;
}

mpz_srcptr fraction_share_denominator(Circuit *circuit, const Syntax *node, Values numbers) {
  mpz_ptr common = mpq_denref(circuit->rationals);
  bool any = false;
  mpz_set_ui(common, 1);
  EACH (number, numbers) {
    if (!number->denominator) continue;
    any = true;
    circuit_charge(circuit, node, mpz_size(common));
    mpz_lcm(common, common, number->denominator);
    fraction_check_size(circuit, node, common);
  }
  if (!any) return NULL;
  EACH (number, numbers) {
    mpz_mul(circuit->result, number->number, common);
    if (number->denominator) mpz_divexact(circuit->result, circuit->result, number->denominator);
    *number = value_from_number(circuit, node, circuit->result);
  }
  return keep_denominator(circuit, node, common);
}
