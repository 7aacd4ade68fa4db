#include "solver/engine/transfer/constraint_graph.h"

/* Cliques stop growing after so many steps for each literal of the network. */
enum { CLIQUE_LITERAL_STEPS = 300 };

enum { STEP_TICKS = 2, LITERAL_TICKS = 150 };

typedef struct {
  Pool *pool;
  Sets partners;
  bool *is_covered; /* by place in partners.members: some clique holds this binary clause */
  Words clique;
  bool *is_member;
  uint32_t *links; /* for each literal, how many members of the clique are its partners */
  uint64_t steps;
  Sets constraints; /* the variables of each */
} Cover;

static void link_both_ways(Pool *pool, Keys *pairs, uint32_t a, uint32_t b) {
  PUSH(pool, *pairs, key_of(a, b));
  PUSH(pool, *pairs, key_of(b, a));
}

/* The neighbours of each vertex, each once. The edges are freed. */
static Sets graph_of_edges(Pool *pool, Keys edges, uint32_t vertices) {
  Sets graph = sets_of_pairs(pool, edges, vertices, vertices);
  uint32_t *members = graph.members.at, next = 0, kept = 0;
  EACH (end, graph.ends) {
    for (uint32_t last = NONE; next < *end; last = members[next++])
      if (members[next] != last) members[kept++] = members[next];
    *end = kept;
  }
  graph.members.count = kept;
  return graph;
}

Sets binary_partners(Pool *pool, const Network *network) {
  Keys pairs = {0};
  for (uint32_t number = 0; number < network_clause_count(network); number++) {
    const Clause clause = network_clause(network, number);
    if (clause.count == 2) link_both_ways(pool, &pairs, clause.at[0], clause.at[1]);
  }
  return graph_of_edges(pool, pairs, 2 * network->variable_count);
}

static void add_constraint(Cover *cover, const Literal *literals, size_t count) {
  Words *members = &cover->constraints.members;
  for (size_t i = 0; i < count; i++) PUSH(cover->pool, *members, literal_variable(literals[i]));
  words_sort(members->at + members->count - count, count);
  PUSH(cover->pool, cover->constraints.ends, (uint32_t)members->count);
}

/* Adds a literal to the clique if it is a partner of all members, and none of them has its variable. */
static void offer(Cover *cover, Literal literal) {
  if (cover->links[literal] < cover->clique.count) return;
  const Set partners = sets_get(&cover->partners, literal);
  for (uint32_t i = 0; i < partners.count; i++) cover->links[partners.at[i]]++;
  cover->steps += 2 * (uint64_t)partners.count;
  cover->is_member[literal] = true;
  PUSH(cover->pool, cover->clique, literal);
}

static bool *covered_flags(const Cover *cover, Set partners) {
  return cover->is_covered + (partners.at - cover->partners.members.at);
}

/* Empties the clique. If it is kept, it becomes a constraint that covers its binary clauses. */
static void end_clique(Cover *cover, bool is_kept) {
  if (is_kept) add_constraint(cover, cover->clique.at, cover->clique.count);
  EACH (member, cover->clique) {
    const Set partners = sets_get(&cover->partners, *member);
    bool *is_covered = covered_flags(cover, partners);
    for (uint32_t i = 0; i < partners.count; i++) {
      cover->links[partners.at[i]] = 0;
      is_covered[i] |= is_kept && cover->is_member[partners.at[i]];
    }
  }
  while (cover->clique.count) cover->is_member[POP(cover->clique)] = false;
}

/* A long clause often comes with the clique that makes it say "exactly one". */
static void cover_long_clause(Cover *cover, Clause clause, bool may_search) {
  for (uint32_t i = 0; may_search && i < clause.count && cover->clique.count == i; i++) offer(cover, clause.at[i] ^ 1);
  const bool is_clique = cover->clique.count == clause.count;
  end_clique(cover, is_clique);
  if (!is_clique) add_constraint(cover, clause.at, clause.count);
}

/* Grows a clique from each binary clause of this literal that is not covered yet, preferring others like it. */
static void cover_binary_clauses(Cover *cover, Literal literal, uint64_t most_steps) {
  const Set partners = sets_get(&cover->partners, literal);
  const bool *is_covered = covered_flags(cover, partners);
  for (uint32_t first = 0; first < partners.count; first++) {
    if (is_covered[first]) continue;
    if (cover->steps > most_steps) {
      add_constraint(cover, (Literal[]){literal, partners.at[first]}, 2);
      continue;
    }
    offer(cover, literal);
    for (uint32_t i = first; i < partners.count; i++)
      if (!is_covered[i]) offer(cover, partners.at[i]);
    for (uint32_t i = 0; i < partners.count; i++) offer(cover, partners.at[i]);
    end_clique(cover, true);
  }
}

Sets constraint_graph(Pool *pool, const Network *network, Ticks *ticks) {
  Pool *scratch = pool_open(pool);
  const uint32_t literals = 2 * network->variable_count;
  const uint64_t most_steps = CLIQUE_LITERAL_STEPS * (uint64_t)network->literals.count;
  Cover cover = {scratch, binary_partners(scratch, network), .is_member = NEW(scratch, bool, literals),
                 .links = NEW(scratch, uint32_t, literals), .constraints.index_count = network->variable_count};
  cover.is_covered = NEW(scratch, bool, cover.partners.members.count);
  for (uint32_t number = 0; number < network_clause_count(network); number++)
    if (network_clause(network, number).count > 2)
      cover_long_clause(&cover, network_clause(network, number), cover.steps < most_steps);
  for (Literal literal = 0; literal < literals; literal++) cover_binary_clauses(&cover, literal, most_steps);

  const Sets constraints = sets_without_subsets(scratch, &cover.constraints);
  uint32_t vertices = network->variable_count;
  Keys edges = {0};
  for (uint32_t number = 0; number < sets_count(&constraints); number++) {
    const Set variables = sets_get(&constraints, number);
    if (variables.count == 2) {
      link_both_ways(scratch, &edges, variables.at[0], variables.at[1]);
      continue;
    }
    for (uint32_t i = 0; i < variables.count; i++) link_both_ways(scratch, &edges, vertices, variables.at[i]);
    vertices++;
  }
  const Sets graph = graph_of_edges(pool, edges, vertices);
  *ticks += (Ticks)(STEP_TICKS * cover.steps + LITERAL_TICKS * network->literals.count);
  pool_close(scratch);
  return graph;
}
