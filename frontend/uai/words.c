#include "frontend/uai/words.h"

#include <string.h>

bool uai_more(Scan *scan) {
  while (!scan_more(scan)) {
    if (!scan_line(scan)) {
      scan->line = (Text){"", 0};
      return false;
    }
    scan_drop_comment(scan, '#');
    if (scan_more(scan) && scan->line.at[scan->at] == 'c') scan->line.size = scan->at;
  }
  return true;
}

void uai_expect(Scan *scan, const char *what) {
  const Place last = scan->place;
  if (!uai_more(scan)) fail_at(last, "the file is cut off: %s is missing", what);
}

/* A dropped comment is still there, up to a newline. */
bool uai_goes_on_with(const Scan *scan, const char *text) {
  return !input_line_was_open(scan->input) && strncmp(scan->line.at + scan->at, text, strlen(text)) == 0;
}

uint32_t uai_number(Scan *scan, const char *what, uint32_t least, uint32_t most) {
  uai_expect(scan, what);
  return scan_number(scan, what, least, most);
}
