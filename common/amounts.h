/* Files of costs and of weights. Each line has a literal, a name or a state, and then a number: its amount. */
#ifndef COMMON_AMOUNTS_H
#define COMMON_AMOUNTS_H

#include "common/resolver.h"

typedef enum {
  AMOUNT_COST,  /* an integer */
  AMOUNT_WEIGHT /* any number that DIMACS takes as a weight */
} AmountKind;

/* Just one of `pins` and `word` is empty. */
typedef struct {
  Pins pins;      /* the amount applies if all of them hold: -7 and x2=0 give one pin, and p=11 one for each bit */
  Named word;     /* a word of several bits that stands without a value; only a cost may have one */
  mpq_ptr number; /* two parts, as in common/gaussian.h */
  Place place;
} Amount;

typedef VECTOR(Amount) Amounts;

/* The lines in their order, without comments. Several may name the same wire. They refer to the layout. */
Amounts amounts_read(Pool *pool, Input *input, const Layout *layout, AmountKind kind);

#endif
