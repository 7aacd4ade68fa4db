#include "solver/engine/search/dnnf.h"

#include "solver/engine/search/truth_table.h"

#include <string.h>

Dnnf *dnnf_create(Pool *pool, const Occurrences *lists) {
  Dnnf *dnnf = COPY(pool, Dnnf, (&(Dnnf){.pool = pool, .lists = lists, .lock = PTHREAD_MUTEX_INITIALIZER}), 1);
  RESERVE(pool, dnnf->words, 1);
  dnnf_add(dnnf, NODE_BRANCH, (Set){0});
  dnnf_add(dnnf, NODE_BRANCH, (Set){0});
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

static void put(Dnnf *dnnf, const void *words, size_t count) {
  if (count) memcpy(dnnf->words.at + dnnf->words.count, words, count * sizeof(uint32_t));
  dnnf->words.count += count;
}

static void put_counted(Dnnf *dnnf, Set set) {
  put(dnnf, &set.count, 1);
  put(dnnf, set.at, set.count);
}

static uint32_t close_node(Dnnf *dnnf, NodeKind kind) {
  const uint32_t node = (uint32_t)dnnf->nodes.count++;
  dnnf->nodes.at[node] = dnnf->words.count << NODE_KIND_BITS | kind;
  pthread_mutex_unlock(&dnnf->lock);
  return node;
}

uint32_t dnnf_add(Dnnf *dnnf, NodeKind kind, Set words) {
  open_node(dnnf, words.count);
  put(dnnf, words.at, words.count);
  return close_node(dnnf, kind);
}

uint32_t dnnf_add_table(Dnnf *dnnf, Set variables, const void *table) {
  const size_t halves = 2 * table_words(variables.count);
  open_node(dnnf, 1 + variables.count + halves);
  put_counted(dnnf, variables);
  put(dnnf, table, halves);
  return close_node(dnnf, NODE_TABLE);
}

uint32_t dnnf_add_contraction(Dnnf *dnnf, Set variables, Set clauses, const Value *value) {
  const size_t packed = value_packed_size(value) / sizeof(uint32_t) + 1;
  open_node(dnnf, 2 + packed + variables.count + clauses.count);
  put_counted(dnnf, variables);
  put_counted(dnnf, clauses);
  value_pack((uint8_t *)(dnnf->words.at + dnnf->words.count), value);
  dnnf->words.count += packed;
  return close_node(dnnf, NODE_CONTRACTION);
}

Set dnnf_contraction(const Dnnf *dnnf, uint32_t node, Value *value) {
  const Set variables = dnnf_variables(dnnf, node);
  const Set clauses = {variables.at + variables.count + 1, variables.at[variables.count]};
  value_unpack((const uint8_t *)(clauses.at + clauses.count), value);
  return clauses;
}

bool *dnnf_reached(Pool *pool, const Dnnf *dnnf) {
  bool *is_reached = NEW(pool, bool, dnnf_node_count(dnnf));
  is_reached[dnnf->root] = true;
  for (uint32_t node = dnnf->root; node > NODE_ONE; node--) {
    if (!is_reached[node]) continue;
    const Set items = dnnf_items(dnnf, node);
    for (uint32_t i = 0; i < items.count; i++)
      if (item_kind(items.at[i]) == ITEM_NODE) is_reached[item_number(items.at[i])] = true;
    for (size_t side = 0; dnnf_kind(dnnf, node) == NODE_SUM && side < 2; side++)
      is_reached[dnnf_words(dnnf, node).at[side]] = true;
  }
  return is_reached;
}
