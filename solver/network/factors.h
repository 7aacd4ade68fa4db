/* A network as small dense tensors (factors), ready for contraction. Each variable becomes an index. Clauses on the
 * same few variables share a factor, and a long clause is a chain of factors joined by new indices. The trace is
 * unchanged. */
#ifndef SOLVER_NETWORK_FACTORS_H
#define SOLVER_NETWORK_FACTORS_H

#include "solver/network/network.h"

enum { FACTOR_RANK = 6 }; /* the most indices of a factor of clauses, so that its table fits in 64 bits */

typedef struct {
  uint32_t rank;
  uint32_t indices[FACTOR_RANK]; /* ascending */
  uint64_t table;                /* bit e is entry e, in which indices[i] has the value of bit i of e */
  const Value *weights;          /* if not null, the rank is 1, entry 1 is weights[0] and entry 0 is weights[1] */
  const WeightTable *whole;      /* if not null, the factor is this table of the network, and only its rank is set */
} Factor;

static inline const uint32_t *factor_indices(const Factor *factor) {
  return factor->whole ? factor->whole->at : factor->indices;
}

static inline bool factor_is_complex(const Factor *factor) {
  return factor->weights && (value_is_complex(factor->weights) || value_is_complex(factor->weights + 1));
}

/* The entries of a table in which the index at this position is 1. */
static inline uint64_t table_column(uint32_t position) {
  static const uint64_t COLUMNS[FACTOR_RANK] = {0xaaaaaaaaaaaaaaaaU, 0xccccccccccccccccU, 0xf0f0f0f0f0f0f0f0U,
                                                0xff00ff00ff00ff00U, 0xffff0000ffff0000U, 0xffffffff00000000U};
  return COLUMNS[position];
}

typedef struct {
  uint32_t index_count; /* the network's variables, then the new indices; each is in some factor that is not whole */
  VECTOR(Factor) list;
} Factors;

/* Existential variables are summed over like the others. */
Factors factors_of(Pool *pool, const Network *network);
/* The same, with each chain taking its literals in this order of the indices. */
Factors factors_in_order(Pool *pool, const Network *network, const uint32_t *order);

/* The reverse, as clauses alone. Every index is a projected variable, and the first have the weights of `variables`. */
Network factors_to_network(Pool *pool, const Factors *factors, const Network *variables);

#endif
