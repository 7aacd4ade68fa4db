#include "frontend/opening.h"

#include <ctype.h>
#include <string.h>

/* Moves past a run of bytes of one class, and tells whether there was any. */
static bool skip_all(Text *text, int (*is_in_class)(int)) {
  const size_t before = text->size;
  while (text->size && is_in_class((uint8_t)*text->at)) *text = (Text){text->at + 1, text->size - 1};
  return text->size < before;
}

bool opens_with(Text text, const char *pattern) {
  for (; *pattern; pattern++) {
    if (*pattern == ' ' || *pattern == '%') {
      if (!skip_all(&text, *pattern == ' ' ? isspace : isdigit)) return false;
    } else {
      if (!text.size || tolower((uint8_t)*text.at) != tolower((uint8_t)*pattern)) return false;
      text = (Text){text.at + 1, text.size - 1};
    }
  }
  return true;
}

/* The text after one comment of any of the formats, or the same text if it starts with none. */
static Text after_comment(Text text) {
  const bool is_block = opens_with(text, "/*");
  if (!is_block && !opens_with(text, "//") && !opens_with(text, "#") && !opens_with(text, ";") &&
      !opens_with(text, "--"))
    return text;
  const char *const mark = is_block ? "*/" : "\n", *const end = memmem(text.at, text.size, mark, strlen(mark));
  const size_t size = end ? (size_t)(end - text.at) + strlen(mark) : text.size;
  return (Text){text.at + size, text.size - size};
}

bool opens_with_any(Text text, const char *const *patterns, size_t count) {
  for (size_t i = 0; i < count && patterns[i]; i++)
    if (opens_with(text, patterns[i])) return true;
  return false;
}

Text opening_find(Text text) {
  for (size_t before = SIZE_MAX; text.size < before; text = after_comment(text)) {
    before = text.size;
    skip_all(&text, isspace);
  }
  return text;
}
