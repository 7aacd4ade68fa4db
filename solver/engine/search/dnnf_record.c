/* The record holds the number of nodes after the two constant ones, each of those nodes, and the root. A node is its
 * kind and its words, or for a leaf its variables and then its table, or its clauses and its value. */
#include "solver/engine/search/dnnf_record.h"

#include "common/random.h"
#include "solver/engine/search/truth_table.h"

static void put_set(Record *record, Set set) { record_put_words(record, set.at, set.count); }

void dnnf_write(Record *record, const Dnnf *dnnf) {
  Value *value = values_create(record->pool, 1);
  record_put(record, dnnf_node_count(dnnf) - (NODE_ONE + 1));
  for (uint32_t node = NODE_ONE + 1; node < dnnf_node_count(dnnf); node++) {
    const NodeKind kind = dnnf_kind(dnnf, node);
    const Set words = kind == NODE_BRANCH || kind == NODE_SUM ? dnnf_words(dnnf, node) : dnnf_variables(dnnf, node);
    record_put(record, kind);
    put_set(record, words);
    for (size_t w = 0; kind == NODE_TABLE && w < table_words(words.count); w++)
      record_put(record, dnnf_table_word(words, w));
    if (kind != NODE_CONTRACTION) continue;
    put_set(record, dnnf_contraction(dnnf, node, value));
    record_put_value(record, value);
  }
  record_put(record, dnnf->root);
}

bool dnnf_has_item(const Dnnf *dnnf, uint32_t item) {
  const uint32_t number = item_number(item), variables = dnnf->lists->network.variable_count;
  if (item_kind(item) == ITEM_LITERAL) return literal_variable(number) < variables;
  if (item_kind(item) == ITEM_FREE) return number < variables && bit_is_set(dnnf->lists->projected, number);
  return item_kind(item) == ITEM_NODE && number < dnnf_node_count(dnnf);
}

static Set set_of(Words words) { return (Set){words.at, (uint32_t)words.count}; }

static Set get_ascending(Record *record, Pool *pool, uint32_t bound) {
  const Set set = set_of(record_get_words(record, pool, bound));
  for (uint32_t i = 1; i < set.count; i++) record->is_bad |= set.at[i - 1] >= set.at[i];
  return set;
}

static void read_inner_node(Record *record, Pool *pool, Dnnf *dnnf, NodeKind kind) {
  const Words words = record_get_words(record, pool, kind == NODE_SUM ? dnnf_node_count(dnnf) : NONE);
  record->is_bad |= kind == NODE_SUM && words.count != 2;
  EACH (word, words)
    record->is_bad |= kind == NODE_SUM ? *word <= NODE_ONE || dnnf_kind(dnnf, *word) != NODE_BRANCH
                                       : !dnnf_has_item(dnnf, *word) || *word == item_of(ITEM_NODE, NODE_NOTHING);
  if (!record->is_bad) dnnf_add(dnnf, kind, set_of(words));
}

/* A table has some model, no bit beyond its entries, and no variable with weights. */
static void read_table(Record *record, Dnnf *dnnf, Set variables) {
  uint64_t table[TABLE_WORDS] = {0}, any = 0;
  record->is_bad |= variables.count > TABLE_VARIABLES;
  for (size_t w = 0; !record->is_bad && w < table_words(variables.count); w++) any |= table[w] = record_get(record);
  record->is_bad |= !any || (variables.count < FACTOR_RANK && any >> (1U << variables.count));
  for (uint32_t i = 0; !record->is_bad && i < variables.count; i++)
    record->is_bad = bit_is_set(dnnf->lists->weighted, variables.at[i]);
  if (!record->is_bad) dnnf_add_table(dnnf, variables, table);
}

static bool has_variable(Set ascending, uint32_t variable) {
  uint32_t low = 0;
  for (uint32_t high = ascending.count; low < high;) {
    const uint32_t middle = low + (high - low) / 2;
    if (ascending.at[middle] < variable)
      low = middle + 1;
    else
      high = middle;
  }
  return low < ascending.count && ascending.at[low] == variable;
}

/* A contraction has a positive value, no existential variable, and two open literals or more in each clause. */
static void read_contraction(Record *record, Pool *pool, Dnnf *dnnf, Set variables) {
  const Occurrences *lists = dnnf->lists;
  const Set clauses = get_ascending(record, pool, lists->long_count);
  Value *value = values_create(pool, 1);
  record_get_value(record, value);
  record->is_bad |= value_is_zero(value) || value_may_cancel(value);
  for (uint32_t i = 0; !record->is_bad && i < variables.count; i++)
    record->is_bad = bit_is_set(lists->existential, variables.at[i]);
  for (uint32_t c = 0; !record->is_bad && c < clauses.count; c++) {
    const Clause clause = network_clause(&lists->network, clauses.at[c]);
    uint32_t open = 0;
    for (uint32_t i = 0; i < clause.count; i++) open += has_variable(variables, literal_variable(clause.at[i]));
    record->is_bad = open < 2;
  }
  if (!record->is_bad) dnnf_add_contraction(dnnf, variables, clauses, value);
}

static void read_node(Record *record, Pool *pool, Dnnf *dnnf) {
  const NodeKind kind = record_get_below(record, NODE_CONTRACTION + 1);
  if (kind == NODE_BRANCH || kind == NODE_SUM) {
    read_inner_node(record, pool, dnnf, kind);
    return;
  }
  const Set variables = get_ascending(record, pool, dnnf->lists->network.variable_count);
  record->is_bad |= !variables.count;
  if (kind == NODE_TABLE)
    read_table(record, dnnf, variables);
  else
    read_contraction(record, pool, dnnf, variables);
}

void dnnf_read(Record *record, Dnnf *dnnf) {
  for (uint32_t left = record_get_below(record, record->bytes.count); left && !record->is_bad; left--) {
    Pool *scratch = pool_open(record->pool);
    if (left % 4096 == 0) pool_poll(scratch);
    read_node(record, scratch, dnnf);
    pool_close(scratch);
  }
  dnnf->root = record_get_below(record, dnnf_node_count(dnnf));
  record->is_bad = record->is_bad || !dnnf_is_well_formed(record->pool, dnnf);
}

void dnnf_clear(Dnnf *dnnf) {
  dnnf->nodes.count = NODE_ONE + 1;
  dnnf->words.count = 0;
  dnnf->root = NODE_NOTHING;
}

/* The projected variables below a node, with repeats: their number, and the sum of their hashes. */
typedef struct {
  uint64_t size, hash;
} Scope;

static void add_variable(const Dnnf *dnnf, Scope *scope, uint32_t variable) {
  if (bit_is_set(dnnf->lists->projected, variable))
    *scope = (Scope){scope->size + 1, scope->hash + scramble(variable + 1)};
}

static bool scopes_equal(Scope a, Scope b) { return a.size == b.size && a.hash == b.hash; }

static Scope scope_of(const Dnnf *dnnf, const Scope *scopes, uint32_t node) {
  const NodeKind kind = dnnf_kind(dnnf, node);
  if (kind == NODE_SUM) return scopes[dnnf_words(dnnf, node).at[0]];
  const Set words = kind == NODE_BRANCH ? dnnf_words(dnnf, node) : dnnf_variables(dnnf, node);
  Scope scope = {0};
  for (uint32_t i = 0; i < words.count; i++) {
    const uint32_t item = kind == NODE_BRANCH ? words.at[i] : item_of(ITEM_FREE, words.at[i]);
    const uint32_t number = item_number(item);
    if (item_kind(item) == ITEM_NODE)
      scope = (Scope){scope.size + scopes[number].size, scope.hash + scopes[number].hash};
    else
      add_variable(dnnf, &scope, item_kind(item) == ITEM_FREE ? number : literal_variable(number));
  }
  return scope;
}

/* `stamps` has a number for each literal, which is below this node's. */
static bool is_decision(const Dnnf *dnnf, uint32_t node, uint32_t *stamps) {
  for (size_t side = 0; side < 2; side++) {
    const Set items = dnnf_items(dnnf, dnnf_words(dnnf, node).at[side]);
    for (uint32_t i = 0; i < items.count; i++) {
      const Literal literal = item_number(items.at[i]);
      if (item_kind(items.at[i]) != ITEM_LITERAL || bit_is_set(dnnf->lists->existential, literal_variable(literal)))
        continue;
      if (side && stamps[literal ^ 1] == node) return true;
      if (!side) stamps[literal] = node;
    }
  }
  return false;
}

bool dnnf_is_well_formed(Pool *pool, const Dnnf *dnnf) {
  Pool *scratch = pool_open(pool);
  Scope *scopes = NEW(scratch, Scope, dnnf_node_count(dnnf)), whole = {0};
  uint32_t *stamps = NEW(scratch, uint32_t, 2 * (size_t)dnnf->lists->network.variable_count);
  for (uint32_t variable = 0; variable < dnnf->lists->network.variable_count; variable++)
    add_variable(dnnf, &whole, variable);
  bool holds = true;
  for (uint32_t node = NODE_ONE + 1; holds && node < dnnf_node_count(dnnf); node++) {
    scopes[node] = scope_of(dnnf, scopes, node);
    holds = scopes[node].size <= whole.size &&
            (dnnf_kind(dnnf, node) != NODE_SUM ||
             (scopes_equal(scopes[node], scopes[dnnf_words(dnnf, node).at[1]]) && is_decision(dnnf, node, stamps)));
  }
  holds = holds && (dnnf->root == NODE_NOTHING || scopes_equal(scopes[dnnf->root], whole));
  pool_close(scratch);
  return holds;
}
