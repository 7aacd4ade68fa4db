#include "solver/plan/decomposition.h"

#include <math.h>

/* A greedy order may take so many steps for each literal. A network is dense above so many literals for each variable,
 * and then an order gets DENSE_STEPS at most. */
enum { LITERAL_STEPS = 300, DENSE = 50, DENSE_STEPS = 20000000 };

/* An order wider than this is not made into a tree: annealing would not bring it within reach. */
enum { WIDEST_TREE_ORDER = 150 };

/* Separators are tried from this width on, where a count takes seconds, and cost the second figure for each literal. */
enum { NARROWEST_DISSECTED = 32, DISSECTION_LITERAL_TICKS = 1500 };

/* An order from separators is annealed unless it costs this many times the best one. */
static const double DISSECTION_HANDICAP = 1e6;

/* Whole clauses are tried once a plan with chains costs this many times as much as its order. */
static const double CHAIN_HANDICAP = 256;

/* In multiply-adds. */
static const double OUT_OF_REACH = 0x1p60;

static void replace_contraction(Decomposition *decomposition, Pool *pool, Contraction contraction,
                                const uint32_t *order) {
  decomposition->chain_order = COPY(pool, uint32_t, order, decomposition->network->variable_count);
  pool_close(decomposition->contraction_pool);
  decomposition->contraction_pool = pool;
  decomposition->contraction = contraction;
}

static bool has_long_clause(const Network *network) {
  for (uint32_t c = 0; c < network_clause_count(network); c++)
    if (network_clause(network, c).count > FACTOR_RANK) return true;
  return false;
}

/* Takes the order, which is in the decomposition's pool, and keeps it if it is the best so far. */
static bool weigh_order(Decomposition *decomposition, uint32_t *order, uint64_t steps) {
  Pool *scratch = pool_open(decomposition->pool);
  const Elimination measured = order_measure(scratch, &decomposition->clauses, order, steps);
  const bool is_better = !decomposition->order || measured.cost < decomposition->order_cost;
  pool_close(scratch);
  pool_free(is_better ? decomposition->order : order);
  if (!is_better) return false;
  decomposition->order = order;
  decomposition->order_cost = measured.cost;
  decomposition->order_width = measured.cost < INFINITY ? measured.width : NONE;
  return true;
}

static bool chains_are_dear(const Decomposition *decomposition, double cost) {
  return cost > CHAIN_HANDICAP * decomposition->order_cost && decomposition->order_cost < OUT_OF_REACH &&
         has_long_clause(decomposition->network);
}

/* Chains can make a network with long clauses far narrower than its order says. */
static void contract_in_best_order(Decomposition *decomposition) {
  const Network *network = decomposition->network;
  if (!decomposition->may_contract || (decomposition->order_width > WIDEST_TREE_ORDER && !has_long_clause(network)))
    return;
  Pool *pool = pool_open(decomposition->pool);
  Contraction contraction = contraction_create(pool, network, decomposition->order);
  if (chains_are_dear(decomposition, contraction.plan.cost))
    contraction_try_whole_clauses(pool, &contraction, decomposition->order);
  if (contraction.plan.cost < (decomposition->contraction_pool ? decomposition->contraction.plan.cost : INFINITY))
    replace_contraction(decomposition, pool, contraction, decomposition->order);
  else
    pool_close(pool);
}

static bool try_rule(Decomposition *decomposition, OrderRule rule, Ticks ticks) {
  const size_t members = decomposition->clauses.members.count;
  const uint64_t ample = (uint64_t)ticks + LITERAL_STEPS * MIN(members, 200000);
  /* In a dense network, least fill is slow and finds nothing that least degree does not. */
  const uint64_t steps =
      members > DENSE * (size_t)decomposition->network->variable_count ? MIN(ample, DENSE_STEPS) : ample;
  return weigh_order(
      decomposition,
      order_find(decomposition->pool, &decomposition->clauses, rule, decomposition->options.seed++, steps), steps);
}

Decomposition decomposition_blank(Pool *pool, const Network *network, AnnealOptions options) {
  return (Decomposition){.pool = pool, .network = network, .options = options, .order_width = NONE};
}

Decomposition decomposition_create(Pool *pool, const Network *network, bool may_contract, AnnealOptions options,
                                   Ticks ticks) {
  Decomposition decomposition = decomposition_blank(pool, network, options);
  decomposition.may_contract = may_contract;
  decomposition.clauses = sets_of_clauses(pool, network);
  try_rule(&decomposition, ORDER_QUICK_FILL, ticks);
  if (decomposition.order_cost > 1000.0 * network->variable_count) {
    try_rule(&decomposition, ORDER_GIVEN, 0);
    try_rule(&decomposition, ORDER_BREADTH_FIRST, 0);
  }
  contract_in_best_order(&decomposition);
  return decomposition;
}

/* Anneals a plan, and offers the order in which the better tree sums over the variables as an elimination order. */
static void anneal(Decomposition *decomposition, const Sets *leaves, Plan *plan, Ticks ticks) {
  const double before = plan->cost;
  AnnealOptions options = decomposition->options;
  decomposition->options.seed++;
  options.moves = (uint64_t)(ticks / MOVE_TICKS);
  plan_anneal(decomposition->pool, leaves, plan, options);
  if (plan->cost >= before) return;
  uint32_t *order = tree_order(decomposition->pool, leaves, &plan->tree), kept = 0;
  for (uint32_t i = 0; i < leaves->index_count; i++)
    if (order[i] < decomposition->network->variable_count) order[kept++] = order[i];
  weigh_order(decomposition, order, UINT64_MAX);
}

/* Improves the elimination order where no contraction is in reach, by annealing a tree over whole clauses. */
static void anneal_order(Decomposition *decomposition, Ticks ticks) {
  if (decomposition->order_width > WIDEST_TREE_ORDER) return;
  Pool *scratch = pool_open(decomposition->pool);
  const Sets leaves = sets_without_subsets(scratch, &decomposition->clauses);
  Plan plan = plan_of_tree(scratch, &leaves, tree_of_order(scratch, &leaves, decomposition->order), (Words){0});
  const double before = decomposition->order_cost;
  anneal(decomposition, &leaves, &plan, ticks);
  pool_close(scratch);
  if (decomposition->order_cost < before) contract_in_best_order(decomposition);
}

/* Tries a greedy order over the tensors, in which a long clause is a chain and not a clique. */
static void try_factor_order(Decomposition *decomposition, Ticks ticks) {
  Contraction *contraction = &decomposition->contraction;
  Pool *scratch = pool_open(decomposition->pool);
  const uint32_t *order =
      order_find(scratch, &contraction->leaves, ORDER_QUICK_FILL, decomposition->options.seed++, (uint64_t)ticks);
  Plan plan =
      plan_of_tree(scratch, &contraction->leaves, tree_of_order(scratch, &contraction->leaves, order), (Words){0});
  if (plan.cost < contraction->plan.cost) {
    plan.tree = tree_copy(decomposition->contraction_pool, &plan.tree);
    pool_free(contraction->plan.tree.merges);
    contraction->plan = plan;
  }
  pool_close(scratch);
}

/* Anneals a tree from the best of a few dissections, as a rival to the present one. Annealing gains so much that an
 * order has to be annealed before it can be compared with one that has been. */
static void try_dissection(Decomposition *decomposition, uint32_t tries, Ticks ticks) {
  Pool *scratch = pool_open(decomposition->pool);
  Decomposition rival = decomposition_blank(scratch, decomposition->network, decomposition->options);
  rival.clauses = decomposition->clauses;
  while (tries--) try_rule(&rival, ORDER_DISSECTION, ticks);
  if (rival.order_cost < DISSECTION_HANDICAP * decomposition->order_cost) anneal_order(&rival, ticks);
  decomposition->options.seed = rival.options.seed;
  uint32_t *order = COPY(decomposition->pool, uint32_t, rival.order, decomposition->network->variable_count);
  pool_close(scratch);
  if (weigh_order(decomposition, order, UINT64_MAX)) contract_in_best_order(decomposition);
}

void decomposition_improve(Decomposition *decomposition, Ticks ticks) {
  Contraction *contraction = &decomposition->contraction;
  const double greedy_ticks =
      (double)decomposition->clauses.members.count * 100 +
      (double)decomposition->network->variable_count * 30 * pow(MIN(decomposition->order_width, 300), 2) / 16;
  const double dissections =
      ticks / 6 / (greedy_ticks + DISSECTION_LITERAL_TICKS * (double)decomposition->clauses.members.count);
  if (decomposition->may_dissect && dissections >= 1 && decomposition->order_width >= NARROWEST_DISSECTED &&
      decomposition->order_width < decomposition->network->variable_count / 4) {
    try_dissection(decomposition, (uint32_t)fmin(dissections, 16), ticks / 4);
    ticks *= 0.6;
  }
  bool is_reordered = false;
  for (uint32_t tries = (uint32_t)fmin(ticks / (decomposition->contraction_pool ? 8 : 2) / greedy_ticks, 8); tries;
       tries--)
    is_reordered |=
        try_rule(decomposition, decomposition->options.seed % 4 == 3 ? ORDER_DEGREE : ORDER_QUICK_FILL, ticks);
  if (is_reordered) contract_in_best_order(decomposition);
  const bool has_chains =
      decomposition->contraction_pool && contraction->factors.index_count > decomposition->network->variable_count;
  if (has_chains && ticks > 4 * greedy_ticks) try_factor_order(decomposition, ticks / 4);
  if (decomposition->contraction_pool &&
      (!has_chains || contraction->plan.cost < fmin(1e4 * decomposition->order_cost, OUT_OF_REACH)))
    anneal(decomposition, &contraction->leaves, &contraction->plan, ticks);
  else
    anneal_order(decomposition, ticks);
}

Ticks decomposition_ticks(const Decomposition *decomposition, bool real) {
  return decomposition->contraction_pool ? contraction_ticks(&decomposition->contraction, real) : INFINITY;
}

void decomposition_fit(Decomposition *decomposition, Fit fit, Ticks ticks) {
  Contraction *contraction = &decomposition->contraction;
  AnnealOptions options = decomposition->options;
  options.moves = (uint64_t)(ticks / MOVE_TICKS / 8);
  contraction->plan =
      plan_slice(decomposition->contraction_pool, &contraction->leaves, &contraction->plan, fit, options);
}

void decomposition_save(const Decomposition *decomposition, Record *record) {
  record_put_words(record, decomposition->chain_order, decomposition->network->variable_count);
  plan_write(record, &decomposition->contraction.plan);
}

bool decomposition_load(Decomposition *decomposition, Record *record) {
  Pool *pool = pool_open(decomposition->pool);
  const uint32_t *order = record_get_order(record, pool, decomposition->network->variable_count);
  if (!order) return false;
  Contraction contraction = contraction_create(pool, decomposition->network, order);
  if (!plan_read(record, pool, &contraction.leaves, &contraction.plan)) return false;
  replace_contraction(decomposition, pool, contraction, order);
  return true;
}
