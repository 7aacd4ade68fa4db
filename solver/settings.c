#include "solver/settings.h"

#include <stdlib.h>
#include <string.h>

static const Parameters DEFAULTS = {
#define PARAMETER(name, preset) preset,
#include "solver/parameters.inc"
#undef PARAMETER
};

const Parameters *settings_parameters(const Settings *settings) {
  return settings->parameters ? settings->parameters : &DEFAULTS;
}

static double *find_parameter(Parameters *parameters, const char *wanted) {
#define PARAMETER(name, preset)                                                                                        \
  if (strcmp(wanted, #name) == 0) return &parameters->name;
#include "solver/parameters.inc"
#undef PARAMETER
  fail(STATUS_USAGE, "there is no parameter '%.60s' to tune", wanted);
}

const Parameters *parameters_parse(Pool *pool, const char *text) {
  Parameters *parameters = COPY(pool, Parameters, &DEFAULTS, 1);
  for (char *rest = pool_print(pool, "%s", text); rest;) {
    char *number = strsep(&rest, ","), *end = NULL;
    const char *name = strsep(&number, "=");
    double *parameter = find_parameter(parameters, name);
    if (number) *parameter = strtod(number, &end);
    if (!number || *end || !(*parameter > 0 && *parameter <= 1e15))
      fail(STATUS_USAGE, "tune takes %s=VALUE with a value above 0 and up to 1e15", name);
  }
  return parameters;
}

void settings_log(const Settings *settings, const char *format, ...) {
  if (!settings->log) return;
  char line[256];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(line, sizeof line, format, arguments);
  va_end(arguments);
  settings->log(settings->context, line);
}
