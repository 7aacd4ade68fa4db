/* A decision-DNNF: sums and products of literals, whose leaves may also be truth tables and contractions. A search
 * records its work as one, and queries go back over it. */
#ifndef SOLVER_ENGINE_SEARCH_DNNF_H
#define SOLVER_ENGINE_SEARCH_DNNF_H

#include "solver/engine/instance.h"
#include "solver/engine/search/component.h"

#include <pthread.h>

/* An item is a factor of a product: a literal, a variable that may have either value, or a node. */
typedef enum { ITEM_LITERAL, ITEM_FREE, ITEM_NODE } ItemKind;

static inline uint32_t item_of(ItemKind kind, uint32_t number) { return number << 2 | kind; }
static inline ItemKind item_kind(uint32_t item) { return item & 3; }
static inline uint32_t item_number(uint32_t item) { return item >> 2; }

typedef enum {
  NODE_BRANCH,      /* its words are the items of a product */
  NODE_SUM,         /* two branches, which have opposite literals of some variable */
  NODE_TABLE,       /* a size, that many variables, and their table in halves of words */
  NODE_CONTRACTION, /* a size, that many variables, and then what its maker needs to find the contraction again */
  NODE_DECISION     /* the sum of two products of two items, whose first items are a variable and its negation */
} NodeKind;

/* Nodes come after those that they refer to. Node 0 is a component without models, and node 1 one that counts 1 and has
 * no projected variable. */
enum { NODE_NOTHING, NODE_ONE };

enum { NODE_KIND_BITS = 3 };

struct Dnnf {
  Pool *pool;
  const Occurrences *lists; /* of the search in whose numbering it is, or null */
  uint32_t root;
  Keys nodes; /* where each node's words end, and its kind in the low bits */
  Words words;
  pthread_mutex_t lock; /* several threads may add nodes at once, but none may read meanwhile */
};

Dnnf *dnnf_create(Pool *pool, const Occurrences *lists);

/* Each adds a node, and returns its number. */
uint32_t dnnf_add(Dnnf *dnnf, NodeKind kind, Set words);
uint32_t dnnf_add_table(Dnnf *dnnf, Set variables, const void *table);
/* A component of the search, with its long clauses and its value. */
uint32_t dnnf_add_contraction(Dnnf *dnnf, Set variables, Set clauses, const Value *value);

static inline uint32_t dnnf_node_count(const Dnnf *dnnf) { return (uint32_t)dnnf->nodes.count; }

static inline NodeKind dnnf_kind(const Dnnf *dnnf, uint32_t node) {
  return dnnf->nodes.at[node] & ((1U << NODE_KIND_BITS) - 1);
}

static inline Set dnnf_words(const Dnnf *dnnf, uint32_t node) {
  const size_t start = node ? dnnf->nodes.at[node - 1] >> NODE_KIND_BITS : 0;
  return (Set){dnnf->words.at + start, (uint32_t)((dnnf->nodes.at[node] >> NODE_KIND_BITS) - start)};
}

/* The items of a branch or a decision. Other nodes have none. */
static inline Set dnnf_items(const Dnnf *dnnf, uint32_t node) {
  const NodeKind kind = dnnf_kind(dnnf, node);
  const Set words = dnnf_words(dnnf, node);
  return (Set){words.at, kind == NODE_BRANCH || kind == NODE_DECISION ? words.count : 0};
}

/* The variables of a table or a contraction. The node's other words follow them. */
static inline Set dnnf_variables(const Dnnf *dnnf, uint32_t node) {
  const uint32_t *words = dnnf_words(dnnf, node).at;
  return (Set){words + 1, words[0]};
}

/* Word `w` of a table. */
static inline uint64_t dnnf_table_word(Set variables, size_t w) {
  uint64_t word = 0;
  memcpy(&word, variables.at + variables.count + 2 * w, sizeof word);
  return word;
}

/* The clauses and the value that dnnf_add_contraction was given. */
Set dnnf_contraction(const Dnnf *dnnf, uint32_t node, Value *value);

/* By node: whether the root leads to it. */
bool *dnnf_reached(Pool *pool, const Dnnf *dnnf);

#endif
