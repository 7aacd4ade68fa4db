/* After its variables, a leaf holds a record: the trace; the number of indices; each factor's indices, its table and
 * whether it carries a weight, or else a mark and one of the network's tables; the merges of the tree; and the sliced
 * indices. */
#include "solver/circuit/leaf.h"

#include "solver/contract/condition.h"
#include "solver/contract/program.h"

/* Slicing a leaf takes this share of the time that the leaf takes, and at most so many annealing moves for each index.
 */
static const double FITTING_SHARE = 0.02, MOST_FITTING_MOVES = 250000;

/* Improving the plan of what assumptions leave of a leaf takes this share. */
static const double REPLANNING_SHARE = 0.08;

/* In place of a factor's rank and weight. */
enum { WHOLE_TABLE = 2 * FACTOR_RANK + 2 };

uint32_t leaf_add(Pool *pool, Dnnf *dnnf, Set variables, const Contraction *contraction, const Value *trace) {
  Record record = {.pool = pool};
  record_put_value(&record, trace);
  record_put(&record, contraction->factors.index_count);
  record_put(&record, contraction->factors.list.count);
  EACH (factor, contraction->factors.list) {
    if (factor->whole) {
      record_put(&record, WHOLE_TABLE);
      record_put_table(&record, factor->whole);
      continue;
    }
    record_put(&record, 2 * factor->rank + (factor->weights != NULL));
    for (uint32_t i = 0; i < factor->rank; i++) record_put(&record, factor->indices[i]);
    record_put(&record, factor->table);
  }
  plan_write(&record, &contraction->plan);
  const uint32_t node = dnnf_add_leaf(dnnf, NODE_CONTRACTION, variables, record.bytes.at, record.bytes.count);
  pool_free(record.bytes.at);
  return node;
}

Record leaf_record(Pool *pool, Leaf leaf, Value *trace) {
  Record record = {pool, dnnf_rest(leaf.dnnf, leaf.node), .most_bits = UINT32_MAX, .is_complex = true};
  record_get_value(&record, trace);
  return record;
}

Network *leaf_variables(Pool *pool, Leaf leaf) {
  const Set variables = dnnf_variables(leaf.dnnf, leaf.node);
  Network network = network_create(pool, variables.count);
  Value *pairs = NULL;
  for (uint32_t i = 0; i < variables.count; i++) {
    const Value *const *given = leaf.literals + literal_of(variables.at[i], false);
    network.roles[i] = leaf.network->roles[variables.at[i]];
    if (!given[0] && !given[1]) continue;
    if (!pairs)
      pairs = values_create(pool, 2 * (size_t)variables.count),
      network.weights = NEW(pool, const Value *, variables.count);
    for (uint32_t side = 0; side < 2; side++) {
      value_set_small(&pairs[literal_of(i, side)], 1);
      if (given[side]) value_set(&pairs[literal_of(i, side)], given[side]);
    }
    network.weights[i] = &pairs[literal_of(i, false)];
  }
  return COPY(pool, Network, &network, 1);
}

/* Marks in `is_carried` the variables whose weights these factors carry, and gives the network their tables. */
static Factors read_factors(Record *record, Network *network, bool *is_carried) {
  Factors factors = {.index_count = record_get_below(record, record->bytes.count)};
  for (uint32_t left = record_get_below(record, record->bytes.count); left && !record->is_bad; left--) {
    const uint32_t head = record_get_below(record, WHOLE_TABLE + 1);
    if (head == WHOLE_TABLE) {
      PUSH(record->pool, network->tables, record_get_table(record, record->pool, network->variable_count));
      const WeightTable *table = COPY(record->pool, WeightTable, &LAST(network->tables), 1);
      PUSH(record->pool, factors.list, (Factor){table->rank, .whole = table});
      continue;
    }
    Factor factor = {.rank = head / 2};
    for (uint32_t i = 0; i < factor.rank; i++) factor.indices[i] = record_get_below(record, factors.index_count);
    factor.table = record_get(record);
    if (head % 2 && factor.indices[0] < network->variable_count) {
      factor.weights = network_weight(network, literal_of(factor.indices[0], false));
      is_carried[factor.indices[0]] = true;
    }
    PUSH(record->pool, factors.list, factor);
  }
  return factors;
}

/* Gives each weight that no factor carries a factor of its own, which joins the tree at a factor with its index. */
static void add_weights(Pool *pool, Contraction *contraction, bool *is_carried) {
  Factors *factors = &contraction->factors;
  Words hosts = {0};
  for (uint32_t host = 0; host < contraction->plan.tree.leaf_count; host++)
    for (uint32_t i = 0; !factors->list.at[host].whole && i < factors->list.at[host].rank; i++) {
      const uint32_t index = factors->list.at[host].indices[i];
      if (index >= contraction->network->variable_count || is_carried[index]) continue;
      const Value *weights = network_weight(contraction->network, literal_of(index, false));
      is_carried[index] = true;
      if (weights) PUSH(pool, factors->list, (Factor){1, {index}, 3, .weights = weights}), PUSH(pool, hosts, host);
    }
  if (!hosts.count) return;
  const Tree tree = tree_with_leaves(pool, &contraction->plan.tree, hosts);
  contraction->leaves = sets_of_factors(pool, factors);
  contraction->plan = plan_of_tree(pool, &contraction->leaves, tree, contraction->plan.sliced);
}

static Contraction read_contraction(Pool *pool, Leaf leaf) {
  Record record = leaf_record(pool, leaf, values_create(pool, 1));
  Network *network = leaf_variables(pool, leaf);
  Contraction contraction = {.network = network};
  bool *is_carried = NEW(pool, bool, contraction.network->variable_count);
  contraction.factors = read_factors(&record, network, is_carried);
  contraction.leaves = sets_of_factors(pool, &contraction.factors);
  ensure(plan_read(&record, pool, &contraction.leaves, &contraction.plan));
  add_weights(pool, &contraction, is_carried);
  contraction_measure(pool, &contraction);
  return contraction;
}

static void fit(Pool *pool, Contraction *contraction, double copies, bool keeps_all) {
  const Fit room = {.entries = (double)pool_room(pool) / sizeof(double) / copies, .keeps_all = keeps_all};
  const double moves = fmin(FITTING_SHARE * contraction_ticks(contraction, false) / MOVE_TICKS, MOST_FITTING_MOVES);
  if (contraction->plan.entries <= room.entries) return;
  contraction->plan = plan_slice(pool, &contraction->leaves, &contraction->plan, room,
                                 (AnnealOptions){.moves = (uint64_t)moves, .chains = 1});
  if (contraction->plan.cost == INFINITY) fail(STATUS_MEMORY, "a contraction of the recorded circuit is too wide");
}

Contraction leaf_contraction(Pool *pool, Leaf leaf, uint32_t threads) {
  Contraction contraction = read_contraction(pool, leaf);
  fit(pool, &contraction, 2.5 * threads, true);
  return contraction;
}

Cube leaf_fixed_literals(Pool *pool, const Network *variables) {
  Words fixed = {0};
  for (Literal literal = 0; literal < 2 * variables->variable_count; literal++)
    if (network_weighs_zero(variables, literal)) PUSH(pool, fixed, literal ^ 1);
  return (Cube){fixed.at, (uint32_t)fixed.count};
}

/* The fixed literals often leave much less to contract. */
static void run_again(Pool *pool, Leaf leaf, const Settings *settings, Value *trace) {
  const Contraction whole = read_contraction(pool, leaf);
  Conditioned rest = condition_whole(pool, &whole, leaf_fixed_literals(pool, whole.network));
  value_set_small(trace, 0);
  if (conditioned_is_zero(&rest)) return;
  const double moves = REPLANNING_SHARE * contraction_ticks(&rest.contraction, settings->real) / MOVE_TICKS;
  plan_anneal(pool, &rest.contraction.leaves, &rest.contraction.plan,
              (AnnealOptions){.moves = (uint64_t)moves, .chains = 1});
  fit(pool, &rest.contraction, COMPLEX_MEMORY + 1, false);
  contraction_trace(pool, &rest.contraction, WHOLE, &(Settings){.real = settings->real, .team = settings->team}, NULL,
                    trace);
  value_multiply(trace, rest.scale);
}

bool leaf_is_as_recorded(Leaf leaf) {
  const Set variables = dnnf_variables(leaf.dnnf, leaf.node);
  bool is_as_recorded = true;
  for (uint32_t i = 0; i < 2 * variables.count; i++) {
    const Literal literal = literal_renumber(variables.at, i);
    is_as_recorded &= leaf.literals[literal] == network_weight(leaf.network, literal);
  }
  return is_as_recorded;
}

void leaf_trace(Pool *pool, Leaf leaf, const Settings *settings, Value *trace) {
  Pool *scratch = pool_open(pool);
  trace->is_real = settings->real;
  if (leaf_is_as_recorded(leaf))
    leaf_record(scratch, leaf, trace);
  else
    run_again(scratch, leaf, settings, trace);
  pool_close(scratch);
}
