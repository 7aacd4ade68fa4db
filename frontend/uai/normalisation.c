#include "frontend/uai/normalisation.h"

#include <math.h>
#include <string.h>

/* Probabilities that were rounded to two or three digits miss 1 by so much. */
static const double ROUNDING = 0.02;

static double as_it_is(double entry) { return entry; }

static uint32_t child_states(Table table) { return table.scope_size ? table.scope[table.scope_size - 1].states : 1; }

/* How far the sum over the child's states is from 1, for the worst states of its parents. */
static double distance_from_one(Table table, bool child_is_slowest, double (*meaning)(double)) {
  const uint32_t states = child_states(table), rows = table.entry_count / states;
  double worst = 0;
  for (uint32_t row = 0; row < rows; row++) {
    double sum = 0;
    for (uint32_t state = 0; state < states; state++)
      sum += meaning(mpq_get_d(table.entries + (child_is_slowest ? state * rows + row : row * states + state)));
    worst = isfinite(sum) ? fmax(worst, fabs(sum - 1)) : INFINITY;
  }
  return worst;
}

/* Whether one order adds up to 1, and the other misses it by far more than this one's rounding. */
static bool only_first_adds_up(double first, double second) { return first <= ROUNDING && second > 10 * first + 1e-9; }

ChildOrder normalisation_order(Table table) {
  const double fastest = distance_from_one(table, false, as_it_is), slowest = distance_from_one(table, true, as_it_is);
  return only_first_adds_up(fastest, slowest)   ? CHILD_FASTEST
         : only_first_adds_up(slowest, fastest) ? CHILD_SLOWEST
                                                : CHILD_UNCLEAR;
}

/* The bytes after the point, an exponent included. */
static size_t decimals_of(Text entry) {
  const char *const point = memchr(entry.at, '.', entry.size);
  return point ? (size_t)(entry.at + entry.size - point - 1) : 0;
}

void normalisation_note_word(Normalisation *seen, Text entry) {
  const size_t decimals = decimals_of(entry);
  seen->is_ragged |= seen->entries++ && decimals != seen->decimals;
  seen->decimals = decimals;
}

/* Whether all rows but the last add up to 1, and further digits of its last entry could make that one do so too. */
static bool last_row_falls_short(const Normalisation *seen, Table table, Text last) {
  const uint32_t states = child_states(table);
  table.entry_count -= states;
  if (!seen->rows && !table.entry_count) return false;
  double missing = 1;
  for (uint32_t state = 0; state < states; state++) missing -= mpq_get_d(table.entries + table.entry_count + state);
  const bool has_exponent = memchr(last.at, 'e', last.size) || memchr(last.at, 'E', last.size);
  const bool may_precede_exponent = mpq_cmp_ui(table.entries + table.entry_count + states - 1, 1, 1) > 0;
  const bool could_be_mended = missing > 0 ? missing < pow(10, -(double)decimals_of(last)) - 1e-12
                                           : has_exponent || (may_precede_exponent && decimals_of(last));
  return could_be_mended &&
         only_first_adds_up(fmax(seen->worst, distance_from_one(table, false, as_it_is)), fabs(missing));
}

void normalisation_check_end(const Normalisation *seen, Table table, Text last, Place place) {
  /* People do not type so many entries with so many decimals each. */
  enum { LEAST_ENTRIES = 8, LEAST_DECIMALS = 4 };
  const bool is_short = !seen->is_ragged && seen->entries >= LEAST_ENTRIES && seen->decimals >= LEAST_DECIMALS &&
                        decimals_of(last) < seen->decimals;
  if (is_short || last_row_falls_short(seen, table, last))
    fail_at(place, "the file seems cut off within %s: %s; if nothing is missing, end the line", text_quote(last).text,
            is_short ? "all other entries have more decimals" : "all other rows add up to 1");
}

void normalisation_note(Normalisation *seen, Table table, Place place) {
  bool has_fraction = false;
  for (uint32_t i = 0; i < table.entry_count; i++) {
    has_fraction |= mpz_cmp_ui(mpq_denref(table.entries + i), 1) != 0;
    seen->has_negative |= mpq_sgn(table.entries + i) < 0;
  }
  seen->has_plain = seen->has_plain || distance_from_one(table, false, exp) > ROUNDING;
  if (seen->worst <= ROUNDING) seen->worst = fmax(seen->worst, distance_from_one(table, false, as_it_is));
  seen->rows += table.entry_count / child_states(table);
  const ChildOrder order = normalisation_order(table);
  seen->has_regular |= order == CHILD_FASTEST;
  if (order != CHILD_SLOWEST || seen->is_telling) return;
  seen->transposed = place;
  seen->is_telling = has_fraction;
}

void normalisation_check(const Normalisation *seen, bool is_bayesian, const char *file) {
  /* Evidence can leave a table of zeros and ones in that form, among others that are in the format's order. */
  if (is_bayesian && seen->transposed.line && (seen->is_telling || !seen->has_regular))
    fail_at(seen->transposed,
            "this table adds up to 1 only if its child changes slowest, as pgmpy writes it, but in a UAI file the last "
            "variable changes fastest; reorder the entries, or write MARKOV for BAYES to count them as they stand");
  if (seen->has_negative && !seen->has_plain)
    fail_at((Place){.file = file},
            "the entries are logarithms of probabilities, but a UAI file holds the weights themselves; replace each "
            "entry by its exponential");
}

void normalisation_check_name(const char *file) {
  static const char *const endings[] = {".LG", ".LG.gz", ".LG.xz", ".LG.bz2", ".LG.zst"};
  const size_t size = strlen(file);
  for (size_t i = 0; i < LENGTH(endings); i++)
    if (size >= strlen(endings[i]) && text_is(text_from(file + size - strlen(endings[i])), endings[i]))
      fail_at((Place){.file = file},
              "a .LG file holds logarithms, but a UAI file the weights themselves; replace each entry by its "
              "exponential, or if they are weights, call the file .uai");
}
