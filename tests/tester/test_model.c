/* The model-based tester. Each seed draws a formula, a task, options and a sequence of calls of the library, and checks
 * every answer against brute force. It draws the solver's budgets too, so that 20 variables reach what otherwise only a
 * long count does.
 *
 *   test_model                              the seeds of the test suite
 *   test_model FIRST_SEED SECONDS [STEP]    seeds from that one on, until the time is up; with 0 seconds, that one
 *                                           alone. A step of 10 keeps to one kind of problem */
#include "tests/tester/case.h"

#include "tests/tester/expect.h"

#include <inttypes.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#if defined(__SANITIZE_THREAD__)
enum { SUITE_SEEDS = 60 };
#elif defined(__SANITIZE_ADDRESS__)
enum { SUITE_SEEDS = 300 };
#else
enum { SUITE_SEEDS = 800 };
#endif

enum { CALLS_PER_CASE = 16, MOST_SECONDS_PER_CASE = 600 };

/* By the seed's last digit. */
static const FormulaKind KINDS_BY_DIGIT[10] = {KIND_CLAUSES, KIND_CLAUSES,  KIND_CLAUSES,  KIND_CLAUSES, KIND_NETWORK,
                                               KIND_NETWORK, KIND_CNF_PLUS, KIND_CNF_PLUS, KIND_OPB,     KIND_FEATURES};

static void play(void *argument) {
  Case *test = argument;
  test->formula = formula_draw(test->pool, &test->random, test->kind, test->handle);
  case_draw_options(test);
  for (uint32_t call = 0; call < CALLS_PER_CASE; call++) case_call(test);
}

static char last_words[64];

/* For a case that crashes or hangs. The signal then takes its usual course. */
static void name_seed(int number) {
  if (write(STDERR_FILENO, last_words, strlen(last_words)) >= 0) raise(number);
}

static bool passes(uint64_t seed) {
  snprintf(last_words, sizeof last_words, "seed %" PRIu64 " crashed or hung\n", seed);
  alarm(MOST_SECONDS_PER_CASE);
  void *folder = NULL;
  if (scratch_set_up(&folder)) abort();
  Case test = {((Scratch *)folder)->pool, {scramble(seed)}, KINDS_BY_DIGIT[seed % 10], folder, .handle = icd_new()};
  Failure failure;
  const bool has_passed = attempt(play, &test, &failure) == STATUS_OK;
  if (!has_passed)
    fprintf(stderr, "%.*s%.*sseed %" PRIu64 ": %s\n", (int)test.formula.text.count, test.formula.text.at,
            (int)test.story.count, test.story.at, seed, failure.message);
  icd_free(test.handle);
  scratch_tear_down(&folder);
  return has_passed;
}

int main(int count, char **words) {
  const bool is_suite = count < 3;
  const uint64_t first = is_suite ? 0 : strtoull(words[1], NULL, 10);
  const double end = is_suite ? 0 : clock_seconds() + strtod(words[2], NULL);
  const uint64_t step = count > 3 ? strtoull(words[3], NULL, 10) : 1;
  const int signals[] = {SIGALRM, SIGABRT, SIGFPE, SIGSEGV};
  for (size_t i = 0; i < LENGTH(signals); i++) {
    struct sigaction before; /* a sanitizer's own report says more */
    if (sigaction(signals[i], NULL, &before) == 0 && before.sa_handler == SIG_DFL)
      sigaction(signals[i], &(struct sigaction){.sa_handler = name_seed, .sa_flags = (int)SA_RESETHAND}, NULL);
  }
  uint64_t cases = 0;
  do {
    if (!passes(first + step * cases++)) return EXIT_FAILURE;
  } while (is_suite ? cases < SUITE_SEEDS : clock_seconds() < end);
  printf("%" PRIu64 " cases passed\n", cases);
  return EXIT_SUCCESS;
}
