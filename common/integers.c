#include "common/integers.h"

#include "common/scan.h"

#include <ctype.h>

bool number_parse(Pool *pool, Text text, mpz_ptr value) {
  uint64_t small = 0;
  if (text_to_number(text, &small) && small < UINT64_MAX) {
    mpz_set_ui(value, small);
    return true;
  }
  const int prefix = text.size > 2 && text.at[0] == '0' ? tolower((uint8_t)text.at[1]) : 0;
  const int base = prefix == 'x' ? 16 : prefix == 'b' ? 2 : 10;
  char *digits = NEW_RAW(pool, char, text.size + 1);
  size_t count = 0;
  bool valid = true;
  for (size_t i = base == 10 ? 0 : 2; i < text.size; i++) {
    if (text.at[i] == '_' && count && i + 1 < text.size) continue;
    valid = valid && isxdigit((uint8_t)text.at[i]);
    digits[count++] = text.at[i];
  }
  digits[count] = '\0';
  valid = valid && mpz_set_str(value, digits, base) == 0;
  pool_free(digits);
  return valid;
}

bool integer_parse(Pool *pool, Text text, mpz_ptr value) {
  const bool is_negative = text.size && *text.at == '-';
  if (!number_parse(pool, (Text){text.at + is_negative, text.size - is_negative}, value)) return false;
  if (is_negative) mpz_neg(value, value);
  return true;
}

size_t integer_width(mpz_srcptr value, bool is_signed) {
  const size_t size = mpz_sizeinbase(value, 2);
  if (!is_signed) return mpz_sgn(value) < 0 ? SIZE_MAX : size;
  /* Of all values, 0 and -2^n alone need no further bit for the sign. */
  return size + (mpz_sgn(value) > 0 || (mpz_sgn(value) < 0 && mpz_scan1(value, 0) + 1 < size));
}

const char *integer_misfit(Pool *pool, mpz_srcptr value, size_t width, bool is_signed) {
  const size_t needed = value ? integer_width(value, is_signed) : SIZE_MAX;
  if (needed <= width) return NULL;
  if (needed == SIZE_MAX)
    return is_signed ? "the value must be a whole number" : "the value must be a whole number of 0 or more";
  return pool_print(pool, "the value needs %zu bits%s, and the signal has %zu", needed,
                    is_signed ? " with its sign" : "", width);
}
