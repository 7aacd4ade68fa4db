/* Exact fractions, real or complex, which serve as weights. */
#ifndef FRONTEND_CIRCUIT_FRACTION_H
#define FRONTEND_CIRCUIT_FRACTION_H

#include "frontend/circuit/value.h"

Value fraction_evaluate_literal(Circuit *circuit, const Syntax *node);
Value fraction_from_rational(Circuit *circuit, const Syntax *node, mpq_srcptr rational);
/* These two take whole numbers too. The first sets two rationals, as in common/gaussian.h. */
void fraction_to_gaussian(Value value, mpq_ptr number);
Value fraction_apply(Circuit *circuit, const Syntax *node, SyntaxKind kind, Value left, Value right);
/* Replaces numbers by their numerators over one denominator, and returns that; or null, if none is a fraction. */
mpz_srcptr fraction_share_denominator(Circuit *circuit, const Syntax *node, Values numbers);
/* The imaginary parts of the numbers; or null, if none is complex. */
mpq_srcptr fraction_list_imaginary(Circuit *circuit, const Syntax *node, Values numbers);
/* Fails on a complex number, which has no order. */
void fraction_refuse_complex(const Circuit *circuit, const Syntax *node, Value value);
/* Checks a numerator or a denominator against the limit. */
void fraction_check_size(const Circuit *circuit, const Syntax *node, mpz_srcptr part);

#endif
