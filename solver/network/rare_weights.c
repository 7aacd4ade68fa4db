/* A literal that implies n others is taken to hold in one of 2^n models. */
#include "solver/network/network.h"

/* For each literal, how many literals it implies by binary clauses. With `worth`, each of those counts as that many,
 * and as 1 at least. */
static uint32_t *count_implied(Pool *pool, const Network *network, const uint32_t *worth) {
  enum { CERTAINLY_RARE = 64 };
  uint32_t *implied = NEW(pool, uint32_t, 2 * (size_t)network->variable_count);
  for (uint32_t c = 0; c < network_clause_count(network); c++) {
    const Clause clause = network_clause(network, c);
    for (uint32_t side = 0; clause.count == 2 && side < 2; side++) {
      uint32_t *count = &implied[clause.at[side] ^ 1];
      *count = MIN(*count + (worth ? MAX(worth[clause.at[!side]], 1) : 1), (uint32_t)CERTAINLY_RARE);
    }
  }
  return implied;
}

double rare_weights_excess_bits(Pool *pool, const Network *network) {
  if (!network->weights) return 0;
  Pool *scratch = pool_open(pool);
  uint32_t *direct = count_implied(scratch, network, NULL);
  /* An implied literal counts as several only if it looks like an AND gate: it implies as many literals as its widest
   * clause has besides it. The operands of gates imply much too, without being rare. */
  uint32_t *widest = NEW(scratch, uint32_t, 2 * (size_t)network->variable_count);
  for (uint32_t c = 0; c < network_clause_count(network); c++) {
    const Clause clause = network_clause(network, c);
    for (uint32_t i = 0; i < clause.count; i++) widest[clause.at[i]] = MAX(widest[clause.at[i]], clause.count - 1);
  }
  for (Literal literal = 0; literal < 2 * network->variable_count; literal++)
    if (direct[literal] != widest[literal]) direct[literal] = 0;
  const uint32_t *implied = count_implied(scratch, network, direct);
  /* A rare variable adds neither its weight nor the half bit or so that a variable adds by having two values. */
  double bits = 0;
  for (Literal literal = 0; literal < 2 * network->variable_count; literal++) {
    const Value *own = network_weight(network, literal), *other = network_weight(network, literal ^ 1);
    if (own && value_bound_bits(other) == 1 && value_bound_bits(own) > 1)
      bits += ((double)value_bound_bits(own) + 0.5) * (1 - ldexp(1, -(int)implied[literal]));
  }
  pool_close(scratch);
  return bits;
}
