/* The traced network: constraints over two-valued variables. Each clause is a tensor that is 0 at one entry and 1 at
 * the others, and a variable is shared by all the clauses that mention it. The trace sums, over the values of the
 * variables that are not existential, the product of their weights and of the tables' entries wherever the existential
 * ones can satisfy every clause. */
#ifndef SOLVER_NETWORK_NETWORK_H
#define SOLVER_NETWORK_NETWORK_H

#include "common/weight_table.h"
#include "solver/algebra/value.h"

/* Twice the variable, plus one if negated. */
typedef uint32_t Literal;

enum { NONE = UINT32_MAX };

static inline Literal literal_of(uint32_t variable, bool negated) { return 2 * variable + negated; }
static inline uint32_t literal_variable(Literal literal) { return literal >> 1; }
static inline bool literal_negated(Literal literal) { return literal & 1; }
/* The literal with the same sign whose variable is numbers[v], where v is this literal's. */
static inline Literal literal_renumber(const uint32_t *numbers, Literal literal) {
  return literal_of(numbers[literal_variable(literal)], literal_negated(literal));
}

typedef struct {
  Literal *at;
  uint32_t count;
} Clause;

typedef enum {
  ROLE_PROJECTED,  /* the count is over its values */
  ROLE_DEFINED,    /* the projected variables determine it, so it may be treated as either of the others */
  ROLE_EXISTENTIAL /* only has to have some value that satisfies the clauses */
} Role;

typedef struct {
  uint32_t variable_count;
  uint8_t *roles;
  /* Null, or for each variable null or two exact values: the weights of its positive and its negative literal. Only
   * projected variables have weights. */
  const Value **weights;
  Words literals; /* all clauses, end to end; no clause mentions a variable twice */
  Words ends;     /* where each clause ends */
  /* Over projected variables, which ascend in a simplified network. Of the engines only contraction reads tables. */
  WeightTables tables;
} Network;

static inline uint32_t network_clause_count(const Network *network) { return (uint32_t)network->ends.count; }

static inline Clause network_clause(const Network *network, uint32_t number) {
  const uint32_t start = number ? network->ends.at[number - 1] : 0;
  return (Clause){network->literals.at + start, network->ends.at[number] - start};
}

/* The weight of a literal. Null stands for 1. */
static inline const Value *network_weight(const Network *network, Literal literal) {
  const Value *pair = network->weights ? network->weights[literal_variable(literal)] : NULL;
  return pair ? pair + literal_negated(literal) : NULL;
}

static inline bool network_weighs_zero(const Network *network, Literal literal) {
  return network_weight(network, literal) && value_is_zero(network_weight(network, literal));
}

/* A network of unweighted projected variables, with no clauses yet. */
Network network_create(Pool *pool, uint32_t variable_count);
void network_add(Pool *pool, Network *network, const Literal *literals, size_t count);
/* Adds another network's clause with numbers[v] for each variable v, and with its literals ascending. */
void network_add_renumbered(Pool *pool, Network *network, Clause clause, const uint32_t *numbers);
/* A copy without tables that shares nothing with the original, not even its weights. */
Network network_copy(Pool *pool, const Network *network);
/* tables.c: the same trace, with clauses and further variables for the tables. It shares the given weights. `is_spare`
 * is null, or for each table as in table_lower. */
Network network_without_tables(Pool *pool, const Network *network, bool *const *is_spare);
bool network_has_existential(const Network *network);
/* Whether a weight is negative or complex. */
bool network_has_negative_weight(const Network *network);
bool network_is_complex(const Network *network);
/* By variable, the sum of its two weights, or zero for one without weights. Null if no variable has any. */
Value *network_weight_sums(Pool *pool, const Network *network);
/* Multiplies `value` by the weight sum of each free variable, which is a projected one in no clause or table. */
void network_weigh_free(Pool *pool, const Network *network, Value *value);
/* Puts the clauses in a random order, and negates half of the variables without weights, unless there are tables. The
 * trace stays the same. */
void network_shuffle(Pool *pool, Network *network, uint64_t seed);
/* A proven bound: |trace| <= 2^bits. */
uint64_t network_bound_bits(const Network *network);
/* A table with many values is lowered to as many weighted variables, of which one is true at a time. The bound lets all
 * of them be true at once. This estimates the bits that it has in excess for that reason. */
double rare_weights_excess_bits(Pool *pool, const Network *network);

/* A connected component, with its variables numbered from 0. */
typedef struct {
  Network network;
  uint32_t *origin; /* each variable's number in the whole */
} NetworkComponent;

typedef VECTOR(NetworkComponent) NetworkComponents;

/* The connected components, smallest first. Variables in no clause or table belong to none. No clause may be empty. The
 * components share their arrays, so no clause may be added to one. */
NetworkComponents network_split(Pool *pool, const Network *network);

#endif
