/* Seeded small networks with structure in them, and what brute force says of them. An assignment is a number whose bit
 * i is the value of variable i. */
#ifndef TESTS_SUPPORT_NETWORKS_H
#define TESTS_SUPPORT_NETWORKS_H

#include "common/random.h"
#include "solver/network/network.h"

/* Adds the clauses which say that the variables sum to an odd or an even number. */
void networks_add_parity(Pool *pool, Network *network, const uint32_t *variables, uint32_t count, bool odd);
/* Clauses, gates and XORs over 4 to 32 projected variables, in a mix that the generator picks. */
Network networks_random(Pool *pool, Random *random, uint32_t variable_count);
/* Clauses of three literals. */
Network networks_uniform(Pool *pool, Random *random, uint32_t variable_count, uint32_t clause_count);

/* The clauses of two literals or more. */
Network networks_without_units(Pool *pool, const Network *given);

/* Whether values, 0 or 1 by variable, satisfy every clause. */
bool networks_accept(const Network *network, const uint8_t *values);
/* All models, ascending. */
Words networks_models(Pool *pool, const Network *network);

#endif
