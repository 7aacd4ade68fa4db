/* The work is thought of as a row of equal units, `each` for every part. A split divides its units between its sides,
 * and a cube with a single unit goes to the part that owns that unit. */
#include "solver/schedule/cube_generator.h"

#include "common/random.h"
#include "common/sort.h"
#include "solver/sat/sat.h"

#include <math.h>

/* A node of the tree: the first `depth` decisions of the present path, and then one more. */
typedef struct {
  Literal decision; /* NONE for the root */
  uint32_t depth;
  uint64_t first, units, cover;
} Node;

typedef struct {
  Pool *pool;
  Sat *sat;
  uint32_t part, parts;
  PartCubes result;
  Words path;
  VECTOR(Node) nodes; /* that are still to be visited */
} Walk;

/* Propagates the path and one more literal, or NONE, and returns false after a conflict. What was learned is forgotten
 * first, or a cube would depend on the paths that were followed before it. */
static bool propagate(const Walk *walk, Literal last) {
  sat_backtrack(walk->sat, 0);
  sat_forget(walk->sat);
  EACH (decision, walk->path) sat_assume(walk->sat, *decision);
  return last == NONE || sat_assume(walk->sat, last);
}

/* Each run of `parts` units is dealt from another start, so that no part gets all cubes of one kind. */
static bool owns_any(const Walk *walk, uint64_t first, uint64_t units) {
  for (uint64_t run = first / walk->parts; run * walk->parts < first + units; run++) {
    const uint64_t own = run * walk->parts + (walk->part + scramble(run) / 2) % walk->parts;
    if (own >= first && own < first + units) return true;
  }
  return false;
}

static uint64_t cover_of(uint64_t above, Literal literal) {
  const uint64_t residue = scramble(literal_variable(literal) + 1) % COVER_MODULUS;
  const uint64_t factor = literal_negated(literal) ? COVER_MODULUS + 1 - residue : residue;
  return (uint64_t)((__uint128_t)above * factor % COVER_MODULUS);
}

/* A side that propagation refutes gets no units, and is covered by the part that owns the node's first unit. */
static void split(Walk *walk, const Node *node, Choice choice) {
  const bool is_open[] = {propagate(walk, choice.literal), propagate(walk, choice.literal ^ 1)};
  const uint64_t wanted = (uint64_t)fmax(1, fmin(choice.share * (double)node->units + 0.5, (double)(node->units - 1)));
  const uint64_t cut = !is_open[0] ? 0 : is_open[1] ? wanted : node->units;
  for (uint32_t side = 0; side < 2; side++) {
    const Node child = {choice.literal ^ side, (uint32_t)walk->path.count, node->first + (side ? cut : 0),
                        side ? node->units - cut : cut, cover_of(node->cover, choice.literal ^ side)};
    if (is_open[side] && owns_any(walk, child.first, child.units)) PUSH(walk->pool, walk->nodes, child);
    if (!is_open[side] && owns_any(walk, node->first, 1))
      walk->result.cover = cover_add(walk->result.cover, child.cover);
  }
}

/* The literals that hold on the path. They are sorted, since the order of the trail depends on earlier paths. */
static Cube cube_of_path(const Walk *walk, Literal *room) {
  propagate(walk, NONE);
  memcpy(room, walk->sat->trail, walk->sat->trail_count * sizeof *room);
  words_sort(room, walk->sat->trail_count);
  return (Cube){room, walk->sat->trail_count};
}

PartCubes cubes_of_part(Pool *pool, const Network *network, Chooser chooser, void *context, uint32_t part,
                        uint32_t parts, uint32_t each) {
  Pool *scratch = pool_open(pool);
  Walk walk = {scratch, sat_create(scratch, network), part, .parts = parts};
  Literal *room = NEW_RAW(scratch, Literal, network->variable_count);
  walk.sat->forgetful = true;
  PUSH(walk.pool, walk.nodes, (Node){NONE, 0, 0, (uint64_t)parts * each, 1});
  while (walk.nodes.count) {
    pool_poll(pool);
    const Node node = POP(walk.nodes);
    walk.path.count = node.depth;
    if (node.decision != NONE) PUSH(walk.pool, walk.path, node.decision);
    const Cube cube = cube_of_path(&walk, room);
    const Choice choice = node.units > 1 ? chooser(context, cube) : (Choice){NONE, 0};
    if (choice.literal != NONE) {
      split(&walk, &node, choice);
    } else if (owns_any(&walk, node.first, 1)) {
      cube_push(pool, &walk.result.cubes, cube);
      walk.result.cover = cover_add(walk.result.cover, node.cover);
    }
  }
  pool_close(walk.pool);
  return walk.result;
}
