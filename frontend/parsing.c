#include "frontend/parsing.h"

#include <string.h>

_Noreturn void parsing_fail(Place place, const char *const *expected, int count, const char *found) {
  char list[FAILURE_MESSAGE_SIZE / 4] = "";
  for (int i = 0; i < count; i++) {
    const size_t used = strlen(list);
    snprintf(list + used, sizeof list - used, "%s%s", !i ? "" : i + 1 < count ? ", " : " or ", expected[i]);
  }
  if (!found) fail_at(place, "the file is cut off: expected %s", list);
  fail_at(place, "expected %s, but found %s", list,
          *found == '\n' || !*found ? "the end of the line" : text_quote(text_from(found)).text);
}
