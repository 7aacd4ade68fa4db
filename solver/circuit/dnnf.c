#include "solver/circuit/dnnf.h"

#include "common/random.h"

Dnnf *dnnf_create(Pool *pool) {
  Dnnf *dnnf = COPY(pool, Dnnf, (&(Dnnf){.pool = pool, .lock = PTHREAD_MUTEX_INITIALIZER}), 1);
  RESERVE(pool, dnnf->words, 1);
  dnnf_add(dnnf, NODE_PRODUCT, (Set){0});
  dnnf_add(dnnf, NODE_PRODUCT, (Set){0});
  return dnnf;
}

typedef struct {
  Dnnf *dnnf;
  size_t words;
} Room;

static void make_room(void *argument) {
  const Room *room = argument;
  Dnnf *dnnf = room->dnnf;
  if (dnnf->nodes.count >= NONE / 8) fail(STATUS_MEMORY, "the record of the count has more than 2^29 nodes");
  RESERVE(dnnf->pool, dnnf->nodes, dnnf->nodes.count + 1);
  RESERVE(dnnf->pool, dnnf->words, dnnf->words.count + room->words);
}

/* Takes the lock, with room for a node of so many words. If there is no memory, it fails without the lock. */
static void open_node(Dnnf *dnnf, size_t words) {
  pthread_mutex_lock(&dnnf->lock);
  if (dnnf->nodes.count < dnnf->nodes.room && dnnf->words.count + words <= dnnf->words.room) return;
  Failure failure;
  if (attempt(make_room, &(Room){dnnf, words}, &failure) == STATUS_OK) return;
  pthread_mutex_unlock(&dnnf->lock);
  fail_again(&failure);
}

static size_t words_for(size_t bytes) { return (bytes + sizeof(uint32_t) - 1) / sizeof(uint32_t); }

static void put(Dnnf *dnnf, const void *source, size_t bytes) {
  if (!bytes) return;
  dnnf->words.at[dnnf->words.count + words_for(bytes) - 1] = 0;
  memcpy(dnnf->words.at + dnnf->words.count, source, bytes);
  dnnf->words.count += words_for(bytes);
}

static uint32_t close_node(Dnnf *dnnf, NodeKind kind) {
  const uint32_t node = (uint32_t)dnnf->nodes.count++;
  dnnf->nodes.at[node] = dnnf->words.count << NODE_KIND_BITS | kind;
  pthread_mutex_unlock(&dnnf->lock);
  return node;
}

uint32_t dnnf_add(Dnnf *dnnf, NodeKind kind, Set words) {
  open_node(dnnf, words.count);
  put(dnnf, words.at, words.count * sizeof(uint32_t));
  return close_node(dnnf, kind);
}

uint32_t dnnf_add_sum(Dnnf *dnnf, uint32_t first, uint32_t second) {
  if (first == NODE_NOTHING || second == NODE_NOTHING) return MAX(first, second);
  const uint32_t items[] = {ITEM_TRUE, item_of(ITEM_NODE, first), ITEM_TRUE, item_of(ITEM_NODE, second)};
  return dnnf_add(dnnf, NODE_SUM, (Set){items, LENGTH(items)});
}

uint32_t dnnf_add_leaf(Dnnf *dnnf, NodeKind kind, Set variables, const void *rest, size_t bytes) {
  open_node(dnnf, 1 + variables.count + words_for(bytes));
  put(dnnf, &variables.count, sizeof variables.count);
  put(dnnf, variables.at, variables.count * sizeof(uint32_t));
  put(dnnf, rest, bytes);
  return close_node(dnnf, kind);
}

static uint32_t add_pair(Dnnf *dnnf, uint32_t item, uint32_t node) {
  return dnnf_add(dnnf, NODE_PRODUCT, (Set){(uint32_t[]){item, item_of(ITEM_NODE, node)}, 2});
}

/* Either the next literal holds and those before it are free, or it fails and one of those holds. */
uint32_t dnnf_add_clause(Dnnf *dnnf, Clause clause) {
  uint32_t free = NODE_ONE, holds = NODE_NOTHING;
  for (const Literal *literal = clause.at; literal < clause.at + clause.count; literal++) {
    const uint32_t earlier = holds ? add_pair(dnnf, item_of(ITEM_LITERAL, *literal ^ 1), holds) : NODE_NOTHING;
    holds = dnnf_add_sum(dnnf, add_pair(dnnf, item_of(ITEM_LITERAL, *literal), free), earlier);
    free = add_pair(dnnf, item_of(ITEM_FREE, literal_variable(*literal)), free);
  }
  return holds;
}

/* The projected variables below some items, with repeats: their number, and the sum of their hashes. */
typedef struct {
  uint64_t size, hash;
} Scope;

static bool scopes_equal(Scope a, Scope b) { return a.size == b.size && a.hash == b.hash; }

static void add_variable(const Network *network, uint32_t variable, Scope *scope) {
  if (network->roles[variable] == ROLE_PROJECTED)
    *scope = (Scope){scope->size + 1, scope->hash + scramble(variable + 1)};
}

static Scope scope_of(const Network *network, const Scope *scopes, Set items) {
  Scope scope = {0};
  for (const uint32_t *item = items.at; item < items.at + items.count; item++) {
    const uint32_t number = item_number(*item);
    if (item_kind(*item) == ITEM_NODE)
      scope = (Scope){scope.size + scopes[number].size, scope.hash + scopes[number].hash};
    else
      add_variable(network, item_kind(*item) == ITEM_FREE ? number : literal_variable(number), &scope);
  }
  return scope;
}

bool dnnf_is_smooth(Pool *pool, const Dnnf *dnnf, uint32_t root, const Network *network) {
  Scope *scopes = NEW(pool, Scope, dnnf_node_count(dnnf)), whole = {0};
  for (uint32_t variable = 0; variable < network->variable_count; variable++) add_variable(network, variable, &whole);
  bool holds = true;
  for (uint32_t node = NODE_ONE + 1; holds && node < dnnf_node_count(dnnf); node++) {
    const bool is_sum = dnnf_kind(dnnf, node) == NODE_SUM;
    const Set variables = dnnf_variables(dnnf, node);
    scopes[node] = scope_of(network, scopes, is_sum ? dnnf_side(dnnf, node, 0) : dnnf_items(dnnf, node));
    for (uint32_t i = 0; i < variables.count; i++) add_variable(network, variables.at[i], &scopes[node]);
    holds = scopes[node].size <= whole.size &&
            (!is_sum || scopes_equal(scopes[node], scope_of(network, scopes, dnnf_side(dnnf, node, 1))));
  }
  holds = holds && (root == NODE_NOTHING || scopes_equal(scopes[root], whole));
  pool_free(scopes);
  return holds;
}

/* The record holds the number of nodes after the two constant ones, and then each node's kind and words. */
void dnnf_write(Record *record, const Dnnf *dnnf) {
  record_put(record, dnnf_node_count(dnnf) - (NODE_ONE + 1));
  for (uint32_t node = NODE_ONE + 1; node < dnnf_node_count(dnnf); node++) {
    record_put(record, dnnf_kind(dnnf, node));
    record_put_words(record, dnnf_words(dnnf, node).at, dnnf_words(dnnf, node).count);
  }
}

bool dnnf_has_item(const Dnnf *dnnf, const Network *network, uint32_t item) {
  const uint32_t number = item_number(item);
  if (item_kind(item) == ITEM_NODE) return number < (dnnf ? dnnf_node_count(dnnf) : NODE_ONE + 1);
  return item_kind(item) < ITEM_NODE && number >> (item_kind(item) == ITEM_LITERAL) < network->variable_count;
}

static bool is_node(const Dnnf *dnnf, const Network *network, NodeKind kind, Words words) {
  bool holds = kind != NODE_SUM || words.count == 4;
  if (kind <= NODE_SUM) {
    EACH (item, words) holds &= dnnf_has_item(dnnf, network, *item) && *item != ITEM_FALSE;
    return holds;
  }
  const uint32_t size = words.count ? words.at[0] : NONE;
  holds = size < words.count &&
          (kind != NODE_TABLE || (size <= TABLE_VARIABLES && words.count == 1 + size + 2 * table_words(size)));
  for (uint32_t i = 1; holds && i <= size; i++) holds = words.at[i] < network->variable_count;
  return holds;
}

Dnnf *dnnf_read(Record *record, Pool *pool, const Network *network) {
  Dnnf *dnnf = dnnf_create(pool);
  for (uint32_t left = record_get_below(record, record->bytes.count); left && !record->is_bad; left--) {
    if (left % 4096 == 0) pool_poll(pool);
    const NodeKind kind = record_get_below(record, NODE_SIMULATION + 1);
    const Words words = record_get_words(record, pool, UINT64_MAX);
    record->is_bad |= !is_node(dnnf, network, kind, words);
    if (!record->is_bad) dnnf_add(dnnf, kind, words_as_set(words));
    pool_free(words.at);
  }
  record->is_bad |= !dnnf_is_smooth(pool, dnnf, NODE_NOTHING, network);
  return dnnf;
}
