/* Exhaustive simulation against brute force: on any clauses, and on circuits with far more variables than inputs. */

#include "common/bits.h"
#include "solver/circuit/simulated_leaf.h"
#include "solver/sat/decide.h"
#include "tests/support/engines.h"
#include "tests/support/formulas.h"
#include "tests/support/pooled.h"
#include "tests/support/scratch.h"

#include <stdlib.h>

enum { MOST_VARIABLES = 192, MOST_OPERANDS = 20, MOST_TABLE_OPERANDS = 7, ROW_WORDS = MOST_VARIABLES / 64 };

/* An assignment to all variables. */
typedef struct {
  uint64_t words[ROW_WORDS];
} Row;

/* Its variables are the inputs and then the gates. */
typedef struct {
  Network network;
  VECTOR(Row) models;
} Sample;

static bool row_holds(const Row *row, Literal literal) {
  return bit_is_set(row->words, literal_variable(literal)) != literal_negated(literal);
}

static void pick_operands(Random *random, uint32_t below, uint32_t count, Literal *operands) {
  for (uint32_t i = 0; i < count;) {
    operands[i] = random_below(random, 2 * below);
    i += !set_has((Set){operands, i}, operands[i]) && !set_has((Set){operands, i}, operands[i] ^ 1);
  }
}

static void add_and(Pool *pool, Sample *sample, Literal *operands, uint32_t count, uint32_t gate) {
  EACH (row, sample->models) {
    bool holds = true;
    for (uint32_t i = 0; i < count; i++) holds = holds && !row_holds(row, operands[i]);
    if (holds) bit_set(row->words, gate);
  }
  for (uint32_t i = 0; i < count; i++)
    network_add(pool, &sample->network, (Literal[]){operands[i] ^ 1, literal_of(gate, true)}, 2);
  operands[count] = literal_of(gate, false);
  network_add(pool, &sample->network, operands, count + 1);
}

/* A gate with a random table, or an XOR, and a clause for each entry. */
static void add_table(Pool *pool, Random *random, Sample *sample, const Literal *operands, uint32_t count,
                      uint32_t gate) {
  const bool is_xor = random_below(random, 2);
  bool table[1 << MOST_TABLE_OPERANDS] = {0};
  for (uint32_t entry = 0; entry < 1U << count; entry++) {
    Literal clause[MOST_TABLE_OPERANDS + 1];
    table[entry] = is_xor ? __builtin_parity(entry) : random_below(random, 2) == 0;
    for (uint32_t i = 0; i < count; i++) clause[i] = operands[i] ^ (entry >> i & 1);
    clause[count] = literal_of(gate, !table[entry]);
    network_add(pool, &sample->network, clause, count + 1);
  }
  EACH (row, sample->models) {
    uint32_t entry = 0;
    for (uint32_t i = 0; i < count; i++) entry |= (uint32_t)row_holds(row, operands[i]) << i;
    if (table[entry]) bit_set(row->words, gate);
  }
}

static void add_constraint(Pool *pool, Sample *sample, const Literal *literals, uint32_t count) {
  network_add(pool, &sample->network, literals, count);
  size_t kept = 0;
  EACH (row, sample->models) {
    bool holds = false;
    for (uint32_t i = 0; i < count; i++) holds = holds || row_holds(row, literals[i]);
    if (holds) sample->models.at[kept++] = *row;
  }
  sample->models.count = kept;
}

static Sample draw_circuit(Pool *pool, Random *random, uint32_t inputs, uint32_t variables) {
  Sample sample = {network_create(pool, variables), {0}};
  Literal operands[MOST_OPERANDS + 1];
  for (uint64_t assignment = 0; assignment < 1U << inputs; assignment++) PUSH(pool, sample.models, (Row){{assignment}});
  for (uint32_t gate = inputs; gate < variables; gate++) {
    const bool is_and = !random_below(random, 3), is_wide = !random_below(random, 10);
    const uint32_t count =
        2 + random_below(random, !is_wide ? 2 : MIN(gate, is_and ? MOST_OPERANDS : MOST_TABLE_OPERANDS) - 1);
    pick_operands(random, gate, count, operands);
    if (is_and)
      add_and(pool, &sample, operands, count, gate);
    else
      add_table(pool, random, &sample, operands, count, gate);
  }
  for (uint32_t left = random_below(random, 5); left; left--) {
    const uint32_t count = 1 + random_below(random, 3);
    pick_operands(random, variables, count, operands);
    add_constraint(pool, &sample, operands, count);
  }
  return sample;
}

/* No variable is hidden; or the gates and some inputs; or any variables, of which few or many are left. */
static void draw_roles(Random *random, Network *network, uint32_t inputs) {
  const uint32_t kind = random_below(random, 4), shown_one_in = 1 + random_below(random, 8);
  for (uint32_t variable = 0; kind && variable < network->variable_count; variable++) {
    const bool is_hidden = variable < inputs ? kind == 3 || random_below(random, shown_one_in + 1)
                                             : kind == 1 || random_below(random, shown_one_in);
    if (is_hidden) network->roles[variable] = ROLE_EXISTENTIAL;
  }
}

/* All inputs keep their chance of a weight, but few gates. */
static void draw_weights(Pool *pool, Random *random, Network *network, uint32_t inputs, WeightKind kind) {
  formulas_weigh(pool, random, network, kind);
  const uint32_t weighted_gates = random_below(random, 2) * random_below(random, 12);
  for (uint32_t gate = inputs; network->weights && gate + weighted_gates < network->variable_count; gate++)
    network->weights[gate] = NULL;
}

static int compare_rows(const void *a, const void *b) { return memcmp(a, b, sizeof(Row)); }

/* The trace, and then its part in which each variable is 1. */
static mpz_ptr trace_of(Pool *pool, const Sample *sample) {
  const Network *network = &sample->network;
  mpz_ptr sums = pool_integers(pool, network->variable_count + 2), weight = sums + network->variable_count + 1;
  Row shown = {{0}}, *rows = NEW_RAW(pool, Row, sample->models.count);
  for (uint32_t variable = 0; variable < network->variable_count; variable++)
    if (network->roles[variable] == ROLE_PROJECTED) bit_set(shown.words, variable);
  for (size_t i = 0; i < sample->models.count; i++)
    for (size_t w = 0; w < ROW_WORDS; w++) rows[i].words[w] = sample->models.at[i].words[w] & shown.words[w];
  qsort(rows, sample->models.count, sizeof *rows, compare_rows);
  for (const Row *row = rows; row < rows + sample->models.count; row++) {
    if (row > rows && !compare_rows(row - 1, row)) continue;
    mpz_set_ui(weight, 1);
    for (uint32_t variable = 0; network->weights && variable < network->variable_count; variable++)
      if (network->weights[variable])
        mpz_mul(weight, weight, network->weights[variable][!bit_is_set(row->words, variable)].digits);
    mpz_add(sums, sums, weight);
    for (uint32_t w = 0; w < ROW_WORDS; w++)
      for (uint64_t word = row->words[w]; word; word &= word - 1)
        mpz_add(sums + 1 + lowest_bit(w, word), sums + 1 + lowest_bit(w, word), weight);
  }
  return sums;
}

static Sample draw_task(Pool *pool, Random *random, uint32_t inputs) {
  Sample sample = draw_circuit(pool, random, inputs, inputs + 5 + random_below(random, MOST_VARIABLES - inputs - 5));
  draw_roles(random, &sample.network, inputs);
  draw_weights(pool, random, &sample.network, inputs, random_below(random, WEIGHTS_KINDS));
  return sample;
}

static const Member *start(Pool *pool, const Network *network, const Settings *settings, bool is_recorded) {
  Instance *instance = instance_create(pool, network, COPY(pool, Settings, settings, 1), statistics_create(pool));
  instance->is_recorded = is_recorded;
  return engines_start(instance, &SIMULATION_ENGINE);
}

static void counts_any_clauses(void **state) {
  Random random = {1};
  for (uint32_t round = 0; round < 600; round++) {
    Pool *pool = pool_open(*state);
    Network network = networks_random(pool, &random, 4 + round % 13);
    if (round % 3) formulas_quantify(&random, &network);
    formulas_weigh(pool, &random, &network, random_below(&random, WEIGHTS_KINDS));
    const mpz_srcptr count = engines_finish(start(pool, &network, &(Settings){0}, false), 1e3);
    assert_int_equal(mpz_cmp(count, formulas_trace(pool, &network)), 0);
    if (round % 3 == 0) engines_check(pool, &random, &network, &(Settings){0}, &SIMULATION_ENGINE);
    pool_close(pool);
  }
}

/* With little memory, the distinct values are counted in many cubes. */
static void counts_circuits(void **state) {
  Team *team = team_create(*state, 3);
  const Parameters *tunings[] = {parameters_parse(*state, "threads_least_ticks=1"),
                                 parameters_parse(*state, "threads_least_ticks=1,simulation_memory_share=1e-4")};
  for (uint64_t seed = 0; seed < 150; seed += ROUND_STEP) {
    Pool *pool = pool_open_limited(*state, (Limits){.assumed_room = 1 << 28});
    Random random = {seed};
    const Sample sample = draw_task(pool, &random, 8 + (uint32_t)seed % 8);
    const Settings settings = {.team = seed % 3 ? team : NULL, .parameters = tunings[seed % 5 < 2]};
    const mpz_srcptr count = engines_finish(start(pool, &sample.network, &settings, false), seed % 7 ? 1e9 : 1e4);
    assert_int_equal(mpz_cmp(count, trace_of(pool, &sample)), 0);
    pool_close(pool);
  }
}

static void rounds_in_the_real_field(void **state) {
  for (uint64_t seed = 0; seed < 20; seed++) {
    Pool *pool = pool_open(*state);
    Random random = {seed};
    Sample sample = draw_circuit(pool, &random, 13, 40);
    draw_weights(pool, &random, &sample.network, 13, WEIGHTS_LONG);
    const Member *member = start(pool, &sample.network, &(Settings){.real = true}, false);
    engines_finish(member, 1e6);
    mpq_ptr found = pool_rationals(pool, 2), expected = found + 1;
    value_to_rational(member_work(member)->sum, found);
    mpq_set_z(expected, trace_of(pool, &sample));
    if (mpq_sgn(expected)) mpq_div(found, found, expected);
    assert_true(fabs(mpq_get_d(found) - mpq_sgn(expected)) < 1e-14);
    pool_close(pool);
  }
}

/* The leaf that the engine records, under the network's weights. */
static Leaf record_leaf(Pool *pool, const Network *network) {
  const Member *member = start(pool, network, &(Settings){0}, true);
  engines_finish(member, 1e6);
  const Value **literals = NEW(pool, const Value *, 2 * (size_t)network->variable_count);
  for (Literal literal = 0; literal < 2 * network->variable_count; literal++)
    literals[literal] = network_weight(network, literal);
  return (Leaf){member_work(member)->dnnf, member_work(member)->node, network, literals};
}

static void answers_from_its_leaf(void **state) {
  const Settings settings = {.team = team_create(*state, 2)};
  for (uint64_t seed = 0; seed < 60; seed += ROUND_STEP) {
    Pool *pool = pool_open(*state);
    Random random = {seed};
    const Sample sample = draw_task(pool, &random, 9 + (uint32_t)seed % 5);
    const Network *network = &sample.network;
    const mpz_srcptr expected = trace_of(pool, &sample);
    const Leaf leaf = record_leaf(pool, network);
    const Value *parts = simulated_leaf_marginals(pool, leaf, &settings);
    Value *trace = values_create(pool, 2);
    for (uint32_t variable = 0; variable < network->variable_count; variable++) {
      if (network->roles[variable] != ROLE_PROJECTED) continue;
      assert_int_equal(mpz_cmp(parts[literal_of(variable, false)].digits, expected + 1 + variable), 0);
      if (random_below(&random, 10)) continue;
      Leaf assuming = leaf;
      const Value **literals =
          COPY(pool, const Value *, (const void *)leaf.literals, 2 * (size_t)network->variable_count);
      literals[literal_of(variable, true)] = trace + 1;
      assuming.literals = literals;
      simulated_leaf_trace(pool, assuming, &settings, trace);
      assert_int_equal(mpz_cmp(trace->digits, expected + 1 + variable), 0);
    }
    pool_close(pool);
  }
}

static void draws_fairly(void **state) {
  enum { DRAWS = 20000 };
  for (uint64_t seed = 0; seed < 16; seed++) {
    Pool *pool = pool_open(*state);
    Random random = {seed};
    Network network = formulas_banded(pool, &random, 13, 6);
    if (seed % 2) formulas_quantify(&random, &network);
    formulas_weigh(pool, &random, &network, seed % 4 < 2 ? WEIGHTS_NONE : WEIGHTS_SMALL);
    Value *trace = values_create(pool, 1);
    const Leaf leaf = record_leaf(pool, &network);
    simulated_leaf_trace(pool, leaf, &(Settings){0}, trace);
    uint8_t *values = NEW(pool, uint8_t, (size_t)DRAWS * network.variable_count);
    uint32_t *draws = NEW(pool, uint32_t, (size_t)1 << network.variable_count);
    simulated_leaf_draw(pool, leaf, trace, &random, DRAWS, values);
    for (size_t row = 0; row < DRAWS; row++) {
      uint32_t assignment = 0;
      for (uint32_t i = 0; i < network.variable_count; i++) assignment |= (uint32_t)*values++ << i;
      draws[assignment]++;
    }
    assert_true(formulas_are_fair(pool, &network, draws));
    pool_close(pool);
  }
}

/* Each instruction set that the processor has finds the same number of models. */
static void runs_on_every_instruction_set(void **state) {
  const Sample sample = draw_circuit(*state, &(Random){5}, 14, 150);
  const GateGraph *graph = gate_graph_recover(*state, &sample.network, 14, &(Ticks){0});
  assert_true(sample.models.count > 0);
  for (Simd simd = SIMD_PORTABLE; simd <= simd_best(); simd++) {
    const Simulation *simulation =
        simulation_create(*state, graph, (Cube){0}, &sample.network, (SimulationOptions){.threads = 1});
    simulation_thread(simulation, 0)->simulator->simd = simd;
    simulation_count(simulation, 0, &(uint64_t){0}, code_blocks(&simulation->code), 1e12);
    assert_int_equal(simulation_thread(simulation, 0)->sum->lanes, sample.models.count);
  }
}

static void finds_models(void **state) {
  uint32_t verdicts[2] = {0};
  for (uint64_t seed = 0; seed < 100; seed++) {
    Pool *pool = pool_open(*state);
    const Network network = networks_uniform(pool, &(Random){seed}, 24, 110);
    const GateGraph *graph = gate_graph_recover(pool, &network, 24, &(Ticks){0});
    uint8_t model[24];
    const bool is_found = simulation_find_model(
        simulation_create(pool, graph, (Cube){0}, &network, (SimulationOptions){.threads = 1}), model);
    assert_int_equal(is_found, sat_extend(sat_create(pool, &network), NULL, 0, UINT64_MAX) == VERDICT_SATISFIABLE);
    assert_true(!is_found || networks_accept(&network, model));
    verdicts[is_found]++;
    pool_close(pool);
  }
  assert_true(verdicts[0] > 10 && verdicts[1] > 10);
}

static void gives_up_without_few_inputs(void **state) {
  const Network network = networks_uniform(*state, &(Random){1}, 200, 400);
  const Member *member = start(*state, &network, &(Settings){0}, false);
  assert_true(member->left == INFINITY);
  assert_true(SIMULATION_ENGINE.claim(member->instance).weight == 0);
}

/* Each block would multiply weights of a million bits. */
static void gives_up_on_long_weights(void **state) {
  Network network = networks_uniform(*state, &(Random){1}, 20, 40);
  Value *pair = values_create(*state, 2);
  value_set_small(pair, 1);
  value_set_small(pair + 1, 3);
  network.weights = NEW(*state, const Value *, network.variable_count);
  network.weights[0] = pair;
  assert_true(start(*state, &network, &(Settings){0}, false)->left < 1e7);
  value_double(pair, 1000000);
  assert_true(start(*state, &network, &(Settings){0}, false)->left == INFINITY);
}

static void estimates_its_ticks(void **state) {
  for (uint64_t seed = 0; seed < 10; seed++) {
    const Network network = networks_uniform(*state, &(Random){seed}, 28, 30 + 6 * (uint32_t)seed);
    const Member *member = start(*state, &network, &(Settings){0}, false);
    const Ticks estimate = engines_scout(member, 1e6);
    engines_finish(member, 1e9);
    assert_true(estimate < 2 * member_work(member)->ticks && member_work(member)->ticks < 2 * estimate);
  }
}

static void resumes_from_its_section(void **state) {
  const Scratch *scratch = *state;
  Pool *pool = scratch->pool;
  const Settings settings = {.checkpoint = checkpoint_open(pool, scratch->path, layout_create(pool, 1, 1)),
                             .team = team_create(pool, 2),
                             .parameters =
                                 parameters_parse(pool, "simulation_longest_ticks=2e5,threads_least_ticks=1")};
  const Network network = networks_uniform(pool, &(Random){7}, 30, 30);
  uint32_t runs = 0;
  const mpz_srcptr count = engines_count_by_resuming(pool, &network, &settings, &SIMULATION_ENGINE, 1e6, &runs);
  assert_true(runs >= 3 && mpz_sgn(count));
  assert_int_equal(mpz_cmp(count, engines_search(pool, &network, 0)), 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {SERIAL_TEST(counts_any_clauses),
                                     POOL_TEST(counts_circuits),
                                     SERIAL_TEST(rounds_in_the_real_field),
                                     POOL_TEST(answers_from_its_leaf),
                                     SERIAL_TEST(draws_fairly),
                                     SERIAL_TEST(runs_on_every_instruction_set),
                                     SERIAL_TEST(finds_models),
                                     SERIAL_TEST(gives_up_without_few_inputs),
                                     SERIAL_TEST(gives_up_on_long_weights),
                                     SERIAL_TEST(estimates_its_ticks),
                                     SCRATCH_TEST(resumes_from_its_section)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
