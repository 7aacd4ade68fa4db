/* At first every merge is stored. Where the stored tensors take too much, the largest ceases to be, which joins the
 * stages on its two sides. Each stage is then sliced until its own tensors fit in what the stored ones leave. */
#include "solver/plan/stages.h"

#include <math.h>

/* The entries that a program may add to a tensor; and, in a plan's units, what a step and a copied entry cost. */
enum { PADDING = 16, STEP_COST = 3000, COPY_COST = 2 * ENTRY_COST };

/* The shares of the memory that are tried for the stored tensors. */
static const double STORED_SHARES[] = {0.92, 0.8, 0.6, 0.4};

typedef struct {
  Pool *pool;
  const Tree *tree;
  const Shape *shape;
  double entries;
  uint32_t most_sliced;
  bool *is_stored;      /* by node */
  double *stored;       /* by stored node: the entries of all stored tensors while it is made */
  uint32_t *inputs;     /* by node: how many stored tensors its stage has read so far */
  uint32_t *lost;       /* by node: how many of its legs the stage at hand has sliced */
  uint32_t *lost_spans; /* likewise, of the legs of its children */
  double *work, *bulk;  /* by index, and 0 between choices */
} Cutter;

static Set legs_of(const Cutter *cutter, uint32_t node) { return sets_get(&cutter->shape->legs, node); }
static double size_of(const Cutter *cutter, uint32_t node) { return ldexp(1, (int)legs_of(cutter, node).count); }

static const uint32_t *children(const Cutter *cutter, uint32_t node) {
  return cutter->tree->merges[node - cutter->tree->leaf_count].of;
}

static bool is_inner(const Cutter *cutter, uint32_t node) {
  return node >= cutter->tree->leaf_count && !cutter->is_stored[node];
}

static bool ends_long_stage(const Cutter *cutter, uint32_t node) {
  return is_inner(cutter, children(cutter, node)[0]) || is_inner(cutter, children(cutter, node)[1]);
}

/* Of the stored tensors, of which the last `inputs` + 1 belong to the stage at hand, the one to give up. An input that
 * has grown from much smaller ones goes first, since they can stand in for it. */
static uint32_t choose_victim(const Cutter *cutter, Words live, uint32_t inputs) {
  enum { FIRST = 16 };
  uint32_t best = NONE;
  double best_score = 0;
  for (size_t i = live.count; i--;) {
    const uint32_t node = live.at[i], *of = children(cutter, node);
    const double size = size_of(cutter, node);
    const bool is_input = i + 1 < live.count && i + 1 + inputs >= live.count;
    const double score = is_input && size_of(cutter, of[0]) + size_of(cutter, of[1]) < 0.8 * size ? FIRST * size : size;
    if (!cutter->is_stored[node] || node + 1 == tree_node_count(cutter->tree) || score <= best_score) continue;
    best = node;
    best_score = score;
  }
  return best;
}

/* Goes through the merges once, and returns whether it gave a tensor up. `stored` is right only if it did not. */
static bool give_up_some(Cutter *cutter, double most) {
  const uint32_t leaves = cutter->tree->leaf_count;
  Words live = {0};
  double total = 0;
  bool has_changed = false;
  for (uint32_t node = leaves; node < tree_node_count(cutter->tree); node++) {
    uint32_t inputs = 0;
    double factors = 0;
    for (uint32_t side = 0; side < 2; side++) {
      const uint32_t child = children(cutter, node)[side];
      inputs += child < leaves ? 0 : cutter->inputs[child];
      factors += child < leaves ? size_of(cutter, child) + PADDING : 0;
    }
    cutter->inputs[node] = inputs;
    if (!cutter->is_stored[node]) continue;
    PUSH(cutter->pool, live, node);
    total += size_of(cutter, node) + PADDING;
    while (cutter->is_stored[node] && total > (ends_long_stage(cutter, node) ? most : cutter->entries - factors)) {
      const uint32_t victim = choose_victim(cutter, live, inputs);
      if (victim == NONE) break;
      cutter->is_stored[victim] = false;
      total -= size_of(cutter, victim) + PADDING;
      has_changed = true;
    }
    cutter->stored[node] = total;
    live.count--;
    if (!cutter->is_stored[node]) continue;
    for (; inputs; inputs--) {
      const uint32_t input = POP(live);
      total -= cutter->is_stored[input] ? size_of(cutter, input) + PADDING : 0;
    }
    PUSH(cutter->pool, live, node);
    cutter->inputs[node] = 1;
  }
  pool_free(live.at);
  return has_changed;
}

static Words nodes_of_stage(const Cutter *cutter, uint32_t top) {
  Words nodes = {0};
  PUSH(cutter->pool, nodes, top);
  for (size_t i = 0; i < nodes.count; i++)
    for (uint32_t side = 0; side < 2; side++) {
      const uint32_t child = children(cutter, nodes.at[i])[side];
      if (is_inner(cutter, child)) PUSH(cutter->pool, nodes, child);
    }
  words_sort(nodes.at, nodes.count);
  return nodes;
}

static double sliced_size(const Cutter *cutter, uint32_t node) {
  return ldexp(1, (int)(legs_of(cutter, node).count - cutter->lost[node]));
}

static double sliced_cost(const Cutter *cutter, uint32_t node) {
  const uint32_t span = cutter->shape->spans[node - cutter->tree->leaf_count] - cutter->lost_spans[node];
  return ldexp(1, (int)span) + ENTRY_COST * sliced_size(cutter, node);
}

typedef struct {
  double entries, cost; /* the most at a time; and of all slices */
} Need;

/* Also brings `lost` and `lost_spans` up to date. */
static Need measure(Cutter *cutter, const Stage *stage) {
  const uint32_t top = LAST(stage->nodes);
  Need need = {0};
  double live = 0;
  EACH (node, stage->nodes) {
    const uint32_t *of = children(cutter, *node);
    cutter->lost[*node] = cutter->lost[of[0]] = cutter->lost[of[1]] = cutter->lost_spans[*node] = 0;
    EACH (index, stage->sliced) {
      cutter->lost[*node] += set_has(legs_of(cutter, *node), *index);
      const bool in[] = {set_has(legs_of(cutter, of[0]), *index), set_has(legs_of(cutter, of[1]), *index)};
      cutter->lost[of[0]] += in[0];
      cutter->lost[of[1]] += in[1];
      cutter->lost_spans[*node] += in[0] || in[1];
    }
    live += sliced_size(cutter, *node) + PADDING;
    for (uint32_t side = 0; side < 2; side++) {
      live += is_inner(cutter, of[side]) ? 0 : sliced_size(cutter, of[side]) + PADDING;
      need.cost += cutter->is_stored[of[side]] ? COPY_COST * sliced_size(cutter, of[side]) : 0;
    }
    need.entries = fmax(need.entries, live);
    live -= sliced_size(cutter, of[0]) + sliced_size(cutter, of[1]) + 2 * PADDING;
    need.cost += sliced_cost(cutter, *node) + STEP_COST;
  }
  need.cost = ldexp(need.cost + COPY_COST * sliced_size(cutter, top), (int)stage->sliced.count);
  return need;
}

/* The index that takes most out of the large tensors for the work that it adds, or NONE. */
static uint32_t choose_index(const Cutter *cutter, const Stage *stage, double room) {
  enum { LARGE = 4 };
  double all_work = 0, best_score = 0;
  EACH (node, stage->nodes) {
    const double cost = sliced_cost(cutter, *node);
    const uint32_t *of = children(cutter, *node);
    all_work += cost;
    for (uint32_t side = 0; side < 2; side++) {
      const Set legs = legs_of(cutter, of[side]);
      const double excess = fmax(log2(LARGE * sliced_size(cutter, of[side]) / room), 0.001);
      for (uint32_t i = 0; i < legs.count; i++) {
        cutter->work[legs.at[i]] += side && set_has(legs_of(cutter, of[0]), legs.at[i]) ? 0 : cost;
        cutter->bulk[legs.at[i]] += excess * excess;
      }
    }
  }
  EACH (index, stage->sliced) cutter->bulk[*index] = 0;
  uint32_t best = NONE;
  EACH (node, stage->nodes)
    for (uint32_t side = 0; side < 2; side++) {
      const Set legs = legs_of(cutter, children(cutter, *node)[side]);
      for (const uint32_t *index = legs.at; index < legs.at + legs.count; index++) {
        const double score = cutter->bulk[*index] / (1.25 - cutter->work[*index] / all_work);
        if (score > best_score) best = *index;
        best_score = fmax(best_score, score);
        cutter->work[*index] = cutter->bulk[*index] = 0;
      }
    }
  return best;
}

/* Returns the stage's cost. Early choices that later ones have made needless are taken back. */
static double slice_stage(Cutter *cutter, Stage *stage) {
  const double room = cutter->entries - cutter->stored[LAST(stage->nodes)];
  while (measure(cutter, stage).entries > room) {
    pool_poll(cutter->pool);
    const uint32_t index =
        room > 0 && stage->sliced.count < cutter->most_sliced ? choose_index(cutter, stage, room) : NONE;
    if (index == NONE) return INFINITY;
    PUSH(cutter->pool, stage->sliced, index);
  }
  for (size_t i = stage->sliced.count; i--;) {
    const uint32_t index = stage->sliced.at[i];
    stage->sliced.at[i] = LAST(stage->sliced);
    stage->sliced.count--;
    if (measure(cutter, stage).entries > room) PUSH(cutter->pool, stage->sliced, index);
  }
  return measure(cutter, stage).cost;
}

static Stages cut(Cutter *cutter, double most) {
  const uint32_t leaves = cutter->tree->leaf_count, nodes = tree_node_count(cutter->tree);
  for (uint32_t node = leaves; node < nodes; node++) cutter->is_stored[node] = true;
  while (give_up_some(cutter, most)) pool_poll(cutter->pool);
  Stages stages = {0};
  for (uint32_t node = leaves; node < nodes && stages.cost < INFINITY; node++) {
    if (!cutter->is_stored[node]) continue;
    if (ends_long_stage(cutter, node)) {
      Stage stage = {.nodes = nodes_of_stage(cutter, node)};
      stages.cost += slice_stage(cutter, &stage);
      PUSH(cutter->pool, stages.list, stage);
    } else {
      stages.cost += shape_merge_cost(cutter->shape, cutter->tree, node - leaves);
    }
  }
  return stages;
}

Stages stages_find(Pool *pool, const Tree *tree, const Shape *shape, double entries, uint32_t most_sliced) {
  const size_t nodes = tree_node_count(tree), indices = shape->legs.index_count;
  Cutter cutter = {.pool = pool,
                   .tree = tree,
                   .shape = shape,
                   .entries = entries,
                   .most_sliced = most_sliced,
                   .is_stored = NEW(pool, bool, nodes),
                   .stored = NEW(pool, double, nodes),
                   .inputs = NEW(pool, uint32_t, nodes),
                   .lost = NEW(pool, uint32_t, nodes),
                   .lost_spans = NEW(pool, uint32_t, nodes),
                   .work = NEW(pool, double, indices),
                   .bulk = NEW(pool, double, indices)};
  Stages best = {.cost = INFINITY};
  for (size_t i = 0; i < LENGTH(STORED_SHARES); i++) {
    const Stages stages = cut(&cutter, STORED_SHARES[i] * entries);
    if (stages.cost < best.cost) best = stages;
  }
  return best;
}
