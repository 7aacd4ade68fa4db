/* Exact random models of a recorded circuit.
 *
 * A draw goes down the circuit and takes each side of a sum with a probability in proportion to its value. The
 * contractions and simulations come last, so that each serves all the draws that have met it. */
#include "common/bits.h"
#include "solver/circuit/evaluation.h"
#include "solver/contract/sample.h"

enum { GROUP_ROWS = 32 }; /* the rows that one thread takes at a time */

typedef struct {
  Pool *pool;
  const Evaluation *evaluation;
  Searching searching;
  uint64_t seed;
  size_t count, stride;
  uint8_t *values;
  Keys *met_by_group; /* the contractions that the rows have met, as key_of(node, row) */
  Keys met;           /* all of them, in order */
  Words starts;       /* where each node's keys begin */
} Sheet;

typedef struct {
  Pool *pool;
  const Evaluation *evaluation;
  Random random;
  Value *work; /* three */
  Words open;
  Urn *urn; /* null, or it makes the choices */
} Walker;

/* True with the probability part / whole. */
static bool draw_part(Walker *walker, const Value *part, const Value *whole) {
  mpz_ptr drawn = walker->work[2].digits;
  if (walker->urn) {
    /* The weight of the possible models is a product, of which `whole` is one factor. */
    mpz_divexact(drawn, urn_possible(walker->urn), whole->digits);
    mpz_mul(drawn, drawn, part->digits);
    return urn_choose(walker->urn, drawn);
  }
  draw_below(&walker->random, whole->digits, drawn);
  return mpz_cmp(drawn, part->digits) < 0;
}

static bool draw_free(Walker *walker, uint32_t variable) {
  const Value *const *pair = &walker->evaluation->literals[literal_of(variable, false)];
  const Value *one = walker->evaluation->one, *either = walker->evaluation->frees[variable];
  if (pair[0] == pair[1] && !walker->urn) return random_next(&walker->random) & 1;
  return draw_part(walker, pair[0] ? pair[0] : one, either ? either : one);
}

static Set draw_side(Walker *walker, const Dnnf *dnnf, uint32_t node) {
  Value *first = walker->work, *room = walker->work + 1;
  evaluation_product(walker->evaluation, dnnf_side(dnnf, node, 0), first, room);
  const Value *whole = evaluation_item(walker->evaluation, item_of(ITEM_NODE, node), room);
  return dnnf_side(dnnf, node, !draw_part(walker, first, whole));
}

/* The entry of a random set bit. */
static uint32_t draw_entry(Walker *walker, uint32_t node, Set variables) {
  mpz_ptr drawn = walker->work[2].digits;
  const mpz_srcptr entries = evaluation_item(walker->evaluation, item_of(ITEM_NODE, node), walker->work)->digits;
  if (!walker->urn) draw_below(&walker->random, entries, drawn);
  uint64_t skipped = walker->urn ? urn_choose_equal(walker->urn, entries) : mpz_get_ui(drawn);
  for (uint32_t w = 0;; w++)
    for (uint64_t word = dnnf_table_word(variables, w); word; word &= word - 1)
      if (!skipped--) return lowest_bit(w, word);
}

static void walk(Walker *walker, uint32_t row, uint8_t *values, Pool *pool, Keys *met) {
  const Dnnf *dnnf = walker->evaluation->circuit->dnnf;
  for (PUSH(walker->pool, walker->open, walker->evaluation->circuit->root); walker->open.count;) {
    const uint32_t node = POP(walker->open);
    const NodeKind kind = dnnf_kind(dnnf, node);
    if (kind >= NODE_CONTRACTION) PUSH(pool, *met, key_of(node, row));
    if (kind == NODE_TABLE) {
      const Set variables = dnnf_variables(dnnf, node);
      const uint32_t entry = draw_entry(walker, node, variables);
      for (uint32_t i = 0; i < variables.count; i++) values[variables.at[i]] = entry >> i & 1;
    }
    const Set items = kind == NODE_SUM ? draw_side(walker, dnnf, node) : dnnf_items(dnnf, node);
    for (uint32_t i = 0; i < items.count; i++) {
      const uint32_t item = items.at[i], number = item_number(item);
      if (item_kind(item) == ITEM_NODE) PUSH(walker->pool, walker->open, number);
      if (item_kind(item) == ITEM_LITERAL) values[literal_variable(number)] = !literal_negated(number);
      if (item_kind(item) == ITEM_FREE) values[number] = draw_free(walker, number);
    }
  }
}

/* Each group and each contraction has a sequence of its own, so it does not matter which thread takes it. */
static Random random_for(const Sheet *sheet, uint64_t number, bool is_contraction) {
  return (Random){scramble(sheet->seed + scramble(2 * number + is_contraction + 1))};
}

static void walk_group(void *argument, size_t group, uint32_t worker) {
  (void)worker;
  const Sheet *sheet = argument;
  Pool *pool = pool_open(sheet->pool);
  Walker walker = {pool, sheet->evaluation, random_for(sheet, group, false), .work = values_create(pool, 3)};
  for (size_t row = group * GROUP_ROWS; row < MIN((group + 1) * GROUP_ROWS, sheet->count); row++) {
    pool_poll(pool);
    walk(&walker, (uint32_t)row, sheet->values + row * sheet->stride, sheet->pool, &sheet->met_by_group[group]);
  }
  pool_close(pool);
}

static void draw_by_search(Pool *pool, Searching searching, const Contraction *contraction, uint64_t seed, size_t count,
                           uint8_t *values) {
  const Network network = factors_to_network(pool, &contraction->factors, contraction->network);
  const size_t own = contraction->network->variable_count;
  uint8_t *rows = NEW_RAW(pool, uint8_t, count * network.variable_count);
  const Evaluation *evaluation = evaluation_create(pool, searching(pool, &network), network.weights, &(Settings){0});
  circuit_draw(pool, evaluation, NULL, NULL, seed, count, rows);
  for (size_t row = 0; row < count; row++) memcpy(values + row * own, rows + row * network.variable_count, own);
}

static uint32_t node_at(const Sheet *sheet, size_t place) {
  return (uint32_t)(sheet->met.at[sheet->starts.at[place]] >> 32);
}

static bool is_large(const Sheet *sheet, size_t place) {
  return circuit_component_at(sheet->evaluation->circuit, node_at(sheet, place));
}

static void draw_leaf(const Sheet *sheet, size_t place, Team *team) {
  Pool *pool = pool_open(sheet->pool);
  const uint32_t node = node_at(sheet, place), count = sheet->starts.at[place + 1] - sheet->starts.at[place];
  const Set variables = dnnf_variables(sheet->evaluation->circuit->dnnf, node);
  const Leaf leaf = evaluation_leaf(sheet->evaluation, node);
  Random random = random_for(sheet, node, true);
  uint8_t *drawn = NEW(pool, uint8_t, (size_t)count * variables.count);
  if (dnnf_kind(leaf.dnnf, node) == NODE_SIMULATION) {
    const Value *trace = evaluation_item(sheet->evaluation, item_of(ITEM_NODE, node), values_create(pool, 1));
    simulated_leaf_draw(pool, leaf, trace, &random, count, drawn);
  } else {
    const Contraction contraction = leaf_contraction(pool, leaf, 1);
    if (!contraction_draw(pool, &contraction, team, &random, DRAW_BITS, count, drawn))
      draw_by_search(pool, sheet->searching, &contraction, random_next(&random), count, drawn);
  }
  for (uint32_t k = sheet->starts.at[place]; k < sheet->starts.at[place + 1]; k++) {
    uint8_t *row = sheet->values + (uint32_t)sheet->met.at[k] * sheet->stride;
    for (uint32_t i = 0; i < variables.count; i++) row[variables.at[i]] = *drawn++;
  }
  pool_close(pool);
}

static void draw_small_leaf(void *argument, size_t place, uint32_t worker) {
  (void)worker;
  if (!is_large(argument, place)) draw_leaf(argument, place, NULL);
}

void circuit_draw(Pool *pool, const Evaluation *evaluation, Searching searching, Team *team, uint64_t seed,
                  size_t count, uint8_t *values) {
  const size_t groups = (count + GROUP_ROWS - 1) / GROUP_ROWS, stride = evaluation->circuit->network->variable_count;
  Pool *scratch = pool_open(pool);
  Sheet sheet = {scratch, evaluation, searching, seed,
                 count,   stride,     values,    .met_by_group = NEW(scratch, Keys, groups)};
  memset(values, UNDRAWN, count * stride);
  team_for(team, groups, walk_group, &sheet);
  for (size_t group = 0; group < groups; group++)
    EACH (key, sheet.met_by_group[group]) PUSH(scratch, sheet.met, *key);
  keys_sort(sheet.met.at, sheet.met.count);
  for (uint32_t k = 0; k <= sheet.met.count; k++)
    if (!k || k == sheet.met.count || sheet.met.at[k] >> 32 != sheet.met.at[k - 1] >> 32)
      PUSH(scratch, sheet.starts, k);
  /* The threads share each large contraction, and take one small one each. */
  for (size_t place = 0; place + 1 < sheet.starts.count; place++)
    if (is_large(&sheet, place)) draw_leaf(&sheet, place, team);
  team_for(team, sheet.starts.count - 1, draw_small_leaf, &sheet);
  pool_close(scratch);
}

size_t circuit_draw_distinct(Pool *pool, const Evaluation *evaluation, Urn *urn, Random *random, size_t count,
                             uint8_t *values) {
  ensure(!evaluation->circuit->contractions);
  const size_t stride = evaluation->circuit->network->variable_count;
  Pool *scratch = pool_open(pool);
  Walker walker = {scratch, evaluation, .work = values_create(scratch, 3), .urn = urn};
  Keys no_contractions = {0};
  size_t row = 0;
  for (; row < count && urn_pick(urn, random); row++) {
    pool_poll(scratch);
    walk(&walker, (uint32_t)row, memset(values + row * stride, UNDRAWN, stride), scratch, &no_contractions);
    urn_take(urn);
  }
  pool_close(scratch);
  return row;
}
