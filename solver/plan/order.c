/* Finds elimination orders, and measures the tree decomposition that an order gives. */
#include "solver/plan/order.h"

#include "common/random.h"
#include "solver/plan/dissection.h"
#include "solver/plan/greedy_order.h"

#include <math.h>
#include <string.h>

static void breadth_first(Pool *pool, const Sets *sets, const Sets *holders, uint32_t start, uint32_t *order) {
  bool *seen = NEW(pool, bool, sets->index_count), *used = NEW(pool, bool, sets_count(sets));
  for (uint32_t done = 0, found = 0; done < sets->index_count; done++) {
    if (done == found) {
      while (seen[start]) start = (start + 1) % sets->index_count;
      seen[order[found++] = start] = true;
    }
    const Set held = sets_get(holders, order[done]);
    for (uint32_t h = 0; h < held.count; h++) {
      const Set set = sets_get(sets, held.at[h]);
      for (uint32_t i = 0; !used[held.at[h]] && i < set.count; i++)
        if (!seen[set.at[i]]) seen[order[found++] = set.at[i]] = true;
      used[held.at[h]] = true;
    }
  }
}

uint32_t *order_find(Pool *pool, const Sets *sets, OrderRule rule, uint64_t seed, uint64_t steps) {
  const uint32_t count = sets->index_count;
  uint32_t *order = NEW_RAW(pool, uint32_t, count);
  for (uint32_t i = 0; i < count; i++) order[i] = i;
  if (rule == ORDER_GIVEN || !count) return order;
  Pool *scratch = pool_open(pool);
  if (rule == ORDER_BREADTH_FIRST) {
    const Sets holders = sets_transpose(scratch, sets);
    order[count - 1] = (uint32_t)(scramble(seed) % count);
    /* Each round starts where the last one ended, which moves the start towards the rim of the graph. */
    for (uint32_t round = 0; round < 3; round++) breadth_first(scratch, sets, &holders, order[count - 1], order);
  } else {
    const uint8_t *stages = rule == ORDER_DISSECTION ? dissection_stages(scratch, sets, seed) : NULL;
    greedy_order(scratch, sets, stages, rule != ORDER_DEGREE, seed, steps, order);
  }
  pool_close(scratch);
  return order;
}

uint32_t *order_places(Pool *pool, const uint32_t *order, uint32_t count) {
  uint32_t *places = NEW_RAW(pool, uint32_t, count);
  for (uint32_t i = 0; i < count; i++) places[order[i]] = i;
  return places;
}

/* Index v is in the bag of everything on the tree's paths up to v from the earliest member of each set that holds v. */
Elimination order_measure(Pool *pool, const Sets *sets, const uint32_t *order, uint64_t steps) {
  const uint32_t count = sets->index_count;
  Elimination result = {.parents = NEW_RAW(pool, uint32_t, count), .sizes = NEW(pool, uint32_t, count)};
  Pool *scratch = pool_open(pool);
  const Sets holders = sets_transpose(scratch, sets);
  uint32_t *earliest = memset(NEW_RAW(scratch, uint32_t, sets_count(sets)), 0xff, sets_count(sets) * sizeof(uint32_t));
  uint32_t *visitors = NEW_RAW(scratch, uint32_t, count), *shortcuts = NEW_RAW(scratch, uint32_t, count);
  uint64_t taken = 0;
  for (uint32_t place = 0; place < count; place++) {
    const uint32_t v = order[place];
    const Set held = sets_get(&holders, v);
    if (place % 256 == 0) pool_poll(pool);
    result.parents[v] = NONE;
    visitors[v] = shortcuts[v] = v;
    for (uint32_t h = 0; h < held.count; h++) {
      if (earliest[held.at[h]] == NONE) earliest[held.at[h]] = v;
      for (uint32_t u = earliest[held.at[h]]; u != v;) {
        const uint32_t next = shortcuts[u];
        shortcuts[u] = v;
        if (next == u) result.parents[u] = v;
        u = next == u ? v : next;
      }
      for (uint32_t u = earliest[held.at[h]]; taken < steps && visitors[u] != v; u = result.parents[u], taken++) {
        visitors[u] = v;
        result.sizes[u]++;
      }
    }
  }
  for (uint32_t v = 0; v < count; v++) {
    result.width = MAX(result.width, result.sizes[v]);
    result.cost += ldexp(1, (int)MIN(result.sizes[v], 1000));
  }
  if (taken >= steps) result.cost = INFINITY;
  pool_close(scratch);
  return result;
}
