/* A decision-DNNF: sums and products of literals, whose leaves may also be truth tables, contractions and simulations.
 * An engine records its work as one, and queries go back over it.
 *
 * The factors of a product share no variable. The two sides of a sum share no model, and mention the same projected
 * variables. No node holds a weight, so the same nodes give the count under any weights. */
#ifndef SOLVER_CIRCUIT_DNNF_H
#define SOLVER_CIRCUIT_DNNF_H

#include "solver/checkpoint/record.h"
#include "solver/network/truth_table.h"
#include "solver/plan/index_sets.h"

#include <pthread.h>

/* An item is a factor of a product: a literal, a variable that may have either value, or a node. */
typedef enum { ITEM_LITERAL, ITEM_FREE, ITEM_NODE } ItemKind;

static inline uint32_t item_of(ItemKind kind, uint32_t number) { return number << 2 | kind; }
static inline ItemKind item_kind(uint32_t item) { return item & 3; }
static inline uint32_t item_number(uint32_t item) { return item >> 2; }

/* The item with numbers[v] in place of its variable v. A node stays as it is. */
static inline uint32_t item_renumber(const uint32_t *numbers, uint32_t item) {
  if (item_kind(item) == ITEM_LITERAL) return item_of(ITEM_LITERAL, literal_renumber(numbers, item_number(item)));
  return item_kind(item) == ITEM_FREE ? item_of(ITEM_FREE, numbers[item_number(item)]) : item;
}

/* What a node's words hold. Checkpoints store these numbers. */
typedef enum {
  NODE_PRODUCT,     /* its items */
  NODE_SUM,         /* four items a, b, c and d, which stand for a b + c d */
  NODE_TABLE,       /* a size, that many variables without weights, and their truth table in halves of words */
  NODE_CONTRACTION, /* a size, that many variables, and what leaf.h needs */
  NODE_SIMULATION   /* likewise for simulated_leaf.h */
} NodeKind;

/* Nodes come after those that they refer to. Node 0 has no model, and node 1 is the empty product. */
enum { NODE_NOTHING, NODE_ONE };
enum { ITEM_FALSE = NODE_NOTHING << 2 | ITEM_NODE, ITEM_TRUE = NODE_ONE << 2 | ITEM_NODE };

enum { NODE_KIND_BITS = 3, TABLE_VARIABLES = 13, TABLE_WORDS = 1 << (TABLE_VARIABLES - FACTOR_RANK) };

typedef struct {
  Pool *pool;
  Keys nodes; /* where each node's words end, and its kind in the low bits */
  Words words;
  pthread_mutex_t lock; /* several threads may add nodes at once, but none may read meanwhile */
} Dnnf;

Dnnf *dnnf_create(Pool *pool);

/* Each adds a node, and returns its number. A sum with NODE_NOTHING is its other side, and `dnnf` may then be null. */
uint32_t dnnf_add(Dnnf *dnnf, NodeKind kind, Set words);
uint32_t dnnf_add_sum(Dnnf *dnnf, uint32_t first, uint32_t second);
/* A table or a contraction, whose other words follow its variables. */
uint32_t dnnf_add_leaf(Dnnf *dnnf, NodeKind kind, Set variables, const void *rest, size_t bytes);
/* Adds the nodes for the models of one clause. */
uint32_t dnnf_add_clause(Dnnf *dnnf, Clause clause);

static inline uint32_t dnnf_node_count(const Dnnf *dnnf) { return (uint32_t)dnnf->nodes.count; }

static inline NodeKind dnnf_kind(const Dnnf *dnnf, uint32_t node) {
  return dnnf->nodes.at[node] & ((1U << NODE_KIND_BITS) - 1);
}

static inline Set dnnf_words(const Dnnf *dnnf, uint32_t node) {
  const size_t start = node ? dnnf->nodes.at[node - 1] >> NODE_KIND_BITS : 0;
  return (Set){dnnf->words.at + start, (uint32_t)((dnnf->nodes.at[node] >> NODE_KIND_BITS) - start)};
}

/* The items of a product or a sum. A leaf has none. */
static inline Set dnnf_items(const Dnnf *dnnf, uint32_t node) {
  const Set words = dnnf_words(dnnf, node);
  return (Set){words.at, dnnf_kind(dnnf, node) <= NODE_SUM ? words.count : 0};
}

/* The two items of one side of a sum. */
static inline Set dnnf_side(const Dnnf *dnnf, uint32_t node, size_t side) {
  return (Set){dnnf_words(dnnf, node).at + 2 * side, 2};
}

/* The variables of a leaf. Other nodes have none. */
static inline Set dnnf_variables(const Dnnf *dnnf, uint32_t node) {
  const uint32_t *words = dnnf_words(dnnf, node).at;
  return dnnf_kind(dnnf, node) <= NODE_SUM ? (Set){words, 0} : (Set){words + 1, words[0]};
}

/* The bytes of a leaf that follow its variables, with zeros up to a whole word. */
static inline Bytes dnnf_rest(const Dnnf *dnnf, uint32_t node) {
  const Set words = dnnf_words(dnnf, node);
  return (Bytes){(char *)(words.at + 1 + words.at[0]), (words.count - 1 - words.at[0]) * sizeof(uint32_t), 0};
}

/* Word `w` of a table. */
static inline uint64_t dnnf_table_word(Set variables, size_t w) {
  uint64_t word = 0;
  memcpy(&word, variables.at + variables.count + 2 * w, sizeof word);
  return word;
}

/* Whether the two sides of each sum mention the same projected variables of the network, and the root, unless it is
 * NODE_NOTHING, mentions each just once. */
bool dnnf_is_smooth(Pool *pool, const Dnnf *dnnf, uint32_t root, const Network *network);

/* An engine's decision-DNNF in a checkpoint. */
void dnnf_write(Record *record, const Dnnf *dnnf);
/* The record is bad unless all nodes are over the network's variables, and smooth. */
Dnnf *dnnf_read(Record *record, Pool *pool, const Network *network);

/* Whether the item is a literal or a variable of the network, or a node of the d-DNNF, which may be null. */
bool dnnf_has_item(const Dnnf *dnnf, const Network *network, uint32_t item);

#endif
