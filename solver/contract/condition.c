#include "solver/contract/condition.h"

typedef struct {
  Factor *factors;
  const Sets *holders;
  uint8_t *values; /* by index: 0 while it is open, and then 1 plus its value */
  uint32_t *fixed, fixed_count;
  Value *scale;
} Conditioner;

static void fix(Conditioner *conditioner, uint32_t index, bool value) {
  if (conditioner->values[index] == 2 - value) value_set_small(conditioner->scale, 0);
  if (conditioner->values[index]) return;
  conditioner->values[index] = (uint8_t)(1 + value);
  conditioner->fixed[conditioner->fixed_count++] = index;
}

/* Keeps the entries in which the index at this position has the value. */
static void drop_leg(Factor *factor, uint32_t position, bool value) {
  uint64_t table = (factor->table >> (value ? 1U << position : 0)) & ~table_column(position);
  for (uint32_t p = position + 1; p < MIN(factor->rank, FACTOR_RANK); p++) {
    table = (table | table >> (1U << (p - 1))) & ~table_column(p);
    factor->indices[p - 1] = factor->indices[p];
  }
  factor->rank--;
  factor->table = table;
}

/* Takes a fixed index out of a factor, and then fixes what the factor forces and drops what it no longer reads. */
static void restrict_factor(Conditioner *conditioner, Factor *factor, uint32_t index) {
  const bool value = conditioner->values[index] == 2;
  uint32_t position = factor->whole ? factor->rank : 0;
  while (position < factor->rank && factor->indices[position] != index) position++;
  if (position == factor->rank) return;
  if (factor->weights) value_multiply(conditioner->scale, factor->weights + !value);
  factor->weights = NULL;
  drop_leg(factor, position, value);
  if (!factor->table) value_set_small(conditioner->scale, 0);
  for (position = factor->rank; position--;) {
    const uint64_t ones = factor->table & table_column(position), zeros = factor->table ^ ones;
    if (ones >> (1U << position) == zeros)
      drop_leg(factor, position, false);
    else if (!ones || !zeros)
      fix(conditioner, factor->indices[position], ones != 0);
  }
}

static void propagate(Conditioner *conditioner) {
  for (uint32_t next = 0; next < conditioner->fixed_count && !value_is_zero(conditioner->scale); next++) {
    const Set held = sets_get(conditioner->holders, conditioner->fixed[next]);
    for (uint32_t h = 0; h < held.count; h++)
      restrict_factor(conditioner, &conditioner->factors[held.at[h]], conditioner->fixed[next]);
  }
}

/* Takes all fixed indices out of a whole table, which becomes a number if it has no others. */
static void restrict_table(Pool *pool, const Conditioner *conditioner, Factor *factor) {
  Literal literals[TABLE_RANK];
  for (uint32_t i = 0; i < factor->rank; i++) {
    const uint8_t value = conditioner->values[factor->whole->at[i]];
    literals[i] = value ? TABLE_TRUE + (value == 1) : literal_of(factor->whole->at[i], false);
  }
  const WeightTable table = table_substitute(pool, factor->whole, literals);
  *factor = table.rank ? (Factor){table.rank, .whole = COPY(pool, WeightTable, &table, 1)} : (Factor){.table = 1};
  if (table.rank) return;
  Value *number = values_create(pool, 1);
  if (table.entries[0]) mpz_set(number->digits, mpq_numref(table.entries[0]));
  value_multiply(conditioner->scale, number);
}

/* Closes up the numbers of the indices that some factor still has. */
static void renumber(Pool *pool, const Conditioned *wider, Conditioned *conditioned) {
  const uint32_t indices = wider->contraction.factors.index_count;
  Factors *factors = &conditioned->contraction.factors;
  uint32_t *numbers = NEW(pool, uint32_t, indices);
  conditioned->origin = NEW_RAW(pool, uint32_t, indices);
  EACH (factor, factors->list)
    for (uint32_t i = 0; i < factor->rank; i++) numbers[factor_indices(factor)[i]] = 1;
  for (uint32_t index = 0; index < indices; index++) {
    if (!numbers[index]) continue;
    numbers[index] = factors->index_count++;
    conditioned->origin[numbers[index]] = wider->origin[index];
  }
  EACH (factor, factors->list) {
    uint32_t *own = factor->whole ? factor->whole->at : factor->indices;
    for (uint32_t i = 0; i < factor->rank; i++) own[i] = numbers[own[i]];
  }
  pool_free(numbers);
}

/* `nodes` has the new number of each leaf, or NONE, and room for the merges. */
static Tree prune(Pool *pool, const Tree *whole, uint32_t *nodes, uint32_t leaf_count) {
  const Tree tree = {leaf_count, NEW_RAW(pool, Merge, leaf_count)};
  for (uint32_t m = 0, kept = 0; m + 1 < whole->leaf_count; m++) {
    const uint32_t a = nodes[whole->merges[m].of[0]], b = nodes[whole->merges[m].of[1]];
    const bool is_kept = a != NONE && b != NONE;
    nodes[whole->leaf_count + m] = is_kept ? leaf_count + kept : MIN(a, b);
    if (is_kept) tree.merges[kept++] = (Merge){{a, b}};
  }
  return tree;
}

Conditioned condition(Pool *pool, const Conditioned *wider, const Sets *holders, Cube cube) {
  const Contraction *before = &wider->contraction;
  const uint32_t indices = before->factors.index_count, leaves = before->plan.tree.leaf_count;
  Conditioned conditioned = {.scale = values_create(pool, 1),
                             .contraction = {.network = before->network,
                                             .likely_bits = before->likely_bits,
                                             .table_entries = before->table_entries}};
  Conditioner conditioner = {.factors = COPY(pool, Factor, before->factors.list.at, leaves),
                             .holders = holders,
                             .values = NEW(pool, uint8_t, indices),
                             .fixed = NEW_RAW(pool, uint32_t, indices),
                             .scale = conditioned.scale};
  value_set(conditioned.scale, wider->scale);
  for (uint32_t i = 0; i < cube.count; i++)
    fix(&conditioner, literal_variable(cube.at[i]), !literal_negated(cube.at[i]));
  propagate(&conditioner);
  for (Factor *factor = conditioner.factors; factor < conditioner.factors + leaves; factor++)
    if (factor->whole) restrict_table(pool, &conditioner, factor);
  if (conditioned_is_zero(&conditioned)) return conditioned;

  words_append(pool, &conditioned.fixed, wider->fixed.at, wider->fixed.count);
  for (const uint32_t *index = conditioner.fixed; index < conditioner.fixed + conditioner.fixed_count; index++)
    PUSH(pool, conditioned.fixed, literal_of(wider->origin[*index], conditioner.values[*index] == 1));

  /* A factor that is the number 1 goes, unless the tree would have fewer than two leaves. */
  uint32_t *nodes = NEW_RAW(pool, uint32_t, tree_node_count(&before->plan.tree)), kept = 0;
  for (uint32_t f = 0; f < leaves; f++) {
    const Factor factor = conditioner.factors[f];
    nodes[f] = factor.rank || !factor.table || kept + (leaves - f) <= 2 ? kept++ : NONE;
    if (nodes[f] != NONE) conditioner.factors[nodes[f]] = factor;
  }
  Contraction *after = &conditioned.contraction;
  after->factors = (Factors){0, {conditioner.factors, kept, leaves}};
  renumber(pool, wider, &conditioned);
  value_double(conditioned.scale, indices - conditioner.fixed_count - after->factors.index_count);
  after->leaves = sets_of_factors(pool, &after->factors);
  after->plan = plan_of_tree(pool, &after->leaves, prune(pool, &before->plan.tree, nodes, kept), (Words){0});
  return conditioned;
}

Conditioned condition_whole(Pool *pool, const Contraction *whole, Cube cube) {
  const Conditioned view = {value_create(pool, 1, false), *whole,
                            .origin = NEW_RAW(pool, uint32_t, whole->factors.index_count)};
  const Sets holders = sets_transpose(pool, &whole->leaves);
  for (uint32_t index = 0; index < whole->factors.index_count; index++) view.origin[index] = index;
  return condition(pool, &view, &holders, cube);
}
