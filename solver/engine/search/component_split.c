/* Finds the components that a branch leaves, by flooding from one open variable at a time.
 *
 * Most branches leave one large component, and flooding it to its end would mostly visit what has been found already.
 * So a flood stops once more variables wait in its queue than are still to be reached, and becomes the main component.
 * The rest are flooded from their own side: each either runs into the main component at once, or is a component of its
 * own. */
#include "solver/algebra/simd.h"
#include "solver/engine/search/component.h"

/* Its bits move from `open` and `live` to the found sets. */
typedef struct {
  uint32_t size, variable_words, clause_words;
  uint64_t contact; /* not 0 if it belongs to the main component */
} Flood;

KERNEL void reach(Splitter *restrict splitter, Flood *flood, const Chunk *chunk, bool has_main) {
  const uint32_t word = chunk->word;
  uint64_t bits = splitter->open[word] & chunk->bits;
  if (has_main) flood->contact |= splitter->main[word] & chunk->bits;
  if (!bits) return;
  splitter->open[word] ^= bits;
  splitter->variable_words[flood->variable_words] = word;
  flood->variable_words += !splitter->found_variables[word];
  splitter->found_variables[word] |= bits;
  do splitter->queue[flood->size++] = lowest_bit(word, bits);
  while (bits &= bits - 1);
}

/* `left` variables are open. */
KERNEL Flood flood_from(Splitter *restrict splitter, uint32_t seed, uint32_t left, bool has_main) {
  const Occurrences *lists = splitter->lists;
  const BitSets neighbours = lists->neighbours, holders = lists->holders, members = lists->members;
  Flood flood = {0};
  uint64_t steps = 0;
  reach(splitter, &flood, &(Chunk){UINT64_C(1) << seed % 64, seed / 64}, false);
  for (uint32_t next = 0; next < flood.size && !flood.contact; next++) {
    const uint32_t variable = splitter->queue[next];
    if (!has_main && next && flood.size - next > left - flood.size) {
      flood.contact = 1;
      break;
    }
    EACH_CHUNK (chunk, neighbours, variable) reach(splitter, &flood, chunk, has_main);
    EACH_CHUNK (chunk, holders, variable) {
      if (has_main && flood.contact) break;
      uint64_t bits = splitter->live[chunk->word] & chunk->bits;
      steps++;
      if (!bits) continue;
      splitter->live[chunk->word] ^= bits;
      splitter->clause_words[flood.clause_words] = chunk->word;
      flood.clause_words += !splitter->found_clauses[chunk->word];
      splitter->found_clauses[chunk->word] |= bits;
      for (; bits && !(has_main && flood.contact); bits &= bits - 1, steps += 3)
        EACH_CHUNK (member, members, lowest_bit(chunk->word, bits)) reach(splitter, &flood, member, has_main);
    }
    steps += 5;
  }
  splitter->steps += steps + flood.size;
  return flood;
}

/* Loads the parent and takes out what the values settle. Returns the number of open variables. */
KERNEL uint32_t load(Splitter *restrict splitter, const int8_t *values, const Cell *cells, const Component *parent) {
  const Occurrences *lists = splitter->lists;
  const Cell *clauses = cells + parent->variable_cells, *end = clauses + parent->clause_cells;
  uint32_t assigned = 0;
  for (const Cell *cell = clauses; cell < end; cell++) {
    splitter->live[cell->word] = cell->bits;
    splitter->shortened[cell->word] = cell->shortened;
  }
  for (const Cell *cell = cells; cell < clauses; cell++) {
    uint64_t settled = 0;
    for (uint64_t bits = cell->bits; bits; bits &= bits - 1)
      settled |= bits & -bits & -(uint64_t)(values[2 * (size_t)lowest_bit(cell->word, bits)] & 1);
    splitter->open[cell->word] = cell->bits ^ settled;
    for (; settled; settled &= settled - 1) {
      const uint32_t variable = lowest_bit(cell->word, settled);
      const Literal literal = splitter->assigned.at[assigned++] =
          literal_of(variable, values[2 * (size_t)variable] < 0);
      EACH_CHUNK (chunk, lists->satisfied, literal) splitter->live[chunk->word] &= ~chunk->bits;
      EACH_CHUNK (chunk, lists->satisfied, literal ^ 1) splitter->shortened[chunk->word] |= chunk->bits;
    }
  }
  splitter->assigned.count = assigned;
  splitter->steps += 4 * assigned + parent->size / 2 + parent->clause_cells;
  return parent->size - assigned;
}

/* The main component's clauses stay live until the end. */
KERNEL void join_main(Splitter *restrict splitter, Flood flood) {
  for (const uint32_t *word = splitter->variable_words; word < splitter->variable_words + flood.variable_words;
       word++) {
    splitter->main[*word] |= splitter->found_variables[*word];
    splitter->found_variables[*word] = 0;
  }
  for (const uint32_t *word = splitter->clause_words; word < splitter->clause_words + flood.clause_words; word++) {
    splitter->live[*word] |= splitter->found_clauses[*word];
    splitter->found_clauses[*word] = 0;
  }
}

/* These two move a word of a set into the component's cells, for which there is room. */
KERNEL void add_variables(const Splitter *splitter, uint64_t *set, uint32_t word, Component *component, Cells *cells) {
  cells->at[cells->count] = (Cell){set[word], 0, word};
  cells->count += set[word] != 0;
  component->variable_cells += set[word] != 0;
  component_note_variables(splitter->lists, word, set[word], component);
  set[word] = 0;
}

KERNEL void add_clauses(const Splitter *splitter, uint64_t *set, uint32_t word, Component *component, Cells *cells) {
  cells->at[cells->count] = (Cell){set[word], set[word] & splitter->shortened[word], word};
  cells->count += set[word] != 0;
  component->clause_cells += set[word] != 0;
  set[word] = 0;
}

KERNEL void collect(Splitter *restrict splitter, Flood flood, Cells *cells, Components *components) {
  Component component = {.start = cells->count};
  RESERVE(splitter->pool, *cells, cells->count + flood.variable_words + flood.clause_words);
  if (flood.variable_words > 1) words_sort(splitter->variable_words, flood.variable_words);
  if (flood.clause_words > 1) words_sort(splitter->clause_words, flood.clause_words);
  for (uint32_t i = 0; i < flood.variable_words; i++)
    add_variables(splitter, splitter->found_variables, splitter->variable_words[i], &component, cells);
  for (uint32_t i = 0; i < flood.clause_words; i++)
    add_clauses(splitter, splitter->found_clauses, splitter->clause_words[i], &component, cells);
  PUSH(splitter->pool, *components, component);
}

KERNEL void collect_main(Splitter *restrict splitter, const Component *parent, Cells *cells, Components *components) {
  Component component = {.start = cells->count};
  RESERVE(splitter->pool, *cells, cells->count + parent->variable_cells + parent->clause_cells + 1);
  const Cell *cell = cells->at + parent->start, *clauses = cell + parent->variable_cells;
  for (; cell < clauses; cell++) add_variables(splitter, splitter->main, cell->word, &component, cells);
  for (; cell < clauses + parent->clause_cells; cell++)
    add_clauses(splitter, splitter->live, cell->word, &component, cells);
  PUSH(splitter->pool, *components, component);
}

/* The highest variables are the likeliest to be in the main component, so they go first. */
KERNEL void split(Splitter *restrict splitter, const int8_t *values, Component parent, Cells *cells,
                  Components *components) {
  uint32_t left = load(splitter, values, cells->at + parent.start, &parent);
  if (splitter->blocked) left -= blocked_drop(splitter, cells->at + parent.start, &parent);
  if (splitter->autarky && parent.has_existential && left > TABLE_VARIABLES)
    left -= autarky_drop(splitter, cells->at + parent.start, &parent);
  bool has_main = false;
  splitter->free.count = 0;
  for (size_t c = parent.start + parent.variable_cells; left;) {
    const uint32_t word = cells->at[--c].word;
    while (splitter->open[word]) {
      const uint32_t seed = 64 * word + 63 - (uint32_t)__builtin_clzll(splitter->open[word]);
      const Flood flood = has_main ? flood_from(splitter, seed, left, true) : flood_from(splitter, seed, left, false);
      left -= flood.size;
      if (flood.contact) {
        join_main(splitter, flood);
        has_main = true;
      } else if (flood.size > 1) {
        collect(splitter, flood, cells, components);
      } else {
        splitter->found_variables[word] = 0;
        splitter->free.at[splitter->free.count++] = seed;
      }
    }
  }
  if (has_main) collect_main(splitter, &parent, cells, components);
}

DEFINE_DISPATCH(void, component_split, split, splitter->has_popcount,
                (Splitter * splitter, const int8_t *values, Component parent, Cells *cells, Components *components),
                splitter, values, parent, cells, components)
