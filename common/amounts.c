#include "common/amounts.h"

#include "common/gaussian.h"
#include "common/limits.h"

#include <ctype.h>

typedef struct {
  Pool *pool;
  const Resolver *resolver;
  AmountKind kind;
  bool has_hash_names; /* some signal's name starts with # */
  Scan scan;
  size_t digits; /* of all numbers so far */
} Reader;

static bool starts_like_number(Text word) {
  const size_t sign = word.size && (*word.at == '-' || *word.at == '+');
  return sign < word.size && (isdigit((uint8_t)word.at[sign]) || word.at[sign] == '.');
}

/* Whether nothing but a comment is left of the line. */
static bool is_at_end(Scan scan) { return !scan_more(&scan) || scan.line.at[scan.at] == '#'; }

/* A line that could also give an amount is no comment, so none is ever lost in silence. */
static bool is_comment(const Reader *reader) {
  Scan scan = reader->scan;
  const Text first = scan_word(&scan);
  if (!first.size || (*first.at == '#' && !reader->has_hash_names)) return true;
  if (*first.at != '#' && !text_equal(first, text_from("c"))) return false;
  return !starts_like_number(scan_word(&scan)) || !is_at_end(scan);
}

static mpq_ptr read_number(Reader *reader) {
  Scan *const scan = &reader->scan;
  const Text word = scan_word(scan);
  const bool is_cost = reader->kind == AMOUNT_COST;
  mpq_ptr number = pool_rationals(reader->pool, 2);
  if (!starts_like_number(word) && (is_cost || !text_is_complex(word)))
    scan_fail(scan, is_cost ? "a cost" : "a weight", word);
  reader->digits += text_to_gaussian(reader->pool, word, LIMIT_WEIGHT_DIGITS, scan->place, number);
  if (reader->digits > LIMIT_ALL_WEIGHT_DIGITS)
    fail_at(scan->place, "the numbers together pass the limit of %d digits", LIMIT_ALL_WEIGHT_DIGITS);
  if (is_cost && (mpq_sgn(number + 1) || mpz_cmp_ui(mpq_denref(number), 1) != 0))
    fail_at(scan->place, "a cost is a whole number, unlike %s; multiply all costs by one factor",
            text_quote(word).text);
  return number;
}

static Amount read_amount(Reader *reader) {
  Scan *const scan = &reader->scan;
  const Text name = scan_assumption(scan);
  Amount amount = {.place = scan->place};
  const Named whole = resolver_find_written(reader->resolver, reader->pool, name);
  if (reader->kind == AMOUNT_COST && whole.count > 1 && !whole.has_states)
    amount.word = whole;
  else
    amount.pins = resolver_read(reader->resolver, reader->pool, name, scan->place);
  amount.number = read_number(reader);
  if (!is_at_end(*scan)) scan_end(scan);
  return amount;
}

Amounts amounts_read(Pool *pool, Input *input, const Layout *layout, AmountKind kind) {
  Reader reader = {pool, resolver_create(pool, layout), kind, .scan = scan_start(input)};
  EACH (signal, layout->signals) reader.has_hash_names |= *signal->name == '#';
  Amounts amounts = {0};
  while (scan_line(&reader.scan)) {
    pool_poll(pool);
    if (is_comment(&reader)) continue;
    if (amounts.count == 2 * (size_t)LIMIT_VARIABLES)
      fail_at(reader.scan.place, "the file passes the limit of %d lines", 2 * LIMIT_VARIABLES);
    PUSH(pool, amounts, read_amount(&reader));
  }
  return amounts;
}
