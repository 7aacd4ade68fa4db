#include "solver/engine/transfer/history.h"

#include "common/random.h"
#include "solver/engine/transfer/slots.h"
#include "solver/plan/order.h"

/* The distinct nodes of one variable. */
typedef struct {
  Pool *pool;
  Dnnf *dnnf;
  uint32_t variable; /* by its number in the instance */
  Slots slots;
  Keys children; /* of each node: key_of(its item if the variable is true, its item if that is false) */
  Words items;
} Layer;

static uint32_t add_node(const Layer *layer, uint32_t if_true, uint32_t if_false) {
  uint32_t words[] = {item_of(ITEM_LITERAL, literal_of(layer->variable, false)), if_true,
                      item_of(ITEM_LITERAL, literal_of(layer->variable, true)), if_false};
  if (if_true == if_false) words[0] = item_of(ITEM_FREE, layer->variable);
  if (if_true == if_false || if_true == ITEM_FALSE || if_false == ITEM_FALSE)
    return dnnf_add(layer->dnnf, NODE_PRODUCT, (Set){words + (if_true == ITEM_FALSE ? 2 : 0), 2});
  return dnnf_add(layer->dnnf, NODE_SUM, (Set){words, LENGTH(words)});
}

static uint32_t find_item(Layer *layer, uint32_t if_true, uint32_t if_false) {
  if (if_true == ITEM_FALSE && if_false == ITEM_FALSE) return ITEM_FALSE;
  const uint64_t children = key_of(if_true, if_false);
  slots_reserve(layer->pool, &layer->slots, layer->items.count + 1);
  Probe probe = slots_probe(&layer->slots, (uint32_t)scramble(children));
  for (uint32_t known = 0; (known = slots_next(&layer->slots, &probe)) != NONE;)
    if (layer->children.at[known] == children) return layer->items.at[known];
  slots_put(&layer->slots, probe, layer->items.count);
  PUSH(layer->pool, layer->children, children);
  PUSH(layer->pool, layer->items, item_of(ITEM_NODE, add_node(layer, if_true, if_false)));
  return LAST(layer->items);
}

/* Goes from the last cut to the first. Each row's item overwrites the start of the successors that are already read. */
uint32_t history_to_dnnf(Pool *pool, History history, const Path *path, Dnnf *dnnf) {
  ensure(history.count == path->network.variable_count);
  const uint32_t *order = order_places(pool, path->places, path->network.variable_count);
  Layer layer = {.pool = pool, .dnnf = dnnf};
  uint32_t *later = COPY(pool, uint32_t, &(uint32_t){ITEM_TRUE}, 1);
  for (size_t place = history.count; place--;) {
    const Words successors = history.at[place];
    const bool is_existential = path->network.roles[place] == ROLE_EXISTENTIAL;
    pool_poll(pool);
    slots_clear(pool, &layer.slots, layer.items.count);
    layer.variable = order[place];
    layer.items.count = layer.children.count = 0;
    EACH (next, successors) *next = *next == NONE ? ITEM_FALSE : later[*next];
    for (size_t row = 0; 2 * row < successors.count; row++) {
      const uint32_t *sides = successors.at + 2 * row;
      successors.at[row] = is_existential ? sides[0] : find_item(&layer, sides[0], sides[1]);
    }
    pool_free(later);
    later = successors.at;
  }
  return item_number(*later);
}
