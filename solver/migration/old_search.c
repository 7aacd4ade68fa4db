/* Format 1 holds a search in its own numbering of the variables and clauses, and its components as words of bits.
 *
 *   "search" (1.0.0): the order | how many cubes are finished | their sum | the numbering | one root with its helpers
 *   "stacks" (1.1.0): the order | the numbering | any d-DNNF | the number of roots | each root with its helpers |
 *                     with a d-DNNF, each stack's nodes | the ticks | the finished sum | the cubes that are not begun
 *
 * The present records "order" and "branches" are described in schedule/frontier.c and engine/search/search_record.c. */
#include "solver/migration/migration.h"

#include "common/bits.h"
#include "solver/circuit/leaf.h"
#include "solver/plan/order.h"

/* A stack in the present format, but for its nodes, which the old one has at its end. */
typedef struct {
  bool is_done;
  Record middle;         /* from its items to the number of its frames */
  VECTOR(Record) frames; /* two for each: what comes before its first node, and what comes after */
} OldStack;

typedef struct {
  Pool *pool;
  Record old;
  const Network *network;
  const uint32_t *origin; /* by the search's variable: the network's */
  Dnnf *dnnf;             /* or null */
  Keys long_clauses;      /* in the search's order */
  VECTOR(OldStack) stacks;
} Migration;

static Words read_variables(Migration *migration) {
  Words variables = record_get_distinct(&migration->old, migration->pool, migration->network->variable_count);
  EACH (variable, variables) *variable = migration->origin[*variable];
  return variables;
}

static Words read_items(Migration *migration) {
  Words items = record_get_words(&migration->old, migration->pool, NONE);
  EACH (item, items) {
    migration->old.is_bad |= !dnnf_has_item(migration->dnnf, migration->network, *item);
    if (!migration->old.is_bad) *item = item_renumber(migration->origin, *item);
  }
  return items;
}

/* The search numbered the clauses of three or more literals in the order of their lowest variables. */
static void number_long_clauses(Migration *migration) {
  const Network *network = migration->network;
  const uint32_t *places = order_places(migration->pool, migration->origin, network->variable_count);
  for (uint32_t c = 0; c < network_clause_count(network); c++) {
    const Clause clause = network_clause(network, c);
    uint32_t lowest = NONE;
    for (uint32_t i = 0; i < clause.count; i++) lowest = MIN(lowest, places[literal_variable(clause.at[i])]);
    if (clause.count > 2) PUSH(migration->pool, migration->long_clauses, key_of(lowest, c));
  }
  keys_sort(migration->long_clauses.at, migration->long_clauses.count);
}

/* `locals` has 1 plus the place of each of the leaf's variables, and 0 for the others. */
static void add_open_part(Pool *pool, Network *leaf, Clause clause, const uint32_t *locals) {
  const size_t before = leaf->literals.count;
  for (const Literal *literal = clause.at; literal < clause.at + clause.count; literal++)
    if (locals[literal_variable(*literal)]) PUSH(pool, leaf->literals, literal_renumber(locals, *literal) - 2);
  if (leaf->literals.count < before + 2)
    leaf->literals.count = before;
  else
    PUSH(pool, leaf->ends, (uint32_t)leaf->literals.count);
}

/* A contraction had its variables, its long clauses and its value, but no plan. */
static void read_contraction(Migration *migration, Words variables) {
  enum { MOVES_PER_LEAF = 200 };
  Pool *pool = pool_open(migration->pool);
  const Network *network = migration->network;
  const Words clauses = record_get_words(&migration->old, pool, migration->long_clauses.count);
  Value *trace = values_create(pool, 1);
  record_get_value(&migration->old, trace);
  Network leaf = network_create(pool, (uint32_t)variables.count);
  uint32_t *locals = NEW(pool, uint32_t, network->variable_count);
  for (uint32_t i = 0; i < variables.count; i++) locals[variables.at[i]] = i + 1;
  for (size_t i = 0; i < clauses.count && !migration->old.is_bad; i++)
    add_open_part(pool, &leaf, network_clause(network, (uint32_t)migration->long_clauses.at[clauses.at[i]]), locals);
  for (uint32_t c = 0; c < network_clause_count(network); c++)
    if (network_clause(network, c).count == 2) add_open_part(pool, &leaf, network_clause(network, c), locals);
  const Sets sets = sets_of_clauses(pool, &leaf);
  Contraction contraction = contraction_create(pool, &leaf, order_find(pool, &sets, ORDER_FILL, 0, UINT32_MAX));
  plan_anneal(pool, &contraction.leaves, &contraction.plan,
              (AnnealOptions){.moves = MOVES_PER_LEAF * (uint64_t)contraction.plan.tree.leaf_count, .chains = 1});
  leaf_add(pool, migration->dnnf, words_as_set(variables), &contraction, trace);
  pool_close(pool);
}

/* The kinds of node are the same, but a sum held two nodes and not four items. */
static void read_node(Migration *migration) {
  Record *old = &migration->old;
  Dnnf *dnnf = migration->dnnf;
  const NodeKind kind = record_get_below(old, NODE_CONTRACTION + 1);
  const Words words = kind == NODE_PRODUCT ? read_items(migration)
                      : kind == NODE_SUM   ? record_get_words(old, migration->pool, dnnf_node_count(dnnf))
                                           : read_variables(migration);
  old->is_bad |= (kind == NODE_SUM && (words.count != 2 || !words.at[0] || !words.at[1])) ||
                 (kind == NODE_TABLE && words.count > TABLE_VARIABLES) || (kind > NODE_SUM && !words.count);
  if (old->is_bad) return;
  uint64_t table[TABLE_WORDS];
  for (size_t w = 0; kind == NODE_TABLE && w < table_words(words.count); w++) table[w] = record_get(old);
  if (kind == NODE_PRODUCT) dnnf_add(dnnf, kind, words_as_set(words));
  if (kind == NODE_SUM) dnnf_add_sum(dnnf, words.at[0], words.at[1]);
  if (kind == NODE_TABLE)
    dnnf_add_leaf(dnnf, kind, words_as_set(words), table, table_words(words.count) * sizeof *table);
  if (kind == NODE_CONTRACTION) read_contraction(migration, words);
  pool_free(words.at);
}

/* A cell was its bits, its shortened clauses and its word. A component was its first cell, and the numbers of its cells
 * of variables and of clauses. */
static void convert_components(Migration *migration, Record *converted) {
  Record *old = &migration->old;
  const uint32_t variables = migration->network->variable_count, cells = record_get_below(old, old->bytes.count);
  uint64_t *fields = NEW(migration->pool, uint64_t, 3 * (size_t)cells);
  for (size_t i = 0; i < 3 * (size_t)cells; i++) fields[i] = record_get(old);
  uint32_t *owners = NEW(migration->pool, uint32_t, variables);
  const uint32_t components = record_get_below(old, old->bytes.count);
  for (uint32_t owner = 1; owner <= components; owner++) {
    const uint32_t start = record_get_below(old, cells + 1), end = start + record_get_below(old, cells + 1 - start);
    record_get(old);
    for (size_t cell = start; cell < end; cell++)
      for (uint64_t bits = fields[3 * cell]; bits && !old->is_bad; bits &= bits - 1) {
        const uint32_t variable = lowest_bit((uint32_t)fields[3 * cell + 2], bits);
        old->is_bad = variable >= variables;
        if (!old->is_bad) owners[migration->origin[variable]] = owner;
      }
  }
  record_put(converted, components);
  record_put_words(converted, owners, variables);
}

static void copy_value(Migration *migration, Record *converted) {
  Value *value = values_create(migration->pool, 1);
  record_get_value(&migration->old, value);
  record_put_value(converted, value);
}

/* Returns the number of its helpers. */
static uint32_t read_stack(Migration *migration) {
  Record *old = &migration->old;
  OldStack stack = {record_get(old), .middle = {.pool = migration->pool}};
  const Words items = read_items(migration);
  record_put_words(&stack.middle, items.at, items.count);
  convert_components(migration, &stack.middle);
  uint32_t frames = record_get_below(old, old->bytes.count), helpers = 0;
  for (record_put(&stack.middle, frames); frames && !old->is_bad; frames--) {
    Record before = {.pool = migration->pool}, after = before;
    record_put(&before, record_get(old));
    const uint32_t decision = record_get_below(old, 2 * (uint64_t)migration->network->variable_count + 1);
    record_put(&before, decision ? literal_renumber(migration->origin, decision - 1) + 1 : 0);
    for (size_t field = 0; field < 3; field++) record_put(&before, record_get(old)); /* its stage, side and items */
    record_get(old);                                                                 /* its cells */
    const bool has_helper = record_get(old);
    helpers += has_helper;
    record_put(&before, has_helper);
    record_put(&after, 0); /* the ticks at its start were not kept */
    for (size_t value = 0; value < 2; value++) copy_value(migration, &after);
    PUSH(migration->pool, stack.frames, before);
    PUSH(migration->pool, stack.frames, after);
  }
  PUSH(migration->pool, migration->stacks, stack);
  return helpers;
}

static void append(Record *record, const Record *part) {
  bytes_append(record->pool, &record->bytes, part->bytes.at, part->bytes.count);
}

static Record convert_stacks(Migration *migration, uint32_t roots) {
  Record *old = &migration->old, converted = {.pool = migration->pool};
  record_put(&converted, roots);
  for (size_t left = roots; left && !old->is_bad; left--) left += read_stack(migration);
  EACH (stack, migration->stacks) {
    record_put(&converted, stack->is_done);
    record_put(&converted, 0);
    record_put(&converted, migration->dnnf ? record_get(old) : NODE_NOTHING);
    append(&converted, &stack->middle);
    for (size_t i = 0; i < stack->frames.count; i++) {
      if (i % 2) record_put(&converted, migration->dnnf ? record_get(old) : NODE_NOTHING);
      append(&converted, &stack->frames.at[i]);
    }
  }
  return converted;
}

/* That release counted its cubes one after another, from the top of their stack. */
static void convert_first_release(Migration *migration, CubeStack cubes, Record *work, Record *stacks) {
  Record *old = &migration->old;
  for (uint64_t begun = (uint64_t)record_get_below(old, NONE) + 1; begun && !old->is_bad; begun--) {
    old->is_bad = !cubes.count;
    if (cubes.count) cube_pop(&cubes);
  }
  record_put(work, 0);
  copy_value(migration, work);
  record_put_words(work, cubes.at, cubes.count);
  migration->origin = record_get_order(old, migration->pool, migration->network->variable_count);
  if (migration->origin) *stacks = convert_stacks(migration, 1);
}

static void convert_second_release(Migration *migration, bool is_recorded, Record *work, Record *stacks) {
  Record *old = &migration->old;
  migration->origin = record_get_order(old, migration->pool, migration->network->variable_count);
  if (!migration->origin) return;
  if (is_recorded) migration->dnnf = dnnf_create(migration->pool), number_long_clauses(migration);
  for (uint32_t left = is_recorded ? record_get_below(old, old->bytes.count) : 0; left && !old->is_bad; left--)
    read_node(migration);
  const uint64_t root = is_recorded ? record_get(old) : NODE_NOTHING;
  *stacks = convert_stacks(migration, record_get_below(old, old->bytes.count));
  bytes_append(work->pool, &work->bytes, old->bytes.at + old->read, old->bytes.count - old->read);
  if (is_recorded) dnnf_write(work, migration->dnnf), record_put(work, root);
}

void migrate_search(Pool *parent, const Section *section, const Network *network, CubeStack cubes, bool is_recorded) {
  if (!section || section_has(section, "branches") || section_has(section, "value")) return;
  Migration migration = {pool_open(parent), .network = network};
  const bool is_second = section_load(section, migration.pool, "stacks", &migration.old);
  if (is_second || (!is_recorded && section_load(section, migration.pool, "search", &migration.old))) {
    Record order = {.pool = migration.pool}, work = order, stacks = order;
    const Words words = record_get_words(&migration.old, migration.pool, NONE);
    record_put_words(&order, words.at, words.count);
    if (is_second)
      convert_second_release(&migration, is_recorded, &work, &stacks);
    else
      convert_first_release(&migration, cubes, &work, &stacks);
    append(&work, &stacks);
    if (!migration.old.is_bad) section_save(section, "order", &order), section_save(section, "branches", &work);
  }
  pool_close(migration.pool);
}
