/* Builds the factors. Short clauses come first, longest first, so that each can join a factor that has all its
 * indices. */
#include "solver/network/factors.h"

#include "common/sort.h"

#include <assert.h>
#include <string.h>

/* The literals of a long clause that each tensor of its chain takes. Two keep the tensors at rank 4. */
enum { LINK_LITERALS = 2 };

typedef struct {
  Pool *pool, *scratch;
  Factors factors;
  /* For each index, a list of the factors that have it: a link is FACTOR_RANK * factor + position. */
  uint32_t *first_link, *degrees;
  Words next_link;
} Builder;

/* A tensor of ones over these literals' indices. */
static Factor factor_over(const Literal *literals, uint32_t count) {
  assert(count <= FACTOR_RANK);
  Factor factor = {.rank = count, .table = count == FACTOR_RANK ? UINT64_MAX : (UINT64_C(1) << (1U << count)) - 1};
  for (uint32_t i = 0; i < count; i++) factor.indices[i] = literal_variable(literals[i]);
  words_sort(factor.indices, count);
  return factor;
}

/* Sets `entries` to those in which one of the literals holds. Returns false if the factor lacks one of their
 * variables. */
static bool where_any_holds(const Factor *factor, const Literal *literals, uint32_t count, uint64_t *entries) {
  *entries = 0;
  for (uint32_t i = 0; i < count; i++) {
    uint32_t position = 0;
    while (position < factor->rank && factor->indices[position] != literal_variable(literals[i])) position++;
    if (position == factor->rank) return false;
    *entries |= literal_negated(literals[i]) ? ~table_column(position) : table_column(position);
  }
  return true;
}

static bool join_earlier_factor(Builder *builder, Clause clause) {
  enum { MOST_TRIES = 64 }; /* factors looked at, so that a busy index does not make this quadratic */
  uint32_t rarest = literal_variable(clause.at[0]);
  for (uint32_t i = 1; i < clause.count; i++)
    if (builder->degrees[literal_variable(clause.at[i])] < builder->degrees[rarest])
      rarest = literal_variable(clause.at[i]);
  uint32_t link = builder->first_link[rarest];
  for (uint32_t tries = 0; link != NONE && tries < MOST_TRIES; link = builder->next_link.at[link], tries++) {
    Factor *factor = &builder->factors.list.at[link / FACTOR_RANK];
    uint64_t allowed = 0;
    if (!where_any_holds(factor, clause.at, clause.count, &allowed)) continue;
    factor->table &= allowed;
    return true;
  }
  return false;
}

static void add_short_clause(Builder *builder, Clause clause) {
  if (clause.count && join_earlier_factor(builder, clause)) return;
  Factor factor = factor_over(clause.at, clause.count);
  uint64_t allowed = 0;
  where_any_holds(&factor, clause.at, clause.count, &allowed);
  factor.table &= allowed;
  PUSH(builder->pool, builder->factors.list, factor);
  for (uint32_t i = 0; i < FACTOR_RANK; i++) {
    PUSH(builder->scratch, builder->next_link, i < factor.rank ? builder->first_link[factor.indices[i]] : NONE);
    if (i >= factor.rank) continue;
    builder->first_link[factor.indices[i]] = (uint32_t)builder->next_link.count - 1;
    builder->degrees[factor.indices[i]]++;
  }
}

/* Splits a long clause into a chain of tensors. Each new index is 1 if any of the literals before it holds. */
static void add_chain(Builder *builder, Clause clause) {
  Literal link[LINK_LITERALS + 2], carry = clause.at[0];
  for (uint32_t done = 1; done < clause.count;) {
    uint32_t count = 0;
    link[count++] = carry;
    while (count <= LINK_LITERALS && done < clause.count) link[count++] = clause.at[done++];
    const bool is_last = done == clause.count;
    if (!is_last) carry = link[count] = literal_of(builder->factors.index_count++, false);
    Factor factor = factor_over(link, count + !is_last);
    uint64_t holds = 0, carried = UINT64_MAX;
    where_any_holds(&factor, link, count, &holds);
    if (!is_last) where_any_holds(&factor, &carry, 1, &carried);
    factor.table &= ~(holds ^ carried);
    PUSH(builder->pool, builder->factors.list, factor);
  }
}

Factors factors_in_order(Pool *pool, const Network *network, const uint32_t *order) {
  const uint32_t indices = network->variable_count;
  Pool *scratch = pool_open(pool);
  Builder builder = {pool,
                     scratch,
                     {.index_count = indices},
                     NEW_RAW(scratch, uint32_t, indices),
                     .degrees = NEW(scratch, uint32_t, indices)};
  memset(builder.first_link, 0xff, indices * sizeof *builder.first_link);
  for (uint32_t length = FACTOR_RANK + 1; length--;) {
    pool_poll(pool);
    for (uint32_t c = 0; c < network_clause_count(network); c++)
      if (network_clause(network, c).count == length) add_short_clause(&builder, network_clause(network, c));
  }
  uint32_t *ranks = order ? NEW_RAW(scratch, uint32_t, indices) : NULL;
  for (uint32_t i = 0; order && i < indices; i++) ranks[order[i]] = i;
  Words sorted = {0};
  for (uint32_t c = 0; c < network_clause_count(network); c++) {
    const Clause clause = network_clause(network, c);
    if (clause.count <= FACTOR_RANK) continue;
    sorted.count = 0;
    for (uint32_t i = 0; i < clause.count; i++) {
      builder.degrees[literal_variable(clause.at[i])]++;
      PUSH(scratch, sorted, order ? literal_renumber(ranks, clause.at[i]) : clause.at[i]);
    }
    words_sort(sorted.at, clause.count);
    if (order)
      EACH (literal, sorted) *literal = literal_renumber(order, *literal);
    add_chain(&builder, (Clause){sorted.at, clause.count});
  }
  for (uint32_t i = 0; i < indices; i++) {
    const Value *weights = network_weight(network, literal_of(i, false));
    if (weights || !builder.degrees[i]) PUSH(pool, builder.factors.list, (Factor){1, {i}, 3, .weights = weights});
  }
  EACH (table, network->tables) PUSH(pool, builder.factors.list, (Factor){table->rank, .whole = table});
  pool_close(scratch);
  return builder.factors;
}

Factors factors_of(Pool *pool, const Network *network) { return factors_in_order(pool, network, NULL); }

Network factors_to_network(Pool *pool, const Factors *factors, const Network *variables) {
  Network network = network_create(pool, factors->index_count);
  network.weights = NEW(pool, const Value *, factors->index_count);
  for (uint32_t i = 0; i < variables->variable_count; i++)
    network.weights[i] = network_weight(variables, literal_of(i, false));
  EACH (factor, factors->list) {
    if (factor->whole) PUSH(pool, network.tables, *factor->whole);
    for (uint32_t entry = 0; !factor->whole && entry < 1U << factor->rank; entry++) {
      Literal clause[FACTOR_RANK];
      for (uint32_t i = 0; i < factor->rank; i++) clause[i] = literal_of(factor->indices[i], entry >> i & 1);
      if (!(factor->table >> entry & 1)) network_add(pool, &network, clause, factor->rank);
    }
  }
  return network_without_tables(pool, &network, NULL);
}
