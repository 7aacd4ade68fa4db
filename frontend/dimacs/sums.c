/* The lines of 'p cnf+' that compare a sum of literals with a bound. A repeated literal counts each time. */
#include "frontend/dimacs/dimacs.h"

#include <inttypes.h>

void dimacs_clause_to_sum(Dimacs *dimacs, Place place) {
  const uint64_t first_line = dimacs->logic->place.line;
  if (dimacs->clause_is_parity) fail_at(place, "an XOR line ends in 0, and has no bound");
  if (first_line != place.line)
    fail_at(place, "a sum stands on one line, but the literals from line %" PRIu64 " on do not end in 0", first_line);
  EACH (bit, dimacs->clause) linear_add(&dimacs->sum, text_from("1"), *bit);
}

void dimacs_term(Dimacs *dimacs, Place place, Text word) {
  const char *const star = memchr(word.at, '*', word.size);
  const Text coefficient = {word.at, (size_t)(star - word.at)};
  const int32_t literal = dimacs_integer(place, (Text){star + 1, word.size - coefficient.size - 1});
  if (!literal) fail_at(place, "expected a coefficient times a literal, but found %s", text_quote(word).text);
  dimacs_literal(dimacs, place, literal);
  linear_add(&dimacs->sum, coefficient, LAST(dimacs->clause));
}

void dimacs_close_sum(Dimacs *dimacs, Place place, Relation relation, Text bound) {
  if (!dimacs->header.has_sums) fail_at(place, "a line with a bound needs the header 'p cnf+'");
  const bool has_sign = *bound.at == '-' || *bound.at == '+';
  if (!text_to_number((Text){bound.at + has_sign, bound.size - has_sign}, &(uint64_t){0}))
    fail_at(place, "expected a whole number as the bound, but found %s", text_quote(bound).text);
  linear_require(&dimacs->sum, dimacs->logic, relation, bound);
}
