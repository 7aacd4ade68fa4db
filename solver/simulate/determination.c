/* Each try takes the inputs from a list of candidates, and skips those that are known by then. */
#include "solver/simulate/determination.h"

#include "solver/network/truth_table.h"

enum {
  PROOF_VARIABLES = 14,   /* of the truth table that proves a definition */
  SPARE_INPUTS = 4,       /* a try ends with so many times the inputs that are allowed */
  LITERAL_STEPS = 50,     /* or after so many steps for each literal */
  FEW_INPUTS = 18,        /* simulating so many takes less time than further tries */
  MOST_GATE_CLAUSES = 64, /* a variable in more is dear to test, and likely to be an input */
  STEP_TICKS = 4
};

/* Why a literal is taken to be true: by unit propagation, or within one proof. */
enum { IMPLIED = 1, SUPPOSED = 2 };

typedef struct {
  Pool *pool;
  const Network *network;
  const Sets *occurrences;
  uint32_t *unknowns; /* by clause: the number of its unknown variables, */
  Literal *sums;      /* and the XOR of their literals */
  uint32_t *ready;    /* by literal: the number of its ready clauses */
  bool *is_known, *is_queued;
  Words queue, inputs;
  Words implied; /* the literals that unit propagation sets, in order */
  VECTOR(Step) steps;
  uint64_t work;

  uint8_t *is_assumed; /* by literal */

  /* For one proof. */
  uint32_t *places; /* by variable: its place in the table, plus 1 */
  Words clauses, assumed, placed;
  uint64_t table[1 << (PROOF_VARIABLES - 6)];
} Finder;

/* Gives the clause's variables places in the table, unless it is satisfied or there is no room. */
static bool place_clause(Finder *finder, Clause clause, uint32_t variable) {
  size_t wanted = finder->placed.count;
  for (const Literal *at = clause.at; at < clause.at + clause.count; at++) {
    if (finder->is_assumed[*at]) return false;
    wanted +=
        literal_variable(*at) != variable && !finder->is_assumed[*at ^ 1] && !finder->places[literal_variable(*at)];
  }
  for (const Literal *at = clause.at; wanted <= PROOF_VARIABLES && finder->placed.count < wanted; at++) {
    if (literal_variable(*at) == variable || finder->is_assumed[*at ^ 1] || finder->places[literal_variable(*at)])
      continue;
    PUSH(finder->pool, finder->placed, literal_variable(*at));
    finder->places[literal_variable(*at)] = (uint32_t)finder->placed.count;
  }
  return wanted <= PROOF_VARIABLES;
}

/* Whether the listed clauses contradict each other once the variable is struck out of them. */
static bool table_refutes(Finder *finder, uint32_t variable) {
  size_t kept = 0;
  EACH (number, finder->clauses)
    if (place_clause(finder, network_clause(finder->network, *number), variable)) finder->clauses.at[kept++] = *number;
  finder->clauses.count = kept;
  const uint32_t size = (uint32_t)finder->placed.count, blocks = table_start(finder->table, size);
  EACH (number, finder->clauses) {
    const Clause clause = network_clause(finder->network, *number);
    Failing failing = EMPTY_CLAUSE;
    for (const Literal *at = clause.at; at < clause.at + clause.count; at++)
      failing_add_literal(&failing, finder->places[literal_variable(*at)] - 1, literal_negated(*at));
    table_rule_out(finder->table, blocks, &failing);
    finder->work += 3 * clause.count + blocks / 4;
  }
  while (finder->placed.count) finder->places[POP(finder->placed)] = 0;
  return !table_count(finder->table, size);
}

/* Whether its clauses with so few unknown variables always force one of its literals. Where none does, the other
 * literal of each binary clause is true, which leaves little of an AND gate of any width. */
static bool is_defined(Finder *finder, uint32_t variable, uint32_t most_unknowns) {
  bool holds = false;
  finder->clauses.count = 0;
  for (Literal own = literal_of(variable, false); literal_variable(own) == variable; own++) {
    const Set list = sets_get(finder->occurrences, own);
    finder->work += list.count;
    for (const uint32_t *number = list.at; number < list.at + list.count; number++) {
      if (finder->unknowns[*number] > most_unknowns) continue;
      const Clause clause = network_clause(finder->network, *number);
      if (clause.count != 2) {
        PUSH(finder->pool, finder->clauses, *number);
        continue;
      }
      const Literal other = clause.at[0] ^ clause.at[1] ^ own;
      holds = holds || finder->is_assumed[other ^ 1];
      finder->is_assumed[other] |= SUPPOSED;
      PUSH(finder->pool, finder->assumed, other);
    }
  }
  holds = holds || table_refutes(finder, variable);
  while (finder->assumed.count) finder->is_assumed[POP(finder->assumed)] &= IMPLIED;
  return holds;
}

static void note_ready(Finder *finder, Literal literal) {
  finder->ready[literal]++;
  if (!finder->is_queued[literal_variable(literal)]) PUSH(finder->pool, finder->queue, literal_variable(literal));
  finder->is_queued[literal_variable(literal)] = true;
}

static void make_known(Finder *finder, Step step) {
  const uint32_t variable = literal_variable(step.literal);
  finder->is_known[variable] = true;
  PUSH(finder->pool, finder->steps, step);
  for (Literal own = literal_of(variable, false); literal_variable(own) == variable; own++) {
    const Set list = sets_get(finder->occurrences, own);
    finder->work += list.count;
    for (const uint32_t *number = list.at; number < list.at + list.count; number++) {
      finder->sums[*number] ^= own;
      if (--finder->unknowns[*number] == 1) note_ready(finder, finder->sums[*number]);
    }
  }
}

static bool is_pure(const Finder *finder, Literal literal) {
  return finder->network->roles[literal_variable(literal)] == ROLE_EXISTENTIAL &&
         finder->ready[literal] == sets_get(finder->occurrences, literal).count;
}

static uint32_t degree_of(const Finder *finder, uint32_t variable) {
  return sets_get(finder->occurrences, literal_of(variable, false)).count +
         sets_get(finder->occurrences, literal_of(variable, true)).count;
}

/* Clauses of one sign can define only a constant, which is worth a test only if that is quick. */
static bool may_be_defined(const Finder *finder, uint32_t variable) {
  const uint32_t *ready = finder->ready + literal_of(variable, false);
  return (ready[0] && ready[1]) || degree_of(finder, variable) <= MOST_GATE_CLAUSES;
}

/* Makes known all that the known variables determine. */
static void follow_gates(Finder *finder, uint64_t deadline) {
  for (size_t next = 0; next < finder->queue.count && finder->work < deadline; next++) {
    const uint32_t variable = finder->queue.at[next];
    const Literal positive = literal_of(variable, false);
    if (next % 1024 == 1023) pool_poll(finder->pool);
    if (finder->is_known[variable]) continue;
    if (may_be_defined(finder, variable) && is_defined(finder, variable, 1))
      make_known(finder, (Step){positive, STEP_DEFINED});
    else if (is_pure(finder, positive) || is_pure(finder, positive ^ 1))
      make_known(finder, (Step){positive ^ !is_pure(finder, positive), STEP_PURE});
    else
      finder->is_queued[variable] = false;
  }
  finder->queue.count = 0;
}

static void forget_all(Finder *finder) {
  const Network *network = finder->network;
  finder->steps.count = finder->inputs.count = finder->queue.count = 0;
  memset(finder->ready, 0, 2 * (size_t)network->variable_count * sizeof *finder->ready);
  memset(finder->is_known, 0, network->variable_count);
  memset(finder->is_queued, 0, network->variable_count);
  for (uint32_t number = 0; number < network_clause_count(network); number++) {
    const Clause clause = network_clause(network, number);
    finder->unknowns[number] = clause.count;
    finder->sums[number] = 0;
    for (uint32_t i = 0; i < clause.count; i++) finder->sums[number] ^= clause.at[i];
  }
  finder->work += network->literals.count / 4;
}

static void imply(Finder *finder, Literal literal) {
  if (finder->is_assumed[literal] || finder->is_assumed[literal ^ 1]) return;
  finder->is_assumed[literal] = IMPLIED;
  PUSH(finder->pool, finder->implied, literal);
}

/* A conflict is left for the checks to find. */
static void propagate_units(Finder *finder) {
  forget_all(finder);
  for (uint32_t number = 0; number < network_clause_count(finder->network); number++)
    if (finder->unknowns[number] == 1) imply(finder, finder->sums[number]);
  for (size_t next = 0; next < finder->implied.count; next++) {
    const Literal failing = finder->implied.at[next] ^ 1;
    const Set list = sets_get(finder->occurrences, failing);
    for (const uint32_t *number = list.at; number < list.at + list.count; number++) {
      finder->sums[*number] ^= failing;
      if (--finder->unknowns[*number] == 1) imply(finder, finder->sums[*number]);
    }
  }
}

/* Returns whether all variables have become known. */
static bool try_candidates(Finder *finder, Words candidates, uint32_t most_inputs) {
  const uint64_t deadline = finder->work + LITERAL_STEPS * (finder->network->literals.count + candidates.count);
  forget_all(finder);
  EACH (literal, finder->implied) make_known(finder, (Step){*literal, STEP_DEFINED});
  follow_gates(finder, deadline);
  EACH (variable, candidates) {
    if (finder->is_known[*variable]) continue;
    if (finder->inputs.count == most_inputs) return false;
    PUSH(finder->pool, finder->inputs, *variable);
    make_known(finder, (Step){literal_of(*variable, false), STEP_INPUT});
    follow_gates(finder, deadline);
  }
  return finder->steps.count == finder->network->variable_count;
}

/* Orders in which a circuit's inputs tend to come first. The second starts with the variables that do not look like the
 * output of a gate, and among those with the most frequent. */
typedef enum { BY_NUMBER, BY_DEFINITION, RANKINGS } Ranking;

static Words rank_variables(Finder *finder, Ranking ranking) {
  Keys keys = {0};
  Words candidates = {0};
  for (uint32_t variable = 0; variable < finder->network->variable_count; variable++) {
    const uint32_t degree = degree_of(finder, variable);
    const bool is_gate = ranking == BY_DEFINITION && degree <= MOST_GATE_CLAUSES && is_defined(finder, variable, NONE);
    PUSH(finder->pool, keys, key_of((uint32_t)is_gate << 31 | (INT32_MAX - degree), variable));
  }
  if (ranking != BY_NUMBER) keys_sort(keys.at, keys.count);
  EACH (key, keys) PUSH(finder->pool, candidates, (uint32_t)*key);
  return candidates;
}

static bool has_few_inputs(const Determination *determination) {
  return determination->steps.count && determination->input_count <= FEW_INPUTS;
}

Determination determination_find(Pool *pool, const Network *network, uint32_t most_inputs) {
  const size_t count = network->variable_count, clauses = network_clause_count(network);
  Determination best = {network, sets_transpose(pool, &(Sets){2 * (uint32_t)count, network->literals, network->ends}),
                        .input_count = most_inputs + 1};
  Pool *scratch = pool_open(pool);
  Finder finder = {scratch,
                   network,
                   &best.occurrences,
                   NEW_RAW(scratch, uint32_t, clauses),
                   NEW_RAW(scratch, Literal, clauses),
                   NEW_RAW(scratch, uint32_t, 2 * count),
                   NEW_RAW(scratch, bool, count),
                   NEW_RAW(scratch, bool, count),
                   .is_assumed = NEW(scratch, uint8_t, 2 * count),
                   .places = NEW(scratch, uint32_t, count)};
  propagate_units(&finder);
  for (Ranking ranking = 0; ranking < RANKINGS && !has_few_inputs(&best); ranking++) {
    Words candidates = rank_variables(&finder, ranking);
    /* An input that later ones determine is skipped once the order is reversed. */
    for (uint32_t most = SPARE_INPUTS * most_inputs; try_candidates(&finder, candidates, most);) {
      if (finder.inputs.count < best.input_count) {
        best.input_count = (uint32_t)finder.inputs.count;
        best.steps.count = 0;
        EACH (step, finder.steps) PUSH(pool, best.steps, *step);
      }
      if (has_few_inputs(&best) || !finder.inputs.count) break;
      most = (uint32_t)finder.inputs.count - 1;
      for (candidates.count = 0; finder.inputs.count;) PUSH(scratch, candidates, POP(finder.inputs));
    }
  }
  best.ticks = (Ticks)(STEP_TICKS * finder.work);
  pool_close(scratch);
  return best;
}
