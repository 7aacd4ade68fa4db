/* Exact draws without replacement. The models lie side by side on the integers from 0 up to the count, each on as many
 * as it weighs. A draw picks an integer that no earlier model has taken, and finds its model by a series of choices. */
#ifndef SOLVER_CIRCUIT_URN_H
#define SOLVER_CIRCUIT_URN_H

#include "common/pool.h"
#include "common/random.h"

typedef struct Urn Urn;

Urn *urn_create(Pool *pool, mpz_srcptr count);

/* Starts a draw, in which all models are still possible. Returns false if all are taken. */
bool urn_pick(Urn *urn, Random *random);
/* The weight of the models that are still possible. */
mpz_srcptr urn_possible(const Urn *urn);
/* Splits them into those that weigh `first` and the rest, and returns whether the draw is among the first. Equal
 * answers so far must lead to the same split in every draw. */
bool urn_choose(Urn *urn, mpz_srcptr first);
/* Likewise into `parts` of equal weight. Returns the number of the draw's part. */
uint64_t urn_choose_equal(Urn *urn, mpz_srcptr parts);
/* Takes away the one model that is still possible. */
void urn_take(Urn *urn);

#endif
