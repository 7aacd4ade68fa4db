/* Parses NAME=VALUE. */
#include "frontend/defines.h"

#include "common/limits.h"

#include <string.h>

typedef struct {
  Pool *pool;
  Text text;
  mpq_ptr value;
} FractionReading;

static void read_fraction(void *argument) {
  const FractionReading *const reading = argument;
  text_to_rational(reading->pool, reading->text, LIMIT_WEIGHT_DIGITS, (Place){0}, reading->value);
}

static Define read_value(Pool *pool, const char *whole, Text text) {
  Define define = {whole, pool, .value = pool_rationals(pool, 1)};
  define.is_fraction = !integer_parse(pool, text, mpq_numref(define.value));
  Failure failure;
  if (define.is_fraction &&
      attempt(read_fraction, &(FractionReading){pool, text, define.value}, &failure) != STATUS_OK) {
    if (failure.status != STATUS_INPUT) fail_again(&failure);
    fail(STATUS_USAGE,
         "-D %s: the value must be a whole number such as 12, 0xc or 0b1100, or for a parameter a fraction such as "
         "0.25 or 1/4",
         text_quote(text_from(whole)).text);
  }
  return define;
}

Defines *defines_parse(Pool *pool, const ReadOptions *options) {
  Defines *defines = NEW(pool, Defines, 1);
  defines->pool = pool;
  defines->at = NEW(pool, Define, options->define_count);
  for (size_t i = 0; i < options->define_count; i++) {
    const char *const text = options->defines[i], *const equals = strrchr(text, '=');
    if (!equals || equals == text) fail(STATUS_USAGE, "-D takes NAME=VALUE, not %s", text_quote(text_from(text)).text);
    const Define define = read_value(pool, text, text_from(equals + 1));
    const Text name = {text, (size_t)(equals - text)};
    const uint32_t earlier = names_find(&defines->names, name);
    if (earlier != NAME_NONE && !mpq_equal(defines->at[earlier].value, define.value))
      fail_at((Place){0}, "-D gives %s two values, in %s and in %s; leave one out", text_quote(name).text,
              text_quote(text_from(defines->at[earlier].text)).text, text_quote(text_from(text)).text);
    defines->at[names_add(pool, &defines->names, name)] = define;
  }
  return defines;
}

const Define *defines_take(Defines *defines, Text name) {
  const uint32_t number = names_find(&defines->names, name);
  if (number == NAME_NONE) return NULL;
  defines->at[number].is_taken = true;
  return defines->at + number;
}

mpz_srcptr define_for_signal(const Define *define, Text name, size_t width, bool is_signed) {
  const char *const fault =
      integer_misfit(define->pool, define->is_fraction ? NULL : mpq_numref(define->value), width, is_signed);
  if (fault) fail(STATUS_USAGE, "-D %s: %s", text_quote(name).text, fault);
  return mpq_numref(define->value);
}
