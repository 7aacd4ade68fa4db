#include "solver/simplify/automata.h"

enum { MOST_STATES = 1 << 16 };

/* The automaton's states before one variable, numbered in binary by the variables from `first_bit` on. */
typedef struct {
  Words states;
  uint32_t first_bit, bit_count;
} Layer;

static void add_clause(Automata *automata) {
  network_add(automata->pool, &automata->result, automata->clause.at, automata->clause.count);
}

/* Gives the layer its bits, and rules out the numbers above that of its last state. */
static void add_bits(Automata *automata, Layer *layer) {
  const size_t last = layer->states.count - 1;
  layer->first_bit = (uint32_t)automata->roles.count;
  for (layer->bit_count = 0; last >> layer->bit_count; layer->bit_count++)
    PUSH(automata->pool, automata->roles, ROLE_DEFINED);
  automata->clause.count = 0;
  for (uint32_t bit = layer->bit_count; bit--;) {
    PUSH(automata->pool, automata->clause, literal_of(layer->first_bit + bit, true));
    if (last >> bit & 1) continue;
    add_clause(automata);
    automata->clause.count--;
  }
}

/* Adds the clauses by which the present clause's literals, if all false, rule themselves out or set the next state. */
static void add_transition(Automata *automata, const Layer *next, const uint32_t *numbers, Bdd target) {
  if (target == BDD_FALSE) add_clause(automata);
  for (uint32_t bit = 0; target != BDD_FALSE && bit < next->bit_count; bit++) {
    PUSH(automata->pool, automata->clause, literal_of(next->first_bit + bit, !(numbers[target] >> bit & 1)));
    add_clause(automata);
    automata->clause.count--;
  }
}

/* Reads one variable, and returns the next layer. `numbers` has each state's place in the latest layer that held it. */
static Layer add_layer(Automata *automata, const Bdds *bdds, const Layer *layer, uint32_t level, uint32_t variable,
                       uint32_t *numbers) {
  Layer next = {0};
  EACH (state, layer->states)
    for (uint32_t value = 0; value < 2; value++) {
      const Bdd target = bdd_successor(bdds, *state, level, value);
      if (target == BDD_FALSE || (numbers[target] < next.states.count && next.states.at[numbers[target]] == target))
        continue;
      numbers[target] = (uint32_t)next.states.count;
      PUSH(bdds->pool, next.states, target);
    }
  add_bits(automata, &next);
  for (uint32_t number = 0; number < layer->states.count; number++) {
    const Bdd state = layer->states.at[number];
    const bool reads = bdds->nodes.at[state].level == level;
    for (uint32_t value = 0; value <= reads; value++) {
      automata->clause.count = 0;
      for (uint32_t bit = 0; bit < layer->bit_count; bit++)
        PUSH(automata->pool, automata->clause, literal_of(layer->first_bit + bit, number >> bit & 1));
      if (reads) PUSH(automata->pool, automata->clause, literal_of(variable, value));
      add_transition(automata, &next, numbers, bdd_successor(bdds, state, level, value));
    }
  }
  return next;
}

bool automata_add(Automata *automata, const Diagram *diagram) {
  const Bdds *bdds = &diagram->bdds;
  if (diagram->function == BDD_FALSE) {
    network_add(automata->pool, &automata->result, NULL, 0);
    return true;
  }
  uint32_t *numbers = NEW(bdds->pool, uint32_t, bdds->nodes.count);
  Layer layer = {0};
  PUSH(bdds->pool, layer.states, diagram->function);
  while (automata->states <= MOST_STATES) {
    uint32_t level = 0;
    EACH (state, layer.states) level = MAX(level, bdds->nodes.at[*state].level);
    if (!level) return true;
    layer = add_layer(automata, bdds, &layer, level, diagram->variables[level - 1], numbers);
    automata->states += layer.states.count;
  }
  return false;
}

Automata automata_create(Pool *pool, const Network *given) {
  Automata automata = {.pool = pool, .given = given};
  for (uint32_t variable = 0; variable < given->variable_count; variable++)
    PUSH(pool, automata.roles, given->roles[variable]);
  return automata;
}

Network automata_finish(Automata *automata, Set clauses) {
  const Network *given = automata->given;
  Network *result = &automata->result;
  ensure(!given->tables.count);
  for (uint32_t c = 0; c < clauses.count; c++) {
    const Clause clause = network_clause(given, clauses.at[c]);
    network_add(automata->pool, result, clause.at, clause.count);
  }
  result->variable_count = (uint32_t)automata->roles.count;
  result->roles = automata->roles.at;
  if (given->weights)
    result->weights = memcpy(NEW(automata->pool, const Value *, result->variable_count), given->weights,
                             given->variable_count * sizeof(Value *));
  return *result;
}
