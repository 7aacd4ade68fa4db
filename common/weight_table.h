/* A table of weights over several bits. Each model is multiplied by the entry that its bits select, and an entry of 0
 * rules the model out. */
#ifndef COMMON_WEIGHT_TABLE_H
#define COMMON_WEIGHT_TABLE_H

#include "common/vector.h"

enum { TABLE_RANK = 25 }; /* the most bits of a table */

/* In a layout and in a network the entries are natural numbers, so none cancels another. Tables may share them, so none
 * is ever changed. */
typedef struct {
  uint32_t rank;
  uint32_t *at;        /* the bits, all different: input wires, input nodes or variables */
  mpq_srcptr *entries; /* in entry e, at[i] has the value of bit i of e; null stands for 0 */
} WeightTable;

typedef VECTOR(WeightTable) WeightTables;

static inline size_t table_size(const WeightTable *table) { return (size_t)1 << table->rank; }
static inline bool entries_equal(mpq_srcptr a, mpq_srcptr b) { return a == b || (a && b && mpq_equal(a, b)); }

/* A table of zeros, with a copy of the bits. */
WeightTable table_create(Pool *pool, const uint32_t *at, uint32_t rank);
/* A table of natural numbers, in a copy that shares nothing with it. */
WeightTable table_copy(Pool *pool, const WeightTable *table);
/* The same bits, with 1 for each entry that is not 0. */
WeightTable table_support(Pool *pool, const WeightTable *table);
/* Each entry is below 2^bits. */
uint64_t table_bound_bits(const WeightTable *table);

/* A literal is twice a bit's number, plus 1 if it is negated. These two stand for the constants. */
enum { TABLE_TRUE = UINT32_MAX - 3, TABLE_FALSE };

/* The table that results if literals[i] takes the place of bit i. Its bits ascend, and it shares the entries. */
WeightTable table_substitute(Pool *pool, const WeightTable *table, const uint32_t *literals);

/* Where a lowered table goes. */
typedef struct {
  void *context;
  uint32_t (*add_bit)(void *context);
  void (*add_clause)(void *context, const uint32_t *literals, size_t count);
  /* For a new bit. A null weight stands for 1. */
  void (*add_weight)(void *context, uint32_t bit, mpq_srcptr if_false, mpq_srcptr if_true);
} TableSink;

/* table_lowering.c: writes the table as clauses and new weighted bits, which its own bits determine. `is_spare` is
 * null, or marks the entries that other clauses rule out. */
void table_lower(Pool *pool, const WeightTable *table, const bool *is_spare, TableSink sink);

#endif
