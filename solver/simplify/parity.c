/* Finds XOR constraints among the clauses, and reduces each connected system of them. A system is replaced if what is
 * left, after the variables that occur nowhere else are gone, is much smaller. Otherwise only the units and equal pairs
 * that it implies are kept, since dense equations would widen the graph. */
#include "solver/simplify/gauss.h"
#include "solver/simplify/passes.h"

#include "common/random.h"
#include "common/union_find.h"

enum {
  LONGEST_PARITY = 6, /* variables; an XOR of k variables takes 2^(k-1) clauses */
  OUTRIGHT_BONUS = 16 /* a system that would vanish altogether is worth this many times the work */
};

/* Bit e is set if e has an odd number of ones. */
static const uint64_t ODD_PATTERNS = 0x6996966996696996U;

typedef struct {
  uint32_t count, variables[LONGEST_PARITY];
  bool odd;
  uint32_t first, end; /* its clauses, among the members */
} Parity;

typedef struct {
  Pool *pool;
  Store *store;
  VECTOR(Parity) parities;
  Words members;
  uint32_t *inner;       /* by variable: the clauses of XORs that it is in */
  uint32_t *parents;     /* a union-find forest of variables, whose sets are the systems */
  uint64_t *assignments; /* by name: values in 64 assignments; null until needed */
} Finder;

static bool may_be_member(const Store *store, Clause clause) {
  if (clause.count < 3 || clause.count > LONGEST_PARITY) return false;
  for (uint32_t i = 0; i < clause.count; i++)
    if (MIN(store->counts[clause.at[i]], store->counts[clause.at[i] ^ 1]) < 1U << (clause.count - 2)) return false;
  return true;
}

/* The values of the parity's variables that the clause forbids, or NONE if it has other variables. */
static uint32_t pattern_of(const Parity *parity, Clause clause) {
  uint32_t pattern = 0;
  if (clause.count != parity->count) return NONE;
  for (uint32_t i = 0; i < clause.count; i++) {
    uint32_t k = 0;
    while (k < parity->count && parity->variables[k] != literal_variable(clause.at[i])) k++;
    if (k == parity->count) return NONE;
    pattern |= (uint32_t)literal_negated(clause.at[i]) << k;
  }
  return pattern;
}

/* Takes clauses whose variables have the same hash, and records an XOR if they contain one. */
static void examine(Finder *finder, const uint64_t *group, size_t size) {
  const Store *store = finder->store;
  const Clause first = store_clause(store, (uint32_t)group[0]);
  Parity parity = {.count = first.count, .first = (uint32_t)finder->members.count};
  for (uint32_t i = 0; i < first.count; i++) parity.variables[i] = literal_variable(first.at[i]);
  uint64_t allowed = UINT64_MAX >> (64 - (1U << parity.count));
  for (size_t i = 0; i < size; i++) {
    const uint32_t pattern = pattern_of(&parity, store_clause(store, (uint32_t)group[i]));
    if (pattern != NONE) allowed &= ~(1ULL << pattern);
  }
  parity.odd = !(allowed & ~ODD_PATTERNS);
  if (!parity.odd && allowed & ODD_PATTERNS) return;
  for (size_t i = 0; i < size; i++) {
    const uint32_t pattern = pattern_of(&parity, store_clause(store, (uint32_t)group[i]));
    if (pattern != NONE && (ODD_PATTERNS >> pattern & 1) != parity.odd)
      PUSH(finder->pool, finder->members, (uint32_t)group[i]);
  }
  parity.end = (uint32_t)finder->members.count;
  for (uint32_t i = 0; i < parity.count; i++) {
    finder->inner[parity.variables[i]] += parity.end - parity.first;
    const uint32_t root = union_find_root(finder->parents, parity.variables[0]);
    finder->parents[union_find_root(finder->parents, parity.variables[i])] = root;
  }
  PUSH(finder->pool, finder->parities, parity);
}

/* Where the run of equal keys that begins at `start` ends. */
static size_t run_end(const Keys *items, size_t start) {
  size_t end = start;
  while (end < items->count && items->at[end] >> 32 == items->at[start] >> 32) end++;
  return end;
}

static void find_parities(Finder *finder) {
  Store *store = finder->store;
  Keys hashed = {0};
  for (uint32_t number = 0; number < store->entries.count && store_goes_on(store, UINT64_MAX); number++) {
    const Clause clause = store_clause(store, number);
    if (store_is_dead(store, number) || !may_be_member(store, clause)) continue;
    uint64_t hash = 0;
    for (uint32_t i = 0; i < clause.count; i++) hash += scramble(clause.at[i] | 1);
    PUSH(finder->pool, hashed, key_of((uint32_t)(hash >> 32), number));
  }
  keys_sort(hashed.at, hashed.count);
  for (size_t start = 0, end = 0; start < hashed.count && store_goes_on(store, UINT64_MAX); start = end) {
    end = run_end(&hashed, start);
    if (end - start >= 4) examine(finder, hashed.at + start, end - start);
  }
  pool_free(hashed.at);
}

static bool occurs_only_inside(const Finder *finder, uint32_t variable) {
  const Store *store = finder->store;
  return finder->inner[variable] == store_degree(store, variable) && !store->weights[variable] &&
         !(store->kept[variable] & KEEP_VALUE);
}

/* A system is closed if its variables have no weights, need not keep their values, and occur in no other clause. */
static bool is_closed(const Finder *finder, const uint64_t *group, size_t size) {
  for (size_t i = 0; i < size; i++) {
    const Parity *parity = &finder->parities.at[(uint32_t)group[i]];
    for (uint32_t k = 0; k < parity->count; k++)
      if (!occurs_only_inside(finder, parity->variables[k])) return false;
  }
  return true;
}

/* Orders the system's variables into columns, and leaves each one's column, plus one, in its slot. */
static void choose_columns(Pool *pool, Finder *finder, const uint64_t *group, size_t size, System *system) {
  Store *store = finder->store;
  enum { EXISTENTIAL_INSIDE, COUNTED_INSIDE, OUTSIDE };
  Keys order = {0};
  uint32_t counts[OUTSIDE + 1] = {0};
  const bool closed = is_closed(finder, group, size);
  bool existential_outside = false;
  for (size_t i = 0; i < size; i++) {
    const Parity *parity = &finder->parities.at[(uint32_t)group[i]];
    for (uint32_t k = 0; k < parity->count; k++) {
      const uint32_t variable = parity->variables[k];
      if (store->slots[variable]++) continue;
      const bool existential = store->roles[variable] == ROLE_EXISTENTIAL;
      const bool inside = closed || (occurs_only_inside(finder, variable) && !store->kept[variable]);
      const uint32_t kind = !inside ? OUTSIDE : existential ? EXISTENTIAL_INSIDE : COUNTED_INSIDE;
      existential_outside |= existential && !inside;
      counts[kind]++;
      PUSH(pool, order, key_of(kind, ~variable));
    }
  }
  keys_sort(order.at, order.count);
  uint32_t *variables = NEW_RAW(pool, uint32_t, order.count);
  for (uint32_t column = 0; column < order.count; column++) {
    variables[column] = ~(uint32_t)order.at[column];
    store->slots[variables[column]] = column + 1;
  }
  *system =
      (System){.column_count = (uint32_t)order.count,
               .existential_count = counts[EXISTENTIAL_INSIDE],
               .eliminable_count = counts[EXISTENTIAL_INSIDE] + (existential_outside ? 0 : counts[COUNTED_INSIDE]),
               .variables = variables};
}

static System build_system(Pool *pool, Finder *finder, const uint64_t *group, size_t size) {
  System system;
  choose_columns(pool, finder, group, size, &system);
  uint32_t *cells = NEW_RAW(pool, uint32_t, size * LONGEST_PARITY);
  for (size_t i = 0; i < size; i++, cells += LONGEST_PARITY) {
    const Parity *parity = &finder->parities.at[(uint32_t)group[i]];
    for (uint32_t k = 0; k < parity->count; k++) cells[k] = finder->store->slots[parity->variables[k]] - 1;
    words_sort(cells, parity->count);
    PUSH(pool, system.equations, (Equation){{cells, parity->count, LONGEST_PARITY}, parity->odd});
  }
  for (uint32_t column = 0; column < system.column_count; column++) finder->store->slots[system.variables[column]] = 0;
  return system;
}

/* Adds the clauses of an equation over at most three variables. */
static void add_short(Store *store, const uint32_t *variables, uint32_t count, bool odd) {
  ensure(count <= 3);
  for (uint32_t pattern = 0; pattern < 1U << count; pattern++) {
    if ((ODD_PATTERNS >> pattern & 1) == odd) continue;
    Literal clause[3] = {0};
    for (uint32_t i = 0; i < count; i++) clause[i] = literal_of(variables[i], pattern >> i & 1);
    store_add(store, clause, count);
  }
}

/* Adds an equation as clauses. A long one becomes a chain of short ones, joined by new variables from `*fresh` on. */
static void add_equation(Store *store, const System *system, const Equation *equation, uint32_t *fresh) {
  uint32_t variables[3] = {0}, count = 0;
  bool existential = false;
  for (uint32_t i = 0; i < equation->columns.count; i++) {
    variables[count] = system->variables[equation->columns.at[i]];
    existential |= store->roles[variables[count++]] == ROLE_EXISTENTIAL;
    if (count < 2 || i + 2 >= equation->columns.count) continue;
    variables[2] = (*fresh)++;
    store->roles[variables[2]] = existential ? ROLE_EXISTENTIAL : ROLE_DEFINED;
    store->guess[variables[2]] = store->guess[variables[0]] ^ store->guess[variables[1]];
    add_short(store, variables, 3, false);
    variables[0] = variables[2];
    count = 1;
  }
  add_short(store, variables, count, equation->odd);
}

static void replace(Finder *finder, const uint64_t *group, size_t size, const System *system) {
  Store *store = finder->store;
  for (size_t i = 0; i < size; i++) {
    const Parity *parity = &finder->parities.at[(uint32_t)group[i]];
    for (uint32_t k = parity->first; k < parity->end; k++) store_remove(store, finder->members.at[k]);
  }
  bool lost_projected = false;
  EACH (variable, system->eliminated) {
    lost_projected |= store->roles[*variable] == ROLE_PROJECTED;
    ensure(!store->weights[*variable] && !(store->kept[*variable] & KEEP_VALUE));
    store->fates[*variable] = IMAGE_ELIMINATED;
  }
  for (uint32_t column = 0; lost_projected && column < system->column_count; column++)
    if (store->roles[system->variables[column]] == ROLE_DEFINED)
      store->roles[system->variables[column]] = ROLE_PROJECTED;
  uint32_t links = 0;
  EACH (equation, system->equations) links += MAX(equation->columns.count, 3U) - 3;
  uint32_t fresh = links ? store_grow(store, links) : 0;
  EACH (equation, system->equations) add_equation(store, system, equation, &fresh);
}

/* Finds the images of the kept variables that a closed system has eliminated. Each is a sum of the system's free
 * variables, and so is constant or balanced. Random assignments show that most vary. For the rest, each free variable
 * is then set alone, which decides it exactly. Bit 0 is always the assignment with no variable set. */
static void find_kept_images(Finder *finder, const System *system, size_t rules_start) {
  Store *store = finder->store;
  Words unsettled = {0}, free = {0};
  for (uint32_t column = 0; column < system->column_count; column++) {
    const uint32_t variable = system->variables[column];
    Words *list = store_has(store, variable) ? &free : &unsettled;
    if (store_has(store, variable) || store->kept[variable]) PUSH(finder->pool, *list, variable);
  }
  if (unsettled.count && !finder->assignments)
    finder->assignments = NEW(finder->pool, uint64_t, store->reconstruction->name_count);
  for (size_t pass = 0; unsettled.count && pass <= (free.count + 62) / 63; pass++) {
    for (size_t i = 0; i < free.count; i++)
      finder->assignments[store->names[free.at[i]]] =
          pass ? (uint64_t)(i / 63 == pass - 1) << (1 + i % 63) : scramble(i + 1) << 1;
    reconstruction_replay_parities(store->reconstruction, rules_start, finder->assignments);
    pool_poll(store->pool);
    size_t left = 0;
    EACH (variable, unsettled) {
      const uint64_t values = finder->assignments[store->names[*variable]];
      store->fates[*variable] = !values ? IMAGE_FALSE : !~values ? IMAGE_TRUE : IMAGE_BALANCED;
      if (store->fates[*variable] != IMAGE_BALANCED) unsettled.at[left++] = *variable;
    }
    unsettled.count = left;
  }
  pool_free(unsettled.at);
  pool_free(free.at);
}

static void reduce_system(Finder *finder, const uint64_t *group, size_t size, uint64_t words) {
  Store *store = finder->store;
  Pool *pool = pool_open(finder->pool);
  System system = build_system(pool, finder, group, size);
  const size_t rules_start = store->reconstruction->words.count;
  /* Sizes are in equations of three variables. */
  size_t before = 0, after = 0;
  EACH (equation, system.equations) before += equation->columns.count - 2;
  const bool outright = system.eliminable_count == system.column_count;
  const bool reduced = gauss_reduce(pool, store, &system, outright ? words * OUTRIGHT_BONUS : words);
  EACH (equation, system.equations) after += MAX(equation->columns.count, 2U) - 2;
  if (reduced && 2 * after <= before) {
    replace(finder, group, size, &system);
    if (outright) find_kept_images(finder, &system, rules_start);
  } else {
    store->reconstruction->words.count = rules_start;
    EACH (equation, system.equations)
      if (equation->columns.count <= 2) add_equation(store, &system, equation, NULL);
  }
  pool_close(pool);
}

void reduce_parities(Store *store, uint64_t words) {
  Finder finder = {.pool = pool_open(store->pool), .store = store};
  finder.inner = NEW(finder.pool, uint32_t, store->variable_count);
  finder.parents = union_find_create(finder.pool, store->variable_count);
  find_parities(&finder);
  Keys systems = {0};
  for (uint32_t number = 0; number < finder.parities.count; number++)
    PUSH(finder.pool, systems,
         key_of(union_find_root(finder.parents, finder.parities.at[number].variables[0]), number));
  keys_sort(systems.at, systems.count);
  for (size_t start = 0, end = 0; start < systems.count && store_goes_on(store, UINT64_MAX); start = end) {
    end = run_end(&systems, start);
    if (end - start > 1) reduce_system(&finder, systems.at + start, end - start, words);
  }
  pool_close(finder.pool);
  store_propagate(store);
}
