#include "solver/count/survey.h"

enum { LITERAL_STEPS = 300, DENSE = 50, DENSE_STEPS = 20000000 };

/* An order wider than this is not made into a tree: annealing would not bring it within reach. */
enum { WIDEST_TREE_ORDER = 150 };

static const double OUT_OF_REACH = 0x1p60;

static void replace_contraction(Survey *survey, Pool *pool, Contraction contraction, const uint32_t *order) {
  survey->chain_order = COPY(pool, uint32_t, order, survey->network->index_count);
  pool_close(survey->contraction_pool);
  survey->contraction_pool = pool;
  survey->contraction = contraction;
}

static bool has_long_clause(const Network *network) {
  for (uint32_t c = 0; c < network_clause_count(network); c++)
    if (network_clause(network, c).count > FACTOR_RANK) return true;
  return false;
}

/* Takes the order, which is in the survey's pool, and keeps it if it is the best so far. */
static bool weigh_order(Survey *survey, uint32_t *order, uint64_t steps) {
  Pool *scratch = pool_open(survey->pool);
  const Elimination measured = order_measure(scratch, &survey->clauses, order, steps);
  const bool is_better = !survey->order || measured.cost < survey->order_cost;
  pool_close(scratch);
  pool_free(is_better ? survey->order : order);
  if (!is_better) return false;
  survey->order = order;
  survey->order_cost = measured.cost;
  survey->order_width = measured.cost < INFINITY ? measured.width : NONE;
  return true;
}

/* Chains can make a network with long clauses far narrower than its order says. */
static void contract_in_best_order(Survey *survey) {
  const Network *network = survey->network;
  if (!survey->may_contract || (survey->order_width > WIDEST_TREE_ORDER && !has_long_clause(network))) return;
  Pool *pool = pool_open(survey->pool);
  const Contraction contraction = contraction_create(pool, network, survey->order);
  if (contraction.plan.cost < (survey->contraction_pool ? survey->contraction.plan.cost : INFINITY))
    replace_contraction(survey, pool, contraction, survey->order);
  else
    pool_close(pool);
}

static bool try_rule(Survey *survey, OrderRule rule, double ticks) {
  const size_t members = survey->clauses.members.count;
  const uint64_t ample = (uint64_t)ticks + LITERAL_STEPS * MIN(members, 200000);
  /* In a dense network, least fill is slow and finds nothing that least degree does not. */
  const uint64_t steps = members > DENSE * (size_t)survey->network->index_count ? MIN(ample, DENSE_STEPS) : ample;
  return weigh_order(survey, order_find(survey->pool, &survey->clauses, rule, survey->tuning.seed++, steps), steps);
}

Survey survey_blank(Pool *pool, const Network *network, Tuning tuning) {
  return (Survey){.pool = pool, .network = network, .tuning = tuning, .order_width = NONE};
}

Survey survey_create(Pool *pool, const Network *network, bool may_contract, Tuning tuning, double ticks) {
  Survey survey = survey_blank(pool, network, tuning);
  survey.may_contract = may_contract;
  survey.clauses = sets_of_clauses(pool, network);
  try_rule(&survey, ORDER_FILL, ticks);
  if (survey.order_cost > 1000.0 * network->index_count) {
    try_rule(&survey, ORDER_GIVEN, 0);
    try_rule(&survey, ORDER_SWEEP, 0);
  }
  contract_in_best_order(&survey);
  return survey;
}

/* Anneals a plan. A good tree is a good order too. */
static void anneal(Survey *survey, const Sets *leaves, Plan *plan, double ticks) {
  const double before = plan->cost;
  Tuning tuning = survey->tuning;
  survey->tuning.seed++;
  tuning.moves = (uint64_t)(ticks / MOVE_TICKS);
  plan_anneal(survey->pool, leaves, plan, tuning);
  if (plan->cost >= before) return;
  uint32_t *order = tree_order(survey->pool, leaves, &plan->tree), kept = 0;
  for (uint32_t i = 0; i < leaves->index_count; i++)
    if (order[i] < survey->network->index_count) order[kept++] = order[i];
  weigh_order(survey, order, UINT64_MAX);
}

/* For the search's sake alone: a tree over the clauses as they are, without chains. */
static void anneal_order(Survey *survey, double ticks) {
  if (survey->order_width > WIDEST_TREE_ORDER) return;
  Pool *scratch = pool_open(survey->pool);
  const Sets leaves = sets_without_subsets(scratch, &survey->clauses);
  Plan plan = plan_of_tree(scratch, &leaves, tree_of_order(scratch, &leaves, survey->order), (Words){0});
  const double before = survey->order_cost;
  anneal(survey, &leaves, &plan, ticks);
  pool_close(scratch);
  if (survey->order_cost < before) contract_in_best_order(survey);
}

/* A greedy order over the factors sees the chains of long clauses as they are. */
static void try_factor_order(Survey *survey, double ticks) {
  Contraction *contraction = &survey->contraction;
  Pool *scratch = pool_open(survey->pool);
  const uint32_t *order = order_find(scratch, &contraction->leaves, ORDER_FILL, survey->tuning.seed++, (uint64_t)ticks);
  Plan plan =
      plan_of_tree(scratch, &contraction->leaves, tree_of_order(scratch, &contraction->leaves, order), (Words){0});
  if (plan.cost < contraction->plan.cost) {
    plan.tree = tree_copy(survey->contraction_pool, &plan.tree);
    pool_free(contraction->plan.tree.merges);
    contraction->plan = plan;
  }
  pool_close(scratch);
}

void survey_improve(Survey *survey, double ticks) {
  Contraction *contraction = &survey->contraction;
  const double greedy_ticks = (double)survey->clauses.members.count * 100 +
                              (double)survey->network->index_count * 30 * pow(MIN(survey->order_width, 300), 2) / 16;
  bool is_reordered = false;
  for (uint32_t tries = (uint32_t)fmin(ticks / (survey->contraction_pool ? 8 : 2) / greedy_ticks, 8); tries; tries--)
    is_reordered |= try_rule(survey, survey->tuning.seed % 4 == 3 ? ORDER_DEGREE : ORDER_FILL, ticks);
  if (is_reordered) contract_in_best_order(survey);
  const bool has_chains = survey->contraction_pool && contraction->factors.index_count > survey->network->index_count;
  if (has_chains && ticks > 4 * greedy_ticks) try_factor_order(survey, ticks / 4);
  if (survey->contraction_pool &&
      (!has_chains || contraction->plan.cost < fmin(1e4 * survey->order_cost, OUT_OF_REACH)))
    anneal(survey, &contraction->leaves, &contraction->plan, ticks);
  else
    anneal_order(survey, ticks);
}

double survey_ticks(const Survey *survey, bool real) {
  return survey->contraction_pool ? 1e9 * contraction_seconds(&survey->contraction, real) : INFINITY;
}

void survey_fit(Survey *survey, Fit fit, double ticks) {
  Contraction *contraction = &survey->contraction;
  Tuning tuning = survey->tuning;
  tuning.moves = (uint64_t)(ticks / MOVE_TICKS / 8);
  contraction->plan = plan_slice(survey->contraction_pool, &contraction->leaves, &contraction->plan, fit, tuning);
}

void survey_save(const Survey *survey, Record *record) {
  const Plan *plan = &survey->contraction.plan;
  record_put_words(record, survey->chain_order, survey->network->index_count);
  record_put_words(record, plan->tree.merges->of, 2 * ((size_t)plan->tree.leaf_count - 1));
  record_put_words(record, plan->sliced.at, plan->sliced.count);
}

static bool has_repeats(Pool *pool, Words words, uint32_t bound) {
  bool *seen = NEW(pool, bool, bound), found = false;
  EACH (word, words) {
    found |= seen[*word];
    seen[*word] = true;
  }
  pool_free(seen);
  return found;
}

uint32_t *survey_read_order(Pool *pool, const Network *network, Record *record) {
  const Words order = record_get_words(record, pool, network->index_count);
  return record->is_bad || order.count != network->index_count || has_repeats(pool, order, network->index_count)
             ? NULL
             : order.at;
}

bool survey_load(Survey *survey, Record *record) {
  Pool *pool = pool_open(survey->pool);
  const uint32_t *order = survey_read_order(pool, survey->network, record);
  if (!order) return false;
  Contraction contraction = contraction_create(pool, survey->network, order);
  const Words merges = record_get_words(record, pool, NONE);
  const Words sliced = record_get_words(record, pool, contraction.leaves.index_count);
  const Tree tree = {contraction.plan.tree.leaf_count, (Merge *)merges.at};
  if (record->is_bad || merges.count != 2 * ((size_t)tree.leaf_count - 1) || !tree_is_sound(pool, &tree)) return false;
  if (sliced.count > MOST_SLICED || has_repeats(pool, sliced, contraction.leaves.index_count)) return false;
  contraction.plan = plan_of_tree(pool, &contraction.leaves, tree, sliced);
  replace_contraction(survey, pool, contraction, order);
  return true;
}
