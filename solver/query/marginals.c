/* Every wire's share of the count, from one pass back over the record of the count. */
#include "solver/engine/contract/marginals.h"
#include "solver/engine/search/dnnf.h"
#include "solver/engine/search/handoff.h"
#include "solver/engine/search/truth_table.h"
#include "solver/schedule/pipeline.h"
#include "solver/schedule/verify.h"

#include <string.h>

/* A node's outside is the rest of the count: what the count gains for each unit of the node's value. */
typedef struct {
  Pool *pool;
  const Dnnf *dnnf;
  const Occurrences *lists;
  Splitter splitter;
  mpz_ptr outsides; /* by node */
  mpz_ptr ones;     /* by the search's variable */
  mpz_ptr scratch;  /* one for each variable, and one more */
  mpz_ptr work;     /* two */
  uint64_t table[TABLE_WORDS];
} Reader;

/* Null for an item that is 1. */
static mpz_srcptr item_value(const Reader *reader, uint32_t item, mpz_ptr view) {
  static const mp_limb_t TWO = 2;
  const uint32_t number = item_number(item);
  if (item_kind(item) == ITEM_LITERAL) {
    const Value *weight = network_weight(&reader->lists->network, number);
    return weight ? weight->digits : NULL;
  }
  if (item_kind(item) == ITEM_NODE) return dnnf_value(reader->dnnf, number, view);
  return bit_is_set(reader->lists->weighted, number) ? reader->lists->totals[number].digits
                                                     : mpz_roinit_n(view, &TWO, 1);
}

/* Each factor's outside is the product of those before it and those after it, so nothing is divided by zero. */
static void read_branch(const Reader *reader, uint32_t node) {
  const Set items = dnnf_words(reader->dnnf, node);
  mpz_ptr before = reader->scratch, after = reader->work, own = reader->work + 1;
  mpz_t view;
  mpz_set(before, reader->outsides + node);
  for (uint32_t i = 0; i < items.count; i++) {
    const mpz_srcptr value = item_value(reader, items.at[i], view);
    if (value) mpz_mul(before + 1, before, value);
    before += value != NULL;
  }
  const mpz_srcptr whole = before;
  mpz_set_ui(after, 1);
  for (uint32_t i = items.count; i--;) {
    const uint32_t number = item_number(items.at[i]);
    const ItemKind kind = item_kind(items.at[i]);
    const mpz_srcptr value = item_value(reader, items.at[i], view);
    before -= value != NULL;
    if (kind == ITEM_LITERAL && !literal_negated(number))
      mpz_add(reader->ones + literal_variable(number), reader->ones + literal_variable(number), whole);
    if (kind == ITEM_NODE) mpz_addmul(reader->outsides + number, before, after);
    if (kind == ITEM_FREE) {
      const Value *weight = network_weight(&reader->lists->network, literal_of(number, false));
      if (weight) mpz_mul(own, after, weight->digits);
      mpz_addmul(reader->ones + number, before, weight ? own : after);
    }
    if (value) mpz_mul(after, after, value);
  }
}

static void read_table(Reader *reader, uint32_t node) {
  const Set variables = dnnf_component(reader->dnnf, node, NULL);
  const size_t words = table_words(variables.count);
  memcpy(reader->table, variables.at + variables.count, words * sizeof(uint64_t));
  uint64_t ones[TABLE_VARIABLES] = {0};
  for (size_t w = 0; w < words; w++) {
    if (!reader->table[w]) continue;
    const uint64_t all = (uint64_t)__builtin_popcountll(reader->table[w]);
    for (uint32_t i = 0; i < variables.count; i++)
      ones[i] += i < FACTOR_RANK ? (uint64_t)__builtin_popcountll(reader->table[w] & table_column(i))
                                 : all * (w >> (i - FACTOR_RANK) & 1);
  }
  for (uint32_t i = 0; i < variables.count; i++)
    mpz_addmul_ui(reader->ones + variables.at[i], reader->outsides + node, ones[i]);
}

static void read_contraction(Reader *reader, uint32_t node) {
  Pool *pool = pool_open(reader->pool);
  const Set variables = dnnf_component(reader->dnnf, node, &reader->splitter);
  const Contraction contraction = handoff_plan_again(pool, &reader->splitter);
  mpz_t view;
  contraction_marginals(pool, &contraction, dnnf_value(reader->dnnf, node, view), NULL, reader->scratch);
  for (uint32_t i = 0; i < variables.count; i++)
    mpz_addmul(reader->ones + variables.at[i], reader->outsides + node, reader->scratch + i);
  pool_close(pool);
}

static void read_dnnf(Pool *pool, const Dnnf *dnnf, mpz_ptr ones) {
  const Occurrences *lists = dnnf->lists;
  const uint32_t count = lists->network.variable_count, root = dnnf->root;
  Reader reader = {pool,
                   dnnf,
                   lists,
                   splitter_create(pool, lists),
                   pool_integers(pool, (size_t)root + 1),
                   pool_integers(pool, count),
                   pool_integers(pool, (size_t)count + 1),
                   pool_integers(pool, 2),
                   {0}};
  mpz_set_ui(reader.outsides + root, 1);
  for (uint32_t node = root; node > NODE_ONE; node--) {
    mpz_ptr outside = reader.outsides + node;
    if (node % 256 == 0) pool_poll(pool);
    if (!mpz_sgn(outside)) continue;
    const NodeKind kind = dnnf->nodes.at[node].kind;
    const uint32_t *branches = dnnf_words(dnnf, node).at;
    if (kind == NODE_BRANCH) read_branch(&reader, node);
    if (kind == NODE_TABLE) read_table(&reader, node);
    if (kind == NODE_CONTRACTION) read_contraction(&reader, node);
    for (size_t b = 0; kind == NODE_SUM && b < 2; b++)
      mpz_add(reader.outsides + branches[b], reader.outsides + branches[b], outside);
    mpz_clear(outside);
    mpz_init(outside);
  }
  for (uint32_t i = 0; i < count; i++) mpz_swap(ones + lists->origin[i], reader.ones + i);
}

/* By variable of the simplified network. */
static mpq_ptr simple_shares(const Pipeline *pipeline) {
  mpq_ptr shares = pool_rationals(pipeline->pool, pipeline->simple.network.variable_count);
  EACH (variable, pipeline->free) {
    const Value *pair = network_weight(&pipeline->simple.network, literal_of(*variable, false));
    mpq_set_ui(shares + *variable, 1, 2);
    if (!pair) continue;
    mpz_set(mpq_numref(shares + *variable), pair[0].digits);
    mpz_add(mpq_denref(shares + *variable), pair[0].digits, pair[1].digits);
    mpq_canonicalize(shares + *variable);
  }
  for (size_t c = 0; c < pipeline->components.count; c++) {
    const Instance *instance = pipeline->instances[c];
    mpz_ptr ones = pool_integers(instance->pool, instance->network->variable_count);
    if (instance->dnnf)
      read_dnnf(instance->pool, instance->dnnf, ones);
    else
      contraction_marginals(instance->pool, &instance->decomposition.contraction, pipeline->values[c].digits,
                            instance->settings->team, ones);
    for (uint32_t i = 0; i < instance->network->variable_count; i++) {
      mpq_ptr share = shares + pipeline->components.at[c].origin[i];
      pool_poll(instance->pool);
      mpz_swap(mpq_numref(share), ones + i);
      mpz_set(mpq_denref(share), pipeline->values[c].digits);
      mpq_canonicalize(share);
    }
    pool_close(instance->pool);
  }
  return shares;
}

static mpq_srcptr *wire_shares(Pool *pool, const Layout *layout, const Pipeline *pipeline) {
  const mpq_srcptr simple = simple_shares(pipeline);
  mpq_srcptr *shares = NEW(pool, mpq_srcptr, layout_wires(layout));
  mpq_ptr own = pool_rationals(pool, pipeline->translation.wires.count + 2), zero = own++, one = own++;
  mpq_set_ui(one, 1, 1);
  for (uint32_t wire = 0; wire < layout_wires(layout) && !task_is_projected(layout->task); wire++)
    shares[wire] = layout->input[wire] == '1' ? one : zero;
  EACH (wire, layout->shown) shares[*wire] = layout->input[*wire] == '1' ? one : zero;
  for (size_t i = 0; i < pipeline->translation.wires.count; i++) {
    const Literal image = pipeline->simple.images[i];
    const bool is_projected = pipeline->translation.network.roles[i] == ROLE_PROJECTED;
    shares[pipeline->translation.wires.at[i]] = is_projected ? own + i : NULL;
    if (image == IMAGE_TRUE) mpq_set(own + i, one);
    if (image == IMAGE_BALANCED) mpq_set_ui(own + i, 1, 2);
    if (image >= IMAGE_TRUE) continue;
    mpq_set(own + i, simple + literal_variable(image));
    if (literal_negated(image)) mpq_sub(own + i, one, own + i);
  }
  return shares;
}

Marginals solver_marginals(Pool *pool, const Layout *layout, const Settings *settings) {
  if (settings->method != METHOD_AUTO) fail(STATUS_USAGE, "marginals need the method auto");
  if (layout->is_complex) fail(STATUS_USAGE, "the marginals of a complex count need icd_marginals_complex");
  if (settings->real) fail(STATUS_USAGE, "marginals are exact, so the field cannot be real");
  const double start = clock_seconds();
  Pipeline *pipeline = pipeline_create(pool_open(pool), layout, settings, PURPOSE_MARGINALS, pool);
  pipeline_count(pipeline);
  Marginals marginals = {.count = pipeline_result(pool, pipeline)};
  settings_report(settings, "going back", -1);
  if (mpq_sgn(marginals.count.value)) marginals.shares = wire_shares(pool, layout, pipeline);
  pool_close(pipeline->pool);
  if (settings->verify) verify_count(pool, layout, settings, &marginals.count, clock_seconds() - start);
  return marginals;
}
