/* Reads the value of one option. */
#include "common/options.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static uint64_t read_integer(const Option *option, const char *text) {
  const uint64_t least = (uint64_t)option->least, most = option->most > 0 ? (uint64_t)option->most : UINT64_MAX;
  errno = 0;
  const uint64_t integer = strtoull(text, NULL, 10);
  if (!*text || text[strspn(text, "0123456789")] || errno || integer < least || integer > most)
    fail(STATUS_USAGE, "--%s takes %s, a whole number from %" PRIu64 " to %" PRIu64 ", not '%s'", option->name,
         option->value, least, most, text);
  return integer;
}

static double read_real(const Option *option, const char *text) {
  char *end = NULL;
  const double real = strtod(text, &end);
  if (end == text || *end || !(real >= option->least && real <= option->most))
    fail(STATUS_USAGE, "--%s takes %s, a number from %g to %g, not '%s'", option->name, option->value, option->least,
         option->most, text);
  return real;
}

static uint64_t read_choice(const Option *option, const char *text, size_t length) {
  const char *choice = option->choices;
  for (uint64_t position = 0; *choice; position++) {
    const size_t span = strcspn(choice, "|");
    if (span == length && strncmp(choice, text, length) == 0) return position;
    choice += span + (choice[span] == '|');
  }
  fail(STATUS_USAGE, "--%s takes %s, not '%.*s'", option->name, option->choices, (int)length, text);
}

static uint64_t read_set(const Option *option, const char *text) {
  for (uint64_t set = 0;; text++) {
    const size_t length = strcspn(text, ",");
    set |= UINT64_C(1) << read_choice(option, text, length);
    text += length;
    if (!*text) return set;
  }
}

void option_read(const Option *option, const char *text, OptionValue *value) {
  value->text = text;
  switch (option->kind) {
  case OPTION_INTEGER: value->integer = read_integer(option, text); break;
  case OPTION_REAL: value->real = read_real(option, text); break;
  case OPTION_CHOICE: value->integer = read_choice(option, text, strlen(text)); break;
  case OPTION_SET: value->integer |= read_set(option, text); break;
  default:
    if (!*text) fail(STATUS_USAGE, "--%s needs a value", option->name);
  }
}
