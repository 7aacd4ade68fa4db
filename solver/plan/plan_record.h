/* A plan in a record: its tree and its sliced indices. */
#ifndef SOLVER_PLAN_PLAN_RECORD_H
#define SOLVER_PLAN_PLAN_RECORD_H

#include "solver/checkpoint/record.h"
#include "solver/plan/plan.h"

static inline void plan_write(Record *record, const Plan *plan) {
  record_put_words(record, plan->tree.merges->of, 2 * ((size_t)plan->tree.leaf_count - 1));
  record_put_words(record, plan->sliced.at, plan->sliced.count);
}

/* Returns false unless the record holds a plan for these leaves. */
static inline bool plan_read(Record *record, Pool *pool, const Sets *leaves, Plan *plan) {
  const Words merges = record_get_words(record, pool, NONE);
  const Words sliced = record_get_distinct(record, pool, leaves->index_count);
  const Tree tree = {sets_count(leaves), (Merge *)merges.at};
  if (record->is_bad || !merges.count || merges.count + 2 != 2 * (size_t)tree.leaf_count ||
      !tree_is_sound(pool, &tree) || sliced.count > MOST_SLICED)
    return false;
  *plan = plan_of_tree(pool, leaves, tree, sliced);
  return true;
}

#endif
