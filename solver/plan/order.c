/* Finds elimination orders, and measures the tree decomposition that an order gives.
 *
 * The greedy rules work on the graph that joins the members of each set. Eliminating a vertex joins all its neighbours;
 * the edges that this adds are its fill. A heap holds the vertices by fill or by degree. Each vertex's fill is updated
 * as edges come and go, and is never counted again. */
#include "solver/plan/order.h"

#include "common/random.h"
#include "common/short_lists.h"

#include <math.h>
#include <string.h>

/* An index with more neighbours than this goes last: keeping its list up to date would take quadratic time. */
enum { HUB_DEGREE = 2000 };

/* Fill costs the cube of the degree to keep up, and no contraction is in reach once the least degree is above this. */
enum { WIDEST_FILL = 64 };

typedef struct {
  List neighbours;
  uint32_t key, tie; /* its newest key in the heap, and a random number that breaks ties */
  int64_t fill;
  bool is_gone, is_stale;
} Vertex;

typedef struct {
  Pool *pool;
  Vertex *vertices;
  ListArena arena;
  Words stale;
  Keys heap;
  uint32_t *marks, mark;
  uint64_t steps;
  bool by_fill;
  const uint8_t *stages;
  uint32_t stage; /* the heap holds no vertex of a later one */
} Graph;

static void connect(Graph *graph, const Sets *sets) {
  const Sets holders = sets_transpose(graph->pool, sets);
  for (uint32_t v = 0; v < sets->index_count; v++) {
    const Set held = sets_get(&holders, v);
    Vertex *vertex = &graph->vertices[v];
    if (v % 256 == 0) pool_poll(graph->pool);
    graph->marks[v] = ++graph->mark;
    for (uint32_t h = 0; h < held.count && vertex->neighbours.count <= HUB_DEGREE; h++) {
      const Set set = sets_get(sets, held.at[h]);
      for (uint32_t i = 0; i < set.count; i++) {
        if (graph->marks[set.at[i]] == graph->mark) continue;
        graph->marks[set.at[i]] = graph->mark;
        list_push(&graph->arena, &vertex->neighbours, set.at[i]);
      }
    }
    vertex->is_gone = vertex->neighbours.count > HUB_DEGREE;
  }
}

/* Marks the neighbours of v, and drops `gone` from its list; with NONE, drops all that are gone. */
static void mark_neighbours(Graph *graph, uint32_t v, uint32_t gone) {
  uint32_t *list = graph->vertices[v].neighbours.at, kept = 0;
  const uint32_t mark = ++graph->mark, degree = graph->vertices[v].neighbours.count;
  for (uint32_t i = 0; i < degree; i++) {
    const uint32_t u = list[kept] = list[i];
    graph->marks[u] = mark;
    kept += gone == NONE ? !graph->vertices[u].is_gone : u != gone;
  }
  graph->steps += degree;
  graph->vertices[v].neighbours.count = kept;
}

static void touch(Graph *graph, uint32_t v) {
  if (graph->vertices[v].is_stale) return;
  graph->vertices[v].is_stale = true;
  graph->stale.at[graph->stale.count++] = v;
}

static void count_fill(Graph *graph, uint32_t v) {
  const int64_t degree = graph->vertices[v].neighbours.count;
  int64_t joined = 0;
  mark_neighbours(graph, v, NONE);
  for (uint32_t i = 0; i < degree; i++) {
    const List list = graph->vertices[graph->vertices[v].neighbours.at[i]].neighbours;
    for (uint32_t j = 0; j < list.count; j++) joined += graph->marks[list.at[j]] == graph->mark;
    graph->steps += list.count / 2;
  }
  graph->vertices[v].fill = (degree * (degree - 1) - joined) / 2;
}

/* Adds the edge from u to w. The neighbours of u are marked. `leaving` is still in w's list, and no longer in u's. */
static void join(Graph *graph, uint32_t u, uint32_t w, uint32_t leaving) {
  Vertex *vertices = graph->vertices;
  if (graph->by_fill) {
    const uint32_t *list = graph->vertices[w].neighbours.at, degree = vertices[w].neighbours.count;
    uint32_t common = 0;
    for (uint32_t i = 0; i < degree; i++) {
      if (graph->marks[list[i]] != graph->mark || list[i] == leaving) continue;
      common++;
      vertices[list[i]].fill--;
      touch(graph, list[i]);
    }
    graph->steps += 2 * (uint64_t)degree;
    vertices[u].fill += vertices[u].neighbours.count - common;
    vertices[w].fill += degree - 1 - common;
  }
  list_push(&graph->arena, &vertices[u].neighbours, w);
  list_push(&graph->arena, &vertices[w].neighbours, u);
  graph->marks[w] = graph->mark;
}

static void eliminate(Graph *graph, uint32_t v) {
  const uint32_t degree = graph->vertices[v].neighbours.count;
  const uint32_t *clique = graph->vertices[v].neighbours.at;
  graph->vertices[v].is_gone = true;
  for (uint32_t i = 0; i < degree; i++) {
    const uint32_t u = clique[i];
    if (i % 64 == 63) pool_poll(graph->pool);
    mark_neighbours(graph, u, v);
    for (uint32_t j = i + 1; j < degree; j++)
      if (graph->marks[clique[j]] != graph->mark) join(graph, u, clique[j], v);
    graph->vertices[u].fill -= graph->vertices[u].neighbours.count + 1 - degree;
    touch(graph, u);
  }
}

static void requeue(Graph *graph) {
  enum { TIE_BITS = 10, LARGEST = (1 << (32 - TIE_BITS)) - 1 };
  while (graph->stale.count) {
    const uint32_t v = POP(graph->stale);
    Vertex *vertex = &graph->vertices[v];
    const int64_t score = graph->by_fill ? vertex->fill : vertex->neighbours.count;
    vertex->is_stale = false;
    vertex->key = (uint32_t)MIN(score, LARGEST) << TIE_BITS | vertex->tie >> (32 - TIE_BITS);
    if (!vertex->is_gone && (!graph->stages || graph->stages[v] <= graph->stage))
      keys_heap_push(graph->pool, &graph->heap, key_of(vertex->key, v));
  }
}

/* Fills `order`. After `steps` steps, or above the degree `widest_fill`, min-fill gives way to min-degree, and after
 * twice as many the graph stops changing. If `stages` is not null, an index waits until those of lower stages are
 * eliminated. */
static void greedy_order(Pool *pool, const Sets *sets, const uint8_t *stages, uint32_t widest_fill, uint64_t seed,
                         uint64_t steps, uint32_t *order) {
  const uint32_t count = sets->index_count;
  Graph graph = {.pool = pool,
                 .arena = {.pool = pool},
                 .vertices = NEW(pool, Vertex, count),
                 .marks = NEW(pool, uint32_t, count),
                 .stages = stages};
  const bool by_fill = widest_fill > 0;
  Random random = {seed};
  RESERVE(pool, graph.stale, count);
  connect(&graph, sets);
  uint32_t done = 0, end = count;
  for (uint32_t v = 0; v < count; v++) {
    graph.vertices[v].tie = (uint32_t)random_next(&random);
    mark_neighbours(&graph, v, NONE);
    if (graph.vertices[v].is_gone) order[--end] = v;
    touch(&graph, v);
  }
  for (uint32_t v = 0; by_fill && v < count && graph.steps < steps / 2; v++) {
    if (v % 64 == 0) pool_poll(pool);
    if (!graph.vertices[v].is_gone) count_fill(&graph, v);
  }
  graph.by_fill = by_fill && graph.steps < steps / 2;
  for (uint32_t degree = 0; done < end;) {
    if (done % 64 == 0) pool_poll(pool);
    if (graph.by_fill && (graph.steps > steps || degree > widest_fill)) {
      graph.by_fill = false;
      for (uint32_t v = 0; v < count; v++) touch(&graph, v);
    }
    requeue(&graph);
    if (!graph.heap.count) {
      graph.stage++;
      for (uint32_t v = 0; v < count; v++) touch(&graph, v);
      continue;
    }
    const uint64_t key = keys_heap_pop(&graph.heap);
    Vertex *vertex = &graph.vertices[(uint32_t)key];
    if (vertex->is_gone || vertex->key != key >> 32) continue;
    order[done++] = (uint32_t)key;
    degree = vertex->neighbours.count;
    /* Once all that is left is one clique, or the budget is spent, the rest follows in the order of the heap. */
    if (degree >= end - done) graph.steps = 2 * steps;
    if (graph.steps < 2 * steps) eliminate(&graph, (uint32_t)key);
    vertex->is_gone = true;
  }
}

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
    const uint32_t widest_fill = rule == ORDER_DEGREE ? 0 : rule == ORDER_FILL ? NONE : WIDEST_FILL;
    greedy_order(scratch, sets, stages, widest_fill, seed, steps, order);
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
