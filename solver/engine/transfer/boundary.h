/* The tensor at a cut, as a sparse table. A row has a key, which is a set of demands, and an amount: the total weight
 * of the assignments before the cut that leave exactly these demands. Rows with equal keys are merged. A row whose
 * amount is still 0 is not carried on. */
#ifndef SOLVER_ENGINE_TRANSFER_BOUNDARY_H
#define SOLVER_ENGINE_TRANSFER_BOUNDARY_H

#include "solver/engine/transfer/amounts.h"
#include "solver/engine/transfer/path.h"
#include "solver/engine/transfer/slots.h"

typedef struct {
  Pool *pool;
  Words demands;       /* bit c of a key stands for demands.at[c]; a demand gets a column when a row first has it */
  uint32_t *column_of; /* for each demand, or NONE */
  uint32_t key_words;
  size_t row_count;
  Keys rows; /* each is its amount and then its key */
  Slots slots;
} Boundary;

Boundary boundary_create(Pool *pool, uint32_t demand_count);
/* Removes all rows and columns, and prepares for about so many rows. */
void boundary_clear(Boundary *boundary, size_t expected_rows);
/* Makes the only row one without demands and of amount 1. */
void boundary_start(Boundary *boundary);

static inline size_t boundary_bytes(const Boundary *boundary) {
  return (boundary->rows.room + boundary->slots.room) * sizeof(uint64_t);
}

/* The demand's column. A new column may lengthen the keys. */
uint32_t boundary_column(Boundary *boundary, Demand demand);

static inline Amount *boundary_amount(const Boundary *boundary, size_t row) {
  return boundary->rows.at + row * (1 + boundary->key_words);
}

static inline const uint64_t *boundary_key(const Boundary *boundary, size_t row) {
  return boundary_amount(boundary, row) + 1;
}

static inline bool boundary_has(const Boundary *boundary, size_t row, Demand demand) {
  const uint32_t column = boundary->column_of[demand];
  return column != NONE && boundary_key(boundary, row)[column / 64] >> column % 64 & 1;
}

/* A step across a variable: where the literal holds, a row before the variable leads to a row after it. */
typedef struct {
  uint32_t from, to;
  Literal literal;
} Transition;

enum { MOST_TRANSITIONS = 512 };

typedef struct {
  Transition at[MOST_TRANSITIONS];
  uint32_t count;
} Transitions;

/* Sets each transition's `to` to the row with its key, which is added if it is new. The keys lie end to end. */
void boundary_find_rows(Boundary *boundary, const uint64_t *keys, Transitions *transitions);

#endif
