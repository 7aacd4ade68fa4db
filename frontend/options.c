/* Warnings. */
#include "frontend/options.h"

#include <inttypes.h>

void options_warn(const ReadOptions *options, Place place, const char *format, ...) {
  char cause[FAILURE_MESSAGE_SIZE / 2], message[FAILURE_MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(cause, sizeof cause, format, arguments);
  va_end(arguments);
  if (options->strict) fail_at(place, "%s", cause);
  if (!options->warn) return;
  if (place.line)
    snprintf(message, sizeof message, "%.900s:%" PRIu64 ":%" PRIu64 ": warning: %s", place.file, place.line,
             place.column, cause);
  else if (place.file)
    snprintf(message, sizeof message, "%.900s: warning: %s", place.file, cause);
  else
    snprintf(message, sizeof message, "warning: %s", cause);
  options->warn(options->warn_context, message);
}
