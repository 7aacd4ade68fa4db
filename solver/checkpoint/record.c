#include "solver/checkpoint/record.h"

#include "common/varint.h"

void record_put(Record *record, uint64_t number) { varint_push(record->pool, &record->bytes, number); }

void record_put_words(Record *record, const uint32_t *words, size_t count) {
  record_put(record, count);
  for (size_t i = 0; i < count; i++) record_put(record, words[i]);
}

void record_put_bits(Record *record, const uint8_t *bits, size_t count) {
  bytes_append(record->pool, &record->bytes, bits, count);
}

void record_put_integer(Record *record, mpz_srcptr integer) {
  size_t length = mpz_sgn(integer) ? mpz_sizeinbase(integer, 256) : 0;
  record_put(record, 2 * length + (mpz_sgn(integer) < 0));
  RESERVE(record->pool, record->bytes, record->bytes.count + length);
  mpz_export(record->bytes.at + record->bytes.count, &length, -1, 1, 0, 0, integer);
  record->bytes.count += length;
}

void record_put_rational(Record *record, mpq_srcptr rational) {
  record_put_integer(record, mpq_numref(rational));
  record_put_integer(record, mpq_denref(rational));
}

void record_put_text(Record *record, const char *text) {
  do record_put(record, (uint8_t)*text);
  while (*text++);
}

/* A complex number starts with the head of an integer -0, which no other number has, and its imaginary part. */
enum { COMPLEX_MARK = 1 };

static void put_parts(Record *record, const Value *value) {
  if (value_is_complex(value)) {
    record_put(record, COMPLEX_MARK);
    record_put_integer(record, value->imaginary);
  }
  record_put_integer(record, value->digits);
}

void record_put_table(Record *record, const WeightTable *table) {
  record_put_words(record, table->at, table->rank);
  for (size_t e = 0; e < table_size(table); e++)
    table->entries[e] ? record_put_integer(record, mpq_numref(table->entries[e])) : record_put(record, 0);
}

/* A network with tables starts with a number of variables that no other has, and the number of its tables. */
#define TABLES_MARK UINT32_MAX

void record_put_network(Record *record, const Network *network) {
  if (network->tables.count) record_put(record, TABLES_MARK), record_put(record, network->tables.count);
  record_put(record, network->variable_count);
  for (uint32_t i = 0; i < network->variable_count; i++) {
    const Value *pair = network_weight(network, literal_of(i, false));
    record_put(record, 2U * network->roles[i] + (pair != NULL));
    for (size_t side = 0; pair && side < 2; side++) put_parts(record, pair + side);
  }
  record_put_words(record, network->literals.at, network->literals.count);
  record_put_words(record, network->ends.at, network->ends.count);
  EACH (table, network->tables) record_put_table(record, table);
}

uint64_t record_get(Record *record) {
  uint64_t number = 0;
  for (uint32_t shift = 0; shift < 64 && record->read < record->bytes.count; shift += 7) {
    const uint8_t byte = (uint8_t)record->bytes.at[record->read++];
    number |= (uint64_t)(byte & 127) << shift;
    if (byte < 128) return number;
  }
  record->is_bad = true;
  return 0;
}

uint32_t record_get_below(Record *record, uint64_t bound) {
  const uint64_t number = record_get(record);
  record->is_bad |= number >= MIN(bound, (uint64_t)UINT32_MAX + 1);
  return record->is_bad ? 0 : (uint32_t)number;
}

Words record_get_words(Record *record, Pool *pool, uint64_t bound) {
  Words words = {0};
  const uint32_t count = record_get_below(record, record->bytes.count);
  RESERVE(pool, words, count);
  while (words.count < count) words.at[words.count++] = record_get_below(record, bound);
  return words;
}

uint8_t *record_get_bits(Record *record, Pool *pool, size_t count) {
  uint8_t *bits = NEW_RAW(pool, uint8_t, count);
  for (size_t i = 0; i < count; i++) bits[i] = (uint8_t)record_get_below(record, 2);
  return bits;
}

CubeStack record_get_cubes(Record *record, Pool *pool, uint32_t variable_count) {
  const CubeStack cubes = record_get_words(record, pool, 2 * (uint64_t)variable_count + 1);
  size_t *stamps = NEW(pool, size_t, (size_t)variable_count + 1);
  for (CubeStack left = cubes; left.count && !record->is_bad;) {
    const size_t stamp = left.count;
    record->is_bad = LAST(left) >= left.count;
    const Cube cube = record->is_bad ? (Cube){0} : cube_pop(&left);
    stamps[variable_count] = stamp;
    for (uint32_t i = 0; i < cube.count; i++) {
      record->is_bad |= stamps[literal_variable(cube.at[i])] == stamp;
      stamps[literal_variable(cube.at[i])] = stamp;
    }
  }
  pool_free(stamps);
  return cubes;
}

void record_get_integer(Record *record, mpz_ptr integer) {
  const uint64_t head = record_get(record), length = head / 2;
  record->is_bad |= length > record->bytes.count - record->read;
  if (record->is_bad) return;
  mpz_import(integer, length, -1, 1, 0, 0, record->bytes.at + record->read);
  record->read += length;
  if (head % 2) mpz_neg(integer, integer);
}

void record_put_value(Record *record, const Value *value) {
  put_parts(record, value);
  record_put(record, (uint64_t)value->shift);
}

void record_get_rational(Record *record, mpq_ptr rational) {
  record_get_integer(record, mpq_numref(rational));
  record_get_integer(record, mpq_denref(rational));
  record->is_bad |= mpz_sgn(mpq_denref(rational)) <= 0;
}

const char *record_get_text(Record *record, Pool *pool) {
  Bytes text = {0};
  do PUSH(pool, text, (char)record_get_below(record, 128));
  while (LAST(text));
  return text.at;
}

static void get_parts(Record *record, Value *value) {
  value_set_small(value, 0);
  if (record->is_complex && record->read < record->bytes.count && record->bytes.at[record->read] == COMPLEX_MARK) {
    record->read++;
    record_get_integer(record, value->imaginary);
  }
  record_get_integer(record, value->digits);
}

WeightTable record_get_table(Record *record, Pool *pool, uint32_t variable_count) {
  const Words at = record_get_words(record, pool, variable_count);
  for (size_t i = 1; i < at.count; i++) record->is_bad |= at.at[i] <= at.at[i - 1];
  record->is_bad |= !at.count || at.count > TABLE_RANK || (size_t)1 << at.count > record->bytes.count - record->read;
  const WeightTable table = table_create(pool, at.at, record->is_bad ? 0 : (uint32_t)at.count);
  mpq_ptr numbers = NULL;
  for (size_t e = 0, left = 0; e < table_size(&table); e++) {
    if (!left) numbers = pool_rationals(pool, left = MIN(table_size(&table) - e, (size_t)64));
    record_get_integer(record, mpq_numref(numbers));
    record->is_bad |= mpq_sgn(numbers) < 0;
    if (mpq_sgn(numbers)) table.entries[e] = numbers++, left--;
  }
  return table;
}

Network record_get_network(Record *record, Pool *pool) {
  const size_t start = record->read;
  const uint32_t tables = record_get(record) == TABLES_MARK ? record_get_below(record, record->bytes.count) : 0;
  if (!tables) record->read = start;
  Network network = network_create(pool, record_get_below(record, record->bytes.count));
  const size_t count = network.variable_count;
  Value *pairs = NULL;
  for (size_t i = 0; i < count; i++) {
    const uint32_t head = record_get_below(record, 2 * ROLE_EXISTENTIAL + 2);
    network.roles[i] = (uint8_t)(head / 2);
    if (head % 2 == 0) continue;
    if (!pairs) pairs = values_create(pool, 2 * count), network.weights = NEW(pool, const Value *, count);
    for (size_t side = 0; side < 2; side++) get_parts(record, pairs + 2 * i + side);
    network.weights[i] = pairs + 2 * i;
  }
  network.literals = record_get_words(record, pool, 2 * count);
  network.ends = record_get_words(record, pool, network.literals.count + 1);
  for (size_t c = 0; c < network.ends.count; c++)
    record->is_bad |= network.ends.at[c] <= (c ? network.ends.at[c - 1] : 0);
  record->is_bad |= network.literals.count != (network.ends.count ? LAST(network.ends) : 0);
  while (network.tables.count < tables && !record->is_bad)
    PUSH(pool, network.tables, record_get_table(record, pool, network.variable_count));
  return network;
}

void record_get_value(Record *record, Value *value) {
  get_parts(record, value);
  const uint64_t shift = record_get(record);
  record->is_bad |= shift > record->most_bits;
  value->shift = record->is_bad ? 0 : (int64_t)shift;
}

uint32_t *record_get_order(Record *record, Pool *pool, uint32_t count) {
  const Words order = record_get_distinct(record, pool, count);
  record->is_bad |= order.count != count;
  return record->is_bad ? NULL : order.at;
}

Words record_get_distinct(Record *record, Pool *pool, uint32_t bound) {
  const Words words = record_get_words(record, pool, bound);
  bool *is_seen = NEW(pool, bool, (size_t)bound + 1);
  EACH (word, words) {
    record->is_bad |= is_seen[*word];
    is_seen[*word] = true;
  }
  pool_free(is_seen);
  return words;
}
