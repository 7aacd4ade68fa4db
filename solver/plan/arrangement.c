#include "solver/plan/arrangement.h"

#include "solver/plan/order.h"

/* Above this width the cost of a cut grows only linearly, so that sums fit in 64 bits. */
enum { WIDEST_EXPONENTIAL = 150 };

/* Most moves take a vertex at most NEAR places away. One in FAR_ODDS may take it FAR. */
enum { NEAR = 30, FAR = 300, FAR_ODDS = 8 };

/* A move chooses among so many random places. */
enum { TRIED_PLACES = 12 };

enum { EDGE_TICKS = 2, PLACE_TICKS = 4, MOVE_TICKS = 100 };

static int64_t cut_cost(uint32_t width) {
  static const int64_t FIFTH_ROOTS_OF_TWO[] = {64, 74, 84, 97, 111}; /* times 64 */
  const uint32_t capped = MIN(width, WIDEST_EXPONENTIAL);
  const int64_t cost = FIFTH_ROOTS_OF_TWO[capped % 5] << capped / 5;
  return cost + (width - capped) * (cost >> 10);
}

static void measure(Pool *pool, const Sets *graph, Arrangement *arrangement) {
  uint32_t *places = order_places(pool, arrangement->vertices, arrangement->count), *widths = arrangement->widths;
  memset(widths, 0, (arrangement->count + 1) * sizeof *widths);
  for (uint32_t vertex = 0; vertex < arrangement->count; vertex++) {
    const Set neighbours = sets_get(graph, vertex);
    uint32_t last = places[vertex];
    for (uint32_t i = 0; i < neighbours.count; i++) last = MAX(last, places[neighbours.at[i]]);
    widths[places[vertex] + 1]++;
    widths[last + 1]--;
  }
  arrangement->cost = 0;
  for (uint32_t cut = 1; cut <= arrangement->count; cut++) {
    widths[cut] += widths[cut - 1];
    arrangement->cost += cut_cost(widths[cut]);
  }
  pool_free(places);
}

static Arrangement arrangement_create(Pool *pool, const Sets *graph) {
  const uint32_t count = sets_count(graph);
  return (Arrangement){count, NEW_RAW(pool, uint32_t, count), NEW_RAW(pool, uint32_t, count + 1), 0};
}

static void list_breadth_first(Pool *pool, const Sets *graph, uint32_t seed, uint32_t *vertices) {
  const uint32_t count = sets_count(graph);
  bool *is_listed = NEW(pool, bool, count);
  for (uint32_t next = 0, listed = 0; next < count; next++) {
    while (next == listed && is_listed[seed]) seed = (seed + 1) % count;
    if (next == listed) is_listed[vertices[listed++] = seed] = true;
    const Set neighbours = sets_get(graph, vertices[next]);
    for (const uint32_t *other = neighbours.at; other < neighbours.at + neighbours.count; other++)
      if (!is_listed[*other]) is_listed[vertices[listed++] = *other] = true;
  }
  pool_free(is_listed);
}

Arrangement arrangement_by_distance(Pool *pool, const Sets *graph) {
  Arrangement arrangement = arrangement_create(pool, graph);
  list_breadth_first(pool, graph, 0, arrangement.vertices);
  list_breadth_first(pool, graph, arrangement.vertices[arrangement.count - 1], arrangement.vertices);
  measure(pool, graph, &arrangement);
  return arrangement;
}

/* Greedy growth. Each placed vertex pulls at its unplaced neighbours, the harder the fewer they are. */

typedef struct {
  const Sets *graph;
  bool is_steep; /* the pull falls with the square of their number */
  bool *is_placed;
  uint32_t *unplaced; /* for each vertex, how many of its neighbours are not placed */
  int64_t *pulls;     /* the sum on each vertex */
  uint32_t *noise;    /* scales each vertex's pull by up to a tenth, in thousandths */
  Words pulled;       /* the unplaced vertices that have a placed neighbour */
  uint32_t width;     /* of the cut after the placed vertices */
  uint64_t steps;
} Growth;

enum { FULL_PULL = 1 << 24 };

static int64_t pull_of(const Growth *growth, uint32_t unplaced) {
  return unplaced ? 1 + FULL_PULL / unplaced / (growth->is_steep ? unplaced : 1) : 0;
}

static void change_pull(Pool *pool, Growth *growth, uint32_t vertex, int64_t change) {
  const Set neighbours = sets_get(growth->graph, vertex);
  for (const uint32_t *other = neighbours.at; other < neighbours.at + neighbours.count; other++) {
    if (growth->is_placed[*other]) continue;
    if (!growth->pulls[*other]) PUSH(pool, growth->pulled, *other);
    growth->pulls[*other] += change;
  }
  growth->steps += neighbours.count;
}

static void place(Pool *pool, Growth *growth, uint32_t vertex) {
  const Set neighbours = sets_get(growth->graph, vertex);
  growth->is_placed[vertex] = true;
  for (const uint32_t *other = neighbours.at; other < neighbours.at + neighbours.count; other++) {
    const uint32_t left = --growth->unplaced[*other];
    if (!growth->is_placed[*other]) continue;
    change_pull(pool, growth, *other, pull_of(growth, left) - pull_of(growth, left + 1));
    growth->width -= !left;
  }
  growth->width += growth->unplaced[vertex] > 0;
  change_pull(pool, growth, vertex, pull_of(growth, growth->unplaced[vertex]));
}

/* A vertex without unplaced neighbours widens no cut, so it goes first. */
static uint32_t take_most_pulled(Growth *growth) {
  uint32_t *best = growth->pulled.at;
  int64_t best_score = INT64_MIN;
  EACH (vertex, growth->pulled) {
    const int64_t unplaced = growth->unplaced[*vertex];
    const int64_t score =
        unplaced ? growth->pulls[*vertex] * growth->noise[*vertex] - 10 * unplaced * FULL_PULL : INT64_MAX;
    if (score > best_score) best = vertex, best_score = score;
  }
  growth->steps += growth->pulled.count;
  const uint32_t taken = *best;
  *best = POP(growth->pulled);
  return taken;
}

/* Lists the vertices. It stops, and returns false, at a cut that is wider than `most_width`. */
static bool grow(Pool *pool, const Sets *graph, Random *random, uint32_t most_width, uint32_t *vertices, Ticks *ticks) {
  const uint32_t count = sets_count(graph);
  Pool *scratch = pool_open(pool);
  Growth growth = {graph,
                   random_below(random, 2),
                   NEW(scratch, bool, count),
                   NEW_RAW(scratch, uint32_t, count),
                   NEW(scratch, int64_t, count),
                   NEW_RAW(scratch, uint32_t, count),
                   .steps = 3 * graph->members.count};
  for (uint32_t vertex = 0; vertex < count; vertex++) {
    growth.unplaced[vertex] = sets_get(graph, vertex).count;
    growth.noise[vertex] = 1000 + random_below(random, 100);
  }
  for (uint32_t i = 0, seed = random_below(random, count); i < count && growth.width <= most_width; i++) {
    while (!growth.pulled.count && growth.is_placed[seed]) seed = (seed + 1) % count;
    vertices[i] = growth.pulled.count ? take_most_pulled(&growth) : seed;
    place(scratch, &growth, vertices[i]);
  }
  *ticks += (Ticks)(EDGE_TICKS * growth.steps) + (Ticks)MOVE_TICKS * count;
  pool_close(scratch);
  return growth.width <= most_width;
}

Arrangement arrangement_grow(Pool *pool, const Sets *graph, Random *random, Ticks *ticks) {
  Arrangement arrangement = arrangement_create(pool, graph);
  grow(pool, graph, random, NONE, arrangement.vertices, ticks);
  measure(pool, graph, &arrangement);
  return arrangement;
}

bool arrangement_is_narrow(Pool *pool, const Sets *graph, uint32_t most_width) {
  enum { TRIES = 8 };
  Random random = {0};
  const Arrangement first = arrangement_by_distance(pool, graph);
  bool is_narrow = true;
  for (uint32_t cut = 0; cut <= first.count; cut++) is_narrow &= first.widths[cut] <= most_width;
  for (uint32_t i = 0; i < TRIES && !is_narrow; i++)
    is_narrow = grow(pool, graph, &random, most_width, first.vertices, &(Ticks){0});
  pool_free(first.vertices);
  pool_free(first.widths);
  return is_narrow;
}

/* Annealing. A move lifts one vertex out, and puts it back nearby. Its arrays are indexed by the cuts of the
 * arrangement without that vertex, from `first` to `last`. */

typedef struct {
  const Sets *graph;
  Arrangement *arrangement;
  uint32_t *places;
  uint32_t vertex, first, last;
  uint32_t *ahead, *behind; /* the cut's width if the vertex is after it, and if it is before it */
  int64_t *costs;           /* of putting the vertex at the cut, relative to putting it at the first */
  uint64_t ticks;
} Move;

/* The first cut before which lie this vertex and, if asked, all its neighbours but the lifted one. */
static uint32_t cut_after(Move *move, uint32_t vertex, bool with_neighbours) {
  const Set neighbours = with_neighbours ? sets_get(move->graph, vertex) : (Set){0};
  uint32_t last = move->places[vertex];
  for (uint32_t i = 0; i < neighbours.count; i++)
    if (neighbours.at[i] != move->vertex) last = MAX(last, move->places[neighbours.at[i]]);
  move->ticks += EDGE_TICKS * (uint64_t)neighbours.count;
  return last + (last < move->places[move->vertex]);
}

/* Having the vertex before a cut widens the cut by one until all its neighbours are before it too, and narrows it by
 * one for each neighbour that waits only for it. */
static void measure_move(Move *move) {
  const uint32_t *widths = move->arrangement->widths, old_place = move->places[move->vertex];
  const Set neighbours = sets_get(move->graph, move->vertex);
  uint32_t *drops = move->behind, own_end = 0;
  memset(drops + move->first, 0, (move->last - move->first + 1) * sizeof *drops);
  for (uint32_t i = 0; i <= neighbours.count; i++) {
    const uint32_t cut = i < neighbours.count ? cut_after(move, neighbours.at[i], true) : own_end;
    if (i < neighbours.count) own_end = MAX(own_end, cut_after(move, neighbours.at[i], false));
    if (cut <= move->last) drops[MAX(cut, move->first)]++;
  }
  for (uint32_t cut = move->first, dropped = 0; cut <= move->last; cut++) {
    dropped += drops[cut];
    move->ahead[cut] = cut <= old_place ? widths[cut] : widths[cut + 1] + dropped - 1;
    move->behind[cut] = move->ahead[cut] + 1 - dropped;
    move->costs[cut] =
        cut == move->first ? 0 : move->costs[cut - 1] + cut_cost(move->ahead[cut]) - cut_cost(move->behind[cut - 1]);
  }
  move->ticks += MOVE_TICKS + PLACE_TICKS * (uint64_t)(move->last - move->first);
}

/* The cheapest of a few places, after adding noise of up to `heat` 256ths of the present cut's cost to each. */
static uint32_t choose_place(const Move *move, uint32_t heat, Random *random) {
  const uint32_t old_place = move->places[move->vertex];
  const int64_t unit = cut_cost(move->arrangement->widths[old_place]);
  uint32_t best = old_place;
  int64_t least = INT64_MAX;
  for (uint32_t i = 0; i < TRIED_PLACES; i++) {
    const uint32_t tried = i ? move->first + random_below(random, move->last - move->first + 1) : old_place;
    const int64_t cost = 256 * (move->costs[tried] - move->costs[old_place]) + unit * random_below(random, heat + 2);
    if (cost < least) best = tried, least = cost;
  }
  return best;
}

static void put_back(Move *move, uint32_t new_place) {
  uint32_t *vertices = move->arrangement->vertices, *widths = move->arrangement->widths;
  uint32_t at = move->places[move->vertex];
  for (; at < new_place; at++) {
    move->places[vertices[at] = vertices[at + 1]] = at;
    widths[at + 1] = move->ahead[at + 1];
  }
  for (; at > new_place; at--) {
    move->places[vertices[at] = vertices[at - 1]] = at;
    widths[at] = move->behind[at - 1];
  }
  move->places[vertices[at] = move->vertex] = at;
}

void arrangement_anneal(Pool *pool, const Sets *graph, Arrangement *arrangement, Random *random, Ticks allowance,
                        Ticks *ticks) {
  enum { FIRST_HEAT = 1000 };
  Pool *scratch = pool_open(pool);
  const uint32_t count = arrangement->count;
  Move move = {graph,
               arrangement,
               order_places(scratch, arrangement->vertices, count),
               .ahead = NEW_RAW(scratch, uint32_t, count),
               .behind = NEW_RAW(scratch, uint32_t, count),
               .costs = NEW_RAW(scratch, int64_t, count)};
  for (const uint64_t all = (uint64_t)allowance; move.ticks < all;) {
    const uint32_t reach = random_below(random, FAR_ODDS) ? NEAR : FAR, old_place = random_below(random, count);
    if (reach == FAR) pool_poll(pool);
    move.vertex = arrangement->vertices[old_place];
    move.first = old_place - MIN(old_place, reach);
    move.last = MIN(old_place + reach, count - 1);
    const uint32_t heat = (uint32_t)(FIRST_HEAT * (all - move.ticks) / all);
    measure_move(&move);
    put_back(&move, choose_place(&move, heat, random));
  }
  measure(scratch, graph, arrangement);
  *ticks += (Ticks)move.ticks;
  pool_close(scratch);
}
