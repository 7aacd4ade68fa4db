/* Components: the connected parts of what is left of a network once some variables have values. */
#ifndef SOLVER_ENGINE_SEARCH_COMPONENT_H
#define SOLVER_ENGINE_SEARCH_COMPONENT_H

#include "solver/circuit/dnnf.h"
#include "solver/engine/search/occurrences.h"
#include "solver/network/cube.h"
#include "solver/sat/sat.h"
#include "solver/settings.h"

/* One word of a component's variables, or of its open clauses. */
typedef struct {
  uint64_t bits;
  uint64_t shortened; /* the clauses that have lost a literal */
  uint32_t word;
} Cell;

typedef VECTOR(Cell) Cells;

/* Its cells are a run in some Cells: first those of the variables, then those of the clauses, each ascending. It has
 * all binary clauses between its variables. */
typedef struct {
  size_t start;
  uint32_t variable_cells, clause_cells, size;
  bool has_projected, has_existential, has_weights;
  bool is_witnessed; /* the SAT solver's model satisfies it */
} Component;

typedef VECTOR(Component) Components;

static inline size_t component_end(const Component *component) {
  return component->start + component->variable_cells + component->clause_cells;
}

typedef struct Blocked Blocked;
typedef struct Autarky Autarky;

/* One thread's working memory. The bit sets are empty between calls. */
typedef struct {
  Pool *pool;
  const Occurrences *lists;
  const Parameters *parameters;
  Blocked *blocked; /* these two are null unless they are to be used */
  Autarky *autarky;
  float *blames; /* by variable: what it gains in its branching score for standing in the way of an autarky */
  bool has_popcount;
  float *pulls; /* by literal: how hard the nearly failed clauses pull at it; 0 between calls */
  uint64_t *open, *main, *live, *shortened, *found_variables, *found_clauses;
  uint32_t *queue, *variable_words, *clause_words;
  Words assigned, free;     /* what the last split found: true literals, and variables in no open clause */
  Words variables, clauses; /* the last component that was listed */
  uint32_t *locals;         /* by variable: its place in `variables`, if it is there */
  Bytes key;
  uint64_t steps;
} Splitter;

Splitter splitter_create(Pool *pool, const Occurrences *lists, const Parameters *parameters);

/* Brings a component's size and flags up to date with a word of its variables. */
static inline void component_note_variables(const Occurrences *lists, uint32_t word, uint64_t bits,
                                            Component *component) {
  component->size += bit_count(bits);
  component->has_projected |= (bits & lists->projected[word]) != 0;
  component->has_existential |= (bits & lists->existential[word]) != 0;
  component->has_weights |= (bits & lists->weighted[word]) != 0;
}

/* Fills in a component's size and flags from its cells. */
void component_describe(const Occurrences *lists, const Cell *cells, Component *component);
Component component_whole(Pool *pool, const Occurrences *lists, Cells *cells);

/* Appends the components that are left of `parent` under these values, which have been propagated. `cells` and
 * `components` have been allocated. */
void component_split(Splitter *splitter, const int8_t *values, Component parent, Cells *cells, Components *components);

/* blocked.c: with `drops_defined`, variables that the projected ones determine are dropped too. */
Blocked *blocked_create(Pool *pool, const Occurrences *lists, bool drops_defined);

/* Works on the splitter's open variables and live clauses, which are what its last assigned literals have left of a
 * component with these cells. Returns how many variables went. */
uint32_t blocked_drop(Splitter *splitter, const Cell *cells, const Component *parent);

/* autarky.c: drops existential variables whose clauses constrain nothing. */
Autarky *autarky_create(Pool *pool, const Occurrences *lists);

/* Works on the splitter's open variables and live clauses, which lie within a component with these cells. Returns how
 * many variables went. It blames the projected variables of the clauses that it failed to satisfy. */
uint32_t autarky_drop(Splitter *splitter, const Cell *cells, const Component *parent);

/* The variable to branch on. It is not existential, and the component has a projected one. */
uint32_t component_choose(Splitter *splitter, const Sat *sat, const Cell *cells, const Component *component);

/* A probe tells where a search would first branch within a cube, without searching. */
typedef struct Probe Probe;
Probe *probe_create(Pool *pool, const Occurrences *lists, const Parameters *parameters);
/* The cube is closed under propagation. It and the choice are in the numbering of the given network. */
Choice probe_choose(Probe *probe, Cube cube);

/* Sets splitter->key to the component's variables and shortened clauses, which determine it. */
void component_pack(Splitter *splitter, const Cell *cells, const Component *component);

/* Sets splitter->variables and splitter->locals, and if asked splitter->clauses. */
void component_list(Splitter *splitter, const Cell *cells, const Component *component, bool with_clauses);

/* A variable's place in the listed component, or NONE. */
static inline uint32_t component_local(const Splitter *splitter, uint32_t variable) {
  const uint32_t local = splitter->locals[variable];
  return local < splitter->variables.count && splitter->variables.at[local] == variable ? local : NONE;
}

/* Whether it is a single long clause, and all its variables are projected. If so, it is listed. */
bool component_is_one_clause(Splitter *splitter, const Cell *cells, const Component *component);

/* The listed component as a network of its own. */
Network component_network(Pool *pool, const Splitter *splitter);

#endif
