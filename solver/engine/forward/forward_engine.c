/* Counting by forward checking: backtracking over bit sets, without learning, components or a cache. It suits a puzzle
 * of choices and conflicts, in which long clauses each want one of their literals, and many binary clauses forbid
 * pairs. A decision then makes hundreds of literals false, which a few operations on words can do. Its cost can be
 * estimated, so it runs only where it is likely to finish. */
#include "solver/engine/forward/checker.h"
#include "solver/engine/tree_walk.h"

enum { MULTIPLICATION_TICKS = 30 };

/* A node's first branch works on a copy of its assignment, and its last branch on the assignment itself. */
typedef struct {
  Pool *pool;
  Checker checker;
  bool has_models; /* false if the clauses imply a conflict by themselves */
  VECTOR(Assignment) assignments;
  uint32_t *places; /* by level: which of the assignments it works on */
  bool keeps_rows;  /* for weights or a record */
  Keys rows;        /* by level: the row of its false literals; empty at level 0 */
} Path;

static void *create_path(Pool *pool, const void *source, bool is_recorded, uint64_t **ticks) {
  const Conflicts *conflicts = source;
  Path *path = NEW(pool, Path, 1);
  *path = (Path){pool, checker_create(pool, conflicts),
                 .places = NEW(pool, uint32_t, conflicts->network->variable_count + 2),
                 .keeps_rows = conflicts->totals || is_recorded,
                 .rows = {NEW(pool, uint64_t, conflicts->words), .room = conflicts->words}};
  PUSH(pool, path->assignments, assignment_create(pool, &path->checker));
  path->has_models = checker_start(&path->checker, path->assignments.at[0]);
  *ticks = &path->checker.ticks;
  return path;
}

static bool enter(void *argument, uint32_t level, Cube literals, bool is_last) {
  Path *path = argument;
  Checker *checker = &path->checker;
  const uint32_t place = path->places[level] = path->places[level - 1] + !is_last;
  if (place == path->assignments.count) PUSH(path->pool, path->assignments, assignment_create(path->pool, checker));
  const Assignment assignment = path->assignments.at[place];
  if (!is_last) assignment_copy(checker, assignment, path->assignments.at[place - 1]);
  bool is_consistent = path->has_models;
  for (uint32_t i = 0; i < literals.count && is_consistent; i++)
    is_consistent = checker_assume(checker, assignment, literals.at[i]);
  const size_t words = checker->conflicts->words;
  if (is_consistent && path->keeps_rows)
    memcpy(RESERVE(path->pool, path->rows, (level + 1) * words) + level * words, assignment.false_literals,
           words * sizeof(uint64_t));
  return is_consistent;
}

static void count_free_variables(const Conflicts *conflicts, Assignment assignment, Value *count) {
  uint64_t doublings = 0;
  value_set_small(count, 1);
  for (uint32_t word = 0; word < conflicts->words; word++) {
    const uint64_t open = assignment_open(assignment, word) & POSITIVE_BITS;
    for (uint64_t bits = open & conflicts->weighted[word]; bits; bits &= bits - 1)
      value_multiply(count, conflicts->totals + literal_variable(lowest_bit(word, bits)));
    doublings += open ? (uint64_t)__builtin_popcountll(open & ~conflicts->weighted[word]) : 0;
  }
  value_double(count, doublings);
}

static bool branch(void *argument, uint32_t level, Branches *branches, Value *count) {
  Path *path = argument;
  const Assignment assignment = path->assignments.at[path->places[level]];
  const Decision decision = checker_decide(&path->checker, assignment);
  if (decision.literal == NONE) {
    count_free_variables(path->checker.conflicts, assignment, count);
    return true;
  }
  for (uint32_t side = 0; side < 2; side++) {
    branches->literals[side].count = 0;
    PUSH(path->pool, branches->literals[side], decision.literal ^ side);
  }
  branches->count = 2;
  branches->share = 1.0 / decision.siblings;
  return false;
}

static void weigh(void *argument, uint32_t level, Cube literals, Value *count) {
  (void)literals;
  Path *path = argument;
  const Conflicts *conflicts = path->checker.conflicts;
  if (!conflicts->totals) return;
  const uint64_t *row = path->rows.at + (size_t)level * conflicts->words, *above = row - conflicts->words;
  for (uint32_t word = 0; word < conflicts->words; word++)
    for (uint64_t bits = row[word] & ~above[word] & conflicts->weighted[word]; bits; bits &= bits - 1) {
      value_multiply(count, network_weight(conflicts->network, lowest_bit(word, bits) ^ 1));
      path->checker.ticks += MULTIPLICATION_TICKS;
    }
}

static void list(void *argument, uint32_t level, Cube literals, bool is_satisfied, Dnnf *dnnf, Words *items) {
  (void)dnnf;
  (void)literals;
  const Path *path = argument;
  const Conflicts *conflicts = path->checker.conflicts;
  const uint64_t *row = path->rows.at + (size_t)level * conflicts->words, *above = row - conflicts->words;
  for (uint32_t word = 0; word < conflicts->words; word++) {
    const uint64_t open = is_satisfied ? ~(row[word] | negations(row[word])) & POSITIVE_BITS : 0;
    for (uint64_t bits = (row[word] & ~above[word]) | open; bits; bits &= bits - 1) {
      const Literal literal = lowest_bit(word, bits);
      if (literal_variable(literal) >= conflicts->network->variable_count) return;
      items->at[items->count++] =
          bit_is_set(row, literal) ? item_of(ITEM_LITERAL, literal ^ 1) : item_of(ITEM_FREE, literal_variable(literal));
    }
  }
}

static bool suits(const Instance *instance) {
  const Network *network = instance->network;
  const Parameters *parameters = instance_parameters(instance);
  if (!settings_use(instance->settings, TECHNIQUE_FORWARD) || !settings_use(instance->settings, TECHNIQUE_SEARCH) ||
      network->variable_count > fmin(parameters->forward_most_variables, UINT16_MAX) ||
      network_has_existential(network))
    return false;
  double binaries = 0;
  for (uint32_t number = 0; number < network_clause_count(network); number++) {
    if (network_clause(network, number).count > LONGEST_CHECKED) return false;
    binaries += network_clause(network, number).count == 2;
  }
  return binaries >= parameters->forward_least_binary_share * network_clause_count(network) &&
         network_clause_count(network) - binaries <= MOST_CHECKED_CLAUSES;
}

static Claim claim(const Instance *instance) {
  return (Claim){instance_parameters(instance)->tree_weight, 1e5 + 25 * (double)instance->network->literals.count};
}

static void *create(Pool *pool, Instance *instance) {
  static const Brancher BRANCHER = {create_path, enter, branch, weigh, list};
  const Conflicts conflicts = conflicts_create(pool, instance->network, &instance->elapsed);
  return tree_walk_create(pool, instance, &BRANCHER, COPY(pool, Conflicts, &conflicts, 1));
}

const Engine FORWARD_ENGINE = {.name = "forward-checking",
                               .phase = "checking forward",
                               .record = "forward",
                               .suits = suits,
                               .create = create,
                               .stored_number = 5,
                               .claim = claim,
                               TREE_WALK_FIELDS};
