#include "solver/algebra/semiring.h"

#include "common/limits.h"
#include "common/varint.h"

void element_resize(Element *element, size_t count) {
  if (count > 2 * (size_t)LIMIT_HISTOGRAM_COSTS)
    fail(STATUS_MEMORY, "the cost has more values than the limit of %d for a histogram; its moments need none",
         LIMIT_HISTOGRAM_COSTS);
  if (count > element->room) {
    const size_t room = MAX(count, 2 * element->room);
    Value *wider = values_create(element->pool, room);
    for (size_t i = 0; i < element->count; i++) value_swap(wider + i, element->at + i);
    values_free(element->at);
    element->at = wider;
    element->room = room;
  }
  element->count = count;
}

static void set_or_one(Value *value, const Value *given) {
  given ? value_set(value, given) : value_set_small(value, 1);
}

void element_set(Semiring semiring, Element *element, mpz_srcptr cost, const Value *weight) {
  element_resize(element, semiring == SEMIRING_MOMENTS ? 3 : 2);
  Value *at = element->at;
  value_set_small(at, 0);
  if (cost) mpz_set(at->digits, cost);
  set_or_one(at + 1, weight);
  if (semiring == SEMIRING_HEAVIEST) value_set(at, at + 1);
  if (semiring != SEMIRING_MOMENTS) return;
  value_set(at + 2, at);
  value_swap(at, at + 1);
  value_multiply(at + 1, at);
  value_multiply(at + 2, at + 1);
}

/* Merges from the top down, within `sum`, and then closes the gaps that equal costs and totals of 0 have left. */
static void add_histograms(Element *sum, const Element *other) {
  size_t own = sum->count, rest = other->count, place = own + rest, kept = 0;
  element_resize(sum, place);
  while (rest) {
    const int order = own ? mpz_cmp(sum->at[own - 2].digits, other->at[rest - 2].digits) : -1;
    Value *from = order >= 0 ? sum->at + (own -= 2) : other->at + (rest -= 2);
    if (!order) value_add(from + 1, other->at + (rest -= 2) + 1);
    place -= 2;
    for (size_t i = 0; i < 2; i++) value_swap(sum->at + place + i, from + i);
  }
  for (kept = own; place < sum->count; place += 2)
    for (size_t i = 0; i < 2 && !value_is_zero(sum->at + place + 1); i++)
      value_swap(sum->at + kept++, sum->at + place + i);
  sum->count = kept;
}

bool element_add(Semiring semiring, Element *element, Element *other) {
  if (!other->count) return false;
  const int order = element->count ? mpz_cmp(other->at->digits, element->at->digits) : 0;
  if (!element->count || (semiring == SEMIRING_CHEAPEST && order < 0) || (semiring == SEMIRING_HEAVIEST && order > 0)) {
    element_swap(element, other);
    return true;
  }
  if (semiring == SEMIRING_HISTOGRAM) add_histograms(element, other);
  for (size_t i = 0; semiring == SEMIRING_MOMENTS && i < 3; i++) value_add(element->at + i, other->at + i);
  if (semiring <= SEMIRING_HEAVIEST && !order) value_add(element->at + 1, other->at + 1);
  return false;
}

void histogram_from_digits(Element *histogram, Digits digits, const Value *number) {
  Value *total = values_create(histogram->pool, 1);
  histogram->count = 0;
  for (uint64_t place = 0; place < digits.digits; place++) {
    signed_digit(number->digits, digits.bits, place, total->digits);
    signed_digit(number->imaginary, digits.bits, place, total->imaginary);
    if (value_is_zero(total)) continue;
    element_resize(histogram, histogram->count + 2);
    Value *cost = histogram->at + histogram->count - 2;
    value_set_small(cost, 0);
    mpz_set(cost->digits, digits.least);
    mpz_addmul_ui(cost->digits, digits.step, place);
    value_set(cost + 1, total);
  }
  values_free(total);
}

static uint64_t cost_gap(const Value *low, const Value *high, mpz_ptr room) {
  mpz_sub(room, high->digits, low->digits);
  return mpz_fits_uint_p(room) ? mpz_get_ui(room) : UINT32_MAX;
}

/* The reverse of histogram_from_digits, for `count` costs from `at` on, with a step of 1. It uses a value for each
 * level. */
static void write_digits(const Value *at, size_t count, uint64_t bits, Value *number) {
  if (count == 1) {
    value_set(number, at + 1);
    return;
  }
  const Value *middle = at + count / 2 * 2;
  write_digits(middle, count - count / 2, bits, number);
  value_double(number, bits * cost_gap(at, middle, number[1].digits));
  write_digits(at, count / 2, bits, number + 1);
  value_add(number, number + 1);
}

static uint64_t longest_total(const Element *histogram) {
  uint64_t bits = 0;
  for (size_t i = 1; i < histogram->count; i += 2) bits = MAX(bits, value_bound_bits(histogram->at + i));
  return bits;
}

/* One multiplication of long numbers, if both histograms have many costs with few gaps between them. */
static bool multiply_densely(Element *a, const Element *b) {
  enum { FEWEST_COSTS = 12, MOST_SPARSENESS = 8, LEVELS = 40 };
  if (MIN(a->count, b->count) < 2 * (size_t)FEWEST_COSTS) return false;
  Value *room = values_create(a->pool, LEVELS + 3), *least = room + LEVELS + 1, *one = least + 1;
  const uint64_t digits =
      cost_gap(a->at, a->at + a->count - 2, room->digits) + cost_gap(b->at, b->at + b->count - 2, room->digits) + 1;
  const bool is_dense = digits <= MOST_SPARSENESS * (a->count + b->count) / 2;
  if (is_dense) {
    const uint64_t bits = longest_total(a) + longest_total(b) + 66 - (uint64_t)__builtin_clzll(b->count);
    write_digits(a->at, a->count / 2, bits, room);
    write_digits(b->at, b->count / 2, bits, room + 1);
    value_multiply(room, room + 1);
    mpz_add(least->digits, a->at->digits, b->at->digits);
    value_set_small(one, 1);
    histogram_from_digits(a, (Digits){least->digits, one->digits, bits, digits}, room);
  }
  values_free(room);
  return is_dense;
}

static void shift_and_scale(Element *histogram, const Value *term) {
  for (size_t i = 0; i < histogram->count; i += 2) {
    value_add(histogram->at + i, term);
    value_multiply(histogram->at + i + 1, term + 1);
  }
}

static void multiply_histograms(Element *product, Element *other, Element *room) {
  if (other->count > product->count) element_swap(product, other);
  if (multiply_densely(product, other)) return;
  Element sum = {.pool = product->pool};
  for (size_t term = 2; term < other->count; term += 2) {
    pool_poll(product->pool);
    element_resize(room, product->count);
    for (size_t i = 0; i < product->count; i++) value_set(room->at + i, product->at + i);
    shift_and_scale(room, other->at + term);
    add_histograms(&sum, room);
  }
  shift_and_scale(product, other->at);
  add_histograms(product, &sum);
  values_free(sum.at);
}

/* With c = a + b, the weights times c^2 are those times a^2 + 2ab + b^2. */
static void multiply_moments(Value *a, const Value *b) {
  mpz_mul(a[2].digits, a[2].digits, b[0].digits);
  mpz_addmul(a[2].digits, a[0].digits, b[2].digits);
  for (size_t twice = 0; twice < 2; twice++) mpz_addmul(a[2].digits, a[1].digits, b[1].digits);
  mpz_mul(a[1].digits, a[1].digits, b[0].digits);
  mpz_addmul(a[1].digits, a[0].digits, b[1].digits);
  mpz_mul(a[0].digits, a[0].digits, b[0].digits);
}

void element_multiply(Semiring semiring, Element *element, Element *other, Element *room) {
  if (!element->count || !other->count)
    element->count = 0;
  else if (semiring == SEMIRING_HISTOGRAM)
    multiply_histograms(element, other, room);
  else if (semiring == SEMIRING_MOMENTS)
    multiply_moments(element->at, other->at);
  else if (semiring == SEMIRING_CHEAPEST)
    shift_and_scale(element, other->at);
  else
    for (size_t i = 0; i < 2; i++) value_multiply(element->at + i, other->at + i);
}

uint8_t *element_pack(Pool *pool, const Element *element) {
  size_t size = VARINT_BYTES;
  for (size_t i = 0; i < element->count; i++) size += value_packed_size(element->at + i);
  uint8_t *packed = NEW_RAW(pool, uint8_t, size), *end = varint_put(packed, element->count);
  for (size_t i = 0; i < element->count; i++) end = value_pack(end, element->at + i);
  return packed;
}

void element_unpack(const uint8_t *packed, Element *element) {
  element_resize(element, varint_get(&packed));
  for (size_t i = 0; i < element->count; i++) packed = value_unpack(packed, element->at + i);
}
