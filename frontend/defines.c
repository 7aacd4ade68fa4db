/* Parses NAME=VALUE. */
#include "frontend/defines.h"

#include <ctype.h>
#include <string.h>

bool number_parse(Pool *pool, Text text, mpz_ptr value) {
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

Defines *defines_parse(Pool *pool, const ReadOptions *options) {
  Defines *defines = NEW(pool, Defines, 1);
  defines->pool = pool;
  defines->values = pool_integers(pool, options->define_count);
  defines->taken = NEW(pool, bool, options->define_count);
  mpz_ptr value = pool_integers(pool, 1);
  for (size_t i = 0; i < options->define_count; i++) {
    const char *const text = options->defines[i], *const equals = strrchr(text, '=');
    if (!equals || equals == text) fail(STATUS_USAGE, "-D takes NAME=VALUE, not %s", text_quote(text_from(text)).text);
    if (!number_parse(pool, text_from(equals + 1), value))
      fail(STATUS_USAGE, "-D %s: the value must be a whole number such as 12, 0xc or 0b1100",
           text_quote(text_from(text)).text);
    const Text name = {text, (size_t)(equals - text)};
    const uint32_t earlier = names_find(&defines->names, name);
    if (earlier != NAME_NONE && mpz_cmp(defines->values + earlier, value) != 0)
      options_warn(options, (Place){0}, "-D gives %s two values, and the later one, %s, replaces the earlier",
                   text_quote(name).text, text_quote(text_from(equals + 1)).text);
    mpz_set(defines->values + names_add(pool, &defines->names, name), value);
  }
  return defines;
}

mpz_srcptr defines_take(Defines *defines, Text name) {
  const uint32_t number = names_find(&defines->names, name);
  if (number == NAME_NONE) return NULL;
  defines->taken[number] = true;
  return defines->values + number;
}

void defines_check_width(Text name, mpz_srcptr value, size_t width) {
  const size_t needed = mpz_sizeinbase(value, 2);
  if (needed > width)
    fail(STATUS_USAGE, "-D %s: the value needs %zu bits, and the signal has %zu", text_quote(name).text, needed, width);
}
