/* What is counted: the task, the shown set and the multiplier, and the directives that the task overrules. */
#include "frontend/dimacs/dimacs.h"

#include "common/gaussian.h"

#include <inttypes.h>
#include <string.h>

bool dimacs_open_directive(Dimacs *dimacs, Place place, Task half, Place *first) {
  if (!first->line) *first = place;
  return !dimacs->options->has_task || dimacs->options->task & half;
}

void dimacs_task(Dimacs *dimacs, Place place, Text line) {
  Text name = {line.at + line.size, 0};
  while (name.at[-1] > ' ') name = (Text){name.at - 1, name.size + 1};
  const bool is_complex = text_is(name, COMPLEX_TASK);
  Task task = is_complex ? TASK_WMC : TASK_MC;
  const bool known = is_complex || task_parse(name.at, name.size, &task), is_heeded = !dimacs->options->has_task;
  if (is_heeded && !known)
    fail_at(place, "the task %s is not one of mc, wmc, pmc, pwmc and " COMPLEX_TASK, text_quote(name).text);
  if (is_heeded && dimacs->task_place.line && task != dimacs->task)
    fail_at(place, "the task was given as %s before; choose one with --type",
            dimacs->task_is_complex ? COMPLEX_TASK : task_name(dimacs->task));
  dimacs->task_place = place;
  dimacs->task = task;
  dimacs->task_is_complex |= is_complex;
  dimacs->logic->is_complex |= is_complex;
}

void dimacs_list_variable(Dimacs *dimacs, DimacsSet *set, Place place, Text word) {
  const int32_t variable = dimacs_integer(place, word);
  if (variable < 0) fail_at(place, "a shown set lists variables, not negative literals");
  if (!variable) return;
  if (set->variables.count == LIMIT_LITERALS)
    fail_at(place, "more shown variables than the limit of %d", LIMIT_LITERALS);
  PUSH(dimacs->lexing.pool, set->variables, (uint32_t)variable);
  if ((uint32_t)variable <= set->largest) return;
  set->largest = (uint32_t)variable;
  set->largest_place = place;
}

/* Older releases of Arjun write a power of two, as 2**12. */
void dimacs_multiplier(Dimacs *dimacs, Place place, Text word) {
  if (dimacs->multiplier)
    fail_at(place, "a second multiplier; the first is on line %" PRIu64, dimacs->multiplier_place.line);
  dimacs->multiplier_place = place;
  dimacs->multiplier = pool_rationals(dimacs->logic->pool, 2);
  uint64_t exponent = 0;
  if (word.size > 3 && memcmp(word.at, "2**", 3) == 0 &&
      text_to_number((Text){word.at + 3, word.size - 3}, &exponent)) {
    if (exponent > 3 * (uint64_t)LIMIT_MULTIPLIER_DIGITS)
      fail_at(place, "the exponent of the multiplier is above the limit of %d", 3 * LIMIT_MULTIPLIER_DIGITS);
    mpz_setbit(mpq_numref(dimacs->multiplier), exponent);
  } else {
    dimacs_read_number(dimacs, place, word, LIMIT_MULTIPLIER_DIGITS, dimacs->multiplier);
  }
}

static const char *count_given(const Dimacs *dimacs) {
  static const char *const sentences[] = {"the plain count (mc) is given", "the weighted count (wmc) is given",
                                          "the projected count (pmc) is given",
                                          "the projected weighted count (pwmc) is given"};
  return sentences[dimacs->logic->task];
}

/* A multiplier that is no natural number is a product of weights, and only a weighted count has a use for it. */
static bool multiplier_is_weight(const Dimacs *dimacs) {
  const mpq_srcptr multiplier = dimacs->multiplier;
  return multiplier && (mpq_sgn(multiplier + 1) || (mpq_sgn(multiplier) && !is_positive_integer(multiplier)));
}

static bool hides_a_variable(const Dimacs *dimacs) {
  if (!dimacs->shown.place.line) return false;
  bool *const seen = NEW(dimacs->lexing.pool, bool, dimacs->header.variables + 1);
  uint64_t count = 0;
  EACH (variable, dimacs->shown.variables) {
    if (*variable > dimacs->header.variables || seen[*variable]) continue;
    seen[*variable] = true;
    count++;
  }
  pool_free(seen);
  return count < dimacs->header.variables;
}

static Task choose_task(const Dimacs *dimacs) {
  if (dimacs->options->has_task) return dimacs->options->task;
  const bool has_weights = dimacs->weights_place.line || multiplier_is_weight(dimacs) || dimacs->task_is_complex;
  if (!dimacs->task_place.line || dimacs->task_is_complex)
    return (has_weights ? TASK_WMC : TASK_MC) | (dimacs->shown.place.line ? TASK_PMC : TASK_MC);
  /* Arjun, whose files have 'c p optshow', writes 'c t mc' or 'c t wmc' unless its input said otherwise, although the
   * count that it keeps is the one over its shown set. */
  return dimacs->optional.place.line && hides_a_variable(dimacs) ? dimacs->task | TASK_PMC : dimacs->task;
}

static void warn_overruled(const Dimacs *dimacs, Place place, const char *what, Task half) {
  options_warn(dimacs->options, place, "'c t %s' overrules %s, so %s; --type %s would heed it", task_name(dimacs->task),
               what, count_given(dimacs), task_name(dimacs->logic->task | half));
}

/* The user's own --type overrules directives without a warning. */
static void check_against_directives(const Dimacs *dimacs) {
  const Task task = dimacs->logic->task;
  if (dimacs->options->has_task) return;
  const bool needs_shown_set = !dimacs->options->show.count;
  if (needs_shown_set && !task_is_projected(task) && hides_a_variable(dimacs))
    warn_overruled(dimacs, dimacs->shown.place, "this shown set", TASK_PMC);
  if (!task_is_weighted(task) && dimacs->weights_place.line)
    warn_overruled(dimacs, dimacs->weights_place, "this weight line", TASK_WMC);
  if (!task_is_weighted(task) && multiplier_is_weight(dimacs))
    warn_overruled(dimacs, dimacs->multiplier_place, "a multiplier that is no whole number", TASK_WMC);
  if (needs_shown_set && dimacs->optional.place.line && !dimacs->shown.place.line)
    fail_at(dimacs->optional.place, "without 'c p show', the count could be over these variables or over all; write "
                                    "'c p show' for the first, or choose the second with --type");
  if (task_is_projected(task) && !dimacs->shown.place.line)
    options_warn(dimacs->options, dimacs->task_place, "the task is projected, but no line shows variables, so all are");
}

static void apply_shown(const Dimacs *dimacs) {
  Logic *const logic = dimacs->logic;
  dimacs_check_variable(dimacs, dimacs->shown.largest_place, dimacs->shown.largest);
  dimacs_check_variable(dimacs, dimacs->optional.largest_place, dimacs->optional.largest);
  EACH (variable, dimacs->shown.variables) PUSH(logic->pool, logic->shown, *variable);
  for (uint32_t variable = 1; !dimacs->shown.place.line && variable <= dimacs->header.variables; variable++)
    PUSH(logic->pool, logic->shown, variable);
}

static void apply_multiplier(const Dimacs *dimacs) {
  Logic *const logic = dimacs->logic;
  if (gaussian_is_zero(dimacs->multiplier) && !task_is_weighted(logic->task))
    logic_require(logic, BIT_FALSE);
  else if ((mpq_cmp_ui(dimacs->multiplier, 1, 1) != 0 || mpq_sgn(dimacs->multiplier + 1)) &&
           (task_is_weighted(logic->task) || !multiplier_is_weight(dimacs)))
    logic->multiplier = dimacs->multiplier;
}

void dimacs_apply_task(Dimacs *dimacs) {
  /* --show takes the place of the file's shown set, and may show any variable with its weights. */
  const Task task = dimacs->logic->task = choose_task(dimacs) & (dimacs->options->show.count ? TASK_WMC : TASK_PWMC);
  check_against_directives(dimacs);
  if (task_is_projected(task)) apply_shown(dimacs);
  if (task_is_weighted(task)) dimacs_apply_weights(dimacs);
  if (dimacs->multiplier) apply_multiplier(dimacs);
}
