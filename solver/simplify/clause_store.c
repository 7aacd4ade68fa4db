/* The operations that all passes change the store by: adding and removing clauses, fixing, merging and eliminating
 * variables. Also loads the store from a network, and packs it into one again. */
#include "solver/simplify/clause_store.h"

#include <assert.h>
#include <string.h>

static void make_dirty(Store *store, uint32_t variable) {
  if (store->is_dirty[variable]) return;
  store->is_dirty[variable] = true;
  PUSH(store->pool, store->dirty, variable);
}

bool store_has_existential(const Store *store) {
  for (uint32_t variable = 0; variable < store->variable_count; variable++)
    if (store->roles[variable] == ROLE_EXISTENTIAL && store_degree(store, variable)) return true;
  return false;
}

List store_occurrences(Store *store, Literal literal) {
  List *list = &store->occurrences[literal];
  store->steps++;
  if (list->count == store->counts[literal]) return *list;
  uint32_t kept = 0;
  for (uint32_t i = 0; i < list->count; i++)
    if (!store_is_dead(store, list->at[i])) list->at[kept++] = list->at[i];
  store->steps += list->count / 2;
  list->count = kept;
  return *list;
}

/* 1 true, -1 false, 0 open. */
static int value_of(const Store *store, Literal literal) {
  const Literal fate = store->fates[literal_variable(literal)];
  if (fate != IMAGE_TRUE && fate != IMAGE_FALSE) return 0;
  return (fate == IMAGE_TRUE) != literal_negated(literal) ? 1 : -1;
}

void store_fix(Store *store, Literal literal) {
  const uint32_t variable = literal_variable(literal);
  store->unsatisfiable |= value_of(store, literal) < 0;
  if (value_of(store, literal)) return;
  ensure(store_has(store, variable));
  store->fates[variable] = literal_negated(literal) ? IMAGE_FALSE : IMAGE_TRUE;
  if (store->weights[variable]) product_multiply(store->factor, store->weights[variable] + literal_negated(literal));
  reconstruction_record(store->reconstruction, store->names, RULE_CLAUSE, literal, (Clause){0});
  PUSH(store->pool, store->units, literal);
  store->changes++;
}

/* The literals may also be those of a clause in the store, provided that room for a copy has been reserved. */
void store_add(Store *store, const Literal *literals, size_t count) {
  if (store->literals.count + count >= NONE) fail(STATUS_MEMORY, "out of memory: too many literals to simplify");
  RESERVE(store->pool, store->literals, store->literals.count + count);
  Entry entry = {.start = (uint32_t)store->literals.count};
  Literal *copy = store->literals.at + entry.start;
  store->steps += 2 + 2 * count;
  for (size_t i = 0; i < count; i++) {
    const int value = value_of(store, literals[i]);
    if (value > 0) return;
    if (!value) copy[entry.count++] = literals[i];
  }
  store->unsatisfiable |= !entry.count;
  if (entry.count == 1) store_fix(store, copy[0]);
  if (entry.count < 2) return;
  for (uint32_t i = 0; i < entry.count; i++) {
    assert(store_has(store, literal_variable(copy[i])));
    entry.signature |= 1U << literal_variable(copy[i]) % 32;
    list_push(&store->list_arena, &store->occurrences[copy[i]], (uint32_t)store->entries.count);
    store->counts[copy[i]]++;
    make_dirty(store, literal_variable(copy[i]));
  }
  store->literals.count += entry.count;
  store->clause_count++;
  PUSH(store->pool, store->entries, entry);
}

void store_remove(Store *store, uint32_t number) {
  if (store_is_dead(store, number)) return;
  const Clause clause = store_clause(store, number);
  store->entries.at[number].dead = true;
  for (uint32_t i = 0; i < clause.count; i++) {
    store->counts[clause.at[i]]--;
    make_dirty(store, literal_variable(clause.at[i]));
  }
  store->steps += 1 + clause.count;
  store->clause_count--;
  store->changes++;
}

static void remove_all(Store *store, Literal literal) {
  EACH_OCCURRENCE (number, store, literal) store_remove(store, *number);
}

static void shorten(Store *store, uint32_t number) {
  if (store_is_dead(store, number)) return;
  store_remove(store, number);
  RESERVE(store->pool, store->literals, store->literals.count + store->entries.at[number].count);
  const Clause clause = store_clause(store, number);
  store_add(store, clause.at, clause.count);
}

/* False literals are only counted until the end, so that a long clause is rewritten once. */
void store_propagate(Store *store) {
  Words shrunk = {0};
  while (store->units.count && store_goes_on(store, UINT64_MAX)) {
    const Literal unit = POP(store->units);
    remove_all(store, unit);
    EACH_OCCURRENCE (number, store, unit ^ 1) {
      Entry *entry = &store->entries.at[*number];
      entry->falsified++;
      if (entry->falsified + 1U == entry->count)
        shorten(store, *number);
      else if (entry->falsified == 1)
        PUSH(store->pool, shrunk, *number);
    }
  }
  for (size_t i = 0; i < shrunk.count && store_goes_on(store, UINT64_MAX); i++) shorten(store, shrunk.at[i]);
  pool_free(shrunk.at);
}

static bool is_literal(Literal fate) { return fate < IMAGE_TRUE; }

/* The literal that now stands for this one, whose variable may have been fixed or eliminated. Halves the path to it. */
static Literal representative(Store *store, Literal literal) {
  for (;;) {
    Literal *fate = &store->fates[literal_variable(literal)];
    if (!is_literal(*fate) || *fate == (literal & ~1U)) return literal;
    const Literal next = store->fates[literal_variable(*fate)];
    if (is_literal(next)) *fate = next ^ (*fate & 1);
    literal = *fate ^ (literal & 1);
  }
}

/* Merges the variable of `going` into that of `staying`, an equal literal, and multiplies their weights. */
static void merge_variables(Store *store, Literal staying, Literal going) {
  const uint32_t to = literal_variable(staying), from = literal_variable(going), opposite = (staying ^ going) & 1;
  ensure(store_has(store, to) && store_has(store, from) && to != from);
  store->fates[from] = literal_of(to, opposite);
  store->roles[to] = MIN(store->roles[to], store->roles[from]);
  store->kept[to] |= store->kept[from];
  reconstruction_record(store->reconstruction, store->names, RULE_PARITY, going, (Clause){&(Literal){staying ^ 1}, 1});
  store->changes++;
  Value *source = (Value *)store->weights[from], *target = (Value *)store->weights[to];
  if (!source) return;
  if (opposite) value_swap(source, source + 1);
  store->weights[from] = NULL;
  store->weights[to] = target ? target : source;
  if (!target) return;
  value_multiply(target, source);
  value_multiply(target + 1, source + 1);
  if (!value_equal(target, target + 1)) return;
  product_multiply(store->factor, target);
  store->weights[to] = NULL;
}

/* Replaces a clause by one over the representatives of its literals. */
static void rewrite(Store *store, uint32_t number) {
  const Clause clause = store_clause(store, number);
  bool tautology = false;
  store->buffer.count = 0;
  for (uint32_t i = 0; i < clause.count; i++) {
    const Literal literal = representative(store, clause.at[i]);
    tautology |= store->marks[literal ^ 1];
    if (!store->marks[literal]) PUSH(store->pool, store->buffer, literal);
    store->marks[literal] = true;
  }
  EACH (literal, store->buffer) store->marks[*literal] = false;
  store_remove(store, number);
  if (!tautology) store_add(store, store->buffer.at, store->buffer.count);
}

void store_merge(Store *store, const Words *pairs) {
  Words gone = {0};
  for (size_t i = 0; i < pairs->count && store_goes_on(store, UINT64_MAX); i += 2) {
    const Literal a = representative(store, pairs->at[i]), b = representative(store, pairs->at[i + 1]);
    if (value_of(store, a)) {
      store_fix(store, b ^ (value_of(store, a) < 0));
    } else if (value_of(store, b)) {
      store_fix(store, a ^ (value_of(store, b) < 0));
    } else if (literal_variable(a) == literal_variable(b)) {
      store->unsatisfiable |= a != b;
    } else {
      merge_variables(store, MIN(a, b), MAX(a, b));
      PUSH(store->pool, gone, MAX(a, b));
      PUSH(store->pool, gone, MAX(a, b) ^ 1);
    }
  }
  EACH (literal, gone) {
    const List list = store_occurrences(store, *literal);
    for (uint32_t i = 0; i < list.count && store_goes_on(store, UINT64_MAX); i++) rewrite(store, list.at[i]);
  }
  pool_free(gone.at);
  store_propagate(store);
}

/* In reconstruction, the rarer literal is false unless one of its clauses needs it. */
void store_eliminate(Store *store, uint32_t variable) {
  ensure(store_has(store, variable) && store_may_eliminate(store, variable));
  const Literal positive = literal_of(variable, false);
  const Literal rarer = positive + (store->counts[positive + 1] < store->counts[positive]);
  EACH_OCCURRENCE (number, store, rarer)
    reconstruction_record(store->reconstruction, store->names, RULE_CLAUSE, rarer, store_clause(store, *number));
  reconstruction_record(store->reconstruction, store->names, RULE_CLAUSE, rarer ^ 1, (Clause){0});
  remove_all(store, positive);
  remove_all(store, positive + 1);
  store->fates[variable] = IMAGE_ELIMINATED;
  store->changes++;
}

static void *widened(Store *store, void *array, size_t count, size_t size) {
  char *wider = pool_resize(store->pool, array, count, size);
  memset(wider + store->variable_count * size, 0, (count - store->variable_count) * size);
  return wider;
}

static void widen(Store *store, uint32_t count) {
  store->roles = widened(store, store->roles, count, 1);
  store->kept = widened(store, store->kept, count, 1);
  store->guess = widened(store, store->guess, count, 1);
  store->is_dirty = widened(store, store->is_dirty, count, 1);
  store->marks = widened(store, store->marks, count, 2);
  store->weights = (const Value **)widened(store, (void *)store->weights, count, sizeof(const Value *));
  store->names = widened(store, store->names, count, sizeof(uint32_t));
  store->fates = widened(store, store->fates, count, sizeof(Literal));
  store->slots = widened(store, store->slots, count, sizeof(uint32_t));
  store->counts = widened(store, store->counts, count, 2 * sizeof(uint32_t));
  store->occurrences = widened(store, store->occurrences, count, 2 * sizeof(List));
  for (; store->variable_count < count; store->variable_count++)
    store->fates[store->variable_count] = literal_of(store->variable_count, false);
}

uint32_t store_grow(Store *store, uint32_t count) {
  const uint32_t first = store->variable_count;
  widen(store, first + count);
  for (uint32_t variable = first; variable < store->variable_count; variable++)
    store->names[variable] = store->reconstruction->name_count++;
  return first;
}

Store *store_load(Pool *pool, const Packed *packed, Reconstruction *reconstruction, Product *factor) {
  const Network *network = &packed->network;
  Store *store = NEW(pool, Store, 1);
  *store = (Store){.pool = pool, .reconstruction = reconstruction, .factor = factor, .list_arena = {.pool = pool}};
  widen(store, network->variable_count);
  for (uint32_t variable = 0; variable < network->variable_count; variable++) {
    store->roles[variable] = network->roles[variable];
    store->weights[variable] = network->weights ? network->weights[variable] : NULL;
    store->names[variable] = packed->names ? packed->names[variable] : variable;
    store->kept[variable] = packed->kept ? packed->kept[variable] : 0;
    store->guess[variable] = packed->guess && packed->guess[variable];
  }
  for (size_t i = 0; i < network->literals.count; i++) store->occurrences[network->literals.at[i]].room++;
  for (Literal literal = 0; literal < 2 * network->variable_count; literal++)
    store->occurrences[literal].room += store->occurrences[literal].room % 2;
  list_arena_reserve(&store->list_arena, store->occurrences, 2 * (size_t)network->variable_count);
  RESERVE(pool, store->literals, network->literals.count);
  RESERVE(pool, store->entries, network->ends.count);
  for (uint32_t number = 0; number < network_clause_count(network) && store_goes_on(store, UINT64_MAX); number++) {
    const Clause clause = network_clause(network, number);
    store_add(store, clause.at, clause.count);
  }
  store_propagate(store);
  return store;
}

Network store_clauses(Pool *pool, const Store *store) {
  Network network = {.variable_count = store->variable_count};
  size_t literal_count = 0;
  EACH (entry, store->entries) literal_count += entry->dead ? 0 : entry->count;
  RESERVE(pool, network.literals, literal_count);
  RESERVE(pool, network.ends, store->clause_count);
  EACH (entry, store->entries)
    if (!entry->dead) network_add(pool, &network, store->literals.at + entry->start, entry->count);
  return network;
}

Packed store_pack(Pool *pool, Store *store, Literal *images, uint32_t image_count) {
  uint32_t count = 0, *numbers = store->slots;
  bool weighted = false;
  for (uint32_t variable = 0; variable < store->variable_count; variable++) {
    assert(!store->slots[variable] && !store->marks[literal_of(variable, 0)] && !store->marks[literal_of(variable, 1)]);
    if (!store_has(store, variable)) continue;
    if (store->roles[variable] == ROLE_EXISTENTIAL && !store_degree(store, variable)) {
      store_eliminate(store, variable);
      continue;
    }
    numbers[variable] = count++;
    weighted |= store->weights[variable] != NULL;
  }
  Packed packed = {store_clauses(pool, store), NEW_RAW(pool, uint32_t, count), NEW_RAW(pool, uint8_t, count),
                   NEW_RAW(pool, uint8_t, count)};
  Network *network = &packed.network;
  network->variable_count = count;
  network->roles = NEW_RAW(pool, uint8_t, count);
  network->weights = weighted ? NEW_RAW(pool, const Value *, count) : NULL;
  for (uint32_t variable = 0; variable < store->variable_count; variable++) {
    if (!store_has(store, variable)) continue;
    const uint32_t number = numbers[variable];
    /* Only in an unsatisfiable network is a free variable defined. */
    network->roles[number] = store_degree(store, variable) ? store->roles[variable] : ROLE_PROJECTED;
    ensure(!store->weights[variable] || network->roles[number] == ROLE_PROJECTED);
    if (weighted) network->weights[number] = store->weights[variable];
    packed.names[number] = store->names[variable];
    packed.kept[number] = store->kept[variable];
    packed.guess[number] = store->guess[variable];
  }
  ensure(!store->units.count && network_clause_count(network) == store->clause_count);
  EACH (literal, network->literals) {
    ensure(store_has(store, literal_variable(*literal)));
    *literal = literal_renumber(numbers, *literal);
  }
  for (uint32_t i = 0; i < image_count; i++) {
    if (!is_literal(images[i])) continue;
    const Literal literal = representative(store, images[i]);
    if (value_of(store, literal))
      images[i] = value_of(store, literal) > 0 ? IMAGE_TRUE : IMAGE_FALSE;
    else if (store_has(store, literal_variable(literal)))
      images[i] = literal_renumber(numbers, literal);
    else
      images[i] = store->fates[literal_variable(literal)];
    ensure(images[i] >= IMAGE_TRUE || literal_variable(images[i]) < count);
  }
  return packed;
}
