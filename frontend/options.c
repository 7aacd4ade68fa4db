#include "frontend/options.h"

#include <inttypes.h>

ReadOptions options_from_values(const OptionValue *values, void (*warn)(void *, const char *), void *warn_context) {
  return (ReadOptions){.defines = values[SET_DEFINE].all.at,
                       .define_count = values[SET_DEFINE].all.count,
                       .has_task = values[SET_TYPE].given,
                       .task = (Task)values[SET_TYPE].integer,
                       .evidence = values[SET_EVIDENCE].given ? values[SET_EVIDENCE].text : NULL,
                       .show = values[SET_SHOW].all,
                       .weights = values[SET_WEIGHTS].given ? values[SET_WEIGHTS].text : NULL,
                       .compact = values[SET_COMPACT].given,
                       .flat = values[SET_FLAT].given,
                       .objective = values[SET_OBJECTIVE].given ? values[SET_OBJECTIVE].text : NULL,
                       .mux = values[SET_MUX].given ? MUX_ABC + (MuxOrder)values[SET_MUX].integer : MUX_UNSTATED,
                       .import_folder = values[SET_IMPORT_FOLDER].given ? values[SET_IMPORT_FOLDER].text : NULL,
                       .strict = values[SET_STRICT].given,
                       .warn = warn,
                       .warn_context = warn_context};
}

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
