#include "solver/circuit/builder.h"

#include "common/random.h"

#include <xxhash.h>

Builder builder_create(Pool *pool, Dnnf *dnnf) {
  enum { FIRST_SLOTS = 64 };
  return (Builder){pool, dnnf, NEW(pool, uint64_t, FIRST_SLOTS), FIRST_SLOTS, {0}};
}

static void double_slots(Builder *builder) {
  const size_t count = 2 * builder->slot_count;
  uint64_t *slots = NEW(builder->pool, uint64_t, count);
  for (const uint64_t *old = builder->slots; old < builder->slots + builder->slot_count; old++) {
    size_t place = *old >> 32 & (count - 1);
    while (*old && slots[place]) place = (place + 1) & (count - 1);
    if (*old) slots[place] = *old;
  }
  pool_free(builder->slots);
  builder->slots = slots;
  builder->slot_count = count;
}

static bool node_is(const Dnnf *dnnf, uint32_t node, NodeKind kind, Set words) {
  const Set own = dnnf_words(dnnf, node);
  return dnnf_kind(dnnf, node) == kind && own.count == words.count &&
         memcmp(own.at, words.at, words.count * sizeof(uint32_t)) == 0;
}

uint32_t builder_node(Builder *builder, NodeKind kind, Set words) {
  if (2 * builder->dnnf->nodes.count > builder->slot_count) double_slots(builder);
  const uint32_t hash = (uint32_t)XXH3_64bits(words.at, words.count * sizeof(uint32_t));
  for (size_t place = hash;; place++) {
    uint64_t *slot = &builder->slots[place & (builder->slot_count - 1)];
    if (!*slot)
      *slot = key_of(hash, dnnf_add(builder->dnnf, kind, words));
    else if (*slot >> 32 != hash || !node_is(builder->dnnf, (uint32_t)*slot, kind, words))
      continue;
    return item_of(ITEM_NODE, (uint32_t)*slot);
  }
}

/* Items are ordered by their kind, and then by their number. */
static uint32_t rank_of(uint32_t item) { return item >> 2 | item << 30; }

/* Also drops ITEM_TRUE. */
static void sort_items(Words *items) {
  size_t count = 0;
  EACH (item, *items) {
    ensure(*item != ITEM_FALSE);
    if (*item != ITEM_TRUE) items->at[count++] = rank_of(*item);
  }
  words_sort(items->at, items->count = count);
  EACH (rank, *items) *rank = *rank << 2 | *rank >> 30;
}

static uint32_t short_product(Builder *builder, const uint32_t *items, size_t count) {
  if (count < 2) return count ? items[0] : ITEM_TRUE;
  return builder_node(builder, NODE_PRODUCT, (Set){items, (uint32_t)count});
}

/* Where a group ends depends on the items and not on their places, so that similar products get the same groups. */
static bool ends_group(const uint32_t *items, size_t first, size_t end) {
  const size_t size = end - first;
  return size == WIDEST_PRODUCT ||
         (size >= 2 && (scramble(items[end - 1]) % 4 == 0 || item_kind(items[end - 1]) != item_kind(items[end])));
}

static uint32_t sorted_product(Builder *builder, Words items) {
  while (items.count > WIDEST_PRODUCT) {
    size_t groups = 0;
    for (size_t first = 0, end = 1; first < items.count; first = end++) {
      while (end < items.count && !ends_group(items.at, first, end)) end++;
      items.at[groups++] = short_product(builder, items.at + first, end - first);
    }
    items.count = groups;
  }
  return short_product(builder, items.at, items.count);
}

uint32_t builder_product(Builder *builder, Words items) {
  sort_items(&items);
  return sorted_product(builder, items);
}

uint32_t builder_decision(Builder *builder, uint32_t variable, uint32_t if_true, uint32_t if_false) {
  if (if_true == if_false)
    return builder_product(builder, (Words){(uint32_t[]){item_of(ITEM_FREE, variable), if_true}, 2, 2});
  const uint32_t words[] = {item_of(ITEM_LITERAL, literal_of(variable, false)), if_true,
                            item_of(ITEM_LITERAL, literal_of(variable, true)), if_false};
  return builder_node(builder, NODE_SUM, (Set){words, LENGTH(words)});
}

/* Takes out of two sorted products the items that they share, and one pair of opposite literals. Returns the first
 * side's literal of that pair, or NONE. */
static Literal separate(Builder *builder, Words sides[2]) {
  Literal decision = NONE;
  size_t read[2] = {0}, kept[2] = {0};
  builder->common.count = 0;
  while (read[0] < sides[0].count || read[1] < sides[1].count) {
    const uint32_t a = read[0] < sides[0].count ? sides[0].at[read[0]] : NONE;
    const uint32_t b = read[1] < sides[1].count ? sides[1].at[read[1]] : NONE;
    if (a == b) {
      PUSH(builder->pool, builder->common, a);
    } else if (decision == NONE && item_kind(a) == ITEM_LITERAL && b == item_of(ITEM_LITERAL, item_number(a) ^ 1)) {
      decision = item_number(a);
    } else {
      const bool side = rank_of(b) < rank_of(a);
      sides[side].at[kept[side]++] = sides[side].at[read[side]++];
      continue;
    }
    read[0]++;
    read[1]++;
  }
  sides[0].count = kept[0];
  sides[1].count = kept[1];
  return decision;
}

uint32_t builder_sum(Builder *builder, Words sides[2]) {
  sort_items(&sides[0]);
  sort_items(&sides[1]);
  const Literal literal = separate(builder, sides);
  const uint32_t rests[] = {sorted_product(builder, sides[0]), sorted_product(builder, sides[1])};
  const bool swaps = literal_negated(literal);
  PUSH(builder->pool, builder->common,
       literal == NONE
           ? builder_node(builder, NODE_SUM, (Set){(uint32_t[]){ITEM_TRUE, rests[0], ITEM_TRUE, rests[1]}, 4})
           : builder_decision(builder, literal_variable(literal), rests[swaps], rests[!swaps]));
  return builder_product(builder, builder->common);
}

uint32_t builder_root(Builder *builder, Words items) {
  const uint32_t item = builder_product(builder, items);
  return item_kind(item) == ITEM_NODE ? item_number(item) : dnnf_add(builder->dnnf, NODE_PRODUCT, (Set){&item, 1});
}
