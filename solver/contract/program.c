/* Compiles a plan into a program: orders each tensor's legs, gives it a place in memory, and makes a loop of each
 * stage. */
#include "solver/contract/program.h"

#include "solver/plan/stages.h"

/* For each index, a key that is smaller the later the index is summed over. */
static uint64_t *leg_keys(Pool *pool, const Shape *shape, const Tree *tree) {
  const uint32_t *merges = shape_summing_merges(pool, shape, tree);
  uint64_t *keys = NEW_RAW(pool, uint64_t, shape->legs.index_count);
  for (uint32_t i = 0; i < shape->legs.index_count; i++) keys[i] = key_of(NONE - 1 - merges[i], i);
  return keys;
}

static void place_leaf(const Factor *factor, Set legs, const uint64_t *keys, Words sliced, Step *step) {
  for (uint32_t i = 0; i < factor->rank; i++) {
    uint32_t place = 0;
    for (uint32_t j = 0; j < legs.count; j++) place += keys[legs.at[j]] < keys[factor_indices(factor)[i]];
    for (uint32_t s = 0; s < sliced.count; s++)
      if (sliced.at[s] == factor_indices(factor)[i]) place = TABLE_RANK + s;
    step->places[i] = (uint8_t)place;
  }
  if (factor->whole) step->bound_bits = (uint32_t)MIN(table_bound_bits(factor->whole), UINT32_MAX);
}

/* Computes a merge's leg masks. `sorted` runs parallel to the members of `legs`, and holds the keys of each node's legs
 * in ascending order; this node's are filled in. */
static void mask_merge(const Sets *legs, uint64_t *sorted, Merge merge, uint32_t node, Step *step) {
  const Set of[] = {sets_get(legs, merge.of[0]), sets_get(legs, merge.of[1]), sets_get(legs, node)};
  const uint64_t *a = sorted + (of[0].at - legs->members.at), *b = sorted + (of[1].at - legs->members.at);
  uint64_t *out = sorted + (of[2].at - legs->members.at);
  for (uint32_t i = 0, j = 0, leg = 0; i < of[0].count || j < of[1].count; leg++) {
    const uint64_t left = i < of[0].count ? a[i] : UINT64_MAX, right = j < of[1].count ? b[j] : UINT64_MAX;
    step->in[0] |= (uint64_t)(left <= right) << leg;
    step->in[1] |= (uint64_t)(right <= left) << leg;
    i += left <= right;
    j += right <= left;
    /* The indices that are summed over here have the largest keys, so they are the highest legs. */
    if (leg < of[2].count) out[leg] = MIN(left, right);
  }
  step->out = (UINT64_C(1) << of[2].count) - 1;
}

static size_t padded_size(const Step *step) { return MAX((size_t)1 << step->rank, PAIRING_SLACK) + PAIRING_SLACK; }

static bool is_in_loop(const Program *program, uint32_t node) {
  return program->loops && program->loops[node] && program->loops[node]->output.node != node;
}

/* Places the tensors in two stacks that grow towards each other. A node lies on one and its children on the other,
 * where they are on top when they are merged, since the tree is arranged depth first. A loop is like one merge of all
 * its inputs, and its body lies between the stacks. */
static void stack_tensors(Pool *pool, Program *program) {
  const Tree *tree = &program->tree;
  const uint32_t leaves = tree->leaf_count;
  bool *is_high = NEW(pool, bool, tree_node_count(tree));
  size_t *read = NEW(pool, size_t, tree_node_count(tree)), heights[2] = {0, 0};
  for (uint32_t m = leaves - 1; m--;)
    for (uint32_t side = 0; side < 2; side++) {
      const uint32_t child = tree->merges[m].of[side];
      is_high[child] = is_high[leaves + m] == is_in_loop(program, child);
    }
  for (uint32_t m = 0; m + 1 < leaves; m++) {
    const uint32_t node = leaves + m, nodes[] = {tree->merges[m].of[0], tree->merges[m].of[1], node};
    for (uint32_t i = 0; i < 3; i++) {
      Step *step = &program->steps[nodes[i]];
      if (i < 2) read[node] += is_in_loop(program, nodes[i]) ? read[nodes[i]] : padded_size(step);
      if ((i < 2 && nodes[i] >= leaves) || is_in_loop(program, nodes[i])) continue;
      step->offset = heights[is_high[nodes[i]]];
      heights[is_high[nodes[i]]] += padded_size(step);
    }
    if (is_in_loop(program, node)) continue;
    Loop *loop = program->loops ? program->loops[node] : NULL;
    if (loop) loop->offset = heights[0];
    program->doubles = MAX(program->doubles, heights[0] + heights[1] + (loop ? loop->body.doubles : 0));
    heights[!is_high[node]] -= read[node];
  }
  for (uint32_t node = 0; node < tree_node_count(tree); node++) {
    Step *step = &program->steps[node];
    if (is_high[node] && !is_in_loop(program, node)) step->offset = program->doubles - step->offset - padded_size(step);
  }
}

/* What a program is made from. */
typedef struct {
  Pool *pool, *scratch;
  const Sets *legs;
  const uint64_t *keys;
  Words sliced;
} Compilation;

static void make_steps(const Compilation *from, Program *program) {
  const Tree *tree = &program->tree;
  uint64_t *sorted = NEW_RAW(from->scratch, uint64_t, from->legs->members.count);
  program->steps = NEW(from->pool, Step, tree_node_count(tree));
  program->sliced_count = (uint32_t)from->sliced.count;
  for (uint32_t node = 0; node < tree_node_count(tree); node++) {
    const Set legs = sets_get(from->legs, node);
    Step *step = &program->steps[node];
    step->rank = legs.count;
    if (node < tree->leaf_count) {
      uint64_t *own = sorted + (legs.at - from->legs->members.at);
      for (uint32_t i = 0; i < legs.count; i++) own[i] = from->keys[legs.at[i]];
      keys_sort(own, legs.count);
      place_leaf(&program->factors->list.at[node], legs, from->keys, from->sliced, step);
      /* A weight is cut to 53 bits, which errs by two roundings at most. */
      program->roundings += program->factors->list.at[node].weights || program->factors->list.at[node].whole ? 2 : 0;
    } else {
      mask_merge(from->legs, sorted, tree->merges[node - tree->leaf_count], node, step);
      program->roundings += ldexp(1, __builtin_popcountll(step->in[0] | step->in[1]) - (int)legs.count) + 1;
    }
  }
}

static LoopTensor loop_tensor_of(const Compilation *from, uint32_t node, Words sliced) {
  const Set legs = sets_get(from->legs, node);
  LoopTensor tensor = {node, (UINT64_C(1) << legs.count) - 1, NEW(from->pool, uint64_t, sliced.count)};
  for (size_t s = 0; s < sliced.count; s++) {
    uint32_t place = 0;
    for (uint32_t i = 0; i < legs.count; i++) place += from->keys[legs.at[i]] < from->keys[sliced.at[s]];
    tensor.legs[s] = (uint64_t)set_has(legs, sliced.at[s]) << place;
    tensor.open &= ~tensor.legs[s];
  }
  return tensor;
}

/* Builds the tree of a loop's body, and returns the outer node that each of its nodes stands for. `numbers` is scratch
 * space for the reverse map. */
static Words list_body(const Compilation *from, Program *program, const Stage *stage, Loop *loop, uint32_t *numbers) {
  const Tree *tree = &program->tree;
  Words nodes = {0};
  RESERVE(from->scratch, nodes, 2 * stage->nodes.count + 1);
  loop->body.tree = (Tree){(uint32_t)stage->nodes.count + 1, NEW(from->pool, Merge, stage->nodes.count)};
  for (uint32_t m = 0; m < stage->nodes.count; m++) {
    const uint32_t node = stage->nodes.at[m];
    for (uint32_t side = 0; side < 2; side++) {
      const uint32_t child = tree->merges[node - tree->leaf_count].of[side];
      if (program->loops[child] != loop) {
        numbers[child] = (uint32_t)nodes.count;
        PUSH(from->scratch, nodes, child);
      }
      if (child < tree->leaf_count) program->loops[child] = loop;
      loop->body.tree.merges[m].of[side] = numbers[child];
    }
    program->loops[node] = loop;
    numbers[node] = loop->body.tree.leaf_count + m;
  }
  words_append(from->scratch, &nodes, stage->nodes.at, stage->nodes.count);
  return nodes;
}

static void add_loop(const Compilation *from, Program *program, const Stage *stage, uint32_t *numbers) {
  Loop *loop = NEW(from->pool, Loop, 1);
  const Words nodes = list_body(from, program, stage, loop, numbers);
  Factors *factors = NEW(from->pool, Factors, 1);
  loop->body.factors = factors;
  loop->sliced_count = (uint32_t)stage->sliced.count;
  loop->output = loop_tensor_of(from, LAST(stage->nodes), stage->sliced);
  loop->inputs = NEW(from->pool, LoopTensor, loop->body.tree.leaf_count);
  for (uint32_t leaf = 0; leaf < loop->body.tree.leaf_count; leaf++) {
    const bool is_factor = nodes.at[leaf] < program->tree.leaf_count;
    PUSH(from->pool, factors->list, is_factor ? program->factors->list.at[nodes.at[leaf]] : (Factor){0});
    loop->inputs[leaf] = is_factor ? (LoopTensor){.node = NONE} : loop_tensor_of(from, nodes.at[leaf], stage->sliced);
  }
  Sets legs = {0};
  RESERVE(from->scratch, legs.members, 1);
  RESERVE(from->scratch, legs.ends, nodes.count);
  EACH (node, nodes) {
    const Set whole = sets_get(from->legs, *node);
    for (uint32_t i = 0; i < whole.count; i++)
      if (!set_has((Set){stage->sliced.at, loop->sliced_count}, whole.at[i]))
        PUSH(from->scratch, legs.members, whole.at[i]);
    PUSH(from->scratch, legs.ends, (uint32_t)legs.members.count);
  }
  Compilation body = {from->pool, from->scratch, &legs, from->keys, {0}};
  words_append(from->scratch, &body.sliced, from->sliced.at, from->sliced.count);
  words_append(from->scratch, &body.sliced, stage->sliced.at, stage->sliced.count);
  make_steps(&body, &loop->body);
  stack_tensors(from->scratch, &loop->body);
  /* The body rounds no more often than the merges that it replaces; only adding up its slices is extra. */
  program->loop_roundings += ldexp(1, (int)loop->sliced_count);
}

static void add_loops(const Compilation *from, Program *program, const Shape *shape, double room) {
  const Stages stages = stages_find(from->scratch, &program->tree, shape, room, MOST_SLICED - program->sliced_count);
  if (stages.cost == INFINITY) fail(STATUS_MEMORY, "the contraction is too wide");
  program->loops = NEW(from->pool, Loop *, tree_node_count(&program->tree));
  uint32_t *numbers = NEW(from->scratch, uint32_t, tree_node_count(&program->tree));
  EACH (stage, stages.list) add_loop(from, program, stage, numbers);
}

Program program_create(Pool *pool, const Factors *factors, const Sets *leaves, const Plan *plan, bool keeps_all) {
  ensure(plan->tree.leaf_count >= 2 && !(keeps_all && plan->room > 0));
  Program program = {.factors = factors, .tree = tree_copy(pool, &plan->tree)};
  const Tree *tree = &program.tree;
  Pool *scratch = pool_open(pool);
  tree_arrange(scratch, &program.tree);
  const Shape shape = tree_shape(scratch, leaves, tree, plan->sliced);
  if (shape.cost >= ldexp(1, PAIRING_LEGS - 4)) fail(STATUS_MEMORY, "the contraction is too wide");
  const Compilation from = {pool, scratch, &shape.legs, leg_keys(scratch, &shape, tree), plan->sliced};
  make_steps(&from, &program);
  EACH (factor, factors->list) program.is_complex |= factor_is_complex(factor);
  if (plan->room > 0) add_loops(&from, &program, &shape, plan->room);
  for (Step *step = program.steps; keeps_all && step < program.steps + tree_node_count(tree); step++) {
    step->offset = program.doubles;
    program.doubles += padded_size(step);
  }
  if (!keeps_all) stack_tensors(scratch, &program);
  pool_close(scratch);
  return program;
}
