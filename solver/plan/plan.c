/* Improves plans by annealing, and slices them until they fit in memory. */
#include "solver/plan/plan.h"

#include "common/random.h"
#include "solver/plan/stages.h"

#include <math.h>
#include <string.h>

/* Tensors up to this width stay in the processor's caches. */
enum { CACHED_WIDTH = 18 };

Plan plan_of_tree(Pool *pool, const Sets *leaves, Tree tree, Words sliced) {
  Pool *scratch = pool_open(pool);
  const Shape shape = tree_shape(scratch, leaves, &tree, sliced);
  pool_close(scratch);
  return (Plan){tree, sliced, shape.width, ldexp(shape.cost, (int)sliced.count), shape.entries, 0};
}

Plan plan_in_stages(Pool *pool, const Sets *leaves, Plan plan, double room) {
  Pool *scratch = pool_open(pool);
  Tree tree = tree_copy(scratch, &plan.tree);
  tree_arrange(scratch, &tree);
  const Shape shape = tree_shape(scratch, leaves, &tree, plan.sliced);
  const Stages stages = stages_find(scratch, &tree, &shape, room, MOST_SLICED - (uint32_t)plan.sliced.count);
  pool_close(scratch);
  plan.cost = ldexp(stages.cost, (int)plan.sliced.count);
  plan.room = room;
  return plan;
}

typedef struct {
  Pool *pool;
  const Sets *leaves;
  const Plan *start;
  Shape shape;
  AnnealOptions options;
  bool from_hot;
  Plan *ends;
} Chains;

static void run_chain(void *argument, size_t chain, uint32_t worker) {
  (void)worker;
  const Chains *chains = argument;
  AnnealOptions options = chains->options;
  Tree tree = tree_copy(chains->pool, &chains->start->tree);
  options.seed = scramble(scramble(options.seed) + chain);
  anneal_tree(chains->pool, &tree, &chains->shape, options, chains->from_hot);
  chains->ends[chain] = plan_of_tree(chains->pool, chains->leaves, tree, chains->start->sliced);
}

void plan_improve(Pool *pool, const Sets *leaves, Plan *plan, AnnealOptions options, bool from_hot) {
  /* Fewer moves than this are done before a thread wakes. */
  enum { WORTH_A_THREAD = 20000 }; /* annealing moves */
  if (plan->cost == INFINITY || options.moves < 4 * (uint64_t)plan->tree.leaf_count) return;
  Pool *scratch = pool_open(pool);
  const Shape shape = tree_shape(scratch, leaves, &plan->tree, plan->sliced);
  Chains chains = {scratch, leaves, plan, shape, options, from_hot, NEW(scratch, Plan, options.chains)};
  team_for(options.moves > WORTH_A_THREAD ? options.team : NULL, options.chains, run_chain, &chains);
  for (const Plan *end = chains.ends; end < chains.ends + options.chains; end++) {
    if (end->cost >= plan->cost) continue;
    Tree tree = plan->tree;
    memcpy(tree.merges, end->tree.merges, (tree.leaf_count - 1) * sizeof(Merge));
    *plan = *end;
    plan->tree = tree;
  }
  pool_close(scratch);
}

void plan_anneal(Pool *pool, const Sets *leaves, Plan *plan, AnnealOptions options) {
  /* A hot start needs this many moves for each leaf to cool down to a good tree again. */
  enum { HOT_ROUNDS = 300 };
  if (options.moves > (uint64_t)HOT_ROUNDS * plan->tree.leaf_count) {
    options.moves -= options.moves / 4;
    plan_improve(pool, leaves, plan, options, true);
    options.moves /= 3;
  }
  plan_improve(pool, leaves, plan, options, false);
}

/* The index that takes part in most of the work and, if asked, in most of the widest tensors; or NONE. */
static uint32_t choose_slice(Pool *pool, const Sets *leaves, const Plan *plan, bool for_width) {
  Pool *scratch = pool_open(pool);
  const Tree *tree = &plan->tree;
  const Shape shape = tree_shape(scratch, leaves, tree, plan->sliced);
  const double *work = shape_work(scratch, &shape, tree);
  double *bulk = NEW(scratch, double, leaves->index_count), all_bulk = 0;
  for (uint32_t node = 0; node + 1 < tree_node_count(tree); node++) {
    const Set legs = sets_get(&shape.legs, node);
    const double size = ldexp(1, 2 * (int)legs.count);
    all_bulk += size;
    for (uint32_t i = 0; i < legs.count; i++) bulk[legs.at[i]] += size;
  }
  uint32_t best = NONE;
  double best_score = 0;
  for (uint32_t i = 0; i < leaves->index_count; i++) {
    const double score = work[i] + (for_width ? bulk[i] / all_bulk / 2 : 0);
    if (score > best_score) best = i;
    best_score = MAX(best_score, score);
  }
  pool_close(scratch);
  return best;
}

/* Memory must hold about four of the widest tensors: a merge's two inputs, its result, and those that wait. */
static bool is_too_large(const Plan *plan, Fit fit) {
  return (fit.keeps_all ? plan->entries : MIN(plan->entries, ldexp(4, (int)plan->width))) > fit.entries;
}

/* Slices one more index, which is appended in place to the plan's list. The cost is infinite if no index can be
 * sliced. */
static Plan slice_once(Pool *pool, const Sets *leaves, const Plan *plan, bool for_width, AnnealOptions *options) {
  const uint32_t index = plan->sliced.count < MOST_SLICED ? choose_slice(pool, leaves, plan, for_width) : NONE;
  if (index == NONE) return (Plan){plan->tree, plan->sliced, plan->width, INFINITY, plan->entries, 0};
  Words sliced = plan->sliced;
  ensure(sliced.count < sliced.room);
  sliced.at[sliced.count++] = index;
  Plan next = plan_of_tree(pool, leaves, tree_copy(pool, &plan->tree), sliced);
  options->seed++;
  plan_improve(pool, leaves, &next, *options, false);
  return next;
}

/* Where slicing one more index would multiply the work by this much, stages are tried. */
static const double COSTLY_SLICE = 1.15;

/* To keep the slices that are already finished, stages may multiply the work by up to this. */
static const double KEEP_SLICES_FACTOR = 16;

/* Slicing only to make slices short may multiply the total work by SHORT_SLICES_FACTOR. A slice that is LONG_SLICE
 * times longer than wanted would lose minutes to a kill, so halving it may cost up to COSTLY_SLICE. */
static const double SHORT_SLICES_FACTOR = 1.03, LONG_SLICE = 60;

/* The memory limit rounded down to four significant bits, so that a run with about the same limit makes the same
 * stages. */
static double rough_room(Fit fit) {
  const int32_t dropped = ilogb(fmax(fit.entries, 1)) - 3;
  return ldexp(floor(ldexp(fit.entries, -dropped)), dropped);
}

static double slice_count(const Plan *plan) { return ldexp(1, (int)plan->sliced.count); }

/* `before` is the cost of the plan before any slicing that only served to shorten the slices. */
static bool is_worth_shortening(const Plan *plan, const Plan *next, Fit fit, double before) {
  const bool is_long = plan->cost > LONG_SLICE * slice_count(plan) * fit.slice_cost;
  return is_long ? next->cost < COSTLY_SLICE * plan->cost : next->cost < SHORT_SLICES_FACTOR * before;
}

Plan plan_slice(Pool *pool, const Sets *leaves, const Plan *plan, Fit fit, AnnealOptions options) {
  Words sliced = {NEW_RAW(pool, uint32_t, MOST_SLICED), plan->sliced.count, MOST_SLICED};
  if (sliced.count) memcpy(sliced.at, plan->sliced.at, sliced.count * sizeof(uint32_t));
  Plan best = *plan, staged = {.cost = INFINITY};
  best.tree = tree_copy(pool, &plan->tree);
  best.sliced = sliced;
  if (best.room > 0) best = plan_of_tree(pool, leaves, best.tree, sliced);
  if (fit.keeps_slices && best.cost < INFINITY) {
    const Plan kept = is_too_large(&best, fit) ? plan_in_stages(pool, leaves, best, rough_room(fit)) : best;
    if (kept.cost < KEEP_SLICES_FACTOR * best.cost) return kept;
  }
  double fitting = best.cost;
  while (best.cost < INFINITY) {
    const bool must_shrink = is_too_large(&best, fit), has_enough = slice_count(&best) >= fit.slices;
    const bool is_fit = !must_shrink && has_enough;
    if (is_fit && (fit.slice_cost == 0 || best.cost <= slice_count(&best) * fit.slice_cost)) break;
    const Plan next = slice_once(pool, leaves, &best, must_shrink, &options);
    if (must_shrink && has_enough && !fit.keeps_all && next.cost > COSTLY_SLICE * best.cost) {
      const Plan trial = plan_in_stages(pool, leaves, best, rough_room(fit));
      if (trial.cost < staged.cost) staged = trial;
    }
    if (next.cost == INFINITY && must_shrink) best.cost = INFINITY;
    if (next.cost == INFINITY || (is_fit && !is_worth_shortening(&best, &next, fit, fitting))) break;
    if (next.cost > staged.cost) return staged;
    if (best.tree.merges != staged.tree.merges) pool_free(best.tree.merges);
    best = next;
    if (!is_fit) fitting = best.cost;
  }
  if (staged.cost < best.cost) return staged;
  /* Halving the memory is worth a little more work, and the more so the larger it is. */
  for (Plan trial = best; best.width > CACHED_WIDTH && trial.cost < INFINITY;) {
    trial = slice_once(pool, leaves, &trial, true, &options);
    if (trial.cost > best.cost * (1 + (double)(best.width - CACHED_WIDTH) / 32)) break;
    if (trial.width < best.width) best = trial;
  }
  return best;
}

void plan_write(Record *record, const Plan *plan) {
  record_put_words(record, plan->tree.merges->of, 2 * ((size_t)plan->tree.leaf_count - 1));
  record_put_words(record, plan->sliced.at, plan->sliced.count);
}

bool plan_read(Record *record, Pool *pool, const Sets *leaves, Plan *plan) {
  const Words merges = record_get_words(record, pool, NONE);
  const Words sliced = record_get_distinct(record, pool, leaves->index_count);
  const Tree tree = {sets_count(leaves), (Merge *)merges.at};
  if (record->is_bad || !merges.count || merges.count + 2 != 2 * (size_t)tree.leaf_count ||
      !tree_is_sound(pool, &tree) || sliced.count > MOST_SLICED)
    return false;
  *plan = plan_of_tree(pool, leaves, tree, sliced);
  return true;
}
