/* The compiler against direct evaluation of what it was given. */
#include "common/random.h"
#include "common/scan.h"
#include "common/vtx.h"
#include "common/walk.h"
#include "compiler/compile.h"
#include "compiler/marks.h"
#include "tests/support/pooled.h"

static void marks_agree_with_an_array(void **state) {
  enum { LARGEST = 1000 };
  Random random = {1};
  Marks marks = marks_create(*state, LARGEST);
  bool present[LARGEST + 1] = {true};
  marks_set(&marks, 0, true);
  for (uint32_t round = 0; round < 20000; round++) {
    const uint32_t changed = 1 + random_below(&random, LARGEST), asked = random_below(&random, LARGEST + 1);
    present[changed] = random_below(&random, round < 5000 ? 2 : 200) == 0;
    marks_set(&marks, changed, present[changed]);
    uint32_t rank = 0, next = asked;
    for (uint32_t i = 0; i < asked; i++) rank += present[i];
    while (next <= LARGEST && !present[next]) next++;
    assert_int_equal(marks_rank(&marks, asked), rank);
    assert_int_equal(marks_next(&marks, asked), next <= LARGEST ? next : MARK_NONE);
    assert_int_equal(marks_select(&marks, rank), marks_next(&marks, asked));
  }
}

static bool value_of(const bool *values, Bit bit) { return values[bit_node(bit)] ^ (bit & 1); }

/* Random gates, and constraints that the values in `planted` meet. */
static Logic *random_logic(Pool *pool, Random *random, uint32_t inputs, uint32_t size, bool *planted) {
  Logic *logic = logic_create(pool);
  logic->is_dimacs = true;
  for (uint32_t i = 0; i < inputs; i++) planted[bit_node(logic_input(logic))] = random_below(random, 2);
  for (uint32_t i = 0; i < size; i++) {
    Bit bits[4];
    for (size_t j = 0; j < LENGTH(bits); j++) bits[j] = random_below(random, 2 * (uint32_t)logic->nodes.count);
    const uint32_t choice = random_below(random, 16), count = 1 + random_below(random, 4);
    if (choice < 13) {
      const bool a = value_of(planted, bits[0]), b = value_of(planted, bits[1]);
      const Bit made = (choice < 7 ? logic_and : logic_xor)(logic, bits[0], bits[1]);
      planted[bit_node(made)] = (choice < 7 ? a & b : a ^ b) ^ (made & 1);
    } else if (choice == 13) {
      logic_add_signal(logic, "y", true, bits, count);
    } else {
      bool holds = false;
      for (uint32_t j = 0; j < count; j++)
        holds = choice == 14 ? holds | value_of(planted, bits[j]) : holds ^ value_of(planted, bits[j]);
      bits[0] ^= !holds;
      (choice == 14 ? logic_add_clause : logic_add_parity)(logic, bits, count);
    }
  }
  return logic;
}

static bool evaluate(const Logic *logic, bool *values) {
  for (size_t node = 1; node < logic->nodes.count; node++) {
    const LogicNode gate = logic->nodes.at[node];
    const bool a = value_of(values, gate.left), b = value_of(values, gate.right);
    if (!node_is_input(gate)) values[node] = node_is_and(gate) ? a & b : a ^ b;
  }
  size_t next = 0;
  EACH (constraint, logic->constraints) {
    uint32_t true_bits = 0;
    for (; next < constraint->end; next++) true_bits += value_of(values, logic->literals.at[next]);
    if (constraint->is_parity ? true_bits % 2 == 0 : true_bits == 0) return false;
  }
  return true;
}

static bool fits(const char *bits, const char *boundary) {
  for (; *bits; bits++, boundary++)
    if (*boundary != '*' && *boundary != *bits) return false;
  return true;
}

static void compare(Pool *pool, const Logic *logic, const Layout *layout, bool *values) {
  char *bits = text_copy(pool, text_from(layout->input));
  for (size_t i = 0; i < layout->variables.count; i++) bits[layout->variables.at[i]] = "01"[values[i + 1]];
  assert_null(strchr(bits, '*'));
  const bool input_fits = fits(bits, layout->input), is_model = evaluate(logic, values);
  layout_run(pool, layout, false, bits);
  assert_int_equal(input_fits && fits(bits, layout->output), is_model);
  for (size_t i = 0; i < logic->signals.count; i++)
    for (size_t j = 0; j < logic->signals.at[i].wires.count; j++)
      assert_int_equal(bits[layout->signals.at[i].wires.at[j]] == '1',
                       value_of(values, logic->signals.at[i].wires.at[j]));
}

/* Through a file, whose order comes from the vertices' places alone: two that collide or are out of order would show.
 */
static Layout *through_file(Pool *pool, const Layout *layout, bool plain) {
  Output *output = output_to_memory(pool);
  vtx_write(pool, layout, plain, output);
  const Text text = output_finish(output);
  return vtx_read(pool, input_from_memory(pool, "f", text.at, text.size));
}

static void layouts_compute_their_logic(void **state) {
  Random random = {2};
  for (uint32_t round = 0; round < 600; round++) {
    Pool *pool = pool_open(*state);
    const bool is_large = round % 200 == 0;
    const uint32_t inputs = is_large ? 2 + 3 * round : 1 + round % 5,
                   size = is_large ? 30000 : random_below(&random, 60);
    bool *values = NEW(pool, bool, 1 + inputs + size);
    const Logic *logic = random_logic(pool, &random, inputs, size, values);
    assert_true(evaluate(logic, values));
    const Thrift thrift = {random_below(&random, 2) ? UINT32_MAX : 1 + random_below(&random, 3),
                           random_below(&random, 2)};
    const Layout *layout = through_file(pool, compile_with(pool, logic, thrift), !is_large && round % 2);
    for (uint32_t step = 1; step <= (is_large ? 4 : 1U << inputs); step++) {
      compare(pool, logic, layout, values);
      values[1 + (uint32_t)__builtin_ctz(step) % inputs] ^= true;
    }
    pool_close(pool);
  }
}

/* Clauses and XORs of any length, which the values in `planted` meet. Small numbers of variables make clauses share
 * literals, and so need several copies of them. */
static Logic *random_constraints(Pool *pool, Random *random, uint32_t inputs, uint32_t size, bool *planted) {
  Logic *logic = logic_create(pool);
  logic->is_dimacs = true;
  for (uint32_t i = 0; i < inputs; i++) planted[bit_node(logic_input(logic))] = random_below(random, 2);
  for (uint32_t i = 0; i < size; i++) {
    Bit bits[12];
    const uint32_t count = random_below(random, 8) ? 2 + random_below(random, 2) : 1 + random_below(random, 12);
    const bool is_parity = random_below(random, 10) == 0;
    bool holds = false;
    for (uint32_t j = 0; j < count; j++) {
      bits[j] = 2 + random_below(random, 2 * inputs);
      holds = is_parity ? holds ^ value_of(planted, bits[j]) : holds | value_of(planted, bits[j]);
    }
    bits[0] ^= !holds;
    (is_parity ? logic_add_parity : logic_add_clause)(logic, bits, count);
  }
  return logic;
}

static void diagonal_layouts_compute_their_logic(void **state) {
  Random random = {4};
  for (uint32_t round = 0; round < 300; round++) {
    Pool *pool = pool_open(*state);
    const bool is_large = round % 30 == 0;
    const uint32_t inputs = is_large ? 40 : 1 + round % 7, size = random_below(&random, 1 + (1 + round % 4) * inputs);
    bool *values = NEW(pool, bool, 1 + inputs);
    const Logic *logic = random_constraints(pool, &random, inputs, size, values);
    assert_true(evaluate(logic, values));
    const Layout *layout = through_file(pool, compile_diagonal(pool, logic, UINT64_MAX), false);
    /* A small formula gets every assignment, and a large one those next to the planted one. */
    for (uint32_t step = 1; step <= (is_large ? 2 * inputs : 1U << inputs); step++) {
      compare(pool, logic, layout, values);
      values[1 + (is_large ? (step - 1) / 2 : (uint32_t)__builtin_ctz(step)) % inputs] ^= true;
    }
    const uint64_t area = (uint64_t)layout->rows * layout->columns;
    if (round % 10 == 1) {
      assert_non_null(compile_diagonal(pool, logic, area));
      assert_null(compile_diagonal(pool, logic, area - 1));
    }
    pool_close(pool);
  }
}

/* The Toffolis of a layout, so that it can be run on 64 inputs at once. */
typedef struct {
  Pool *pool;
  Words gates; /* three labels for each; its result is the next label */
  uint32_t next;
} Trace;

static uint32_t record(void *context, uint32_t a, uint32_t b, uint32_t c) {
  Trace *trace = context;
  const uint32_t labels[] = {a, b, c};
  for (int i = 0; i < 3; i++) PUSH(trace->pool, trace->gates, labels[i]);
  return trace->next++;
}

/* The number of pairs that the layout accepts, of which each must be right. */
static uint32_t count_pairs(Pool *pool, const Layout *layout, uint32_t number) {
  const uint32_t wires = layout_wires(layout);
  Trace trace = {.pool = pool, .next = wires};
  uint32_t *labels = NEW(pool, uint32_t, wires), pairs = 0;
  for (uint32_t wire = 0; wire < wires; wire++) labels[wire] = wire;
  layout_walk(pool, layout, false, labels, (LabelAlgebra){record, &trace, 1});
  uint64_t *lanes = NEW(pool, uint64_t, trace.next);
  const Words p = layout->signals.at[0].wires, q = layout->signals.at[1].wires;
  for (uint32_t wire = 0; wire < wires; wire++) lanes[wire] = -(uint64_t)(layout->input[wire] == '1');
  uint64_t valid = UINT64_MAX >> (64 - (1 << p.count));
  for (size_t i = 0; i < p.count; i++) {
    lanes[p.at[i]] = ~(UINT64_MAX / ((UINT64_C(1) << (1 << i)) + 1));
    if (layout->input[p.at[i]] != '*') valid &= layout->input[p.at[i]] == '1' ? lanes[p.at[i]] : ~lanes[p.at[i]];
  }
  for (uint32_t y = 0; y < 1U << q.count; y++) {
    uint64_t accepted = valid;
    for (size_t i = 0; i < q.count; i++) {
      lanes[q.at[i]] = -(uint64_t)(y >> i & 1);
      if (layout->input[q.at[i]] == "10"[y >> i & 1]) accepted = 0;
    }
    const uint32_t *gate = trace.gates.at;
    for (uint32_t label = wires; accepted && label < trace.next; label++, gate += 3)
      lanes[label] = lanes[gate[2]] ^ (lanes[gate[0]] & lanes[gate[1]]);
    for (uint32_t wire = 0; accepted && wire < wires; wire++)
      if (layout->output[wire] != '*')
        accepted &= layout->output[wire] == '1' ? lanes[labels[wire]] : ~lanes[labels[wire]];
    for (; accepted; accepted &= accepted - 1, pairs++) {
      const uint32_t x = (uint32_t)__builtin_ctzll(accepted);
      assert_true(1 < x && x <= y && x * y == number);
    }
  }
  return pairs;
}

static void factoring_agrees_with_trial_division(void **state) {
  for (uint32_t number = 2; number <= 2000; number++) {
    Pool *pool = pool_open(*state);
    uint32_t expected = 0;
    for (uint32_t p = 2; p * p <= number; p++) expected += number % p == 0;
    assert_int_equal(
        count_pairs(pool, compile_factoring(pool, pool_print(pool, "%u", number), &(ReadOptions){0}), number),
        expected);
    pool_close(pool);
  }
}

/* Every clause holds variable 1, so stations pile up in one spot and their labels run out again and again. */
static void size_follows_the_gates(void **state) {
  enum { CLAUSES = 30000 };
  Random random = {3};
  Logic *logic = logic_create(*state);
  logic->is_dimacs = true;
  for (int i = 0; i < CLAUSES / 4; i++) logic_input(logic);
  for (int i = 0; i < CLAUSES; i++)
    logic_add_clause(
        logic, (Bit[]){2, 4 + random_below(&random, CLAUSES / 2 - 2), 4 + random_below(&random, CLAUSES / 2 - 2)}, 3);
  const Layout *layout = compile_logic(*state, logic);
  assert_in_range(layout->runs.count, 2 * CLAUSES, 10 * CLAUSES);
  bool *values = NEW(*state, bool, logic->nodes.count);
  for (int round = 0; round < 2; round++, values[1] = true)
    compare(*state, logic, through_file(*state, layout, false), values);
}

int main(void) {
  const struct CMUnitTest tests[] = {POOL_TEST(marks_agree_with_an_array), POOL_TEST(layouts_compute_their_logic),
                                     POOL_TEST(diagonal_layouts_compute_their_logic),
                                     POOL_TEST(factoring_agrees_with_trial_division),
                                     POOL_TEST(size_follows_the_gates)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
