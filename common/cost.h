/* A model's cost: a constant, plus an amount for each of some wires that has a certain value. */
#ifndef COMMON_COST_H
#define COMMON_COST_H

#include "common/resolver.h"

typedef struct {
  Pin pin;
  mpz_srcptr amount;
} CostTerm;

typedef struct {
  mpz_ptr constant;
  VECTOR(CostTerm) terms;    /* a wire may have several */
  const uint32_t *constants; /* what cost_add_word has found out about the layout's wires, or null */
} Cost;

static inline Cost cost_create(Pool *pool) { return (Cost){.constant = pool_integers(pool, 1)}; }

/* Adds the value of a word times a factor. The value of one of the layout's sums is added term by term. */
void cost_add_word(Pool *pool, Cost *cost, const Layout *layout, Named word, mpz_srcptr factor);
/* Adds the lines of a file of costs. */
void cost_add_file(Pool *pool, Cost *cost, const Layout *layout, Input *input);

#endif
