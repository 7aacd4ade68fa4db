/* The amounts of the rows at one cut. An amount is one word: a whole number below 2^63, or else 2^63 plus the number of
 * a value that is kept here. It is 0 only until something has been added to it. */
#ifndef SOLVER_ENGINE_TRANSFER_AMOUNTS_H
#define SOLVER_ENGINE_TRANSFER_AMOUNTS_H

#include "solver/algebra/value.h"

typedef uint64_t Amount;

#define LARGE_AMOUNT ((Amount)1 << 63)

typedef struct {
  Pool *pool;
  bool is_real;
  VECTOR(Value *) blocks;
  size_t count, bytes;
  size_t most_bytes; /* values keep their digits' memory when they are cleared */
  Value *term;
} Amounts;

Amounts amounts_create(Pool *pool, bool is_real);
void amounts_clear(Amounts *amounts);
static inline size_t amounts_bytes(const Amounts *amounts) { return MAX(amounts->most_bytes, amounts->bytes); }

/* A small amount's value is valid until the next call. */
const Value *amounts_value(const Amounts *amounts, Amount amount);

uint64_t amounts_add_value(Amounts *amounts, Amount *sum, const Value *value, const Value *weight);

/* Adds an amount of `source` times a weight, for which null stands for 1. Returns the ticks that large amounts took. */
static inline uint64_t amounts_add(Amounts *amounts, Amount *sum, const Amounts *source, Amount added,
                                   const Value *weight) {
  if (weight || (added | *sum | (added + *sum)) >= LARGE_AMOUNT)
    return amounts_add_value(amounts, sum, amounts_value(source, added), weight);
  *sum += added;
  return 0;
}

#endif
