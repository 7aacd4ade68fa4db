/* Exact fractions, which serve as weights. A fraction is a number with a denominator, and stays one even when that is
 * 1, so that 1.0 / 3 does not round. */
#include "frontend/circuit/circuit.h"

void fraction_refuse(const Circuit *circuit, const Syntax *node, Value value) {
  if (value.denominator)
    CIRCUIT_FAIL(circuit, node, "a fraction is used where a whole number or a word is needed; it can only be a weight");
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

void fraction_to_rational(Value value, mpq_ptr rational) {
  mpq_set_z(rational, value.number);
  if (!value.denominator) return;
  mpq_set_den(rational, value.denominator);
  mpq_canonicalize(rational);
}

Value fraction_evaluate_literal(Circuit *circuit, const Syntax *node) {
  const Text text = names_text(&circuit->program->names, node->name);
  text_to_rational(circuit->builder.pool, text, LIMIT_WEIGHT_DIGITS, circuit_place(circuit, node), circuit->rationals);
  return fraction_from_rational(circuit, node, circuit->rationals);
}

Value fraction_apply(Circuit *circuit, const Syntax *node, SyntaxKind kind, Value left, Value right) {
  mpq_ptr a = circuit->rationals, b = circuit->rationals + 1;
  fraction_to_rational(left, a);
  fraction_to_rational(right, b);
  circuit_charge(circuit, node,
                 mpz_size(mpq_numref(a)) + mpz_size(mpq_denref(a)) + mpz_size(mpq_numref(b)) + mpz_size(mpq_denref(b)));
  if (syntax_is_comparison(kind)) return value_from_integer(circuit, node, operator_compares(kind, mpq_cmp(a, b)));
  switch (kind) {
  case SYNTAX_ADD: mpq_add(a, a, b); break;
  case SYNTAX_SUBTRACT: mpq_sub(a, a, b); break;
  case SYNTAX_MULTIPLY: mpq_mul(a, a, b); break;
  case SYNTAX_DIVIDE: mpq_div(a, a, b); break;
  default: CIRCUIT_FAIL(circuit, node, "'%s' takes no fractions", spelling_of_operator(kind));
  }
  return fraction_from_rational(circuit, node, a);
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
