#include "frontend/uai/tally.h"

#include "common/limits.h"

void tally_states(Tally *tally, Place place, uint32_t states) {
  if ((tally->states += states) > LIMIT_ALL_STATES)
    fail_at(place, "the variables have more states together than the limit of %d", LIMIT_ALL_STATES);
}

static void add_digits(Tally *tally, Place place, size_t digits) {
  enum { DIGITS_BETWEEN_POLLS = 1 << 14 };
  if (tally->digits % DIGITS_BETWEEN_POLLS + digits >= DIGITS_BETWEEN_POLLS) pool_poll(tally->pool);
  if ((tally->digits += digits) > LIMIT_ALL_WEIGHT_DIGITS)
    fail_at(place, "the entries have more digits together than the limit of %d", LIMIT_ALL_WEIGHT_DIGITS);
}

uint32_t tally_widen(Place place, uint32_t entries, uint32_t states) {
  if ((uint64_t)entries * states > LIMIT_TABLE_ENTRIES)
    fail_at(place, "this table has more entries than the limit of %d", LIMIT_TABLE_ENTRIES);
  return entries * states;
}

mpq_ptr tally_room(Tally *tally, size_t wanted) {
  if (wanted > tally->room) {
    pool_free(tally->numbers);
    tally->room = MAX(wanted, tally->room + tally->room / 2);
    tally->numbers = pool_rationals(tally->pool, tally->room);
  }
  return tally->numbers;
}

size_t tally_entry(Tally *tally, Place place, Text word, bool is_probability, mpq_ptr entry) {
  const size_t digits = text_to_rational(tally->pool, word, LIMIT_WEIGHT_DIGITS, place, entry);
  add_digits(tally, place, digits);
  if (is_probability && mpq_sgn(entry) < 0)
    fail_at(place, "the probability %s is negative; logarithms are not read", text_quote(word).text);
  return digits;
}
