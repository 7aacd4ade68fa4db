#include "solver/settings.h"

#include <stdlib.h>
#include <string.h>

static const Parameters DEFAULTS = {
#define PARAMETER(name, preset, least, most) preset,
#include "solver/parameters.inc"
#undef PARAMETER
};

const Parameters *settings_parameters(const Settings *settings) {
  return settings->parameters ? settings->parameters : &DEFAULTS;
}

static const struct {
  const char *name;
  size_t offset;
  double least, most;
} RANGES[] = {
#define PARAMETER(name, preset, least, most) {#name, offsetof(Parameters, name), least, most},
#include "solver/parameters.inc"
#undef PARAMETER
};

const Parameters *parameters_parse(Pool *pool, const char *text) {
  Parameters *parameters = COPY(pool, Parameters, &DEFAULTS, 1);
  for (char *rest = pool_print(pool, "%s", text); rest;) {
    char *number = strsep(&rest, ","), *end = NULL;
    const char *name = strsep(&number, "=");
    size_t row = 0;
    while (row < LENGTH(RANGES) && strcmp(RANGES[row].name, name) != 0) row++;
    if (row == LENGTH(RANGES)) fail(STATUS_USAGE, "there is no parameter '%.60s' to tune", name);
    const double value = number ? strtod(number, &end) : 0;
    if (!number || *end || !(value >= RANGES[row].least && value <= RANGES[row].most))
      fail(STATUS_USAGE, "tune takes %s=VALUE with a value from %g to %g", name, RANGES[row].least, RANGES[row].most);
    memcpy((char *)parameters + RANGES[row].offset, &value, sizeof value);
  }
  return parameters;
}

const Settings *settings_with_statistics(Pool *pool, const Settings *settings) {
  Settings *own = COPY(pool, Settings, settings, 1);
  if (!own->statistics) own->statistics = statistics_create(pool);
  return own;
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
