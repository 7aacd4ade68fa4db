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
  Define define = {whole, pool, .value = pool_rationals(pool, 1), .is_list = text.size && *text.at == '['};
  define.is_fraction = !define.is_list && !integer_parse(pool, text, mpq_numref(define.value));
  Failure failure;
  if (define.is_fraction &&
      attempt(read_fraction, &(FractionReading){pool, text, define.value}, &failure) != STATUS_OK) {
    if (failure.status != STATUS_INPUT) fail_again(&failure);
    define.value = NULL;
  }
  return define;
}

static void check_number(const Define *define) {
  if (!define->value)
    fail(STATUS_USAGE,
         "-D %s: the value must be a whole number such as 12, 0xc or 0b1100, or for a parameter a fraction such as "
         "0.25 or 1/4",
         text_quote(text_from(define->text)).text);
}

static const char BLANKS[] = " \t\r\n";

static _Noreturn void refuse_list(const Define *list, const char *at, const char *expected) {
  fail(STATUS_USAGE, "-D %s: expected %s at character %zu of the list, but found %s",
       text_quote(text_from(list->text)).text, expected, (size_t)(at - strrchr(list->text, '=')),
       *at ? text_quote(text_from(at)).text : "its end");
}

/* Reads the items after the bracket at `at`, and returns what follows the list. Python prints pairs in round brackets,
 * so those make a list too. */
static const char *read_list(Define *list, const char *at, int depth) {
  if (depth > LIMIT_DIMENSIONS) refuse_list(list, at, "a number, since lists nest no deeper,");
  const char closing = *at++ == '[' ? ']' : ')';
  for (at += strspn(at, BLANKS); *at != closing; at += strspn(at, BLANKS)) {
    Define item = {list->text, list->pool, .is_list = true};
    const size_t size = strcspn(at, "[](), \t\r\n");
    if (size)
      item = read_value(list->pool, list->text, (Text){at, size});
    else if (*at != '[' && *at != '(')
      refuse_list(list, at, "a number or a list");
    if (size) check_number(&item);
    at = size ? at + size : read_list(&item, at, depth + 1);
    PUSH(list->pool, list->items, item);
    at += strspn(at, BLANKS);
    if (*at != ',' && *at != closing) refuse_list(list, at, closing == ']' ? "',' or ']'" : "',' or ')'");
    at += *at == ',';
  }
  return at + 1;
}

static bool have_same_value(const Define *a, const Define *b) {
  return a->is_list || b->is_list || !a->value || !b->value ? strcmp(a->text, b->text) == 0
                                                            : mpq_equal(a->value, b->value);
}

_Noreturn void defines_refuse_two(Text name, const char *first, const char *second) {
  fail_at((Place){0}, "-D gives %s two values, in %s and in %s; leave one out", text_quote(name).text,
          text_quote(text_from(first)).text, text_quote(text_from(second)).text);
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
    if (earlier != NAME_NONE && !have_same_value(defines->at + earlier, &define))
      defines_refuse_two(name, defines->at[earlier].text, text);
    defines->at[names_add(pool, &defines->names, name)] = define;
  }
  return defines;
}

const Define *defines_take(Defines *defines, Text name) {
  const uint32_t number = names_find(&defines->names, name);
  if (number == NAME_NONE) return NULL;
  Define *const define = defines->at + number;
  check_number(define);
  if (define->is_list && !define->is_taken) {
    const char *const rest = read_list(define, strrchr(define->text, '=') + 1, 1);
    if (rest[strspn(rest, BLANKS)]) refuse_list(define, rest, "nothing more");
  }
  define->is_taken = true;
  return define;
}

mpz_srcptr define_for_signal(const Define *define, Text name, size_t width, bool is_signed) {
  const char *const fault = integer_misfit(
      define->pool, define->is_fraction || define->is_list ? NULL : mpq_numref(define->value), width, is_signed);
  if (fault) fail(STATUS_USAGE, "-D %s: %s", text_quote(name).text, fault);
  return mpq_numref(define->value);
}
