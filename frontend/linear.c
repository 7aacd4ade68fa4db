#include "frontend/linear.h"

#include "common/integers.h"

/* Reads into the number of the next term. */
static mpz_srcptr read_number(LinearReader *linear, Text text) {
  if (linear->numbers.count == linear->terms.count) PUSH(linear->pool, linear->numbers, pool_integers(linear->pool, 1));
  mpz_ptr number = linear->numbers.at[linear->terms.count];
  const bool has_plus = *text.at == '+';
  ensure(integer_parse(linear->pool, (Text){text.at + has_plus, text.size - has_plus}, number));
  return number;
}

void linear_add(LinearReader *linear, Text coefficient, Bit bit) {
  const SumTerm term = {bit, read_number(linear, coefficient)};
  PUSH(linear->pool, linear->terms, term);
}

void linear_require(LinearReader *linear, Logic *logic, Relation relation, Text bound) {
  const mpz_srcptr number = read_number(linear, bound);
  logic_require_sum(logic, linear->terms.at, linear->terms.count, relation == RELATION_AT_MOST ? NULL : number,
                    relation == RELATION_AT_LEAST ? NULL : number);
  linear->terms.count = 0;
}
