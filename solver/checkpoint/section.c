#include "solver/checkpoint/section.h"

#include "common/varint.h"

#include <inttypes.h>
#include <string.h>
#include <xxhash.h>

/* Part of every section's identity. A record whose form changes takes a new name, so that older ones stay readable. */
enum { RECORD_FORMS = 1, NAME_SIZE = 64 };

struct Section {
  Checkpoint *checkpoint;
  uint64_t hash, most_bits;
};

Section *section_open(Pool *pool, Checkpoint *checkpoint, const Network *network, const char *purpose,
                      const Record *detail) {
  if (!checkpoint) return NULL;
  Section *section = NEW(pool, Section, 1);
  Record own = {.pool = pool_open(pool)}, stored;
  record_put(&own, RECORD_FORMS);
  for (size_t i = 0; i <= strlen(purpose); i++) record_put(&own, (uint8_t)purpose[i]);
  record_put_network(&own, network);
  if (detail)
    EACH (byte, detail->bytes) PUSH(own.pool, own.bytes, *byte);
  *section = (Section){checkpoint, XXH3_64bits(own.bytes.at, own.bytes.count), network_bound_bits(network) + 64};
  for (;; section->hash++) {
    if (!section_load(section, own.pool, "network", &stored)) {
      section_save(section, "network", &own);
      break;
    }
    if (stored.bytes.count == own.bytes.count && !memcmp(stored.bytes.at, own.bytes.at, own.bytes.count)) break;
  }
  pool_close(own.pool);
  return section;
}

static const char *full_name(const Section *section, const char *name, char text[NAME_SIZE]) {
  (void)snprintf(text, NAME_SIZE, "%016" PRIx64 "-%s", section->hash, name);
  return text;
}

bool section_load(const Section *section, Pool *pool, const char *name, Record *record) {
  char text[NAME_SIZE];
  *record = (Record){.pool = pool, .most_bits = section ? section->most_bits : 0};
  return section && checkpoint_load(section->checkpoint, pool, full_name(section, name, text), &record->bytes);
}

void section_save(const Section *section, const char *name, const Record *record) {
  char text[NAME_SIZE];
  if (section) checkpoint_save(section->checkpoint, full_name(section, name, text), record->bytes);
}

void record_put(Record *record, uint64_t number) { varint_push(record->pool, &record->bytes, number); }

void record_put_words(Record *record, const uint32_t *words, size_t count) {
  record_put(record, count);
  for (size_t i = 0; i < count; i++) record_put(record, words[i]);
}

void record_put_integer(Record *record, mpz_srcptr integer) {
  size_t length = mpz_sgn(integer) ? mpz_sizeinbase(integer, 256) : 0;
  record_put(record, 2 * length + (mpz_sgn(integer) < 0));
  RESERVE(record->pool, record->bytes, record->bytes.count + length);
  mpz_export(record->bytes.at + record->bytes.count, &length, -1, 1, 0, 0, integer);
  record->bytes.count += length;
}

void record_put_network(Record *record, const Network *network) {
  record_put(record, network->variable_count);
  for (uint32_t i = 0; i < network->variable_count; i++) {
    const mpz_srcptr pair = network_weight(network, literal_of(i, false));
    record_put(record, 2U * network->roles[i] + (pair != NULL));
    for (size_t side = 0; pair && side < 2; side++) record_put_integer(record, pair + side);
  }
  record_put_words(record, network->literals.at, network->literals.count);
  record_put_words(record, network->ends.at, network->ends.count);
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
  record_put_integer(record, value->digits);
  record_put(record, value->shift);
}

void record_get_value(Record *record, Value *value) {
  record_get_integer(record, value->digits);
  const uint64_t shift = record_get(record);
  record->is_bad |= shift > record->most_bits;
  value->shift = record->is_bad ? 0 : shift;
}
