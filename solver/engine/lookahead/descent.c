#include "solver/engine/lookahead/descent.h"

#include "solver/network/factors.h"

#include <string.h>

/* Images of literals that have no number in the next level. */
enum { UNSEEN = UINT16_MAX, IS_TRUE = UNSEEN - 1, IS_FALSE = UNSEEN - 2 };

/* The depth of a cube is guessed from its size, with so many literals for each decision. */
enum { LITERALS_PER_DECISION = 4 };

/* With more words of clauses than this for each variable, a network seldom has small components. */
enum { LOOSE_WORDS = 8 };

Descent *descent_create(Pool *pool, const Network *network) {
  Descent *descent = NEW(pool, Descent, 1);
  descent->network = network;
  descent->prober = prober_create(pool, network);
  descent->found = values_create(pool, 1);
  descent->images = NEW_RAW(pool, uint16_t, 2 * (size_t)network->variable_count);
  for (uint32_t number = 0; number < network_clause_count(network); number++) {
    const Clause clause = network_clause(network, number);
    PUSH(pool, descent->clauses, (uint16_t)clause.count);
    for (uint32_t i = 0; i < clause.count; i++) PUSH(pool, descent->clauses, (uint16_t)clause.at[i]);
  }
  for (Literal literal = 0; literal < 2 * network->variable_count; literal++) PUSH(pool, descent->pressures, 1);
  for (uint32_t variable = 0; variable < network->variable_count; variable++) PUSH(pool, descent->origins, variable);
  PUSH(pool, descent->levels,
       (Level){.variable_count = network->variable_count,
               .end = (uint32_t)descent->clauses.count,
               .factor = values_create(pool, (size_t)network->variable_count + 2)});
  value_set_small(descent->levels.at->factor, 1);
  descent->totals = network_weight_sums(pool, network);
  descent->members = NEW_RAW(pool, Member, network->variable_count);
  return descent;
}

static Literal original(const Descent *descent, const Level *level, Literal literal) {
  return literal_of(descent->origins.at[level->variables + literal_variable(literal)], literal_negated(literal));
}

/* Copies the clauses that are still open, in the parent's numbering, and returns where they end. */
static uint16_t *copy_open(const uint16_t *images, const uint16_t *clause, const uint16_t *end, uint16_t *copy) {
  for (; clause < end; clause += 1 + *clause) {
    uint32_t length = 0;
    bool satisfied = false;
    for (uint32_t i = 1; i <= *clause; i++) {
      copy[length + 1] = clause[i];
      length += images[clause[i]] != IS_FALSE;
      satisfied |= images[clause[i]] == IS_TRUE;
    }
    *copy = (uint16_t)length;
    copy += satisfied ? 0 : 1 + length;
  }
  return copy;
}

/* Counts the models of the clauses whose variables have this leader. The first six variables
 * run through the bits of a word, and the others through the words. */
static uint64_t count_by_table(Descent *descent, const uint16_t *clause, const uint16_t *end, uint32_t leader) {
  const Member *members = descent->members;
  const uint32_t size = members[leader].size, words = 1U << (MAX(size, 6U) - 6);
  uint64_t *const table = descent->table, count = 0;
  memset(table, 0xff, words * sizeof *table);
  for (; clause < end; clause += 1 + *clause) {
    if (members[literal_variable(clause[1])].leader != leader) continue;
    uint64_t allowed = 0;
    uint32_t others = words - 1, base = 0;
    for (uint32_t i = 1; i <= *clause; i++) {
      const uint32_t place = members[literal_variable(clause[i])].place, negated = literal_negated(clause[i]);
      if (place < 6)
        allowed |= table_column(place) ^ -(uint64_t)negated;
      else
        others ^= 1U << (place - 6), base |= negated << (place - 6);
    }
    for (uint32_t rest = others;; rest = (rest - 1) & others) {
      table[base | rest] &= allowed;
      if (!rest) break;
    }
    descent->prober.ticks += 10 + words / 4;
  }
  for (uint32_t word = 0; word < words; word++) count += table[word] ? (uint64_t)__builtin_popcountll(table[word]) : 0;
  return count >> (6 - MIN(size, 6U));
}

static uint16_t leader_of(Member *members, uint32_t variable) {
  while (members[variable].leader != variable)
    variable = members[variable].leader = members[members[variable].leader].leader;
  return (uint16_t)variable;
}

static void find_components(Member *members, uint32_t count, const uint16_t *clause, const uint16_t *end) {
  for (uint32_t variable = 0; variable < count; variable++) members[variable] = (Member){.leader = (uint16_t)variable};
  for (; clause < end; clause += 1 + *clause) {
    const uint16_t leader = leader_of(members, literal_variable(clause[1]));
    for (uint32_t i = 2; i <= *clause; i++) members[leader_of(members, literal_variable(clause[i]))].leader = leader;
  }
  for (uint32_t variable = 0; variable < count; variable++) {
    members[variable].leader = leader_of(members, variable);
    members[variable].place = members[members[variable].leader].size++;
  }
}

/* Counts the small components among some clauses into the level, takes their clauses out, and returns the new end. */
static uint16_t *peel(Descent *descent, uint32_t count, uint16_t *start, const uint16_t *end, Level *level) {
  const Member *members = descent->members;
  find_components(descent->members, count, start, end);
  descent->prober.ticks += 4 * (count + (uint64_t)(end - start));
  for (uint32_t variable = 0; variable < count; variable++) {
    if (members[variable].size < 2 || members[variable].size > TABLE_VARIABLES) continue;
    value_multiply_small(level->factor, count_by_table(descent, start, end, variable));
    level->peeled += members[variable].size;
  }
  uint16_t *kept = start;
  for (size_t words = 0; start < end; start += words) {
    words = 1U + *start;
    if (members[members[literal_variable(start[1])].leader].size <= TABLE_VARIABLES) continue;
    memmove(kept, start, words * sizeof *start);
    kept += words;
  }
  return kept;
}

/* Makes a new last level: what is left of level `number` once these literals hold. */
static void step_down(Descent *descent, uint32_t number, const Literal *literals, uint32_t count) {
  Pool *pool = descent->prober.pool;
  const Level parent = descent->levels.at[number];
  Level child = {.clauses = parent.end,
                 .variables = parent.variables + parent.variable_count,
                 .path = parent.path + count,
                 .peeled = parent.peeled,
                 .factor = parent.factor + 1,
                 .depth = number ? parent.depth + 1 : count / LITERALS_PER_DECISION};
  uint16_t *const images = descent->images;
  RESERVE(pool, descent->clauses, 2 * (size_t)parent.end - parent.clauses);
  RESERVE(pool, descent->origins, (size_t)child.variables + parent.variable_count);
  RESERVE(pool, descent->pressures, 2 * descent->origins.room);
  RESERVE(pool, descent->path, child.path);
  memset(images, 0xff, 2 * (size_t)parent.variable_count * sizeof *images);
  for (uint32_t i = 0; i < count; i++) {
    images[literals[i]] = IS_TRUE, images[literals[i] ^ 1] = IS_FALSE;
    descent->path.at[parent.path + i] = original(descent, &parent, literals[i]);
  }
  uint16_t *const start = descent->clauses.at + child.clauses;
  const uint16_t *end = copy_open(images, descent->clauses.at + parent.clauses, start, start);
  value_set(child.factor, parent.factor);
  const uint32_t open = parent.variable_count - count;
  if (!descent->totals && (open <= TABLE_VARIABLES || end - start < LOOSE_WORDS * (ptrdiff_t)open))
    end = peel(descent, parent.variable_count, start, end, &child);
  for (uint16_t *clause = start; clause < end; clause += 1 + *clause)
    for (uint32_t i = 1; i <= *clause; i++) {
      const uint32_t variable = literal_variable(clause[i]);
      if (images[clause[i]] == UNSEEN) {
        const size_t from = parent.variables + variable, to = child.variables + child.variable_count;
        descent->origins.at[to] = descent->origins.at[from];
        memcpy(descent->pressures.at + 2 * to, descent->pressures.at + 2 * from, 2 * sizeof(float));
        for (uint32_t side = 0; side < 2; side++)
          images[literal_of(variable, side)] = (uint16_t)literal_of(child.variable_count, side);
        child.variable_count++;
      }
      clause[i] = images[clause[i]];
    }
  child.end = (uint32_t)(end - descent->clauses.at);
  descent->levels.count = number + 1;
  PUSH(pool, descent->levels, child);
  descent->prober.ticks += 100 + 3 * (uint64_t)(parent.end - parent.clauses);
  descent->nodes++;
}

/* Sets `found` to the weight of all assignments with the literals of the path. */
static void weigh_path(Descent *descent, const Level *level) {
  const Network *network = descent->network;
  uint16_t *const images = descent->images;
  uint64_t doublings = 0;
  memset(images, 0xff, network->variable_count * sizeof *images);
  for (uint32_t i = 0; i < level->path; i++)
    images[literal_variable(descent->path.at[i])] = literal_negated(descent->path.at[i]);
  value_set_small(descent->found, 1);
  for (uint32_t variable = 0; variable < network->variable_count; variable++) {
    const Value *pair = network->weights[variable];
    if (pair)
      value_multiply(descent->found, images[variable] == UNSEEN ? descent->totals + variable : pair + images[variable]);
    doublings += !pair && images[variable] == UNSEEN;
    descent->prober.ticks += pair ? 20 + value_packed_size(descent->found) / 8 : 1;
  }
  value_double(descent->found, doublings);
}

/* Returns the branches of the last level, after putting the models that it counts at once into `found`. */
static const Branches *expand(Descent *descent) {
  const Level *level = &LAST(descent->levels);
  Prober *prober = &descent->prober;
  if (descent->nodes % 16 == 0) pool_poll(prober->pool);
  value_set_small(descent->found, 0);
  prober->branches.count = 0;
  if (!level->variable_count && descent->totals) {
    weigh_path(descent, level);
  } else if (!level->variable_count) {
    value_set(descent->found, level->factor);
    value_double(descent->found, descent->network->variable_count - level->path - level->peeled);
  } else if (!value_is_zero(level->factor)) {
    prober_branch(prober, &(Residue){level->variable_count, descent->clauses.at + level->clauses,
                                     descent->clauses.at + level->end,
                                     descent->pressures.at + 2 * (size_t)level->variables, level->depth});
  }
  return &prober->branches;
}

static void add_waiting(Descent *descent, uint32_t level, const Literal *literals, size_t count) {
  Pool *pool = descent->prober.pool;
  Words *all = &descent->waiting_literals;
  PUSH(pool, descent->waiting, (Waiting){level, (uint32_t)all->count});
  RESERVE(pool, *all, all->count + count);
  for (size_t i = 0; i < count; i++) all->at[all->count++] = literals[i];
}

void descent_start(Descent *descent, Cube cube) { add_waiting(descent, 0, cube.at, cube.count); }

void descent_run(Descent *descent, uint64_t deadline, Value *sum) {
  Words *all = &descent->waiting_literals;
  while (descent->waiting.count && descent->prober.ticks < deadline) {
    const Waiting next = POP(descent->waiting);
    step_down(descent, next.level, all->at + next.start, (uint32_t)all->count - next.start);
    all->count = next.start;
    const Branches *branches = expand(descent);
    value_add(sum, descent->found);
    for (uint32_t i = 0; i < branches->count; i++)
      add_waiting(descent, next.level + 1, branches->literals[i].at, branches->literals[i].count);
  }
}

CubeStack descent_give_back(Descent *descent, Pool *pool) {
  CubeStack cubes = {0};
  const Words *all = &descent->waiting_literals;
  EACH (waiting, descent->waiting) {
    const Level *level = &descent->levels.at[waiting->level];
    const size_t start = cubes.count, end = waiting == &LAST(descent->waiting) ? all->count : waiting[1].start;
    for (uint32_t i = 0; i < level->path; i++) PUSH(pool, cubes, descent->path.at[i]);
    for (size_t i = waiting->start; i < end; i++) PUSH(pool, cubes, original(descent, level, all->at[i]));
    PUSH(pool, cubes, (uint32_t)(cubes.count - start));
  }
  descent->waiting.count = descent->waiting_literals.count = 0;
  return cubes;
}

/* The branch that constrains less has the larger tree. */
static double first_share(const Branches *branches) {
  return 0.1 + 0.8 * branches->scores[1] / (branches->scores[0] + branches->scores[1]);
}

Choice descent_choose(Descent *descent, Cube cube) {
  for (uint32_t level = 0;; level++) {
    step_down(descent, level, cube.at, cube.count);
    const Branches *branches = expand(descent);
    if (!branches->count) return (Choice){NONE, 0};
    cube = (Cube){branches->literals[0].at, (uint32_t)branches->literals[0].count};
    if (branches->count == 1) continue;
    /* Both start with the literals that were fixed, and go on with the decision. */
    uint32_t common = 0;
    while (cube.at[common] == branches->literals[1].at[common]) common++;
    return (Choice){original(descent, &LAST(descent->levels), cube.at[common]), first_share(branches)};
  }
}

double descent_estimate(Descent *descent, Cube cube, Random *random, double limit) {
  const Words *literals = &(Words){(Literal *)cube.at, cube.count, 0};
  double estimate = 0, paths = 1;
  for (uint32_t level = 0; estimate < limit; level++) {
    const uint64_t before = descent->prober.ticks;
    step_down(descent, level, literals->at, (uint32_t)literals->count);
    const Branches *branches = expand(descent);
    estimate += paths * (double)(descent->prober.ticks - before);
    if (!branches->count) break;
    literals = &branches->literals[0];
    if (branches->count == 1) continue;
    const double first = first_share(branches);
    const bool second = random_unit(random) >= first;
    literals += second;
    paths /= second ? 1 - first : first;
  }
  return estimate;
}
