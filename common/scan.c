/* Words and numbers in text, and a cursor over lines. */
#include "common/scan.h"

#include <string.h>
#include <strings.h>

enum { QUOTED_BYTES = 40 }; /* of the input that a message shows */
enum { DIGITS_IN_A_WORD = 19 };

Text text_from(const char *string) { return (Text){string, strlen(string)}; }

bool text_equal(Text a, Text b) { return a.size == b.size && (!a.size || memcmp(a.at, b.at, a.size) == 0); }

bool text_is(Text text, const char *word) {
  return text.size == strlen(word) && strncasecmp(text.at, word, text.size) == 0;
}

bool text_is_one_of(Text text, const char *const *list, size_t count) {
  for (size_t i = 0; i < count; i++)
    if (text_is(text, list[i])) return true;
  return false;
}

char *text_copy(Pool *pool, Text text) {
  char *copy = NEW_RAW(pool, char, text.size + 1);
  if (text.size) memcpy(copy, text.at, text.size);
  copy[text.size] = '\0';
  return copy;
}

Quoted text_quote(Text text) {
  Quoted quoted = {"'"};
  size_t size = 1;
  for (size_t i = 0; i < text.size && i < QUOTED_BYTES; i++) {
    const uint8_t byte = (uint8_t)text.at[i];
    size += (size_t)snprintf(quoted.text + size, 5, byte >= ' ' && byte <= '~' ? "%c" : "\\x%02x", byte);
  }
  snprintf(quoted.text + size, 5, text.size > QUOTED_BYTES ? "...'" : "'");
  return quoted;
}

size_t utf8_length(const char *string) {
  const uint8_t *const text = (const uint8_t *)string;
  const size_t length = text[0] >= 0xf5 ? 0 : text[0] >= 0xf0 ? 4 : text[0] >= 0xe0 ? 3 : text[0] >= 0xc2 ? 2 : 0;
  uint32_t code = text[0] & (0x7fU >> length);
  for (size_t i = 1; i < length; i++) {
    if ((text[i] & 0xc0) != 0x80) return 0;
    code = code << 6 | (text[i] & 0x3fU);
  }
  const bool too_long = (length == 3 && code < 0x800) || (length == 4 && code < 0x10000);
  return too_long || code > 0x10ffff || (code >= 0xd800 && code < 0xe000) ? 0 : length;
}

static bool is_digit(char byte) { return byte >= '0' && byte <= '9'; }

bool text_to_number(Text text, uint64_t *number) {
  *number = 0;
  for (size_t i = 0; i < text.size; i++) {
    if (!is_digit(text.at[i])) return false;
    *number = *number >= UINT64_MAX / 10 ? UINT64_MAX : *number * 10 + (uint64_t)(text.at[i] - '0');
  }
  return text.size > 0;
}

/* These two consume the front of a text. */
static bool take_one_of(Text *text, const char *bytes) {
  if (!text->size || !*text->at || !strchr(bytes, *text->at)) return false;
  *text = (Text){text->at + 1, text->size - 1};
  return true;
}

static Text take_digits(Text *text) {
  Text digits = {text->at, 0};
  while (digits.size < text->size && is_digit(text->at[digits.size])) digits.size++;
  *text = (Text){text->at + digits.size, text->size - digits.size};
  return digits;
}

static void set_digits(Pool *pool, mpz_ptr value, Text high, Text low) {
  if (high.size + low.size <= DIGITS_IN_A_WORD) {
    uint64_t number = 0;
    for (size_t i = 0; i < high.size + low.size; i++)
      number = 10 * number + (uint64_t)((i < high.size ? high.at[i] : low.at[i - high.size]) - '0');
    mpz_set_ui(value, number);
    return;
  }
  char *digits = pool_print(pool, "%.*s%.*s", (int)high.size, high.at, (int)low.size, low.at);
  mpz_set_str(value, digits, 10);
  pool_free(digits);
}

size_t text_to_rational(Pool *pool, Text text, size_t most_digits, Place place, mpq_ptr value) {
  Text rest = text, fraction = {"", 0}, divisor = {"1", 1};
  const bool negative = take_one_of(&rest, "-");
  if (!negative) take_one_of(&rest, "+");
  const Text whole = take_digits(&rest);
  uint64_t exponent = 0;
  bool shrinks = false, well_formed = true;
  if (take_one_of(&rest, "/")) {
    divisor = take_digits(&rest);
  } else {
    if (take_one_of(&rest, ".")) fraction = take_digits(&rest);
    if (take_one_of(&rest, "eE")) {
      shrinks = take_one_of(&rest, "-");
      if (!shrinks) take_one_of(&rest, "+");
      well_formed = text_to_number(take_digits(&rest), &exponent);
    }
  }
  if (!well_formed || rest.size || !divisor.size || whole.size + fraction.size == 0)
    fail_at(place, "%s is not a weight; write one like 0.25, 2.5e-1 or 1/4", text_quote(text).text);
  const size_t digits = exponent > most_digits ? SIZE_MAX : whole.size + fraction.size + exponent;
  if (digits > most_digits || divisor.size > most_digits)
    fail_at(place, "the weight %s has more digits than the limit of %zu", text_quote(text).text, most_digits);

  mpz_ptr top = mpq_numref(value), bottom = mpq_denref(value);
  set_digits(pool, top, whole, fraction);
  if (negative) mpz_neg(top, top);
  set_digits(pool, bottom, divisor, (Text){"", 0});
  if (!mpz_sgn(bottom)) fail_at(place, "the weight %s divides by zero", text_quote(text).text);
  if (!mpz_sgn(top)) exponent = fraction.size = 0;
  if (exponent && !shrinks) {
    mpz_ui_pow_ui(bottom, 10, exponent);
    mpz_mul(top, top, bottom);
  }
  if (exponent || fraction.size) mpz_ui_pow_ui(bottom, 10, fraction.size + (shrinks ? exponent : 0));
  mpq_canonicalize(value);
  return digits + divisor.size;
}

Scan scan_start(Input *input) { return (Scan){.input = input, .line = {"", 0}, .place = {.file = input_name(input)}}; }

bool scan_line(Scan *scan) {
  scan->at = 0;
  scan->place.column = 1;
  scan->place.line++;
  return input_line(scan->input, &scan->line);
}

void scan_drop_comment(Scan *scan, char mark) {
  const char *found = memchr(scan->line.at, mark, scan->line.size);
  if (found) scan->line.size = (size_t)(found - scan->line.at);
}

static bool is_blank(char byte) { return byte == ' ' || (byte >= '\t' && byte <= '\r'); }

bool scan_more(Scan *scan) {
  while (scan->at < scan->line.size && is_blank(scan->line.at[scan->at])) scan->at++;
  return scan->at < scan->line.size;
}

Text scan_word(Scan *scan) {
  scan_more(scan);
  const size_t start = scan->at;
  scan->place.column = start + 1;
  while (scan->at < scan->line.size && !is_blank(scan->line.at[scan->at])) scan->at++;
  return (Text){scan->line.at + start, scan->at - start};
}

Text scan_rest(Scan *scan) {
  Text rest = scan_word(scan);
  rest.size += scan->line.size - scan->at;
  while (rest.size && is_blank(rest.at[rest.size - 1])) rest.size--;
  scan->at = scan->line.size;
  return rest;
}

_Noreturn void scan_fail(const Scan *scan, const char *expected, Text found) {
  fail_at(scan->place, "expected %s, but found %s", expected,
          found.size ? text_quote(found).text : "the end of the line");
}

uint32_t scan_number(Scan *scan, const char *what, uint32_t least, uint32_t most) {
  const Text word = scan_word(scan);
  uint64_t number = 0;
  if (!text_to_number(word, &number)) scan_fail(scan, what, word);
  if (number < least || number > most)
    fail_at(scan->place, "%s must lie within the limits %u and %u, but is %s", what, least, most,
            text_quote(word).text);
  return (uint32_t)number;
}

void scan_end(Scan *scan) {
  if (scan_more(scan)) scan_fail(scan, "the end of the line", scan_word(scan));
}
