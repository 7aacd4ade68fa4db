/* Random contractions, for the tests of dense contraction. */
#ifndef TESTS_SUPPORT_CONTRACTIONS_H
#define TESTS_SUPPORT_CONTRACTIONS_H

#include "solver/contract/contract.h"
#include "tests/support/formulas.h"

Network contractions_network(Pool *pool, Random *random, uint32_t size, WeightKind kind);
/* Along a random tree, in at least so many slices. */
Contraction contractions_random(Pool *pool, Random *random, const Network *network, uint32_t slices);
/* Asserts that three portions add up to `trace`. */
void contractions_check_portions(Pool *pool, const Contraction *contraction, const Settings *settings,
                                 mpz_srcptr trace);

#endif
