/* Makes, copies and restricts tables of weights. */
#include "common/weight_table.h"

#include "common/sort.h"

#include <assert.h>

static const mp_limb_t LIMB_ONE = 1;
static const mpq_t ONE = {{{0, 1, (mp_limb_t *)&LIMB_ONE}, {0, 1, (mp_limb_t *)&LIMB_ONE}}};

WeightTable table_create(Pool *pool, const uint32_t *at, uint32_t rank) {
  assert(rank <= TABLE_RANK);
  return (WeightTable){rank, COPY(pool, uint32_t, at, rank), NEW(pool, mpq_srcptr, (size_t)1 << rank)};
}

/* The copies are read-only numbers over one block of limbs, which spares an allocation for each. */
WeightTable table_copy(Pool *pool, const WeightTable *table) {
  const WeightTable copy = table_create(pool, table->at, table->rank);
  size_t count = 0, length = 0;
  for (size_t e = 0; e < table_size(table); e++)
    if (table->entries[e]) count++, length += mpz_size(mpq_numref(table->entries[e]));
  mpq_ptr number = pool_raw(pool, count, sizeof *number);
  mp_limb_t *limbs = NEW_RAW(pool, mp_limb_t, length);
  for (size_t e = 0; e < table_size(table); e++) {
    if (!table->entries[e]) continue;
    const mpz_srcptr given = mpq_numref(table->entries[e]);
    mpz_roinit_n(mpq_numref(number), memcpy(limbs, mpz_limbs_read(given), mpz_size(given) * sizeof *limbs),
                 (mp_size_t)mpz_size(given));
    mpz_roinit_n(mpq_denref(number), &LIMB_ONE, 1);
    limbs += mpz_size(given);
    copy.entries[e] = number++;
  }
  pool_poll(pool);
  return copy;
}

WeightTable table_support(Pool *pool, const WeightTable *table) {
  const WeightTable support = table_create(pool, table->at, table->rank);
  for (size_t e = 0; e < table_size(table); e++) support.entries[e] = table->entries[e] ? ONE : NULL;
  return support;
}

uint64_t table_bound_bits(const WeightTable *table) {
  mpz_srcptr largest = mpq_numref(ONE);
  for (size_t e = 0; e < table_size(table); e++)
    if (table->entries[e] && mpz_cmp(mpq_numref(table->entries[e]), largest) > 0)
      largest = mpq_numref(table->entries[e]);
  return mpz_sizeinbase(largest, 2);
}

/* It goes through the new entries in Gray code order, so that each step flips the old bits of one new bit. */
WeightTable table_substitute(Pool *pool, const WeightTable *table, const uint32_t *literals) {
  uint64_t keys[TABLE_RANK];
  uint32_t at[TABLE_RANK], flips[TABLE_RANK] = {0}, rank = 0, old = 0;
  for (uint32_t i = 0; i < table->rank; i++) keys[i] = key_of(literals[i], i);
  keys_sort(keys, table->rank);
  for (uint32_t k = 0; k < table->rank; k++) {
    const uint32_t i = (uint32_t)keys[k], literal = literals[i];
    old |= (literal < TABLE_TRUE ? literal & 1 : literal == TABLE_TRUE) << i;
    if (literal >= TABLE_TRUE) continue;
    if (!rank || at[rank - 1] != literal / 2) at[rank++] = literal / 2;
    flips[rank - 1] |= 1U << i;
  }
  const WeightTable result = table_create(pool, at, rank);
  for (uint32_t step = 1, gray = 0;; step++) {
    result.entries[gray] = table->entries[old];
    if (step >> rank) return result;
    gray ^= step & -step;
    old ^= flips[__builtin_ctz(step)];
  }
}
