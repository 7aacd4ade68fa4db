/* A B-tree whose branches know how many items lie under each child. Nodes split but never merge: a split takes many
 * moves, so the tree stays small beside the list of moves itself. */
#include "common/sequence.h"

#include "common/vector.h"

#include <string.h>

/* The items of a leaf and the children of a branch. Shifting this many in an array is cheaper than another level. */
enum { LEAF_ROOM = 128, BRANCH_ROOM = LEAF_ROOM / 4 };

typedef struct {
  uint32_t count;
  union {
    uint32_t items[LEAF_ROOM];
    struct {
      uint32_t sizes[BRANCH_ROOM], children[BRANCH_ROOM];
    };
  };
} Node;

struct Sequence {
  Pool *pool;
  VECTOR(Node) nodes;
  uint32_t root, height, count; /* a leaf has height 0 */
  uint32_t leaf, leaf_start;    /* the leaf that was used last, and the position of its first item */
};

static uint32_t add_node(Sequence *sequence) {
  PUSH(sequence->pool, sequence->nodes, (Node){0});
  return (uint32_t)sequence->nodes.count - 1;
}

static void insert_word(uint32_t *words, uint32_t count, uint32_t at, uint32_t word) {
  memmove(words + at + 1, words + at, (count - at) * sizeof *words);
  words[at] = word;
}

static bool is_full(const Sequence *sequence, uint32_t node, uint32_t height) {
  return sequence->nodes.at[node].count == (height ? BRANCH_ROOM : LEAF_ROOM);
}

/* Halves a full child, which has the given height. */
static void split(Sequence *sequence, uint32_t parent_index, uint32_t slot, uint32_t height) {
  const uint32_t fresh = add_node(sequence);
  Node *const parent = sequence->nodes.at + parent_index, *const high = sequence->nodes.at + fresh;
  Node *const low = sequence->nodes.at + parent->children[slot];
  const uint32_t half = high->count = low->count /= 2;
  uint32_t moved = height ? 0 : half;
  if (!height) memcpy(high->items, low->items + half, half * sizeof *low->items);
  for (uint32_t i = 0; height && i < half; i++) {
    moved += high->sizes[i] = low->sizes[half + i];
    high->children[i] = low->children[half + i];
  }
  parent->sizes[slot] -= moved;
  insert_word(parent->sizes, parent->count, slot + 1, moved);
  insert_word(parent->children, parent->count++, slot + 1, fresh);
}

static void insert(Sequence *sequence, uint32_t position, uint32_t item) {
  if (is_full(sequence, sequence->root, sequence->height)) {
    const uint32_t root = add_node(sequence);
    sequence->nodes.at[root] = (Node){.count = 1, .sizes = {sequence->count}, .children = {sequence->root}};
    sequence->root = root;
    sequence->height++;
  }
  uint32_t index = sequence->root, offset = position;
  for (uint32_t height = sequence->height; height-- > 0;) {
    Node *node = sequence->nodes.at + index;
    uint32_t slot = 0;
    while (offset > node->sizes[slot]) offset -= node->sizes[slot++];
    if (is_full(sequence, node->children[slot], height)) {
      split(sequence, index, slot, height);
      node = sequence->nodes.at + index;
      if (offset > node->sizes[slot]) offset -= node->sizes[slot++];
    }
    node->sizes[slot]++;
    index = node->children[slot];
  }
  Node *const leaf = sequence->nodes.at + index;
  insert_word(leaf->items, leaf->count++, offset, item);
  sequence->count++;
  sequence->leaf = index;
  sequence->leaf_start = position - offset;
}

/* Finds the leaf with an item, and lowers the sizes on the way by `shrink`. */
static void descend(Sequence *sequence, uint32_t position, uint32_t shrink) {
  uint32_t index = sequence->root, offset = position;
  for (uint32_t height = sequence->height; height > 0; height--) {
    Node *const node = sequence->nodes.at + index;
    uint32_t slot = 0;
    while (offset >= node->sizes[slot]) offset -= node->sizes[slot++];
    node->sizes[slot] -= shrink;
    index = node->children[slot];
  }
  sequence->leaf = index;
  sequence->leaf_start = position - offset;
}

Sequence *sequence_create(Pool *pool, const uint32_t *items, uint32_t count) {
  Sequence *sequence = NEW(pool, Sequence, 1);
  sequence->pool = pool;
  add_node(sequence);
  for (uint32_t i = 0; i < count; i++) {
    if (i % 65536 == 0) pool_poll(pool);
    insert(sequence, i, items[i]);
  }
  return sequence;
}

uint32_t *sequence_at(Sequence *sequence, uint32_t position) {
  if (position - sequence->leaf_start >= sequence->nodes.at[sequence->leaf].count) descend(sequence, position, 0);
  return sequence->nodes.at[sequence->leaf].items + (position - sequence->leaf_start);
}

void sequence_move(Sequence *sequence, uint32_t from, uint32_t to) {
  uint32_t *const source = sequence_at(sequence, from);
  const uint32_t item = *source, leaf_end = sequence->leaf_start + sequence->nodes.at[sequence->leaf].count;
  if (to >= sequence->leaf_start && to < leaf_end) {
    uint32_t *const target = source + ((ptrdiff_t)to - from);
    if (from < to)
      memmove(source, source + 1, (to - from) * sizeof item);
    else
      memmove(target + 1, target, (from - to) * sizeof item);
    *target = item;
    return;
  }
  descend(sequence, from, 1);
  memmove(source, source + 1, (leaf_end - from - 1) * sizeof item);
  sequence->nodes.at[sequence->leaf].count--;
  sequence->count--;
  insert(sequence, to, item);
}

void sequence_export(Sequence *sequence, uint32_t *items) {
  for (uint32_t i = 0; i < sequence->count; i++) items[i] = *sequence_at(sequence, i);
}
