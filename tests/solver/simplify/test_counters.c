/* Cardinality constraints in several encodings, whole and damaged, against the projected search. */
#include "solver/simplify/counters.h"
#include "solver/solver.h"
#include "tests/support/engines.h"
#include "tests/support/formulas.h"
#include "tests/support/pooled.h"

typedef enum { SEQUENTIAL, TOTALIZER, SORTER, ENCODINGS } Encoding;

enum { MOST_VARIABLES = 20000 };

typedef struct {
  Pool *pool;
  Network network;
  Random *flips; /* if not null, negates some of the new variables, so that the clauses are not Horn */
} Encoder;

static Encoder encoder_create(Pool *pool, uint32_t shown) {
  Encoder encoder = {.pool = pool, .network = network_create(pool, MOST_VARIABLES)};
  encoder.network.variable_count = shown;
  return encoder;
}

/* The result has a literal for "more than k" for each k below `size`, and so have the two that it adds up. */
static Words add_unary(Encoder *encoder, Words a, Words b, size_t size) {
  Network *network = &encoder->network;
  Words sum = {0};
  while (sum.count < MIN(size, a.count + b.count)) {
    assert_true(network->variable_count < MOST_VARIABLES);
    network->roles[network->variable_count] = ROLE_EXISTENTIAL;
    PUSH(encoder->pool, sum, literal_of(network->variable_count++, encoder->flips && random_below(encoder->flips, 2)));
  }
  for (size_t i = 0; i <= a.count; i++)
    for (size_t k = !i; k <= b.count && i + k <= sum.count; k++) {
      Literal clause[3] = {sum.at[i + k - 1]};
      size_t count = 1;
      if (i) clause[count++] = a.at[i - 1] ^ 1;
      if (k) clause[count++] = b.at[k - 1] ^ 1;
      network_add(encoder->pool, network, clause, count);
    }
  return sum;
}

static Words one_of(Words literals, size_t place) { return (Words){literals.at + place, 1, 1}; }

static Words unary_sum(Encoder *encoder, Words literals, size_t size, Encoding encoding) {
  VECTOR(Words) sums = {0};
  for (size_t i = 0; i < literals.count; i++) PUSH(encoder->pool, sums, one_of(literals, i));
  for (size_t next = 0; encoding == TOTALIZER && next + 1 < sums.count; next += 2)
    PUSH(encoder->pool, sums, add_unary(encoder, sums.at[next], sums.at[next + 1], size));
  for (size_t i = 1; encoding == SEQUENTIAL && i < sums.count; i++)
    sums.at[i] = add_unary(encoder, sums.at[i - 1], sums.at[i], size);
  if (encoding != SORTER) return LAST(sums);
  for (size_t round = 0; round < literals.count; round++)
    for (size_t i = round % 2; i + 1 < literals.count; i += 2)
      memcpy(literals.at + i, add_unary(encoder, one_of(literals, i), one_of(literals, i + 1), 2).at,
             2 * sizeof(Literal));
  return literals;
}

/* Bounds the number of true literals from above, or with `sign` 1 that of the false ones. */
static void add_at_most(Encoder *encoder, Words literals, uint32_t sign, size_t most, Encoding encoding) {
  Words own = {0};
  EACH (literal, literals) PUSH(encoder->pool, own, *literal ^ sign);
  if (most >= own.count) return;
  const Literal too_many = unary_sum(encoder, own, most + 1, encoding).at[most];
  network_add(encoder->pool, &encoder->network, &(Literal){too_many ^ 1}, 1);
}

static void add_exactly(Encoder *encoder, Words literals, size_t ones, Encoding encoding) {
  add_at_most(encoder, literals, 0, ones, encoding);
  add_at_most(encoder, literals, 1, literals.count - ones, encoding);
}

/* The new variables are counted like any other, so the count holds only if they are really determined. */
static mpz_srcptr count_rewritten(Pool *pool, Network network) {
  for (uint32_t number = 0; number < network_clause_count(&network); number++)
    if (!network_clause(&network, number).count) return pool_integers(pool, 1);
  for (uint32_t variable = 0; variable < network.variable_count; variable++)
    if (network.roles[variable] == ROLE_DEFINED) network.roles[variable] = ROLE_PROJECTED;
  return engines_search(pool, &network, 0);
}

/* Two bounds on most of the variables, or one and a clause, and a few other clauses. */
static Network random_counters(Pool *pool, Random *random, uint32_t shown) {
  Encoder encoder = encoder_create(pool, shown);
  encoder.flips = random_below(random, 3) ? NULL : random;
  for (uint32_t left = 1 + random_below(random, 2); left; left--) {
    Words literals = {0};
    for (uint32_t i = 0; i < shown; i++)
      if (i < 3 || random_below(random, 4)) PUSH(pool, literals, literal_of(i, random_below(random, 2)));
    for (uint32_t sign = 0; sign < 2; sign++)
      add_at_most(&encoder, literals, sign, 1 + random_below(random, (uint32_t)literals.count),
                  random_below(random, ENCODINGS));
    if (!random_below(random, 3)) network_add(pool, &encoder.network, literals.at, literals.count);
  }
  const Network others = networks_uniform(pool, random, shown, 2);
  for (uint32_t c = 0; c < network_clause_count(&others); c++)
    network_add(pool, &encoder.network, network_clause(&others, c).at, network_clause(&others, c).count);
  return encoder.network;
}

static void rewriting_keeps_the_count(void **state) {
  Random random = {1};
  uint32_t rewritten[2] = {0};
  for (uint32_t round = 0; round < 400; round++) {
    Pool *pool = pool_open(*state);
    Network network = random_counters(pool, &random, 4 + round % 5);
    if (round % 2) network.literals.at[random_below(&random, (uint32_t)network.literals.count)] ^= 1;
    formulas_weigh(pool, &random, &network, random_below(&random, WEIGHTS_KINDS));
    const mpz_srcptr expected = engines_search(pool, &network, 0);
    rewritten[round % 2] += counters_rewrite(pool, &network, settings_parameters(&(Settings){0})) > 0;
    assert_int_equal(mpz_cmp(count_rewritten(pool, network), expected), 0);
    pool_close(pool);
  }
  assert_true(rewritten[0] > 150 && rewritten[1] > 20 && rewritten[1] < rewritten[0]);
}

static void long_counters_are_found(void **state) {
  enum { LENGTH = 60, ONES = 12 };
  mpz_ptr expected = pool_integers(*state, 1);
  mpz_bin_uiui(expected, LENGTH, ONES);
  Words literals = {0};
  for (uint32_t i = 0; i < LENGTH; i++) PUSH(*state, literals, literal_of(i, i % 3 == 0));
  for (Encoding encoding = SEQUENTIAL; encoding <= TOTALIZER; encoding++) {
    Encoder encoder = encoder_create(*state, LENGTH);
    add_exactly(&encoder, literals, ONES, encoding);
    assert_int_equal(counters_rewrite(*state, &encoder.network, settings_parameters(&(Settings){0})), 1);
    assert_int_equal(mpz_cmp(count_rewritten(*state, encoder.network), expected), 0);
  }
}

/* OEIS A001501 has the number of matrices with three ones in each row and column. */
static void row_and_column_sums_become_a_narrow_grid(void **state) {
  enum { SIDE = 8 };
  for (Encoding encoding = 0; encoding < ENCODINGS; encoding++) {
    Encoder encoder = encoder_create(*state, SIDE * SIDE);
    for (uint32_t line = 0; line < 2 * SIDE; line++) {
      Words cells = {0};
      for (uint32_t i = 0; i < SIDE; i++)
        PUSH(*state, cells, literal_of(line % 2 ? line / 2 * SIDE + i : i * SIDE + line / 2, false));
      add_exactly(&encoder, cells, 3, encoding);
    }
    const Settings settings = {.parameters = parameters_parse(*state, "simplifying_weight=1e4")};
    const Count count = solver_count(*state, formulas_layout(*state, &encoder.network), &settings);
    assert_int_equal(mpz_get_ui(mpq_numref(count.value)), 24046189440U);
    assert_true(count.statistics->simple_variables <= 5 * SIDE * SIDE && count.statistics->simple_clauses < 1000);
    assert_int_equal(counters_rewrite(*state, &encoder.network, settings_parameters(&settings)), 2 * SIDE);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {POOL_TEST(rewriting_keeps_the_count), POOL_TEST(long_counters_are_found),
                                     POOL_TEST(row_and_column_sums_become_a_narrow_grid)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
