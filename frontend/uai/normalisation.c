#include "frontend/uai/normalisation.h"

#include "common/scan.h"

#include <math.h>
#include <string.h>

/* Probabilities that were rounded to two or three digits miss 1 by so much. */
static const double ROUNDING = 0.02;

static double as_it_is(double entry) { return entry; }

/* How far the sum over the child's states is from 1, for the worst states of its parents. */
static double distance_from_one(Table table, bool child_is_slowest, double (*meaning)(double)) {
  const uint32_t states = table.scope_size ? table.scope[table.scope_size - 1].states : 1;
  const uint32_t rows = table.entry_count / states;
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

void normalisation_note(Normalisation *seen, Table table, Place place) {
  bool has_fraction = false;
  for (uint32_t i = 0; i < table.entry_count; i++) {
    has_fraction |= mpz_cmp_ui(mpq_denref(table.entries + i), 1) != 0;
    seen->has_negative |= mpq_sgn(table.entries + i) < 0;
  }
  seen->has_plain = seen->has_plain || distance_from_one(table, false, exp) > ROUNDING;
  const double fastest = distance_from_one(table, false, as_it_is), slowest = distance_from_one(table, true, as_it_is);
  seen->has_regular |= only_first_adds_up(fastest, slowest);
  if (!only_first_adds_up(slowest, fastest) || seen->is_telling) return;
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
