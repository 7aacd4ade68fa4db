#include "solver/simplify/simplified_record.h"

void simplified_write(Record *record, const Simplified *simple) {
  record_put_network(record, &simple->network);
  record_put_value(record, simple->factor);
  record_put(record, simple->satisfiable);
  record_put_bits(record, simple->guess, simple->network.variable_count);
  record_put(record, simple->reconstruction.name_count);
  const Words lists[] = {simple->images, simple->names, simple->reconstruction.words};
  for (size_t i = 0; i < LENGTH(lists); i++) record_put_words(record, lists[i].at, lists[i].count);
}

Simplified simplified_read(Record *record, Pool *pool) {
  record->is_complex = true;
  Simplified simple = {.network = record_get_network(record, pool), .factor = values_create(pool, 1)};
  const uint32_t count = simple.network.variable_count;
  record_get_value(record, simple.factor);
  simple.satisfiable = record_get(record);
  simple.guess = record_get_bits(record, pool, count);
  simple.reconstruction.name_count = record_get_below(record, NONE / 2);
  simple.images = record_get_words(record, pool, UINT64_MAX);
  simple.names = record_get_words(record, pool, simple.reconstruction.name_count);
  simple.reconstruction.words = record_get_words(record, pool, UINT64_MAX);
  EACH (image, simple.images) record->is_bad |= *image < IMAGE_TRUE && literal_variable(*image) >= count;
  record->is_bad |=
      simple.factor->shift || simple.names.count > count || !reconstruction_is_sound(&simple.reconstruction);
  return simple;
}
