/* The walker against a wire-by-wire run, and the .vtx format against itself. */
#include "common/random.h"
#include "common/scan.h"
#include "common/sequence.h"
#include "common/vtx.h"
#include "common/walk.h"
#include "tests/support/pooled.h"

static void run_letters(const Layout *layout, const char *letters, char *bits) {
  const uint32_t wires = layout_wires(layout);
  for (uint32_t x = 0; x < layout->columns; x++)
    for (uint32_t y = 0; y < layout->rows; y++) {
      char *const at[3] = {bits + (3 * y + x) % wires, bits + (3 * y + x + 1) % wires, bits + (3 * y + x + 2) % wires};
      const char old[3] = {*at[0], *at[1], *at[2]}, letter = *letters++;
      const char *const order = letter == 'A' ? "102" : letter == 'B' ? "021" : letter == 'S' ? "120" : "012";
      for (int i = 0; i < 3; i++) *at[i] = old[order[i] - '0'];
      if (letter == 'T' && old[0] == '1' && old[1] == '1') *at[2] = "10"[old[2] == '1'];
    }
}

/* Long runs in passes, which never cross the seam. */
static Layout *layout_of_passes(Pool *pool, Random *random, uint32_t rows, uint32_t passes) {
  Layout *layout = layout_create(pool, rows, 3 * (rows + passes));
  for (uint32_t pass = 0; pass < passes; pass++)
    for (uint32_t window = 0, length = 0; window + 3 <= 3 * rows; window += length) {
      const VertexKind kind = random_below(random, VERTEX_KINDS);
      length = 1 + random_below(random, kind < VERTEX_SWAP_SWAP ? 3 * rows - 2 - window : 1);
      if (kind != VERTEX_ID)
        PUSH(pool, layout->runs, run_create(window + 3 * pass, (rows - pass % rows) % rows, length, kind));
    }
  return layout;
}

static Text write_text(Pool *pool, const Layout *layout, bool plain) {
  Output *output = output_to_memory(pool);
  vtx_write(pool, layout, plain, output);
  return output_finish(output);
}

static Layout *read_text(Pool *pool, Text text) {
  return vtx_read(pool, input_from_memory(pool, "f", text.at, text.size));
}

static void walks_agree_with_a_plain_run(void **state) {
  Random random = {1};
  for (uint32_t round = 0; round < 200; round++) {
    Pool *pool = pool_open(*state);
    const uint32_t rows = 1 + random_below(&random, round % 2 ? 200 : 5), depth = 1 + random_below(&random, 30);
    const Layout *layout =
        round % 2 ? layout_of_passes(pool, &random, rows, depth) : layout_random(pool, rows, depth, 0.3, 0.5, round);
    const char *letters = layout_letters(pool, layout);
    char *input = NEW(pool, char, 3 * rows + 1);
    for (uint32_t wire = 0; wire < 3 * rows; wire++) input[wire] = "01"[random_below(&random, 2)];
    char *expected = text_copy(pool, text_from(input));
    run_letters(layout, letters, expected);
    const Layout *const forms[] = {
        layout, layout_copy(pool, layout), read_text(pool, write_text(pool, layout, false)),
        read_text(pool, write_text(pool, layout, true)),
        layout_from_letters(pool, rows, layout->columns, letters, layout->input, layout->output)};
    for (size_t form = 0; form < LENGTH(forms); form++) {
      char *bits = text_copy(pool, text_from(input));
      layout_run(pool, forms[form], false, bits);
      assert_string_equal(bits, expected);
      layout_run(pool, forms[form], true, bits);
      assert_string_equal(bits, input);
      assert_string_equal(layout_letters(pool, forms[form]), letters);
    }
    pool_close(pool);
  }
}

static void a_sequence_moves_like_an_array(void **state) {
  enum { COUNT = 9000 };
  Random random = {2};
  uint32_t *items = NEW(*state, uint32_t, COUNT), *exported = NEW(*state, uint32_t, COUNT);
  for (uint32_t i = 0; i < COUNT; i++) items[i] = i;
  Sequence *sequence = sequence_create(*state, items, COUNT);
  for (uint32_t move = 0; move < 40000; move++) {
    /* The second half drains the front, which leaves empty leaves behind. */
    const uint32_t from = random_below(&random, move < 20000 ? COUNT : 50), to = random_below(&random, COUNT),
                   item = items[from];
    memmove(items + from, items + from + 1, (COUNT - 1 - from) * sizeof *items);
    memmove(items + to + 1, items + to, (COUNT - 1 - to) * sizeof *items);
    items[to] = item;
    sequence_move(sequence, from, to);
    assert_int_equal(*sequence_at(sequence, from), items[from]);
  }
  sequence_export(sequence, exported);
  assert_memory_equal(exported, items, COUNT * sizeof *items);
}

static void the_random_model_has_its_planted_solution(void **state) {
  const Layout *fixed = layout_random(*state, 40, 50, 0.2, 0, 7), *freed = layout_random(*state, 40, 50, 0.2, 0.5, 7);
  char *bits = text_copy(*state, text_from(fixed->input));
  run_letters(freed, layout_letters(*state, freed), bits);
  int free_inputs = 0, free_outputs = 0, toffolis = 0;
  for (uint32_t wire = 0; wire < 120; wire++) {
    assert_true(freed->input[wire] == '*' || freed->input[wire] == fixed->input[wire]);
    assert_true(freed->output[wire] == '*' || freed->output[wire] == bits[wire]);
    assert_int_equal(freed->output[(wire + 49) % 120] == '*', freed->output[(wire / 3 * 3 + 49) % 120] == '*');
    free_inputs += freed->input[wire] == '*';
    free_outputs += freed->output[wire] == '*';
  }
  EACH (run, freed->runs) toffolis += run->kind == VERTEX_TOFFOLI;
  assert_int_equal(free_inputs, 60);
  assert_int_equal(free_outputs, 60);
  assert_in_range(toffolis, 340, 460);
}

#define HEAD "p vertex 3 9\nf 1\ni **0***1*0\no **1******\n"
static const char *const whole_files[] = {
    HEAD "t pwmc\nv 0-1 3\nn in a 0-1\nn out b 4 2\ns 0 5\nw 0 1/3 -2\nr 0 0 TA3SB\nr 2 3 BI2T\ne 2\n",
    "p vertex 2 2\ni **0***\no **1***\ng TI\ng IS\n"};

typedef struct {
  Pool *pool;
  Text text;
} Reading;

static void try_reading(void *argument) {
  const Reading *reading = argument;
  read_text(reading->pool, reading->text);
}

static void files_come_back_and_no_part_of_one_is_accepted(void **state) {
  for (size_t i = 0; i < LENGTH(whole_files); i++) {
    const Text whole = text_from(whole_files[i]);
    assert_string_equal(write_text(*state, layout_copy(*state, read_text(*state, whole)), false).at, whole.at);
    for (size_t size = 0; size + 1 < whole.size; size++) {
      Failure failure;
      assert_int_equal(attempt(try_reading, &(Reading){*state, {whole.at, size}}, &failure), STATUS_INPUT);
    }
  }
}

static void bad_files_are_refused_with_place_and_cause(void **state) {
  static const char *const cases[][2] = {{"i ***\n", "f:1:1: error: the header"},
                                         {"p vertex 0 1\n", "f:1:10: error: the number of rows"},
                                         {"p vertex 20000000 2000000000\ni ***\n", "has 3 wires"},
                                         {"p vertex 1 1\nf 4\n", "version 4"},
                                         {"p vertex 1 1\nf 1\nm 2\n", "needs 'f 2'"},
                                         {"p vertex 1 1\nf 2\nm 1/2\n", "no positive integer"},
                                         {"p vertex 1 1\nf 2\nm 2\nm 2\n", "given before"},
                                         {"p vertex 1 1\ni *x*\n", "f:2:4: error: expected one of 01*"},
                                         {"p vertex 1 1\ni ***\no ***\ng T\ng T\n", "more columns"},
                                         {"p vertex 1 1\ni ***\no ***\ng T\nt wmc\n", "needs 'f 1'"},
                                         {"p vertex 1 1\no ***\nf 1\n", "right after the header"},
                                         {HEAD "q\n", "'q' does not start"},
                                         {HEAD "r 0 0 A8\n", "seam"},
                                         {HEAD "r 0 0 T2\n", "only I, A and B"},
                                         {HEAD "r 0 0 A3\nr 0 2 T\n", "overlaps"},
                                         {HEAD "r 0 0 T\ng TTT\n", "not both"},
                                         {HEAD "r 0 0 T\ne 2\n", "cut off or damaged"},
                                         {HEAD "e 0\nr 0 0 T\n", "only comments"},
                                         {HEAD "v 0 9\n", "past the last wire"},
                                         {HEAD "v 0-2 1\n", "listed twice"},
                                         {HEAD "s 0\n", "needs 't pmc'"},
                                         {HEAD "w 0 1 1\n", "needs 't wmc'"},
                                         {HEAD "t pwmc\nw 0 1 1\n", "not shown"},
                                         {HEAD "t wmc\nw 0 1e9 1\n", "expected a weight"},
                                         {HEAD "n in a\n", "its wires"}};
  for (size_t i = 0; i < LENGTH(cases); i++) {
    Failure failure;
    Pool *small = pool_open_limited(*state, (Limits){.bytes = 1 << 20});
    assert_int_equal(attempt(try_reading, &(Reading){small, text_from(cases[i][0])}, &failure), STATUS_INPUT);
    if (!strstr(failure.message, cases[i][1])) assert_string_equal(failure.message, cases[i][1]);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {POOL_TEST(walks_agree_with_a_plain_run), POOL_TEST(a_sequence_moves_like_an_array),
                                     POOL_TEST(the_random_model_has_its_planted_solution),
                                     POOL_TEST(files_come_back_and_no_part_of_one_is_accepted),
                                     POOL_TEST(bad_files_are_refused_with_place_and_cause)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
