/* The record of a search as a decision-DNNF: sums and products, with the value of each node. Its leaves may be truth
 * tables and contractions. Queries go back over it. */
#ifndef SOLVER_ENGINE_SEARCH_DNNF_H
#define SOLVER_ENGINE_SEARCH_DNNF_H

#include "solver/engine/instance.h"
#include "solver/engine/search/component.h"

/* A branch is a product of items. */
typedef enum { ITEM_LITERAL, ITEM_FREE, ITEM_NODE } ItemKind;

static inline uint32_t item_of(ItemKind kind, uint32_t number) { return number << 2 | kind; }
static inline ItemKind item_kind(uint32_t item) { return item & 3; }
static inline uint32_t item_number(uint32_t item) { return item >> 2; }

typedef enum {
  NODE_BRANCH,     /* its words are items */
  NODE_SUM,        /* two branches */
  NODE_TABLE,      /* a size, that many variables, and their table in halves of words */
  NODE_CONTRACTION /* a size, that many variables, and the component's clauses */
} NodeKind;

/* Nodes come after those that they refer to. Node 0 is a component without models, and node 1 one that counts 1 and has
 * no projected variable. */
enum { NODE_NOTHING, NODE_ONE };

typedef struct {
  size_t words, limbs; /* where its words and the limbs of its value end */
  NodeKind kind;
  bool is_negative;
} Node;

struct Dnnf {
  Pool *pool;
  const Occurrences *lists; /* in whose numbering it is */
  uint32_t root;
  VECTOR(Node) nodes;
  Words words;
  VECTOR(mp_limb_t) limbs;
};

Dnnf *dnnf_create(Pool *pool, const Occurrences *lists);
void dnnf_put(Dnnf *dnnf, const void *words, size_t count);
/* Makes a node of the words put since the last one. */
uint32_t dnnf_close(Dnnf *dnnf, NodeKind kind, const Value *exact);

Set dnnf_words(const Dnnf *dnnf, uint32_t node);
/* `view` needs no initialising or clearing. */
mpz_srcptr dnnf_value(const Dnnf *dnnf, uint32_t node, mpz_ptr view);

/* The variables of a table or a contraction. With a splitter, a contraction becomes its listed component. */
Set dnnf_component(const Dnnf *dnnf, uint32_t node, Splitter *splitter);

#endif
