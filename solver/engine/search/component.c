#include "solver/engine/search/component.h"

#include "common/varint.h"
#include "solver/algebra/simd.h"

#include <assert.h>

Splitter splitter_create(Pool *pool, const Occurrences *lists, const Parameters *parameters) {
  const size_t count = lists->network.variable_count;
  const size_t variable_words = bit_words(count), clause_words = bit_words(lists->long_count);
  Splitter splitter = {.pool = pool,
                       .lists = lists,
                       .parameters = parameters,
                       .has_popcount = simd_best() >= SIMD_AVX2,
                       .open = NEW(pool, uint64_t, variable_words),
                       .main = NEW(pool, uint64_t, variable_words),
                       .pulls = NEW(pool, float, 2 * count),
                       .blames = NEW(pool, float, count),
                       .live = NEW(pool, uint64_t, clause_words),
                       .shortened = NEW(pool, uint64_t, clause_words),
                       .found_variables = NEW(pool, uint64_t, variable_words),
                       .found_clauses = NEW(pool, uint64_t, clause_words),
                       .queue = NEW_RAW(pool, uint32_t, count),
                       .variable_words = NEW_RAW(pool, uint32_t, variable_words + 1),
                       .clause_words = NEW_RAW(pool, uint32_t, clause_words + 1),
                       .locals = NEW(pool, uint32_t, count)};
  RESERVE(pool, splitter.assigned, count);
  RESERVE(pool, splitter.free, count);
  RESERVE(pool, splitter.variables, count);
  RESERVE(pool, splitter.clauses, lists->long_count);
  /* A cell takes a number, a byte of flags and eight bytes at most. */
  RESERVE(pool, splitter.key, 16 * (variable_words + clause_words + 1));
  return splitter;
}

void component_describe(const Occurrences *lists, const Cell *cells, Component *component) {
  for (const Cell *cell = cells + component->start; cell < cells + component->start + component->variable_cells; cell++)
    component_note_variables(lists, cell->word, cell->bits, component);
}

static uint32_t add_full_cells(Pool *pool, Cells *cells, uint32_t count) {
  uint32_t word = 0;
  for (; count; count -= MIN(count, 64)) PUSH(pool, *cells, (Cell){UINT64_MAX >> (64 - MIN(count, 64)), 0, word++});
  return word;
}

Component component_whole(Pool *pool, const Occurrences *lists, Cells *cells) {
  Component component = {.start = cells->count};
  component.variable_cells = add_full_cells(pool, cells, lists->network.variable_count);
  component.clause_cells = add_full_cells(pool, cells, lists->long_count);
  component_describe(lists, cells->at, &component);
  return component;
}

/* A word is its distance from the last one, in groups of seven bits; a byte that says which of its bytes are not zero;
 * and those bytes. Distances are at least 1, so a zero can end the variables. */
static uint8_t *pack_word(uint8_t *to, uint32_t distance, uint64_t bits) {
  to = varint_put(to, distance);
  uint8_t *const flags = to++;
  uint32_t present = 0;
#pragma GCC unroll 8
  for (uint32_t byte = 0; byte < 8; byte++, bits >>= 8) {
    *to = (uint8_t)bits;
    to += (uint8_t)bits != 0;
    present |= (uint32_t)((uint8_t)bits != 0) << byte;
  }
  *flags = (uint8_t)present;
  return to;
}

void component_pack(Splitter *splitter, const Cell *cells, const Component *component) {
  uint8_t *const start = (uint8_t *)splitter->key.at, *to = start;
  const Cell *cell = cells + component->start, *clauses = cell + component->variable_cells;
  for (uint32_t last = NONE; cell < clauses; last = cell++->word) to = pack_word(to, cell->word - last, cell->bits);
  *to++ = 0;
  for (uint32_t last = NONE; cell < clauses + component->clause_cells; cell++) {
    if (!cell->shortened) continue;
    to = pack_word(to, cell->word - last, cell->shortened);
    last = cell->word;
  }
  splitter->key.count = (size_t)(to - start);
  assert(splitter->key.count <= splitter->key.room);
  splitter->steps += splitter->key.count;
}

static void list_bits(const Cell *cells, uint32_t count, Words *list) {
  size_t listed = 0;
  for (const Cell *cell = cells; cell < cells + count; cell++)
    for (uint64_t bits = cell->bits; bits; bits &= bits - 1) list->at[listed++] = lowest_bit(cell->word, bits);
  list->count = listed;
}

void component_list(Splitter *splitter, const Cell *cells, const Component *component, bool with_clauses) {
  list_bits(cells + component->start, component->variable_cells, &splitter->variables);
  for (uint32_t i = 0; i < splitter->variables.count; i++) splitter->locals[splitter->variables.at[i]] = i;
  if (with_clauses)
    list_bits(cells + component->start + component->variable_cells, component->clause_cells, &splitter->clauses);
}

bool component_is_one_clause(Splitter *splitter, const Cell *cells, const Component *component) {
  const Cell *clause = cells + component->start + component->variable_cells;
  if (component->clause_cells != 1 || clause->bits & (clause->bits - 1)) return false;
  component_list(splitter, cells, component, true);
  EACH (variable, splitter->variables) {
    if (!bit_is_set(splitter->lists->projected, *variable)) return false;
    EACH_CHUNK (chunk, splitter->lists->neighbours, *variable)
      for (uint64_t bits = chunk->bits; bits; bits &= bits - 1)
        if (component_local(splitter, lowest_bit(chunk->word, bits)) != NONE) return false;
  }
  return true;
}

static void add_open_literals(Pool *pool, const Splitter *splitter, Clause clause, Network *network) {
  const size_t before = network->literals.count;
  for (uint32_t i = 0; i < clause.count; i++) {
    const uint32_t local = component_local(splitter, literal_variable(clause.at[i]));
    if (local != NONE) PUSH(pool, network->literals, literal_of(local, literal_negated(clause.at[i])));
  }
  /* A binary clause that reaches out of the component holds already. */
  if (network->literals.count < before + 2)
    network->literals.count = before;
  else
    PUSH(pool, network->ends, (uint32_t)network->literals.count);
}

Network component_network(Pool *pool, const Splitter *splitter) {
  const Occurrences *lists = splitter->lists;
  Network network = network_create(pool, (uint32_t)splitter->variables.count);
  const Value **weights = lists->network.weights;
  if (weights) network.weights = NEW(pool, const Value *, network.variable_count);
  RESERVE(pool, network.literals, 4 * (splitter->clauses.count + network.variable_count));
  RESERVE(pool, network.ends, splitter->clauses.count + 2 * (size_t)network.variable_count);
  EACH (number, splitter->clauses)
    add_open_literals(pool, splitter, network_clause(&lists->network, *number), &network);
  for (uint32_t i = 0; i < network.variable_count; i++) {
    const uint32_t variable = splitter->variables.at[i];
    network.roles[i] = lists->network.roles[variable];
    if (weights) network.weights[i] = weights[variable];
    for (Literal literal = 2 * variable; literal < 2 * variable + 2; literal++) {
      const Set partners = sets_get(&lists->partners, literal);
      for (uint32_t p = 0; p < partners.count; p++)
        add_open_literals(pool, splitter, (Clause){(Literal[]){literal, partners.at[p]}, 2}, &network);
    }
  }
  return network;
}
