/* The work is thought of as a row of equal cells. A split divides its cells between its sides, and a cube with a single
 * cell goes to that cell's part. */
#include "solver/schedule/cube_generator.h"

#include "common/random.h"
#include "solver/plan/index_sets.h"

#include <math.h>

/* Propagation is plain here: with learning, a cube would depend on the paths that were followed before it. */
struct Dealer {
  const Network *network;
  Chooser chooser;
  void *context;
  Sets holders; /* by literal: its clauses */
  bool *is_true;
  Literal *trail;
  uint32_t trail_count;
};

/* The cube of the trail up to `depth` and one more literal. */
typedef struct {
  Literal literal;
  uint32_t depth;
  uint64_t first, cells, cover;
} Node;

typedef struct {
  uint32_t part, parts;
  Hand hand;
  VECTOR(Node) nodes;
} Round;

Dealer *dealer_create(Pool *pool, const Network *network, Chooser chooser, void *context) {
  const Sets clauses = {2 * network->variable_count, network->literals, network->ends};
  Dealer *dealer = NEW(pool, Dealer, 1);
  *dealer = (Dealer){.network = network,
                     .chooser = chooser,
                     .context = context,
                     .holders = sets_transpose(pool, &clauses),
                     .is_true = NEW(pool, bool, clauses.index_count),
                     .trail = NEW_RAW(pool, Literal, network->variable_count)};
  return dealer;
}

static void undo(Dealer *dealer, uint32_t depth) {
  while (dealer->trail_count > depth) dealer->is_true[dealer->trail[--dealer->trail_count]] = false;
}

static void assign(Dealer *dealer, Literal literal) {
  dealer->is_true[dealer->trail[dealer->trail_count++] = literal] = true;
}

/* Returns false if the clause has failed. */
static bool visit(Dealer *dealer, Clause clause) {
  Literal open = NONE;
  for (uint32_t i = 0; i < clause.count; i++) {
    if (dealer->is_true[clause.at[i] ^ 1]) continue;
    if (dealer->is_true[clause.at[i]] || open != NONE) return true;
    open = clause.at[i];
  }
  if (open != NONE) assign(dealer, open);
  return open != NONE;
}

static bool assume(Dealer *dealer, Literal literal) {
  uint32_t next = dealer->trail_count;
  for (assign(dealer, literal); next < dealer->trail_count; next++) {
    const Set shortened = sets_get(&dealer->holders, dealer->trail[next] ^ 1);
    for (uint32_t i = 0; i < shortened.count; i++)
      if (!visit(dealer, network_clause(dealer->network, shortened.at[i]))) return false;
  }
  return true;
}

/* Each run of `parts` cells is dealt from another start, so that no part gets all cubes of one kind. */
static bool owns_any(const Round *round, uint64_t first, uint64_t cells) {
  for (uint64_t run = first / round->parts; run * round->parts < first + cells; run++) {
    const uint64_t own = run * round->parts + (round->part + scramble(run) / 2) % round->parts;
    if (own >= first && own < first + cells) return true;
  }
  return false;
}

static uint64_t cover_of(uint64_t above, Literal literal) {
  const uint64_t residue = scramble(literal_variable(literal) + 1) % COVER_MODULUS;
  const uint64_t factor = literal_negated(literal) ? COVER_MODULUS + 1 - residue : residue;
  return (uint64_t)((__uint128_t)above * factor % COVER_MODULUS);
}

/* A side that propagation refutes gets no cells, and is covered by the part that has the node's first. */
static void split(Dealer *dealer, Pool *pool, Round *round, const Node *node, Choice choice) {
  const uint32_t depth = dealer->trail_count;
  bool is_open[2];
  for (uint32_t side = 0; side < 2; side++) {
    is_open[side] = assume(dealer, choice.literal ^ side);
    undo(dealer, depth);
  }
  const uint64_t wanted = (uint64_t)fmax(1, fmin(choice.share * (double)node->cells + 0.5, (double)(node->cells - 1)));
  const uint64_t cut = !is_open[0] ? 0 : is_open[1] ? wanted : node->cells;
  for (uint32_t side = 0; side < 2; side++) {
    const Node heir = {choice.literal ^ side, depth, node->first + (side ? cut : 0), side ? node->cells - cut : cut,
                       cover_of(node->cover, choice.literal ^ side)};
    if (is_open[side] && owns_any(round, heir.first, heir.cells)) PUSH(pool, round->nodes, heir);
    if (!is_open[side] && owns_any(round, node->first, 1)) round->hand.cover = cover_add(round->hand.cover, heir.cover);
  }
}

Hand dealer_deal(Dealer *dealer, Pool *pool, uint32_t part, uint32_t parts, uint32_t each) {
  Round round = {.part = part, .parts = parts};
  PUSH(pool, round.nodes, (Node){NONE, 0, 0, (uint64_t)parts * each, 1});
  while (round.nodes.count) {
    pool_poll(pool);
    const Node node = POP(round.nodes);
    undo(dealer, node.depth);
    if (node.literal != NONE) assume(dealer, node.literal);
    const Cube cube = {dealer->trail, dealer->trail_count};
    const Choice choice = node.cells > 1 ? dealer->chooser(dealer->context, cube) : (Choice){NONE, 0};
    if (choice.literal != NONE) {
      split(dealer, pool, &round, &node, choice);
    } else if (owns_any(&round, node.first, 1)) {
      cube_push(pool, &round.hand.cubes, cube);
      round.hand.cover = cover_add(round.hand.cover, node.cover);
    }
  }
  pool_free(round.nodes.at);
  return round.hand;
}
