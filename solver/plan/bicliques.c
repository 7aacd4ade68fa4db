#include "solver/plan/bicliques.h"

#include "solver/plan/order.h"

#include <string.h>

/* A biclique must save this many clauses. A network that is no wider than NARROW is contracted as it is. */
enum { LEAST_GAIN = 6, NARROW = 20, STEPS = 20000000 };

typedef struct {
  Pool *pool;
  Network network; /* the long clauses; it has room for twice the given variables */
  uint8_t *guess;
  Words *partners;  /* by literal */
  uint32_t *counts; /* by literal; 0 between uses */
  Words sides[2], counted;
  Keys queue;
  uint64_t steps;
  uint32_t saved;
} Compressor;

static int64_t gain(size_t first, size_t second) { return (int64_t)(first * second) - (int64_t)(first + second + 1); }

static void link_literals(Compressor *compressor, Literal a, Literal b) {
  PUSH(compressor->pool, compressor->partners[a], b);
  PUSH(compressor->pool, compressor->partners[b], a);
}

/* Keeps, or drops, the members of the list that are in `set`. */
static void filter(Compressor *compressor, Words *list, Words set, bool keeps) {
  size_t kept = 0;
  EACH (literal, set) compressor->counts[*literal] = 1;
  EACH (literal, *list)
    if (compressor->counts[*literal] == keeps) list->at[kept++] = *literal;
  EACH (literal, set) compressor->counts[*literal] = 0;
  compressor->steps += list->count + set.count;
  list->count = kept;
}

/* Adds to the first side the literal that keeps most of the second, if that saves more clauses. */
static bool widen(Compressor *compressor) {
  Words *sides = compressor->sides;
  uint32_t *counts = compressor->counts, best = 0, most = 0;
  compressor->counted.count = 0;
  EACH (member, sides[1]) {
    EACH (literal, compressor->partners[*member])
      if (!counts[*literal]++) PUSH(compressor->pool, compressor->counted, *literal);
    compressor->steps += compressor->partners[*member].count;
  }
  EACH (member, sides[0]) counts[*member] = 0;
  EACH (literal, compressor->counted) {
    if (counts[*literal] > most) best = *literal;
    most = MAX(most, counts[*literal]);
    counts[*literal] = 0;
  }
  if (most < 2 || gain(sides[0].count + 1, most) <= gain(sides[0].count, sides[1].count)) return false;
  PUSH(compressor->pool, sides[0], best);
  filter(compressor, &sides[1], compressor->partners[best], true);
  return true;
}

static void enqueue(Compressor *compressor, Literal literal) {
  const uint32_t degree = (uint32_t)compressor->partners[literal].count;
  if (degree > 2) keys_heap_push(compressor->pool, &compressor->queue, key_of(NONE - degree, literal));
}

/* The new variable is the AND of the smaller side. Where that fails, the whole other side holds. */
static void replace(Compressor *compressor) {
  Network *network = &compressor->network;
  const Words *sides = compressor->sides;
  const size_t smaller = sides[1].count < sides[0].count;
  const uint32_t variable = network->variable_count++;
  Words *definition = &compressor->counted;
  definition->count = 0;
  network->roles[variable] = ROLE_DEFINED;
  compressor->guess[variable] = 1;
  compressor->saved += (uint32_t)gain(sides[0].count, sides[1].count);
  for (size_t side = 0; side < 2; side++) {
    EACH (literal, sides[side]) {
      filter(compressor, &compressor->partners[*literal], sides[!side], false);
      link_literals(compressor, *literal, literal_of(variable, side == smaller));
      enqueue(compressor, *literal);
    }
    enqueue(compressor, literal_of(variable, side == smaller));
  }
  EACH (literal, sides[smaller]) {
    PUSH(compressor->pool, *definition, *literal ^ 1);
    if (network->roles[literal_variable(*literal)] == ROLE_EXISTENTIAL) network->roles[variable] = ROLE_EXISTENTIAL;
    if (compressor->guess[literal_variable(*literal)] == literal_negated(*literal)) compressor->guess[variable] = 0;
  }
  PUSH(compressor->pool, *definition, literal_of(variable, false));
  network_add(compressor->pool, network, definition->at, definition->count);
}

/* A side with a literal and its opposite would define nothing. */
static bool has_opposites(Compressor *compressor, Words side) {
  bool found = false;
  EACH (literal, side) compressor->counts[*literal] = 1;
  EACH (literal, side) found |= compressor->counts[*literal ^ 1];
  EACH (literal, side) compressor->counts[*literal] = 0;
  return found;
}

static void compress(Compressor *compressor, uint32_t most_variables) {
  Words *sides = compressor->sides;
  while (compressor->queue.count && compressor->steps < STEPS && compressor->network.variable_count < most_variables) {
    const uint64_t key = keys_heap_pop(&compressor->queue);
    const Words partners = compressor->partners[(Literal)key];
    if (NONE - partners.count != key >> 32) continue;
    pool_poll(compressor->pool);
    sides[0].count = sides[1].count = 0;
    PUSH(compressor->pool, sides[0], (Literal)key);
    EACH (literal, partners) PUSH(compressor->pool, sides[1], *literal);
    while (compressor->steps < STEPS && widen(compressor)) continue;
    if (gain(sides[0].count, sides[1].count) >= LEAST_GAIN && !has_opposites(compressor, sides[0]) &&
        !has_opposites(compressor, sides[1]))
      replace(compressor);
  }
}

static void load(Compressor *compressor, const Network *network) {
  Keys pairs = {0};
  for (uint32_t c = 0; c < network_clause_count(network); c++) {
    const Clause clause = network_clause(network, c);
    if (clause.count == 2)
      PUSH(compressor->pool, pairs, key_of(MIN(clause.at[0], clause.at[1]), MAX(clause.at[0], clause.at[1])));
    else
      network_add(compressor->pool, &compressor->network, clause.at, clause.count);
  }
  keys_sort(pairs.at, pairs.count);
  for (size_t p = 0; p < pairs.count; p++)
    if (!p || pairs.at[p] != pairs.at[p - 1])
      link_literals(compressor, (Literal)(pairs.at[p] >> 32), (Literal)pairs.at[p]);
  for (Literal literal = 0; literal < 2 * network->variable_count; literal++) enqueue(compressor, literal);
}

static uint32_t width_of(Pool *pool, const Network *network) {
  Pool *scratch = pool_open(pool);
  const Sets sets = sets_of_clauses(scratch, network);
  const uint32_t width = order_measure(scratch, &sets, order_find(scratch, &sets, ORDER_FILL, 0, STEPS), STEPS).width;
  pool_close(scratch);
  return width;
}

void bicliques_compress(Pool *pool, Network *network, uint8_t **guess) {
  const uint32_t count = network->variable_count;
  size_t binaries = 0;
  for (uint32_t c = 0; c < network_clause_count(network); c++) binaries += network_clause(network, c).count == 2;
  if (binaries < 2 * (size_t)count || binaries > STEPS / 20 || count <= NARROW) return;
  Pool *scratch = pool_open(pool);
  Compressor compressor = {.pool = scratch,
                           .network = network_create(scratch, 2 * count),
                           .guess = memcpy(NEW(scratch, uint8_t, 2 * (size_t)count), *guess, count),
                           .partners = NEW(scratch, Words, 4 * (size_t)count),
                           .counts = NEW(scratch, uint32_t, 4 * (size_t)count)};
  Network *compressed = &compressor.network;
  memcpy(compressed->roles, network->roles, compressed->variable_count = count);
  load(&compressor, network);
  compress(&compressor, 2 * count);
  for (Literal literal = 0; literal < 2 * compressed->variable_count; literal++)
    EACH (partner, compressor.partners[literal])
      if (literal < *partner) network_add(scratch, compressed, (Literal[]){literal, *partner}, 2);
  const uint32_t before = compressor.saved > binaries / 8 ? width_of(scratch, network) : 0;
  if (before > NARROW && width_of(scratch, compressed) < 0.8 * before) {
    const mpz_srcptr *weights = network->weights;
    *network = network_create(pool, compressed->variable_count);
    memcpy(network->roles, compressed->roles, compressed->variable_count);
    if (weights)
      network->weights = memcpy(NEW(pool, mpz_srcptr, network->variable_count), weights, count * sizeof(mpz_srcptr));
    for (uint32_t c = 0; c < network_clause_count(compressed); c++)
      network_add(pool, network, network_clause(compressed, c).at, network_clause(compressed, c).count);
    *guess = COPY(pool, uint8_t, compressor.guess, network->variable_count);
  }
  pool_close(scratch);
}
