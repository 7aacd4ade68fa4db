/* Collects the terms of one linear constraint after another, from the text of their coefficients. */
#ifndef FRONTEND_LINEAR_H
#define FRONTEND_LINEAR_H

#include "common/scan.h"
#include "frontend/logic.h"

typedef enum { RELATION_AT_LEAST, RELATION_AT_MOST, RELATION_EQUAL } Relation;

/* Start with `pool` set and the rest zero. */
typedef struct {
  Pool *pool;
  VECTOR(SumTerm) terms;
  VECTOR(mpz_ptr) numbers; /* by term; they serve every constraint */
} LinearReader;

/* From ">=", "<=" or "=". */
static inline Relation relation_from(const char *text) {
  return *text == '>' ? RELATION_AT_LEAST : *text == '<' ? RELATION_AT_MOST : RELATION_EQUAL;
}

/* The numbers are decimal digits after an optional sign, which the scanner has made sure of. */
void linear_add(LinearReader *linear, Text coefficient, Bit bit);
/* Requires the sum of the terms to stand in this relation to the bound, and starts the next sum. */
void linear_require(LinearReader *linear, Logic *logic, Relation relation, Text bound);

#endif
