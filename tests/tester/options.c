/* Draws a handle's options. The budgets come from the solver's own table, so a new parameter is tested at once. */
#include "tests/tester/case.h"

#include "common/handle_options.h"
#include "tests/tester/expect.h"

#include <math.h>

static const Option OPTIONS[] = {READING_OPTIONS, SOLVING_OPTIONS};

static const struct {
  const char *name;
  double least, most;
} PARAMETERS[] = {
#define PARAMETER(name, preset, least, most) {#name, least, most},
#include "solver/parameters.inc"
#undef PARAMETER
};

void case_tell(Case *test, const char *text) {
  bytes_append(test->pool, &test->story, text, strlen(text));
  PUSH(test->pool, test->story, '\n');
}

void case_set(Case *test, const char *option, const char *value) {
  case_tell(test, pool_print(test->pool, "--%s %s", option, value ? value : "(default)"));
  EXPECT_OK(test->handle, icd_set(test->handle, option, value));
}

static bool chance(Case *test, uint32_t one_in) { return !random_below(&test->random, one_in); }

static const char *one_of(Case *test, const char *const *values, uint32_t count) {
  return values[random_below(&test->random, count)];
}

static const char *joined(const Case *test, const char *list, const char *item) {
  return list ? pool_print(test->pool, "%s,%s", list, item) : item;
}

/* A small formula is over before the later engines start, unless the first ones are switched off. Without
 * compression, the lattice takes a time that is exponential in the formula's length. */
static const char *draw_switches(Case *test, bool is_lattice) {
  const bool needs_compression = is_lattice && (test->kind != KIND_CLAUSES || test->formula.text.count > 150);
  const uint32_t one_in = 2U << random_below(&test->random, 4);
  const char *list = chance(test, 3) ? NULL : chance(test, 2) ? "contract,table" : "table";
  for (char *rest = pool_print(test->pool, "%s", OPTIONS[SET_WITHOUT].choices); rest;) {
    const char *name = strsep(&rest, "|");
    if (chance(test, one_in) && !(needs_compression && strcmp(name, "compress") == 0)) list = joined(test, list, name);
  }
  return list;
}

/* A parameter keeps its default, or is at an end of its range, or anywhere between on a logarithmic scale. */
static const char *draw_budgets(Case *test) {
  const char *list = NULL;
  for (size_t i = 0; i < LENGTH(PARAMETERS); i++) {
    const double least = PARAMETERS[i].least, most = PARAMETERS[i].most, place = 2 * random_unit(&test->random) - 0.7;
    const double value = fmin(fmax(least * pow(most / least, place), least), most);
    if (!chance(test, 5)) list = joined(test, list, pool_print(test->pool, "%s=%.17g", PARAMETERS[i].name, value));
  }
  return list;
}

/* The transfer engine starts last. It projects only where simplification has left existential variables. */
static void let_transfer_go_first(Case *test) {
  const char *rivals = "contract,lookahead,forward,enumerate,simulate";
  case_set(test, "without", NULL);
  case_set(test, "without", chance(test, 3) ? rivals : joined(test, rivals, "eliminate"));
  case_set(test, "tune", joined(test, draw_budgets(test), "engine_weight=1e4,transfer_most_literals=1e6"));
}

void case_draw_options(Case *test) {
  const bool may_use_paper = test->formula.shown + 1 == 1U << test->formula.variables &&
                             !strchr(icd_task(test->handle), 'p') && test->formula.variables <= 10;
  test->is_auto = !may_use_paper || !chance(test, 4);
  test->is_real = test->is_auto && chance(test, 6);
  const bool is_lattice = !test->is_auto && test->formula.variables <= 5 && chance(test, 2);
  case_set(test, "method", test->is_auto ? NULL : is_lattice ? "lattice" : "icd");
  case_set(test, "field", test->is_real ? "real" : NULL);
  case_set(test, "verify", !test->is_real && chance(test, 10) ? "1" : NULL);
  case_set(test, "without", NULL);
  case_set(test, "without", draw_switches(test, is_lattice));
  case_set(test, "tune", chance(test, 8) ? NULL : draw_budgets(test));
  if (test->is_auto && chance(test, 6)) let_transfer_go_first(test);
  case_set(test, "threads", one_of(test, (const char *[]){"1", "1", "2", "3"}, 4));
  case_set(test, "cache-size", one_of(test, (const char *[]){NULL, NULL, "0.001", "0.01"}, 4));
  case_set(test, "seed", pool_print(test->pool, "%u", random_below(&test->random, 1000)));
}
