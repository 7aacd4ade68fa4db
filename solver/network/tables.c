/* Lowers a network's tables to clauses and weighted variables. */
#include "solver/network/network.h"

typedef struct {
  Pool *pool;
  Network *network;
  VECTOR(const Value *) weights; /* by variable */
} Sink;

static uint32_t add_variable(void *context) {
  Sink *sink = context;
  if (sink->weights.count >= 1U << 30) fail(STATUS_MEMORY, "the network has more than 2^30 variables");
  PUSH(sink->pool, sink->weights, NULL);
  return (uint32_t)sink->weights.count - 1;
}

static void add_clause(void *context, const Literal *literals, size_t count) {
  const Sink *sink = context;
  network_add(sink->pool, sink->network, literals, count);
}

static void add_weight(void *context, uint32_t variable, mpq_srcptr if_false, mpq_srcptr if_true) {
  const Sink *sink = context;
  Value *pair = values_create(sink->pool, 2);
  mpz_set(pair[0].digits, mpq_numref(if_true));
  value_set_small(pair + 1, 1);
  if (if_false) mpz_set(pair[1].digits, mpq_numref(if_false));
  sink->weights.at[variable] = pair;
}

Network network_without_tables(Pool *pool, const Network *network, bool *const *is_spare) {
  if (!network->tables.count) return *network;
  Network lowered = {0};
  Sink sink = {pool, .network = &lowered};
  words_append(pool, &lowered.literals, network->literals.at, network->literals.count);
  words_append(pool, &lowered.ends, network->ends.at, network->ends.count);
  for (uint32_t i = 0; i < network->variable_count; i++)
    PUSH(pool, sink.weights, network_weight(network, literal_of(i, false)));
  for (size_t t = 0; t < network->tables.count; t++)
    table_lower(pool, &network->tables.at[t], is_spare ? is_spare[t] : NULL,
                (TableSink){&sink, add_variable, add_clause, add_weight});
  lowered.variable_count = (uint32_t)sink.weights.count;
  lowered.roles = NEW(pool, uint8_t, lowered.variable_count);
  memcpy(lowered.roles, network->roles, network->variable_count);
  EACH (weight, sink.weights)
    if (*weight) lowered.weights = sink.weights.at;
  return lowered;
}
