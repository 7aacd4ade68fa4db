#include "solver/engine/lookahead/descent.h"

#include "solver/engine/lookahead/prober.h"
#include "solver/network/truth_table.h"

/* Images of literals that have no number in the next level. */
enum { UNSEEN = UINT16_MAX, IS_TRUE = UNSEEN - 1, IS_FALSE = UNSEEN - 2 };

/* The depth of a cube is guessed from its size, with so many literals for each decision. */
enum { LITERALS_PER_DECISION = 4 };

/* With more words of clauses than this for each variable, a network seldom has small components. */
enum { LOOSE_WORDS = 8 };

/* The most variables of a component that is counted by its truth table. */
enum { GROUP_VARIABLES = 16 };

/* Its clauses and variables lie on the descent's stacks, from these places on. */
typedef struct {
  uint32_t clauses, end, variables, variable_count;
  uint32_t depth;  /* in decisions, roughly */
  uint32_t peeled; /* the variables of the components that were counted on entering it, */
  Value *factor;   /* and the product of their counts */
} Node;

/* A variable in a union-find over the components of a node. */
typedef struct {
  uint16_t leader, place;
  uint16_t size; /* 0 unless it is the leader */
} Member;

typedef struct {
  const Network *network;
  Prober prober;
  const Value *totals; /* by variable: the sum of its weights; null if none has any */
  uint32_t group;      /* components of up to so many variables are counted by their truth tables */
  Node *nodes;         /* by level */
  VECTOR(uint16_t) clauses;
  VECTOR(float) pressures;
  Words origins;     /* each variable's number in the network */
  uint32_t *numbers; /* scratch, by variable of the network */
  uint16_t *images;  /* scratch, by literal of a node */
  Member *members;
  uint64_t table[1 << (GROUP_VARIABLES - 6)];
} Descent;

static void *create(Pool *pool, const void *source, bool is_recorded, uint64_t **ticks) {
  const Instance *instance = source;
  const Network *network = instance->network;
  const uint32_t count = network->variable_count;
  Descent *descent = NEW(pool, Descent, 1);
  descent->network = network;
  descent->prober = prober_create(pool, network);
  descent->totals = network_weight_sums(pool, network);
  if (!descent->totals && settings_use(instance->settings, TECHNIQUE_TABLE))
    descent->group = is_recorded ? TABLE_VARIABLES : GROUP_VARIABLES;
  descent->nodes = NEW(pool, Node, count + 2);
  descent->numbers = NEW_RAW(pool, uint32_t, count);
  descent->images = NEW_RAW(pool, uint16_t, 2 * (size_t)count);
  descent->members = NEW_RAW(pool, Member, count);
  for (uint32_t number = 0; number < network_clause_count(network); number++) {
    const Clause clause = network_clause(network, number);
    PUSH(pool, descent->clauses, (uint16_t)clause.count);
    for (uint32_t i = 0; i < clause.count; i++) PUSH(pool, descent->clauses, (uint16_t)clause.at[i]);
  }
  for (Literal literal = 0; literal < 2 * count; literal++) PUSH(pool, descent->pressures, 1);
  for (uint32_t variable = 0; variable < count; variable++) PUSH(pool, descent->origins, variable);
  descent->nodes[0] = (Node){
      .end = (uint32_t)descent->clauses.count, .variable_count = count, .factor = values_create(pool, count + 2)};
  *ticks = &descent->prober.ticks;
  return descent;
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

/* Counts the models of the clauses whose variables have this leader. */
static uint64_t count_by_table(Descent *descent, const uint16_t *clause, const uint16_t *end, uint32_t leader) {
  const Member *members = descent->members;
  uint64_t *const table = descent->table;
  const uint32_t size = members[leader].size, blocks = table_start(table, size);
  for (; clause < end; clause += 1 + *clause) {
    if (members[literal_variable(clause[1])].leader != leader) continue;
    Failing failing = EMPTY_CLAUSE;
    for (uint32_t i = 1; i <= *clause; i++)
      failing_add_literal(&failing, members[literal_variable(clause[i])].place, literal_negated(clause[i]));
    table_rule_out(table, blocks, &failing);
    descent->prober.ticks += 10 + table_words(size) / 4;
  }
  return table_count(table, size);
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

/* Counts the small components among some clauses into the node, takes their clauses out, and returns the new end. */
static uint16_t *peel(Descent *descent, uint32_t count, uint16_t *start, const uint16_t *end, Node *node) {
  const Member *members = descent->members;
  value_set_small(node->factor, 1);
  find_components(descent->members, count, start, end);
  descent->prober.ticks += 4 * (count + (uint64_t)(end - start));
  for (uint32_t variable = 0; variable < count; variable++) {
    if (members[variable].size < 2 || members[variable].size > descent->group) continue;
    value_multiply_small(node->factor, count_by_table(descent, start, end, variable));
    node->peeled += members[variable].size;
  }
  uint16_t *kept = start;
  for (size_t words = 0; start < end; start += words) {
    words = 1U + *start;
    if (members[members[literal_variable(start[1])].leader].size <= descent->group) continue;
    memmove(kept, start, words * sizeof *start);
    kept += words;
  }
  return kept;
}

/* Numbers the variables in the order in which the clauses mention them. */
static void renumber(Descent *descent, const Node *parent, Node *child) {
  uint16_t *const images = descent->images, *const end = descent->clauses.at + child->end;
  for (uint16_t *clause = descent->clauses.at + child->clauses; clause < end; clause += 1 + *clause)
    for (uint32_t i = 1; i <= *clause; i++) {
      const uint32_t variable = literal_variable(clause[i]);
      if (images[clause[i]] == UNSEEN) {
        const size_t from = parent->variables + variable, to = child->variables + child->variable_count;
        descent->origins.at[to] = descent->origins.at[from];
        memcpy(descent->pressures.at + 2 * to, descent->pressures.at + 2 * from, 2 * sizeof(float));
        for (uint32_t side = 0; side < 2; side++)
          images[literal_of(variable, side)] = (uint16_t)literal_of(child->variable_count, side);
        child->variable_count++;
      }
      clause[i] = images[clause[i]];
    }
}

/* Puts the clauses that some literals leave of a node's on the stack above it, and returns where they end. */
static const uint16_t *restrict_clauses(Descent *descent, const Node *node, Cube literals) {
  uint16_t *const images = descent->images, *const start = descent->clauses.at + node->end;
  memset(images, 0xff, 2 * (size_t)node->variable_count * sizeof *images);
  for (uint32_t i = 0; i < node->variable_count; i++) descent->numbers[descent->origins.at[node->variables + i]] = i;
  for (uint32_t i = 0; i < literals.count; i++) {
    const Literal literal = literal_renumber(descent->numbers, literals.at[i]);
    images[literal] = IS_TRUE, images[literal ^ 1] = IS_FALSE;
  }
  return copy_open(images, descent->clauses.at + node->clauses, start, start);
}

static bool enter(void *path, uint32_t level, Cube literals, bool is_last) {
  (void)is_last;
  Descent *descent = path;
  Pool *pool = descent->prober.pool;
  const Node parent = descent->nodes[level - 1];
  Node child = {.clauses = parent.end,
                .variables = parent.variables + parent.variable_count,
                .depth = level > 1 ? parent.depth + 1 : literals.count / LITERALS_PER_DECISION,
                .factor = parent.factor + 1};
  RESERVE(pool, descent->clauses, 2 * (size_t)parent.end - parent.clauses);
  RESERVE(pool, descent->origins, (size_t)child.variables + parent.variable_count);
  RESERVE(pool, descent->pressures, 2 * descent->origins.room);
  uint16_t *const start = descent->clauses.at + child.clauses;
  const uint16_t *end = restrict_clauses(descent, &parent, literals);
  const uint32_t open = parent.variable_count - literals.count;
  if (descent->group && (open <= descent->group || end - start < LOOSE_WORDS * (ptrdiff_t)open))
    end = peel(descent, parent.variable_count, start, end, &child);
  child.end = (uint32_t)(end - descent->clauses.at);
  renumber(descent, &parent, &child);
  descent->nodes[level] = child;
  descent->prober.ticks += 100 + 3 * (uint64_t)(parent.end - parent.clauses);
  return !child.peeled || !value_is_zero(child.factor);
}

static bool branch(void *path, uint32_t level, Branches *branches, Value *count) {
  Descent *descent = path;
  const Node *node = &descent->nodes[level];
  if (!node->variable_count) {
    value_set_small(count, 1);
    return true;
  }
  const Residue residue = {node->variable_count, descent->clauses.at + node->clauses, descent->clauses.at + node->end,
                           descent->pressures.at + 2 * (size_t)node->variables, node->depth};
  prober_branch(&descent->prober, &residue, branches);
  for (uint32_t side = 0; side < branches->count; side++)
    EACH (literal, branches->literals[side])
      *literal = literal_renumber(descent->origins.at + node->variables, *literal);
  return false;
}

/* For each variable of the node above: whether the literals have left it open, but in no clause. */
static const uint32_t *mark_freed(const Descent *descent, const Node *node, Cube literals) {
  uint32_t *const is_free = descent->numbers;
  for (uint32_t i = node[-1].variables; i < node->variables + node->variable_count; i++)
    is_free[descent->origins.at[i]] = i < node->variables;
  for (uint32_t i = 0; i < literals.count; i++) is_free[literal_variable(literals.at[i])] = false;
  return is_free;
}

/* Multiplies by the weights of the literals and of those variables. Returns how many of the latter have weights. */
static uint32_t apply_weights(Descent *descent, const Node *node, Cube literals, Value *count) {
  const uint32_t *const origins = descent->origins.at, *const is_free = mark_freed(descent, node, literals);
  uint32_t weighted = 0;
  for (uint32_t i = 0; i < literals.count; i++) {
    const Value *weight = network_weight(descent->network, literals.at[i]);
    if (weight) value_multiply(count, weight);
  }
  for (uint32_t i = node[-1].variables; i < node->variables; i++) {
    if (!is_free[origins[i]] || !descent->network->weights[origins[i]]) continue;
    value_multiply(count, descent->totals + origins[i]);
    weighted++;
  }
  descent->prober.ticks += node[-1].variable_count + (literals.count + weighted) * (20 + value_packed_size(count) / 8);
  return weighted;
}

static void weigh(void *path, uint32_t level, Cube literals, Value *count) {
  Descent *descent = path;
  const Node *node = &descent->nodes[level];
  const uint32_t freed = node[-1].variable_count - literals.count - node->peeled - node->variable_count;
  if (node->peeled) value_multiply(count, node->factor);
  value_double(count, freed - (descent->totals ? apply_weights(descent, node, literals, count) : 0));
}

/* Records the small components among some clauses of a node as tables. Their variables are not free. */
static void list_tables(Descent *descent, const Node *node, const uint16_t *end, Dnnf *dnnf, Words *items) {
  const Member *members = descent->members;
  const uint16_t *start = descent->clauses.at + node->end;
  find_components(descent->members, node->variable_count, start, end);
  for (uint32_t leader = 0; leader < node->variable_count; leader++) {
    const uint32_t size = members[leader].size;
    if (size < 2 || size > descent->group) continue;
    uint32_t variables[TABLE_VARIABLES];
    for (uint32_t i = 0; i < node->variable_count; i++) {
      if (members[i].leader != leader) continue;
      variables[members[i].place] = descent->origins.at[node->variables + i];
      descent->numbers[variables[members[i].place]] = false;
    }
    count_by_table(descent, start, end, leader);
    const uint32_t table =
        dnnf_add_leaf(dnnf, NODE_TABLE, (Set){variables, size}, descent->table, table_words(size) * sizeof(uint64_t));
    items->at[items->count++] = item_of(ITEM_NODE, table);
  }
}

static void list(void *path, uint32_t level, Cube literals, bool is_satisfied, Dnnf *dnnf, Words *items) {
  (void)is_satisfied;
  Descent *descent = path;
  const Node *node = &descent->nodes[level];
  const uint16_t *end = node->peeled ? restrict_clauses(descent, node - 1, literals) : NULL;
  const uint32_t *is_free = mark_freed(descent, node, literals);
  if (node->peeled) list_tables(descent, node - 1, end, dnnf, items);
  for (uint32_t i = 0; i < literals.count; i++) items->at[items->count++] = item_of(ITEM_LITERAL, literals.at[i]);
  for (const uint32_t *at = descent->origins.at + node[-1].variables; at < descent->origins.at + node->variables; at++)
    if (is_free[*at]) items->at[items->count++] = item_of(ITEM_FREE, *at);
}

const Brancher DESCENT_BRANCHER = {create, enter, branch, weigh, list};
