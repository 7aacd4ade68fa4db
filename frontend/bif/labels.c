#include "frontend/bif/labels.h"

#include "common/layout.h"
#include "common/limits.h"

void labels_add(Labels *labels, Place place, Text piece) {
  const bool is_quoted = *piece.at == '"';
  const bool continues = !is_quoted && place.line == labels->end.line && place.column == labels->end.column;
  labels->end = is_quoted ? (Place){0} : (Place){place.file, place.line, place.column + piece.size};
  if (labels->text.count > LIMIT_LINE_BYTES || labels->words.count > LIMIT_ALL_STATES)
    fail_at(place, "this list is longer than the limit of %d MB or %d words", LIMIT_LINE_BYTES >> 20, LIMIT_ALL_STATES);
  if (continues)
    labels->text.count--;
  else
    PUSH(labels->pool, labels->words, (LabelWord){labels->text.count, place, labels->ends_in_comma});
  labels->ends_in_comma = false;
  RESERVE(labels->pool, labels->text, labels->text.count + piece.size + 1);
  for (size_t i = is_quoted; i < piece.size - is_quoted; i++)
    labels->text.at[labels->text.count++] = (char)(signal_allows(piece.at[i]) ? piece.at[i] : '_');
  labels->text.at[labels->text.count++] = '_';
}

void labels_add_comma(Labels *labels) { labels->has_comma = labels->ends_in_comma = true; }

Text labels_joined(const Labels *labels) { return (Text){labels->text.at, labels->text.count - 1}; }

void labels_take(Labels *labels, bool may_be_one) {
  const LabelWord *const words = labels->words.at;
  const size_t count = labels->words.count;
  labels->taken.count = 0;
  for (size_t first = 0, end = 1; first < count; first = end++) {
    while ((labels->has_comma || may_be_one) && end < count && !words[end].follows_comma) end++;
    const size_t start = words[first].start, stop = (end < count ? words[end].start : labels->text.count) - 1;
    labels->text.at[stop] = '\0';
    PUSH(labels->pool, labels->taken, (Label){{labels->text.at + start, stop - start}, words[first].place});
  }
  labels->words.count = labels->text.count = 0;
  labels->has_comma = false;
}
