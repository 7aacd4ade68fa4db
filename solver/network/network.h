/* The traced network: constraints over two-valued variables. Each clause is a tensor that is 0 at one entry and 1 at
 * the others, and a variable is shared by all the clauses that mention it. The trace sums, over the values of the
 * variables that are not existential, the product of their weights wherever the existential ones can satisfy every
 * clause. */
#ifndef SOLVER_NETWORK_NETWORK_H
#define SOLVER_NETWORK_NETWORK_H

#include "common/vector.h"

/* Twice the variable, plus one if negated. */
typedef uint32_t Literal;

enum { NONE = UINT32_MAX };

static inline Literal literal_of(uint32_t variable, bool negated) { return 2 * variable + negated; }
static inline uint32_t literal_variable(Literal literal) { return literal >> 1; }
static inline bool literal_negated(Literal literal) { return literal & 1; }

typedef struct {
  Literal *at;
  uint32_t count;
} Clause;

typedef enum {
  ROLE_PROJECTED,
  ROLE_DEFINED, /* the projected variables determine it, so it may be summed over or existential at will */
  ROLE_EXISTENTIAL
} Role;

typedef struct {
  uint32_t variable_count;
  uint8_t *roles;
  /* Null, or for each variable null or two integers: the weights of its positive and its negative literal. Only
   * projected variables have weights. */
  mpz_srcptr *weights;
  Words literals; /* all clauses, end to end; no clause mentions a variable twice */
  Words ends;     /* where each clause ends */
} Network;

static inline uint32_t network_clause_count(const Network *network) { return (uint32_t)network->ends.count; }

static inline Clause network_clause(const Network *network, uint32_t number) {
  const uint32_t start = number ? network->ends.at[number - 1] : 0;
  return (Clause){network->literals.at + start, network->ends.at[number] - start};
}

/* Null stands for 1. */
static inline mpz_srcptr network_weight(const Network *network, Literal literal) {
  const mpz_srcptr pair = network->weights ? network->weights[literal_variable(literal)] : NULL;
  return pair ? pair + literal_negated(literal) : NULL;
}

/* Projected variables without weights, and no clauses. */
Network network_create(Pool *pool, uint32_t variable_count);
void network_add(Pool *pool, Network *network, const Literal *literals, size_t count);
bool network_has_existential(const Network *network);
bool network_has_negative_weight(const Network *network);
/* A proven bound: |trace| <= 2^bits. */
uint64_t network_bound_bits(const Network *network);

/* A connected part, with variables of its own. */
typedef struct {
  Network network;
  uint32_t *origin; /* each variable's number in the whole */
} NetworkComponent;

typedef VECTOR(NetworkComponent) NetworkComponents;

/* Smallest first. Variables in no clause belong to no component. No clause may be empty. The components share their
 * arrays, so no clause may be added to one. */
NetworkComponents network_split(Pool *pool, const Network *network);

#endif
