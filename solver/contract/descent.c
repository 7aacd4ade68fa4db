#include "solver/contract/descent.h"

typedef struct {
  Pool *pool, *scratch;
  const Program *program;
  uint32_t variable_count;
  uint32_t **indices;   /* by node: the index of each leg */
  uint32_t **variables; /* by node, as in a StepDown */
  bool *is_read;        /* by variable */
  bool *is_reached;     /* by node: its environment is needed */
} Chooser;

Literal descent_weightless(const Program *program, uint32_t node, uint64_t slice, uint32_t entry) {
  const Factor *factor = node < program->tree.leaf_count ? &program->factors->list.at[node] : NULL;
  if (!factor || !factor->weights || entry >> program->steps[node].rank) return NONE;
  const bool negated = !program_factor_entry(program, node, slice, entry);
  return value_is_zero(factor->weights + negated) ? literal_of(factor->indices[0], negated) : NONE;
}

static void visit_leaf(const Chooser *chooser, uint32_t leaf) {
  const Factor *factor = &chooser->program->factors->list.at[leaf];
  const Step *step = &chooser->program->steps[leaf];
  chooser->indices[leaf] = NEW_RAW(chooser->scratch, uint32_t, step->rank);
  for (uint32_t i = 0; i < factor->rank; i++)
    if (step->places[i] < TABLE_RANK) chooser->indices[leaf][step->places[i]] = factor_indices(factor)[i];
  chooser->is_reached[leaf] = factor->weights && (value_is_zero(factor->weights) || value_is_zero(factor->weights + 1));
}

static bool is_unread(const Chooser *chooser, uint32_t index) {
  return index < chooser->variable_count && !chooser->is_read[index];
}

static void read_node(const Chooser *chooser, uint32_t node) {
  const uint32_t rank = chooser->program->steps[node].rank;
  uint32_t *variables = chooser->variables[node] = NEW_RAW(chooser->pool, uint32_t, rank);
  for (uint32_t leg = 0; leg < rank; leg++) {
    const uint32_t index = chooser->indices[node][leg];
    variables[leg] = is_unread(chooser, index) ? index : NONE;
    if (variables[leg] != NONE) chooser->is_read[index] = true;
  }
  chooser->is_reached[node] = true;
}

/* A variable is read as late as possible, just before it is summed over, since that tensor then serves the most others.
 * Of two children that have it, one whose environment is needed anyway is better, and then the smaller. */
static void visit_merge(const Chooser *chooser, uint32_t node, const uint32_t *of) {
  const Step *steps = chooser->program->steps, *step = &steps[node];
  chooser->indices[node] = NEW_RAW(chooser->scratch, uint32_t, step->rank);
  for (uint32_t leg = 0, passed[2] = {0}; (step->in[0] | step->in[1]) >> leg; leg++) {
    const bool has[] = {step->in[0] >> leg & 1, step->in[1] >> leg & 1};
    const bool is_second_better = chooser->is_reached[of[0]] == chooser->is_reached[of[1]]
                                      ? steps[of[1]].rank < steps[of[0]].rank
                                      : chooser->is_reached[of[1]];
    const bool side = has[1] && (!has[0] || is_second_better);
    const uint32_t index = chooser->indices[of[side]][passed[side]];
    if (leg < step->rank)
      chooser->indices[node][leg] = index;
    else if (is_unread(chooser, index))
      read_node(chooser, of[side]);
    passed[0] += has[0];
    passed[1] += has[1];
  }
  chooser->is_reached[node] = chooser->is_reached[of[0]] || chooser->is_reached[of[1]];
}

Descent descent_create(Pool *pool, const Program *program, uint32_t variable_count) {
  ensure(!program->loops);
  const Tree *tree = &program->tree;
  const uint32_t leaves = tree->leaf_count, nodes = tree_node_count(tree);
  Pool *scratch = pool_open(pool);
  const Chooser chooser = {pool,
                           scratch,
                           program,
                           variable_count,
                           NEW(scratch, uint32_t *, nodes),
                           NEW(scratch, uint32_t *, nodes),
                           NEW(scratch, bool, variable_count),
                           NEW(scratch, bool, nodes)};
  for (uint32_t leaf = 0; leaf < leaves; leaf++) visit_leaf(&chooser, leaf);
  for (uint32_t node = leaves; node < nodes; node++) visit_merge(&chooser, node, tree->merges[node - leaves].of);
  Descent descent = {0};
  for (uint32_t parent = nodes - 1; parent >= leaves; parent--) {
    const uint32_t *of = tree->merges[parent - leaves].of;
    const Step *step = &program->steps[parent];
    for (uint32_t side = 0; side < 2; side++)
      if (chooser.is_reached[of[side]])
        PUSH(pool, descent,
             (StepDown){of[side], parent, of[!side], step->in[side], step->out, step->in[!side],
                        chooser.variables[of[side]]});
  }
  pool_close(scratch);
  return descent;
}
