/* At first the result of every merge is kept whole. Where the whole tensors take too much memory, the largest is given
 * up, which joins the stages on its two sides. Each stage is then sliced until its own tensors fit in the memory that
 * the whole ones leave. */
#include "solver/plan/stages.h"

#include <math.h>

/* PADDING is the entries that a program may add to a tensor. The others are the costs, in multiply-adds, of starting a
 * merge and of copying an entry. */
enum { PADDING = 16, STEP_COST = 3000, COPY_COST = 2 * ENTRY_COST };

/* The shares of the memory that are tried as the limit on the whole tensors. */
static const double WHOLE_SHARES[] = {0.92, 0.8, 0.6, 0.4};

typedef struct {
  Pool *pool;
  const Tree *tree;
  const Shape *shape;
  double entries;
  uint32_t most_sliced;
  bool *is_whole;        /* by node */
  double *whole_entries; /* by whole node: the entries of all whole tensors while it is made */
  uint32_t *inputs;      /* by node: how many whole tensors its stage has read so far */
  uint32_t *lost;        /* by node: how many of its legs the current stage slices */
  uint32_t *lost_spans;  /* likewise, of the legs of its children */
  double *work, *bulk;   /* by index, and 0 between choices */
} StageBuilder;

static Set legs_of(const StageBuilder *builder, uint32_t node) { return sets_get(&builder->shape->legs, node); }
static double size_of(const StageBuilder *builder, uint32_t node) {
  return ldexp(1, (int)legs_of(builder, node).count);
}

static const uint32_t *children(const StageBuilder *builder, uint32_t node) {
  return builder->tree->merges[node - builder->tree->leaf_count].of;
}

static bool is_inner(const StageBuilder *builder, uint32_t node) {
  return node >= builder->tree->leaf_count && !builder->is_whole[node];
}

static bool ends_long_stage(const StageBuilder *builder, uint32_t node) {
  return is_inner(builder, children(builder, node)[0]) || is_inner(builder, children(builder, node)[1]);
}

/* Chooses which live whole tensor to give up. The last `inputs` + 1 of them belong to the current stage. An input that
 * has grown from much smaller tensors is preferred, since those can be kept in its place. */
static uint32_t choose_to_give_up(const StageBuilder *builder, Words live, uint32_t inputs) {
  enum { PREFERENCE = 16 }; /* the weight of such an input, relative to its size */
  uint32_t best = NONE;
  double best_score = 0;
  for (size_t i = live.count; i--;) {
    const uint32_t node = live.at[i], *of = children(builder, node);
    const double size = size_of(builder, node);
    const bool is_input = i + 1 < live.count && i + 1 + inputs >= live.count;
    const double score =
        is_input && size_of(builder, of[0]) + size_of(builder, of[1]) < 0.8 * size ? PREFERENCE * size : size;
    if (!builder->is_whole[node] || node + 1 == tree_node_count(builder->tree) || score <= best_score) continue;
    best = node;
    best_score = score;
  }
  return best;
}

/* Goes through the merges once, and returns whether it gave a tensor up. `whole_entries` is right only if it did
 * not. */
static bool give_up_some(StageBuilder *builder, double most) {
  const uint32_t leaves = builder->tree->leaf_count;
  Words live = {0};
  double total = 0;
  bool has_changed = false;
  for (uint32_t node = leaves; node < tree_node_count(builder->tree); node++) {
    uint32_t inputs = 0;
    double factors = 0;
    for (uint32_t side = 0; side < 2; side++) {
      const uint32_t child = children(builder, node)[side];
      inputs += child < leaves ? 0 : builder->inputs[child];
      factors += child < leaves ? size_of(builder, child) + PADDING : 0;
    }
    builder->inputs[node] = inputs;
    if (!builder->is_whole[node]) continue;
    PUSH(builder->pool, live, node);
    total += size_of(builder, node) + PADDING;
    while (builder->is_whole[node] && total > (ends_long_stage(builder, node) ? most : builder->entries - factors)) {
      const uint32_t dropped = choose_to_give_up(builder, live, inputs);
      if (dropped == NONE) break;
      builder->is_whole[dropped] = false;
      total -= size_of(builder, dropped) + PADDING;
      has_changed = true;
    }
    builder->whole_entries[node] = total;
    live.count--;
    if (!builder->is_whole[node]) continue;
    for (; inputs; inputs--) {
      const uint32_t input = POP(live);
      total -= builder->is_whole[input] ? size_of(builder, input) + PADDING : 0;
    }
    PUSH(builder->pool, live, node);
    builder->inputs[node] = 1;
  }
  pool_free(live.at);
  return has_changed;
}

static Words nodes_of_stage(const StageBuilder *builder, uint32_t top) {
  Words nodes = {0};
  PUSH(builder->pool, nodes, top);
  for (size_t i = 0; i < nodes.count; i++)
    for (uint32_t side = 0; side < 2; side++) {
      const uint32_t child = children(builder, nodes.at[i])[side];
      if (is_inner(builder, child)) PUSH(builder->pool, nodes, child);
    }
  words_sort(nodes.at, nodes.count);
  return nodes;
}

static double sliced_size(const StageBuilder *builder, uint32_t node) {
  return ldexp(1, (int)(legs_of(builder, node).count - builder->lost[node]));
}

static double sliced_cost(const StageBuilder *builder, uint32_t node) {
  const uint32_t span = builder->shape->spans[node - builder->tree->leaf_count] - builder->lost_spans[node];
  return ldexp(1, (int)span) + ENTRY_COST * sliced_size(builder, node);
}

typedef struct {
  double entries, cost; /* the most at a time; and of all slices */
} Need;

/* The memory and work that a stage needs with its present slices. Also brings `lost` and `lost_spans` up to date. */
static Need measure(StageBuilder *builder, const Stage *stage) {
  const uint32_t top = LAST(stage->nodes);
  Need need = {0};
  double live = 0;
  EACH (node, stage->nodes) {
    const uint32_t *of = children(builder, *node);
    builder->lost[*node] = builder->lost[of[0]] = builder->lost[of[1]] = builder->lost_spans[*node] = 0;
    EACH (index, stage->sliced) {
      builder->lost[*node] += set_has(legs_of(builder, *node), *index);
      const bool in[] = {set_has(legs_of(builder, of[0]), *index), set_has(legs_of(builder, of[1]), *index)};
      builder->lost[of[0]] += in[0];
      builder->lost[of[1]] += in[1];
      builder->lost_spans[*node] += in[0] || in[1];
    }
    live += sliced_size(builder, *node) + PADDING;
    for (uint32_t side = 0; side < 2; side++) {
      live += is_inner(builder, of[side]) ? 0 : sliced_size(builder, of[side]) + PADDING;
      need.cost += builder->is_whole[of[side]] ? COPY_COST * sliced_size(builder, of[side]) : 0;
    }
    need.entries = fmax(need.entries, live);
    live -= sliced_size(builder, of[0]) + sliced_size(builder, of[1]) + 2 * PADDING;
    need.cost += sliced_cost(builder, *node) + STEP_COST;
  }
  need.cost = ldexp(need.cost + COPY_COST * sliced_size(builder, top), (int)stage->sliced.count);
  return need;
}

/* The index that takes most out of the large tensors for the work that it adds, or NONE. */
static uint32_t choose_index(const StageBuilder *builder, const Stage *stage, double room) {
  enum { LARGE = 4 }; /* a tensor is large if it takes more than a quarter of the room */
  double all_work = 0, best_score = 0;
  EACH (node, stage->nodes) {
    const double cost = sliced_cost(builder, *node);
    const uint32_t *of = children(builder, *node);
    all_work += cost;
    for (uint32_t side = 0; side < 2; side++) {
      const Set legs = legs_of(builder, of[side]);
      const double excess = fmax(log2(LARGE * sliced_size(builder, of[side]) / room), 0.001);
      for (uint32_t i = 0; i < legs.count; i++) {
        builder->work[legs.at[i]] += side && set_has(legs_of(builder, of[0]), legs.at[i]) ? 0 : cost;
        builder->bulk[legs.at[i]] += excess * excess;
      }
    }
  }
  EACH (index, stage->sliced) builder->bulk[*index] = 0;
  uint32_t best = NONE;
  EACH (node, stage->nodes)
    for (uint32_t side = 0; side < 2; side++) {
      const Set legs = legs_of(builder, children(builder, *node)[side]);
      for (const uint32_t *index = legs.at; index < legs.at + legs.count; index++) {
        const double score = builder->bulk[*index] / (1.25 - builder->work[*index] / all_work);
        if (score > best_score) best = *index;
        best_score = fmax(best_score, score);
        builder->work[*index] = builder->bulk[*index] = 0;
      }
    }
  return best;
}

/* Slices a stage until it fits, and returns its cost. Early choices that later ones have made needless are taken
 * back. */
static double slice_stage(StageBuilder *builder, Stage *stage) {
  const double room = builder->entries - builder->whole_entries[LAST(stage->nodes)];
  while (measure(builder, stage).entries > room) {
    pool_poll(builder->pool);
    const uint32_t index =
        room > 0 && stage->sliced.count < builder->most_sliced ? choose_index(builder, stage, room) : NONE;
    if (index == NONE) return INFINITY;
    PUSH(builder->pool, stage->sliced, index);
  }
  for (size_t i = stage->sliced.count; i--;) {
    const uint32_t index = stage->sliced.at[i];
    stage->sliced.at[i] = LAST(stage->sliced);
    stage->sliced.count--;
    if (measure(builder, stage).entries > room) PUSH(builder->pool, stage->sliced, index);
  }
  return measure(builder, stage).cost;
}

static Stages cut(StageBuilder *builder, double most) {
  const uint32_t leaves = builder->tree->leaf_count, nodes = tree_node_count(builder->tree);
  for (uint32_t node = leaves; node < nodes; node++) builder->is_whole[node] = true;
  while (give_up_some(builder, most)) pool_poll(builder->pool);
  Stages stages = {0};
  for (uint32_t node = leaves; node < nodes && stages.cost < INFINITY; node++) {
    if (!builder->is_whole[node]) continue;
    if (ends_long_stage(builder, node)) {
      Stage stage = {.nodes = nodes_of_stage(builder, node)};
      stages.cost += slice_stage(builder, &stage);
      PUSH(builder->pool, stages.list, stage);
    } else {
      stages.cost += shape_merge_cost(builder->shape, builder->tree, node - leaves);
    }
  }
  return stages;
}

Stages stages_find(Pool *pool, const Tree *tree, const Shape *shape, double entries, uint32_t most_sliced) {
  const size_t nodes = tree_node_count(tree), indices = shape->legs.index_count;
  StageBuilder builder = {.pool = pool,
                          .tree = tree,
                          .shape = shape,
                          .entries = entries,
                          .most_sliced = most_sliced,
                          .is_whole = NEW(pool, bool, nodes),
                          .whole_entries = NEW(pool, double, nodes),
                          .inputs = NEW(pool, uint32_t, nodes),
                          .lost = NEW(pool, uint32_t, nodes),
                          .lost_spans = NEW(pool, uint32_t, nodes),
                          .work = NEW(pool, double, indices),
                          .bulk = NEW(pool, double, indices)};
  Stages best = {.cost = INFINITY};
  for (size_t i = 0; i < LENGTH(WHOLE_SHARES); i++) {
    const Stages stages = cut(&builder, WHOLE_SHARES[i] * entries);
    if (stages.cost < best.cost) best = stages;
  }
  return best;
}
