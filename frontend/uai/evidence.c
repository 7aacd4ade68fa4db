/* A set of evidence is a number n, and then n pairs of a variable and its state. A file holds one such set, or else (as
 * in the competitions of 2010 to 2012) the number of sets and then a line for each. */
#include "frontend/uai/evidence.h"

#include "common/limits.h"
#include "frontend/uai/words.h"

typedef struct {
  uint32_t value;
  Place place;
} Number;

typedef VECTOR(Number) Numbers;

static Numbers read_numbers(Pool *pool, Input *input) {
  Scan scan = scan_start(input);
  Numbers numbers = {0};
  do {
    const uint32_t value =
        uai_number(&scan, numbers.count ? "a variable or a state" : "the number of observed variables", 0, UINT32_MAX);
    if (numbers.count == LIMIT_EVIDENCE_NUMBERS)
      fail_at(scan.place, "more numbers than the limit of %d", LIMIT_EVIDENCE_NUMBERS);
    PUSH(pool, numbers, (Number){value, scan.place});
  } while (uai_more(&scan));
  return numbers;
}

/* Whether the first number stands alone on its line, and that many lines follow, each a whole set. */
static bool lists_sets_by_line(Numbers numbers) {
  size_t sets = 0;
  for (size_t first = 1, end = 1; first < numbers.count; first = end, sets++) {
    const uint64_t line = numbers.at[first].place.line;
    while (end < numbers.count && numbers.at[end].place.line == line) end++;
    if (line == numbers.at[0].place.line || end - first != 1 + 2 * (size_t)numbers.at[first].value) return false;
  }
  return sets && sets == numbers.at[0].value;
}

/* Whether a set starts here, and its end is the file's. */
static bool is_whole_set(Numbers numbers, size_t start) {
  return start < numbers.count && numbers.count - start - 1 == 2 * (size_t)numbers.at[start].value;
}

/* Merlin's files go on after the set, on a new line, with the numbers of other kinds of evidence. Only 0 is read. */
static bool ends_in_further_counts(Numbers numbers) {
  const size_t end = 1 + 2 * (size_t)numbers.at[0].value;
  bool are_zero = end < numbers.count && numbers.at[end].place.line > numbers.at[end - 1].place.line;
  for (size_t i = end; are_zero && i < numbers.count; i++) are_zero = !numbers.at[i].value;
  return are_zero;
}

/* Where the one set starts. It has an odd count of numbers, so an even count shows that a 1 stands before it. */
static size_t find_set(Numbers numbers, const ReadOptions *options) {
  const Number first = numbers.at[0];
  const bool is_listed = lists_sets_by_line(numbers);
  if (is_listed && first.value > 1)
    fail_at(first.place, "this file holds %u sets of evidence, but a count takes one; give each a file of its own",
            first.value);
  if (ends_in_further_counts(numbers)) {
    const Place place = numbers.at[1 + 2 * first.value].place;
    if (first.value == 1 && is_whole_set(numbers, 1))
      fail_at(place, "this 0 could be the last state of one set, or one of Merlin's further counts; put the whole "
                     "file on one line for the first, or delete the 0 for the second");
    options_warn(options, place, "the evidence has ended before this line, whose zeros are skipped");
    return 0;
  }
  const size_t start = is_listed || (first.value == 1 && numbers.count % 2 == 0 && numbers.count > 2);
  const Number size = numbers.at[start];
  if (!is_whole_set(numbers, start))
    fail_at(size.place, "%u observed variables call for %zu numbers, a variable and a state each, but %zu follow",
            size.value, 2 * (size_t)size.value, numbers.count - start - 1);
  return start;
}

Words evidence_read(Pool *pool, Input *input, const Layout *layout, const ReadOptions *options) {
  Pool *const scratch = pool_open(pool);
  const Numbers numbers = read_numbers(scratch, input);
  const Number **const observed = NEW(scratch, const Number *, layout->signals.count);
  Words wires = {0};
  const size_t start = find_set(numbers, options);
  for (size_t i = start + 1; i < start + 2 * (size_t)numbers.at[start].value; i += 2) {
    const Number variable = numbers.at[i], state = numbers.at[i + 1];
    if (variable.value >= layout->signals.count)
      fail_at(variable.place, "there is no variable %u: they are numbered from 0 to %zu", variable.value,
              layout->signals.count - 1);
    const Words states = layout->signals.at[variable.value].wires;
    if (state.value >= states.count)
      fail_at(state.place, "variable %u has no state %u: its states are numbered from 0 to %zu", variable.value,
              state.value, states.count - 1);
    if (observed[variable.value] && observed[variable.value]->value != state.value)
      fail_at(state.place, "variable %u is given the states %u and %u", variable.value, observed[variable.value]->value,
              state.value);
    observed[variable.value] = numbers.at + i + 1;
    PUSH(pool, wires, states.at[state.value]);
  }
  pool_close(scratch);
  return wires;
}
