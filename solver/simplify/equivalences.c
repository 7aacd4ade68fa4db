/* Finds equivalent literals: the strongly connected components of the implications that binary clauses make (Tarjan's
 * algorithm, without recursion). */
#include "solver/simplify/passes.h"

typedef struct {
  Literal literal;
  uint32_t next, order;
} Visit;

typedef struct {
  Pool *pool;
  Store *store;
  uint32_t *low; /* by literal: 0 before its visit, and NONE once its component is complete */
  uint32_t visited;
  VECTOR(Visit) path;
  Words open, pairs;
} Walk;

static void enter(Walk *walk, Literal literal) {
  walk->low[literal] = ++walk->visited;
  PUSH(walk->pool, walk->path, (Visit){literal, 0, walk->visited});
  PUSH(walk->pool, walk->open, literal);
}

static void leave(Walk *walk) {
  const Visit visit = POP(walk->path);
  if (walk->low[visit.literal] != visit.order) return;
  for (Literal member = NONE; member != visit.literal;) {
    member = POP(walk->open);
    walk->low[member] = NONE;
    if (member == visit.literal) continue;
    PUSH(walk->pool, walk->pairs, visit.literal);
    PUSH(walk->pool, walk->pairs, member);
  }
}

/* Follows the next edge of the newest visit. An edge that starts a visit is looked at again afterwards, to take over
 * that literal's `low`. */
static void advance(Walk *walk) {
  Visit *visit = &LAST(walk->path);
  const List *list = &walk->store->occurrences[visit->literal ^ 1];
  for (; visit->next < list->count; visit->next++) {
    const Clause clause = store_clause(walk->store, list->at[visit->next]);
    walk->store->steps++;
    if (clause.count != 2 || store_is_dead(walk->store, list->at[visit->next])) continue;
    const Literal implied = clause.at[0] ^ clause.at[1] ^ visit->literal ^ 1;
    if (!walk->low[implied]) {
      enter(walk, implied);
      return;
    }
    walk->low[visit->literal] = MIN(walk->low[visit->literal], walk->low[implied]);
  }
  leave(walk);
}

void merge_cycles(Store *store) {
  Walk walk = {.pool = pool_open(store->pool), .store = store};
  walk.low = NEW(walk.pool, uint32_t, 2 * (size_t)store->variable_count);
  for (Literal literal = 0; literal < 2 * store->variable_count && !store->unsatisfiable; literal++) {
    if (walk.low[literal] || !store->counts[literal] || !store->counts[literal ^ 1]) continue;
    enter(&walk, literal);
    while (walk.path.count && store_goes_on(store, UINT64_MAX)) advance(&walk);
  }
  store_merge(store, &walk.pairs);
  pool_close(walk.pool);
}
