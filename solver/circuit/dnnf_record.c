/* The record holds the number of nodes after the two constant ones, and then each node's kind and words. */
#include "solver/circuit/dnnf_record.h"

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
    const NodeKind kind = record_get_below(record, NODE_CONTRACTION + 1);
    const Words words = record_get_words(record, pool, UINT64_MAX);
    record->is_bad |= !is_node(dnnf, network, kind, words);
    if (!record->is_bad) dnnf_add(dnnf, kind, words_as_set(words));
    pool_free(words.at);
  }
  record->is_bad |= !dnnf_is_smooth(pool, dnnf, NODE_NOTHING, network);
  return dnnf;
}
