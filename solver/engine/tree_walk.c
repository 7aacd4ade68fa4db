#include "solver/engine/tree_walk.h"

#include "common/random.h"

/* The time between two looks at the limits and the other workers, and that for adding a count to its parent's. */
enum { STRIDE_TICKS = 100000, ADDITION_TICKS = 30 };

/* Estimates stop at this many ticks, which is about twelve days. While it counts, they take this share of its time. */
static const Ticks HOPELESS_TICKS = 1e15;
static const double ESTIMATE_SHARE = 0.05;

typedef struct {
  Branches branches;
  uint32_t taken; /* so many branches have been begun */
  Value *count;   /* of those that are finished, */
  uint32_t node;  /* and their record */
  double nodes;   /* on a random path: the number of nodes that this one stands for */
} Level;

/* One thread's walk. The only branch of level 0 is the cube that is being counted. */
typedef struct {
  Pool *pool;
  const Brancher *brancher;
  void *path;
  uint64_t *ticks;
  VECTOR(Level) levels;
  uint32_t depth; /* the last level in use */
  Dnnf *dnnf;     /* null unless it is recording */
  Words items;    /* with room for one of each variable, and a node */
} Walk;

typedef struct {
  Pool *pool;
  Instance *instance;
  const Brancher *brancher;
  const void *source;
  Walk **walks; /* by worker, made when needed */
  Random random;
  Ticks worked;   /* the work's ticks at the latest sample */
  Ticks sum;      /* of the samples, each with one random path from each open cube */
  double samples; /* their number, with less for the older ones */
  Ticks credit;   /* for further samples; negative after one that took longer */
} TreeWalk;

void *tree_walk_create(Pool *pool, Instance *instance, const Brancher *brancher, const void *source) {
  const TreeWalk tree = {pool,
                         instance,
                         brancher,
                         source,
                         NEW(pool, Walk *, team_size(instance->settings->team)),
                         .random = {instance->is_repeatable ? 0 : instance->settings->seed}};
  return COPY(pool, TreeWalk, &tree, 1);
}

static Cube branch_of(const Level *level, uint32_t number) {
  return (Cube){level->branches.literals[number].at, (uint32_t)level->branches.literals[number].count};
}

static Level *clear_level(Walk *walk) {
  if (walk->depth == walk->levels.count)
    PUSH(walk->pool, walk->levels, (Level){.count = value_create(walk->pool, 0, walk->levels.at->count->is_real)});
  Level *level = &walk->levels.at[walk->depth];
  level->branches.count = level->taken = 0;
  level->node = NODE_NOTHING;
  value_set_small(level->count, 0);
  return level;
}

static Walk *start(TreeWalk *tree, uint32_t worker, Cube cube) {
  Walk *walk = tree->walks[worker];
  if (!walk) {
    Pool *pool = pool_open(tree->pool);
    walk = COPY(pool, Walk, (&(Walk){pool, .brancher = tree->brancher}), 1);
    walk->path = tree->brancher->create(pool, tree->source, tree->instance->is_recorded, &walk->ticks);
    RESERVE(pool, walk->items, tree->instance->network->variable_count + 1);
    PUSH(pool, walk->levels, (Level){.count = value_create(pool, 0, tree->instance->settings->real)});
    tree->walks[worker] = walk;
  }
  walk->depth = 0;
  walk->dnnf = NULL;
  Branches *root = &clear_level(walk)->branches;
  root->count = 1;
  root->literals->count = 0;
  words_append(walk->pool, root->literals, cube.at, cube.count);
  return walk;
}

static inline bool enter(const Walk *walk, uint32_t number, bool is_last) {
  const Cube literals = branch_of(&walk->levels.at[walk->depth], number);
  return walk->brancher->enter(walk->path, walk->depth + 1, literals, is_last && walk->depth);
}

/* Goes down to the node that was entered last. */
static inline Level *descend(Walk *walk) {
  walk->depth++;
  Level *level = clear_level(walk);
  if (walk->brancher->branch(walk->path, walk->depth, &level->branches, level->count) && walk->dnnf)
    level->node = NODE_ONE;
  return level;
}

static void record_branch(Walk *walk, const Level *level, Level *parent) {
  walk->items.count = 1;
  walk->items.at[0] = item_of(ITEM_NODE, level->node);
  walk->brancher->list(walk->path, walk->depth + 1, branch_of(parent, parent->taken - 1), level->node == NODE_ONE,
                       walk->dnnf, &walk->items);
  parent->node = dnnf_add_sum(walk->dnnf, parent->node, dnnf_add(walk->dnnf, NODE_PRODUCT, words_as_set(walk->items)));
}

/* Adds what is finished of the last level to the level above. */
static inline void ascend(Walk *walk) {
  Level *level = &walk->levels.at[walk->depth--], *parent = level - 1;
  if (value_is_zero(level->count) && level->node == NODE_NOTHING) return;
  if (walk->dnnf) record_branch(walk, level, parent);
  walk->brancher->weigh(walk->path, walk->depth + 1, branch_of(parent, parent->taken - 1), level->count);
  value_add(parent->count, level->count);
  *walk->ticks += ADDITION_TICKS;
}

/* Returns false once the cube is finished. */
static bool walk_until(Walk *walk, uint64_t deadline) {
  while (*walk->ticks < deadline) {
    Level *level = &walk->levels.at[walk->depth];
    if (level->taken < level->branches.count) {
      const uint32_t number = level->taken++;
      if (enter(walk, number, level->taken == level->branches.count)) descend(walk);
    } else if (walk->depth) {
      ascend(walk);
    } else {
      return false;
    }
  }
  return true;
}

/* Pushes each branch that has not been begun as an open cube, the largest first. */
static void give_back(const Walk *walk, Worker *worker, Pool *scratch) {
  Words path = {0};
  for (const Level *level = walk->levels.at; level <= walk->levels.at + walk->depth; level++) {
    const size_t above = path.count;
    for (uint32_t number = level->branches.count; number-- > 0;) {
      path.count = above;
      words_append(scratch, &path, branch_of(level, number).at, branch_of(level, number).count);
      if (number < level->taken) break;
      worker->push(worker, open_cube_create(pool_open(worker->pool), (Cube){path.at, (uint32_t)path.count}, NONE));
    }
  }
}

void tree_walk_run(void *state, Worker *worker, OpenCube *open) {
  Walk *walk = start(state, worker->number, open->cube);
  walk->dnnf = worker->dnnf;
  for (bool goes_on = true; goes_on;) {
    const uint64_t before = *walk->ticks;
    const bool is_open = walk_until(walk, before + STRIDE_TICKS);
    goes_on = worker_goes_on(worker, (Ticks)(*walk->ticks - before)) && is_open && !worker_should_share(worker);
  }
  give_back(walk, worker, open->pool);
  while (walk->depth) ascend(walk);
  worker_add(worker, walk->levels.at->count, walk->levels.at->node);
  pool_close(open->pool);
}

/* Enters every branch of the last level, as the whole walk would, and picks one that may have a model. Returns the
 * probability of that pick, or 0 if there is none. */
static double pick_branch(Walk *walk, Random *random) {
  Level *level = &walk->levels.at[walk->depth];
  const bool has_first = level->branches.count > 0 && enter(walk, 0, false);
  const bool has_second = level->branches.count > 1 && enter(walk, 1, false);
  const double first = has_first && has_second ? level->branches.share : has_first;
  level->taken = random_unit(random) < first ? 1 : 2;
  return level->taken == 1 ? first : has_second * (1 - first);
}

/* A random path down the tree gives an unbiased estimate of its cost, if each step is multiplied by the branches that
 * the path could have taken before it (Knuth's method). */
static Ticks sample_path(TreeWalk *tree, Cube cube) {
  Walk *walk = start(tree, 0, cube);
  const uint64_t first_tick = *walk->ticks;
  uint64_t before = first_tick;
  Ticks sample = 0;
  for (double nodes = 1; sample < HOPELESS_TICKS;) {
    pool_poll(walk->pool);
    const double probability = pick_branch(walk, &tree->random);
    sample += nodes * (Ticks)(*walk->ticks - before);
    if (probability == 0) break;
    enter(walk, walk->levels.at[walk->depth].taken - 1, true);
    before = *walk->ticks;
    descend(walk)->nodes = nodes /= probability;
  }
  while (walk->depth) {
    before = *walk->ticks;
    ascend(walk);
    sample += walk->levels.at[walk->depth + 1].nodes * (Ticks)(*walk->ticks - before);
  }
  tree->instance->elapsed += (Ticks)(*walk->ticks - first_tick);
  return sample;
}

void tree_walk_scout(void *state, const Work *work, Ticks ticks) {
  TreeWalk *tree = state;
  const Instance *instance = tree->instance;
  tree->credit += ticks;
  while (tree->credit >= 0 && tree->sum < HOPELESS_TICKS) {
    const Ticks before = instance->elapsed;
    EACH (open, work->open) tree->sum += sample_path(tree, (*open)->cube);
    tree->credit -= instance->elapsed - before + ADDITION_TICKS;
    tree->samples++;
  }
}

/* Most samples are too low, and a rare high one makes up for them. So the earlier samples are kept, less the work done
 * since, and only lose some of their weight. */
Ticks tree_walk_estimate(void *state, const Work *work) {
  TreeWalk *tree = state;
  const Ticks done = work->ticks - tree->worked;
  if (done > 0 && tree->samples > 0) {
    const double kept = tree->worked / work->ticks / 2 + 0.5;
    tree->sum = kept * (tree->sum - tree->samples * done);
    tree->samples *= kept;
    if (tree->sum <= 0) tree->sum = tree->samples = tree->credit = 0;
    tree_walk_scout(tree, work, ESTIMATE_SHARE * done / instance_threads(tree->instance));
  }
  tree->worked = work->ticks;
  return tree->samples == 0 ? UNKNOWN_TICKS : tree->sum < HOPELESS_TICKS ? tree->sum / tree->samples : INFINITY;
}

/* The first decision within the cube. */
Choice tree_walk_split(void *state, Cube cube) {
  Walk *walk = start(state, 0, cube);
  const Branches *branches = &walk->levels.at->branches;
  while (branches->count == 1 && enter(walk, 0, true)) branches = &descend(walk)->branches;
  if (branches->count < 2) return (Choice){NONE, 0};
  uint32_t common = 0;
  while (branches->literals[0].at[common] == branches->literals[1].at[common]) common++;
  return (Choice){branches->literals[0].at[common], branches->share};
}
