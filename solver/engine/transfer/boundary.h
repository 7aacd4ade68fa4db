/* The tensor at a cut, as a sparse table. A row has a key, which is a set of demands, and an amount: the total weight
 * of the assignments before the cut that leave exactly these demands. Rows with equal keys are merged. */
#ifndef SOLVER_ENGINE_TRANSFER_BOUNDARY_H
#define SOLVER_ENGINE_TRANSFER_BOUNDARY_H

#include "solver/engine/transfer/path.h"

typedef struct {
  Pool *pool;
  bool is_real;
  Words demands;       /* bit c of a key stands for demands.at[c]; a demand gets a column when a row first has it */
  uint32_t *column_of; /* for each demand, or NONE */
  uint32_t key_words;
  size_t row_count;
  Keys rows;  /* each is its amount and then its key */
  Keys slots; /* a hash table; a slot is 0, or key_of(the hash, the row plus 1) */
  /* An amount is a whole number below 2^63, or else 2^63 plus the number of one of these values. */
  VECTOR(Value *) value_blocks;
  size_t value_count, value_bytes;
  size_t most_value_bytes; /* values keep their digits' memory when the table is cleared */
  Value *term;
} Boundary;

Boundary *boundary_create(Pool *pool, uint32_t demand_count, bool is_real);
/* Removes all rows and columns, and prepares for about so many rows. */
void boundary_clear(Boundary *boundary, size_t expected_rows);
size_t boundary_bytes(const Boundary *boundary);

/* The demand's column. A new column may lengthen the keys. */
uint32_t boundary_column(Boundary *boundary, Demand demand);

static inline const uint64_t *boundary_key(const Boundary *boundary, size_t row) {
  return boundary->rows.at + row * (1 + boundary->key_words) + 1;
}

static inline bool boundary_has(const Boundary *boundary, size_t row, Demand demand) {
  const uint32_t column = boundary->column_of[demand];
  return column != NONE && boundary_key(boundary, row)[column / 64] >> column % 64 & 1;
}

/* A row's amount times a weight, which is to be added under a key. */
typedef struct {
  const uint64_t *key;
  size_t row;
  const Value *weight; /* null stands for 1 */
} Term;

enum { MOST_TERMS = 512 };

/* Adds terms whose rows are those of `source`. Returns the ticks that arithmetic on large amounts took. */
uint64_t boundary_add(Boundary *boundary, const Boundary *source, const Term *terms, size_t count);
/* Makes the only row one without demands and of amount 1. */
void boundary_start(Boundary *boundary);
/* Adds all amounts to `sum`. */
void boundary_sum(const Boundary *boundary, Value *sum);

#endif
