/* Finding and listing models, against direct computation on every input of small random cylinders. */
#include "common/random.h"
#include "common/walk.h"
#include "solver/solver.h"
#include "tests/support/pooled.h"

enum { ROWS = 4, WIRES = 3 * ROWS };

typedef struct {
  Pool *pool;
  Layout *layout;
  uint32_t projected;         /* a bit for each wire */
  bool expected[1U << WIRES]; /* by the values of the shown wires */
  uint32_t count;
} Problem;

static bool fits(const char *boundary, const char *bits) {
  for (uint32_t wire = 0; wire < WIRES; wire++)
    if (boundary[wire] != '*' && boundary[wire] != bits[wire]) return false;
  return true;
}

static bool is_model(const Problem *problem, const char *input) {
  char bits[WIRES + 1] = {0};
  memcpy(bits, input, WIRES);
  layout_run(problem->pool, problem->layout, false, bits);
  return fits(problem->layout->input, input) && fits(problem->layout->output, bits);
}

/* The output boundary is random, so some of these have no model. */
static Problem *pose(Pool *pool, uint64_t seed) {
  Random random = {seed};
  Problem *problem = NEW(pool, Problem, 1);
  Layout *layout = problem->layout = layout_random(pool, ROWS, 6 + random_below(&random, 20), 0.6, 1, seed);
  problem->pool = pool;
  layout->task = seed % 2 ? TASK_PMC : TASK_MC;
  for (uint32_t wire = 0; wire < WIRES; wire++) {
    layout->input[wire] = "01****"[random_below(&random, 6)];
    layout->output[wire] = "01**"[random_below(&random, 4)];
    if (layout->task == TASK_PMC && random_below(&random, 2)) continue;
    if (layout->task == TASK_PMC) PUSH(pool, layout->shown, wire);
    problem->projected |= 1U << wire;
  }
  for (uint32_t input = 0; input < 1U << WIRES; input++) {
    char bits[WIRES];
    for (uint32_t wire = 0; wire < WIRES; wire++) bits[wire] = "01"[input >> wire & 1];
    if (!fits(layout->input, bits) || problem->expected[input & problem->projected] || !is_model(problem, bits))
      continue;
    problem->expected[input & problem->projected] = true;
    problem->count++;
  }
  return problem;
}

static void solves_by_each_method(void **state) {
  uint32_t solvable = 0;
  for (uint64_t seed = 0; seed < 100; seed++) {
    const Problem *problem = pose(*state, seed);
    for (uint32_t way = 0; way < 4; way++) {
      const Settings settings = {.method = way % 2 ? METHOD_ICD : METHOD_AUTO,
                                 .without = way / 2 ? TECHNIQUE_ELIMINATE | TECHNIQUE_PARITY : 0};
      const char *model = solver_solve(*state, problem->layout, &settings);
      assert_true(model ? is_model(problem, model) : !problem->count);
    }
    solvable += problem->count > 0;
  }
  assert_in_range(solvable, 10, 95);
}

static bool strike_off(void *context, const char *model) {
  Problem *problem = context;
  uint32_t input = 0;
  for (uint32_t wire = 0; wire < WIRES; wire++) input |= (uint32_t)(model[wire] == '1') << wire;
  assert_true(is_model(problem, model) && problem->expected[input & problem->projected]);
  problem->expected[input & problem->projected] = false;
  problem->count--;
  return true;
}

static void lists_each_model_once(void **state) {
  for (uint64_t seed = 0; seed < 200; seed++) {
    Problem *problem = pose(*state, seed);
    const bool any = problem->count;
    const Settings settings = {.without = seed % 3 ? 0 : UINT32_MAX};
    assert_int_equal(solver_models(*state, problem->layout, &settings, strike_off, problem), any);
    assert_int_equal(problem->count, 0);
  }
}

static bool take_three(void *context, const char *model) { return model && ++*(int *)context < 3; }

static void stops_when_told(void **state) {
  int taken = 0;
  assert_true(solver_models(*state, layout_create(*state, 100, 1), &(Settings){0}, take_three, &taken));
  assert_int_equal(taken, 3);
}

int main(void) {
  const struct CMUnitTest tests[] = {POOL_TEST(solves_by_each_method), POOL_TEST(lists_each_model_once),
                                     POOL_TEST(stops_when_told)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
