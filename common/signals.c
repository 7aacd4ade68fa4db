/* Finds words by sorting the signals by their word's name and their bit. */
#include "common/signals.h"

#include <stdlib.h>
#include <string.h>

BitName bit_name_parse(Text name) {
  const char *const bracket = memrchr(name.at, '[', name.size);
  const size_t size = bracket ? (size_t)(bracket - name.at) : 0;
  uint64_t bit = 0;
  if (!size || name.at[name.size - 1] != ']' || !text_to_number((Text){bracket + 1, name.size - size - 2}, &bit))
    return (BitName){{"", 0}, 0};
  return (BitName){{name.at, size}, bit};
}

void signal_clean_name(char *name) {
  for (; *name; name++)
    if (!signal_allows(*name)) *name = '_';
}

bool signal_can_name_variable(Text name) {
  uint64_t number = 0;
  return name.size && *name.at != '-' && *name.at != '+' && !text_to_number(name, &number);
}

/* A signal whose name has no index stands under its own name, and so keeps a word of that name from forming. */
typedef struct {
  BitName name;
  bool is_bit;
  uint32_t signal;
} Member;

static int compare_members(const void *left, const void *right) {
  const BitName a = ((const Member *)left)->name, b = ((const Member *)right)->name;
  if (a.word.size != b.word.size) return a.word.size < b.word.size ? -1 : 1;
  const int order = memcmp(a.word.at, b.word.at, a.word.size);
  return order ? order : (a.bit > b.bit) - (a.bit < b.bit);
}

static Member *sorted_members(Pool *pool, const Layout *layout) {
  Member *const members = NEW_RAW(pool, Member, layout->signals.count);
  for (uint32_t i = 0; i < layout->signals.count; i++) {
    const Signal *const signal = layout->signals.at + i;
    const Text name = text_from(signal->name);
    const BitName parsed = bit_name_parse(name);
    members[i] = parsed.word.size ? (Member){parsed, signal->wires.count == 1 && !signal->is_signed, i}
                                  : (Member){{name, 0}, false, i};
  }
  qsort(members, layout->signals.count, sizeof *members, compare_members);
  return members;
}

/* If the members form a word, it replaces the signal of its bit 0, and the other bits' signals lose their names. */
static void join(Pool *pool, Signal *signals, const Member *members, size_t width) {
  const bool is_output = signals[members->signal].is_output;
  for (size_t i = 0; i < width; i++)
    if (!members[i].is_bit || members[i].name.bit != i || signals[members[i].signal].is_output != is_output) return;
  const Signal word = {
      text_copy(pool, members->name.word), is_output, {NEW_RAW(pool, uint32_t, width), width, width}, false};
  for (size_t i = 0; i < width; i++) {
    word.wires.at[i] = signals[members[i].signal].wires.at[0];
    signals[members[i].signal].name = NULL;
  }
  signals[members->signal] = word;
}

Signals signals_in_words(Pool *pool, const Layout *layout) {
  const size_t count = layout->signals.count;
  if (layout->has_states) return layout->signals;
  Signals signals = {COPY(pool, Signal, layout->signals.at, count), 0, count};
  Member *const members = sorted_members(pool, layout);
  for (size_t first = 0, end = 0; first < count; first = end) {
    while (end < count && text_equal(members[end].name.word, members[first].name.word)) end++;
    join(pool, signals.at, members + first, end - first);
  }
  pool_free(members);
  for (size_t i = 0; i < count; i++)
    if (signals.at[i].name) signals.at[signals.count++] = signals.at[i];
  return signals;
}

Words signals_output_wires(Pool *pool, const Layout *layout) {
  Words wires = {0};
  EACH (signal, layout->signals)
    if (signal->is_output) words_append(pool, &wires, signal->wires.at, signal->wires.count);
  return wires;
}
