#include "solver/engine/forward/conflicts.h"

enum { LITERAL_TICKS = 20 };

/* Adds to a literal's row the rows of the literals that it makes true. The rows of lower literals are closed already,
 * so what they add needs no visit. Returns the number of rows that it has read. */
static uint64_t close_row(const Conflicts *conflicts, Literal literal, uint64_t *visited) {
  uint64_t *row = conflicts_row(conflicts, literal), reads = 0;
  memset(visited, 0, conflicts->words * sizeof *visited);
  for (uint32_t word = 0; word < conflicts->words;) {
    const uint64_t waiting = row[word] & ~visited[word];
    if (!waiting) {
      word++;
      continue;
    }
    const Literal implied = lowest_bit(word, waiting) ^ 1;
    const uint64_t *other = conflicts_row(conflicts, implied);
    bit_set(visited, implied ^ 1);
    for (uint32_t i = 0; i < conflicts->words; i++) {
      row[i] |= other[i];
      if (implied < literal) visited[i] |= other[i];
    }
    word = 0;
    reads++;
  }
  return reads;
}

static void add_clause(Pool *pool, Conflicts *conflicts, Clause clause) {
  if (clause.count == 2) {
    for (uint32_t side = 0; side < 2; side++)
      bit_set(conflicts_row(conflicts, clause.at[side] ^ 1), clause.at[!side] ^ 1);
    return;
  }
  Words *members = &conflicts->clauses.members;
  words_append(pool, members, clause.at, clause.count);
  words_sort(members->at + members->count - clause.count, clause.count);
  PUSH(pool, conflicts->clauses.ends, (uint32_t)members->count);
  for (uint32_t i = 0; i < clause.count; i++) bit_set(conflicts->held, clause.at[i]);
}

Conflicts conflicts_create(Pool *pool, const Network *network, double *ticks) {
  const uint32_t literals = 2 * network->variable_count, words = (literals / (64 * BLOCK_WORDS) + 1) * BLOCK_WORDS;
  Conflicts conflicts = {network,
                         words,
                         NEW(pool, uint64_t, (size_t)literals * words),
                         .clauses = {.index_count = literals},
                         .held = NEW(pool, uint64_t, words),
                         .weighted = NEW(pool, uint64_t, words),
                         .totals = network_weight_sums(pool, network)};
  for (uint32_t number = 0; number < network_clause_count(network); number++)
    add_clause(pool, &conflicts, network_clause(network, number));
  conflicts.holders = sets_transpose(pool, &conflicts.clauses);
  uint64_t *visited = NEW_RAW(pool, uint64_t, words);
  for (Literal literal = 0; literal < literals; literal++) {
    pool_poll(pool);
    bit_set(conflicts_row(&conflicts, literal), literal ^ 1);
    *ticks += (double)(close_row(&conflicts, literal, visited) * words);
    if (network_weight(network, literal)) bit_set(conflicts.weighted, literal);
  }
  pool_free(visited);
  *ticks += LITERAL_TICKS * (double)network->literals.count;
  return conflicts;
}
