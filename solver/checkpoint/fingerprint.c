/* Describes a layout as bytes. Every list is preceded by its length, so different layouts get different bytes. */
#include "solver/checkpoint/fingerprint.h"

#include "common/varint.h"

#include <string.h>
#include <xxhash.h>

Fingerprint fingerprint_of(const void *bytes, size_t size) {
  XXH128_canonical_t canonical;
  XXH128_canonicalFromHash(&canonical, XXH3_128bits(bytes, size));
  Fingerprint digest;
  memcpy(digest.bytes, canonical.digest, sizeof digest.bytes);
  return digest;
}

static void put_rational(Pool *pool, Bytes *bytes, mpq_srcptr number) {
  const size_t most = mpz_sizeinbase(mpq_numref(number), 16) + mpz_sizeinbase(mpq_denref(number), 16) + 3;
  RESERVE(pool, *bytes, bytes->count + most);
  bytes->count += strlen(mpq_get_str(bytes->at + bytes->count, 16, number)) + 1;
}

static void put_integer(Pool *pool, Bytes *bytes, mpz_srcptr number) {
  RESERVE(pool, *bytes, bytes->count + mpz_sizeinbase(number, 16) + 2);
  bytes->count += strlen(mpz_get_str(bytes->at + bytes->count, 16, number)) + 1;
}

/* They start with a letter that is no digit of a multiplier. */
static void put_imaginary_parts(Pool *pool, Bytes *bytes, const Layout *layout) {
  PUSH(pool, *bytes, 'i');
  EACH (weight, layout->weights) {
    varint_push(pool, bytes, weight->imaginary != NULL);
    for (size_t value = 0; weight->imaginary && value < 2; value++)
      put_rational(pool, bytes, weight->imaginary + value);
  }
  if (layout->multiplier) put_rational(pool, bytes, layout->multiplier + 1);
}

static void put_sum(Pool *pool, Bytes *bytes, const Sum *sum) {
  PUSH(pool, *bytes, '+');
  put_integer(pool, bytes, sum->constant);
  varint_push(pool, bytes, sum->targets.count);
  EACH (wire, sum->targets) varint_push(pool, bytes, *wire);
  varint_push(pool, bytes, sum->terms.count);
  EACH (term, sum->terms) {
    varint_push(pool, bytes, term->at);
    put_integer(pool, bytes, term->coefficient);
  }
}

static void put_table(Pool *pool, Bytes *bytes, const WeightTable *table) {
  PUSH(pool, *bytes, 'x');
  varint_push(pool, bytes, table->rank);
  for (uint32_t i = 0; i < table->rank; i++) varint_push(pool, bytes, table->at[i]);
  for (size_t e = 0; e < table_size(table); e++)
    table->entries[e] ? put_integer(pool, bytes, mpq_numref(table->entries[e])) : PUSH(pool, *bytes, '\0');
  pool_poll(pool);
}

void layout_describe(Pool *pool, const Layout *layout, Bytes *description) {
  const uint64_t sizes[] = {layout->rows,       layout->columns,     layout->task,
                            layout->runs.count, layout->shown.count, layout->weights.count};
  for (size_t i = 0; i < LENGTH(sizes); i++) varint_push(pool, description, sizes[i]);
  bytes_append(pool, description, layout->input, layout_wires(layout));
  bytes_append(pool, description, layout->output, layout_wires(layout));
  for (size_t i = 0; i < layout->runs.count; i++) {
    const Run run = layout->runs.at[i];
    if (i % 65536 == 0) pool_poll(pool);
    varint_push(pool, description, run.column);
    varint_push(pool, description, run.row);
    varint_push(pool, description, (uint64_t)run.length << 3 | run.kind);
  }
  EACH (wire, layout->shown) varint_push(pool, description, *wire);
  EACH (weight, layout->weights) {
    varint_push(pool, description, weight->wire);
    put_rational(pool, description, weight->of);
    put_rational(pool, description, weight->of + 1);
  }
  if (layout->multiplier) put_rational(pool, description, layout->multiplier);
  if (layout->is_complex) put_imaginary_parts(pool, description, layout);
  EACH (sum, layout->sums) put_sum(pool, description, sum);
  EACH (table, layout->tables) put_table(pool, description, table);
}
