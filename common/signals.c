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

char *signal_key(Pool *pool, Text name) {
  char *const plain = text_copy(pool, name), *const key = NEW_RAW(pool, char, 2 * name.size + 1), *end = key;
  signal_clean_name(plain);
  for (const char *at = plain; *at;) {
    const uint8_t byte = (uint8_t)*at;
    const size_t length = byte < 0x80 ? 1 : utf8_length(at);
    end = length ? mempcpy(end, at, length) : mempcpy(end, (uint8_t[]){0xc0 | byte >> 6, byte & 0xbf}, 2);
    at += MAX(length, (size_t)1);
  }
  *end = '\0';
  pool_free(plain);
  return key;
}

bool signal_looks_like_literal(Text name) {
  return !name.size || *name.at == '-' || *name.at == '+' || text_to_number(name, &(uint64_t){0});
}

bool signal_can_name_variable(const Layout *layout, Text name) {
  return !layout->is_dimacs || layout->is_named || !signal_looks_like_literal(name);
}

/* A signal whose name has no index stands under its own name, and so keeps a word of that name from forming. So does
 * one that shares its name, such as a[1]~2. */
typedef struct {
  BitName name;
  bool is_bit;
  uint32_t signal;
} Member;

static Text without_suffix(Text name) {
  const char *const tilde = memrchr(name.at, '~', name.size);
  const size_t size = tilde ? (size_t)(tilde - name.at) : 0;
  return size && text_to_number((Text){tilde + 1, name.size - size - 1}, &(uint64_t){0}) ? (Text){name.at, size} : name;
}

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
    const Text name = without_suffix(text_from(signal->name));
    const bool is_bit = signal->wires.count == 1 && !signal->is_signed && !signal->name[name.size];
    const BitName parsed = bit_name_parse(name);
    members[i] = parsed.word.size ? (Member){parsed, is_bit, i} : (Member){{name, 0}, false, i};
  }
  qsort(members, layout->signals.count, sizeof *members, compare_members);
  return members;
}

/* If the members form a word, it replaces the signal of its lowest bit, and the other bits' signals lose their names.
 */
static void join(Pool *pool, Signal *signals, const Member *members, size_t width, bool as_listed) {
  const bool is_output = signals[members->signal].is_output;
  const uint64_t least = as_listed ? members->name.bit : 0;
  const bool falls = as_listed && members[width - 1].signal < members->signal;
  for (size_t i = 0; i < width; i++) {
    if (!members[i].is_bit || members[i].name.bit != least + i || signals[members[i].signal].is_output != is_output)
      return;
    if (as_listed && i && (members[i].signal < members[i - 1].signal) != falls) return;
  }
  const Signal word = {text_copy(pool, members->name.word), is_output,
                       .wires = {NEW_RAW(pool, uint32_t, width), width, width}};
  for (size_t i = 0; i < width; i++) {
    word.wires.at[falls ? width - 1 - i : i] = signals[members[i].signal].wires.at[0];
    signals[members[i].signal].name = NULL;
  }
  signals[members[falls ? width - 1 : 0].signal] = word;
}

Signals signals_in_words(Pool *pool, const Layout *layout) {
  const size_t count = layout->signals.count;
  if (layout->has_states) return layout->signals;
  Signals signals = {COPY(pool, Signal, layout->signals.at, count), 0, count};
  Member *const members = sorted_members(pool, layout);
  for (size_t first = 0, end = 0; first < count; first = end) {
    while (end < count && text_equal(members[end].name.word, members[first].name.word)) end++;
    join(pool, signals.at, members + first, end - first, layout->bits_as_listed);
  }
  pool_free(members);
  for (size_t i = 0; i < count; i++)
    if (signals.at[i].name) signals.at[signals.count++] = signals.at[i];
  return signals;
}

static Words wires_on_side(Pool *pool, const Layout *layout, bool is_output) {
  Words wires = {0};
  EACH (signal, layout->signals)
    if (signal->is_output == is_output) words_append(pool, &wires, signal->wires.at, signal->wires.count);
  return wires;
}

Words signals_variable_wires(Pool *pool, const Layout *layout) {
  if (layout->is_dimacs) return layout->variables;
  Words wires = wires_on_side(pool, layout, false);
  for (uint32_t wire = 0; !layout->signals.count && wire < layout_wires(layout); wire++) PUSH(pool, wires, wire);
  return wires;
}

Words signals_output_wires(Pool *pool, const Layout *layout) { return wires_on_side(pool, layout, true); }
