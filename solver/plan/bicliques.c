/* Grows each biclique greedily from the literal that is in most binary clauses. The two sets are its "sides". */
#include "solver/plan/bicliques.h"

#include "solver/plan/order.h"

#include <string.h>

enum {
  LEAST_GAIN = 6,  /* the clauses that a biclique must save */
  NARROW = 20,     /* a network of at most this width is cheap to contract as it is */
  STEPS = 20000000 /* the budget, in list members read, for the search and for each elimination order */
};

typedef struct {
  Pool *pool;
  Network network; /* the clauses that are not binary; has room for twice the given variables */
  uint8_t *guess;
  Words *partners;  /* by literal: those that it shares a binary clause with */
  uint32_t *counts; /* by literal; 0 between uses */
  Words sides[2], counted;
  Keys queue;
  uint64_t steps;
  uint32_t saved;
} Finder;

/* The clauses saved by replacing a biclique with sides of these sizes. */
static int64_t gain(size_t first, size_t second) { return (int64_t)(first * second) - (int64_t)(first + second + 1); }

static void link_literals(Finder *finder, Literal a, Literal b) {
  PUSH(finder->pool, finder->partners[a], b);
  PUSH(finder->pool, finder->partners[b], a);
}

/* Keeps, or drops, the members of the list that are in `set`. */
static void filter(Finder *finder, Words *list, Words set, bool keeps) {
  size_t kept = 0;
  EACH (literal, set) finder->counts[*literal] = 1;
  EACH (literal, *list)
    if (finder->counts[*literal] == keeps) list->at[kept++] = *literal;
  EACH (literal, set) finder->counts[*literal] = 0;
  finder->steps += list->count + set.count;
  list->count = kept;
}

/* Adds to the first side the literal that keeps most of the second, if that saves more clauses. */
static bool widen(Finder *finder) {
  Words *sides = finder->sides;
  uint32_t *counts = finder->counts, best = 0, most = 0;
  finder->counted.count = 0;
  EACH (member, sides[1]) {
    EACH (literal, finder->partners[*member])
      if (!counts[*literal]++) PUSH(finder->pool, finder->counted, *literal);
    finder->steps += finder->partners[*member].count;
  }
  EACH (member, sides[0]) counts[*member] = 0;
  EACH (literal, finder->counted) {
    if (counts[*literal] > most) best = *literal;
    most = MAX(most, counts[*literal]);
    counts[*literal] = 0;
  }
  if (most < 2 || gain(sides[0].count + 1, most) <= gain(sides[0].count, sides[1].count)) return false;
  PUSH(finder->pool, sides[0], best);
  filter(finder, &sides[1], finder->partners[best], true);
  return true;
}

static void enqueue(Finder *finder, Literal literal) {
  const uint32_t degree = (uint32_t)finder->partners[literal].count;
  if (degree > 2) keys_heap_push(finder->pool, &finder->queue, key_of(NONE - degree, literal));
}

/* Replaces the biclique by a new variable, the AND of the smaller side. Where that is false, the whole other side
 * holds. */
static void replace(Finder *finder) {
  Network *network = &finder->network;
  const Words *sides = finder->sides;
  const size_t smaller = sides[1].count < sides[0].count;
  const uint32_t variable = network->variable_count++;
  Words *definition = &finder->counted;
  definition->count = 0;
  network->roles[variable] = ROLE_DEFINED;
  finder->guess[variable] = 1;
  finder->saved += (uint32_t)gain(sides[0].count, sides[1].count);
  for (size_t side = 0; side < 2; side++) {
    EACH (literal, sides[side]) {
      filter(finder, &finder->partners[*literal], sides[!side], false);
      link_literals(finder, *literal, literal_of(variable, side == smaller));
      enqueue(finder, *literal);
    }
    enqueue(finder, literal_of(variable, side == smaller));
  }
  EACH (literal, sides[smaller]) {
    PUSH(finder->pool, *definition, *literal ^ 1);
    if (network->roles[literal_variable(*literal)] == ROLE_EXISTENTIAL) network->roles[variable] = ROLE_EXISTENTIAL;
    if (finder->guess[literal_variable(*literal)] == literal_negated(*literal)) finder->guess[variable] = 0;
  }
  PUSH(finder->pool, *definition, literal_of(variable, false));
  network_add(finder->pool, network, definition->at, definition->count);
}

/* A side with a literal and its opposite would define nothing. */
static bool has_opposites(Finder *finder, Words side) {
  bool found = false;
  EACH (literal, side) finder->counts[*literal] = 1;
  EACH (literal, side) found |= finder->counts[*literal ^ 1];
  EACH (literal, side) finder->counts[*literal] = 0;
  return found;
}

static void replace_all(Finder *finder, uint32_t most_variables) {
  Words *sides = finder->sides;
  while (finder->queue.count && finder->steps < STEPS && finder->network.variable_count < most_variables) {
    const uint64_t key = keys_heap_pop(&finder->queue);
    const Words partners = finder->partners[(Literal)key];
    if (NONE - partners.count != key >> 32) continue;
    pool_poll(finder->pool);
    sides[0].count = sides[1].count = 0;
    PUSH(finder->pool, sides[0], (Literal)key);
    words_append(finder->pool, &sides[1], partners.at, partners.count);
    while (finder->steps < STEPS && widen(finder)) continue;
    if (gain(sides[0].count, sides[1].count) >= LEAST_GAIN && !has_opposites(finder, sides[0]) &&
        !has_opposites(finder, sides[1]))
      replace(finder);
  }
}

static void load(Finder *finder, const Network *network) {
  Keys pairs = {0};
  for (uint32_t c = 0; c < network_clause_count(network); c++) {
    const Clause clause = network_clause(network, c);
    if (clause.count == 2)
      PUSH(finder->pool, pairs, key_of(MIN(clause.at[0], clause.at[1]), MAX(clause.at[0], clause.at[1])));
    else
      network_add(finder->pool, &finder->network, clause.at, clause.count);
  }
  keys_sort(pairs.at, pairs.count);
  for (size_t p = 0; p < pairs.count; p++)
    if (!p || pairs.at[p] != pairs.at[p - 1]) link_literals(finder, (Literal)(pairs.at[p] >> 32), (Literal)pairs.at[p]);
  for (Literal literal = 0; literal < 2 * network->variable_count; literal++) enqueue(finder, literal);
}

/* Old checkpoints need the choice that this width decides to stay as it is. */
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
  Finder finder = {.pool = scratch,
                   .network = network_create(scratch, 2 * count),
                   .guess = memcpy(NEW(scratch, uint8_t, 2 * (size_t)count), *guess, count),
                   .partners = NEW(scratch, Words, 4 * (size_t)count),
                   .counts = NEW(scratch, uint32_t, 4 * (size_t)count)};
  Network *compressed = &finder.network;
  memcpy(compressed->roles, network->roles, compressed->variable_count = count);
  load(&finder, network);
  replace_all(&finder, 2 * count);
  for (Literal literal = 0; literal < 2 * compressed->variable_count; literal++)
    EACH (partner, finder.partners[literal])
      if (literal < *partner) network_add(scratch, compressed, (Literal[]){literal, *partner}, 2);
  const uint32_t before = finder.saved > binaries / 8 ? width_of(scratch, network) : 0;
  if (before > NARROW && width_of(scratch, compressed) < 0.8 * before) {
    if (network->weights)
      compressed->weights =
          memcpy(NEW(scratch, const Value *, 2 * (size_t)count), network->weights, count * sizeof(const Value *));
    *network = network_copy(pool, compressed);
    *guess = COPY(pool, uint8_t, finder.guess, network->variable_count);
  }
  pool_close(scratch);
}
