/* Bounded variable elimination: sums out a variable by resolution. That keeps the trace if the variable is existential,
 * or if it has no weights and the other counted (not existential) variables determine it.
 *
 * It is done where the clauses grow little and the graph of variables that share a clause stays narrow. If all new
 * edges meet in one neighbour, the new graph is a minor of the old, and so its treewidth is no greater. */
#include "solver/plan/index_sets.h"
#include "solver/simplify/clause_masks.h"
#include "solver/simplify/passes.h"

#include <string.h>

enum {
  HUB_DEGREE = 500,      /* the clauses of a neighbour that has more are too many to read */
  MOST_RESOLVENTS = 512, /* checking them against each other is quadratic */
  QUERY_STEPS = 100000   /* the budget for asking whether one variable is defined */
};

typedef VECTOR(Mask) Masks;

typedef struct {
  Pool *pool;
  Store *store;
  Oracle *oracle;
  Bounds bounds;
  uint8_t *counted; /* by variable: not existential */
  /* The rest describes the variable being tried: its neighbours, its positive and negative clauses, and its
   * definition. */
  Neighbourhood near;
  Masks sides[2], resolvents;
  uint32_t gate_counts[2]; /* this many clauses at the start of each side belong to the definition */
  Words core;
} Eliminator;

/* Loads the clauses of a literal as masks, those of the definition first. Returns false if there are too many
 * neighbours. */
static bool gather(Eliminator *eliminator, Literal pivot) {
  Store *store = eliminator->store;
  const List list = store_occurrences(store, pivot);
  Masks *side = &eliminator->sides[literal_negated(pivot)];
  uint32_t *gate_count = &eliminator->gate_counts[literal_negated(pivot)];
  side->count = *gate_count = 0;
  for (uint32_t i = 0; i < list.count; i++) {
    const Clause clause = store_clause(store, list.at[i]);
    Mask mask = {0};
    if (clause.count > MASK_BITS) return false;
    for (uint32_t k = 0; k < clause.count; k++)
      if (clause.at[k] != pivot && !mask_add(store, &eliminator->near, &mask, clause.at[k])) return false;
    store->steps += 1 + clause.count / 2 + eliminator->core.count / 8;
    PUSH(eliminator->pool, *side, mask);
    if (!set_has(words_as_set(eliminator->core), list.at[i])) continue;
    LAST(*side) = side->at[*gate_count];
    side->at[(*gate_count)++] = mask;
  }
  return true;
}

static bool mask_subsumes(Mask a, Mask b) { return !((a.positive & ~b.positive) | (a.negative & ~b.negative)); }

static void drop_subsumed(Masks *masks, Mask by) {
  size_t kept = 0;
  EACH (mask, *masks)
    if (!mask_subsumes(by, *mask)) masks->at[kept++] = *mask;
  masks->count = kept;
}

/* Keeps the resolvents free of subsumption, and shortens the new one where an earlier one allows. */
static void add_resolvent(Eliminator *eliminator, Mask resolvent) {
  eliminator->store->steps += 1 + eliminator->resolvents.count / 2;
  EACH (mask, eliminator->resolvents) {
    if (mask_span(*mask) & ~mask_span(resolvent)) continue;
    const uint64_t clash = (mask->positive & resolvent.negative) | (mask->negative & resolvent.positive);
    if (!clash) return;
    if (!(clash & (clash - 1))) resolvent.positive &= ~clash, resolvent.negative &= ~clash;
  }
  drop_subsumed(&eliminator->resolvents, resolvent);
  PUSH(eliminator->pool, eliminator->resolvents, resolvent);
}

/* Computes the resolvents, or returns false if there are more than `limit`. Given a definition, two clauses outside it
 * need not be resolved, since their resolvent follows from the others. */
static bool resolve(Eliminator *eliminator, size_t limit) {
  const Masks *sides = eliminator->sides;
  eliminator->resolvents.count = 0;
  for (size_t i = 0; i < sides[0].count; i++) {
    const bool outside = eliminator->core.count && i >= eliminator->gate_counts[0];
    const size_t partners = outside ? eliminator->gate_counts[1] : sides[1].count;
    eliminator->store->steps += 1 + partners / 4;
    for (size_t k = 0; k < partners; k++) {
      const Mask a = sides[0].at[i], b = sides[1].at[k], both = {a.positive | b.positive, a.negative | b.negative};
      if (!(both.positive & both.negative)) add_resolvent(eliminator, both);
      if (eliminator->resolvents.count > limit) return false;
    }
  }
  return true;
}

/* Sets or clears, in the adjacency matrix, the edges among some neighbours. */
static void connect(uint64_t *edges, uint64_t among, bool present) {
  for (uint64_t rest = among; rest; rest &= rest - 1)
    edges[lowest_bit(0, rest)] = present ? edges[lowest_bit(0, rest)] | among : edges[lowest_bit(0, rest)] & ~among;
}

/* Reads one neighbour's clauses, to strike off the edges and the resolvents that are there already. */
static void discount_existing(Eliminator *eliminator, uint32_t variable, uint64_t *fill) {
  Store *store = eliminator->store;
  for (uint32_t side = 0; side < 2; side++)
    EACH_OCCURRENCE (number, store, literal_of(variable, side)) {
      const Clause clause = store_clause(store, *number);
      if (clause.count > MASK_BITS) continue;
      Mask mask = {0};
      uint32_t inside = 0;
      for (uint32_t k = 0; k < clause.count; k++)
        if (store->slots[literal_variable(clause.at[k])])
          inside += mask_add(store, &eliminator->near, &mask, clause.at[k]);
      store->steps += 2 + clause.count / 4;
      if (inside > 1) connect(fill, mask_span(mask), false);
      if (inside == clause.count) drop_subsumed(&eliminator->resolvents, mask);
    }
}

/* Whether the resolvents are few enough, and add few enough edges (`fill`) to the graph. */
static bool is_worthwhile(Eliminator *eliminator, uint32_t variable) {
  const Bounds bounds = eliminator->bounds;
  const Neighbourhood *near = &eliminator->near;
  const size_t removed = eliminator->sides[0].count + eliminator->sides[1].count;
  if (bounds.existential_growth && !eliminator->counted[variable])
    return resolve(eliminator, removed + bounds.existential_growth);
  if (!resolve(eliminator, MIN((size_t)MOST_RESOLVENTS, removed + removed / 2 + bounds.growth))) return false;
  if (!eliminator->resolvents.count) return true;
  uint64_t fill[MASK_BITS], hubs = 0;
  memset(fill, 0, near->count * sizeof *fill);
  EACH (mask, eliminator->resolvents) connect(fill, mask_span(*mask), true);
  for (uint32_t side = 0; side < 2; side++)
    EACH (mask, eliminator->sides[side]) connect(fill, mask_span(*mask), false);
  for (uint32_t bit = 0; bit < near->count; bit++) {
    if (store_degree(eliminator->store, near->variables[bit]) > HUB_DEGREE)
      hubs |= 1ULL << bit;
    else if (fill[bit] || eliminator->resolvents.count > removed)
      discount_existing(eliminator, near->variables[bit], fill);
  }
  connect(fill, hubs, false);
  uint32_t ends = 0, most = 0;
  for (uint32_t bit = 0; bit < near->count; bit++) ends += bit_count(fill[bit]), most = MAX(most, bit_count(fill[bit]));
  const uint32_t new_edges = ends / 2;
  if (new_edges == most) return eliminator->resolvents.count <= removed + bounds.growth;
  return bounds.may_widen && new_edges <= near->count && eliminator->resolvents.count <= removed;
}

static void add_resolvents(Eliminator *eliminator) {
  EACH (mask, eliminator->resolvents) {
    Literal literals[MASK_BITS];
    size_t count = 0;
    for (uint64_t rest = mask_span(*mask); rest; rest &= rest - 1)
      literals[count++] = literal_of(eliminator->near.variables[lowest_bit(0, rest)], mask->negative & rest & -rest);
    store_add(eliminator->store, literals, count);
  }
}

/* When a projected variable goes, the variables that define it become projected, so that whatever it helped to
 * determine is still determined by projected variables. */
static void project_definition(Eliminator *eliminator) {
  Store *store = eliminator->store;
  EACH (number, eliminator->core) {
    const Clause clause = store_clause(store, *number);
    for (uint32_t i = 0; i < clause.count; i++) store->roles[literal_variable(clause.at[i])] = ROLE_PROJECTED;
  }
  if (eliminator->core.count) return;
  for (uint32_t bit = 0; bit < eliminator->near.count; bit++)
    store->roles[eliminator->near.variables[bit]] = ROLE_PROJECTED;
}

static bool is_defined_globally(Eliminator *eliminator, uint32_t variable) {
  for (uint32_t bit = 0; bit < eliminator->near.count; bit++)
    if (!eliminator->counted[eliminator->near.variables[bit]]) return false;
  return oracle_defines(eliminator->oracle, variable, eliminator->store->patience * QUERY_STEPS);
}

/* Whether the variable is the output of an AND gate, of any width, and is in no other clause. It then has no
 * resolvents. */
static bool is_unread_gate(Eliminator *eliminator, uint32_t variable) {
  Store *store = eliminator->store;
  const uint32_t degree = store_degree(store, variable);
  if (eliminator->core.count != degree) return false;
  for (uint32_t side = 0; side < 2; side++) {
    const List lone = store_occurrences(store, literal_of(variable, side));
    if (lone.count != 1 || store_clause(store, lone.at[0]).count != degree) continue;
    const Clause wide = store_clause(store, lone.at[0]);
    const List rest = store_occurrences(store, literal_of(variable, !side));
    uint32_t tautologies = 0;
    for (uint32_t i = 0; i < wide.count; i++) store->marks[wide.at[i] ^ 1] = true;
    for (uint32_t i = 0; i < rest.count; i++) {
      const Clause clause = store_clause(store, rest.at[i]);
      tautologies += store->marks[clause.at[0]] && store->marks[clause.at[1]];
    }
    for (uint32_t i = 0; i < wide.count; i++) store->marks[wide.at[i] ^ 1] = false;
    if (tautologies == rest.count) return true;
  }
  return false;
}

/* Whether the variable can and should be eliminated. If so, its resolvents are ready. */
static bool prepare_elimination(Eliminator *eliminator, uint32_t variable) {
  Store *store = eliminator->store;
  const Literal positive = literal_of(variable, false);
  const uint32_t rarer = MIN(store->counts[positive], store->counts[positive + 1]);
  const bool projected = store->roles[variable] == ROLE_PROJECTED;
  const bool crowded = store_degree(store, variable) > eliminator->bounds.occurrences;
  eliminator->resolvents.count = eliminator->near.count = 0;
  if (!rarer) return !projected;
  if (crowded && rarer > 1) return false;
  const bool gate = define_locally(store, variable, projected ? eliminator->counted : NULL, &eliminator->core);
  if (gate && is_unread_gate(eliminator, variable)) return true;
  if (crowded || (projected && !gate && (!eliminator->oracle || oracle_saw_flip(eliminator->oracle, variable))))
    return false;
  const bool worthwhile =
      gather(eliminator, positive) && gather(eliminator, positive + 1) && is_worthwhile(eliminator, variable);
  neighbourhood_release(store, &eliminator->near);
  return worthwhile && (!projected || gate || is_defined_globally(eliminator, variable));
}

/* Moves the dirty variables that may be eliminated into the queue, those with the fewest pairs of clauses first. */
static void take_dirty(Pool *pool, Store *store, Keys *queue) {
  queue->count = 0;
  EACH (variable, store->dirty) {
    const uint64_t product =
        (uint64_t)store->counts[literal_of(*variable, false)] * store->counts[literal_of(*variable, true)];
    store->is_dirty[*variable] = store_has(store, *variable) && store_may_eliminate(store, *variable);
    if (store->is_dirty[*variable]) PUSH(pool, *queue, key_of((uint32_t)MIN(product, UINT32_MAX), ~*variable));
  }
  store->dirty.count = 0;
  store->steps += 8 * queue->count;
  keys_sort(queue->at, queue->count);
}

void eliminate_variables(Store *store, Oracle *oracle, Bounds bounds, uint64_t budget) {
  const uint64_t deadline = store->steps + budget;
  Eliminator eliminator = {.pool = pool_open(store->pool), .store = store, .oracle = oracle, .bounds = bounds};
  eliminator.counted = NEW_RAW(eliminator.pool, uint8_t, store->variable_count);
  for (uint32_t variable = 0; variable < store->variable_count; variable++)
    eliminator.counted[variable] = store->roles[variable] != ROLE_EXISTENTIAL;
  Keys queue = {0};
  while (store->dirty.count && store_goes_on(store, deadline)) {
    take_dirty(eliminator.pool, store, &queue);
    EACH (item, queue) {
      const uint32_t variable = ~(uint32_t)*item;
      store->is_dirty[variable] = false;
      if (!store_goes_on(store, deadline) || !store_has(store, variable) || !prepare_elimination(&eliminator, variable))
        continue;
      if (store->roles[variable] == ROLE_PROJECTED) project_definition(&eliminator);
      store_eliminate(store, variable);
      add_resolvents(&eliminator);
      store_propagate(store);
      subsume_clauses(store, deadline - MIN(deadline, store->steps));
    }
  }
  pool_free(eliminator.core.at);
  pool_close(eliminator.pool);
}
