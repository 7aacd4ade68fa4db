/* A symmetry is a permutation of the open variables that keeps their roles, their weights and the open clauses. It is
 * sought by colour refinement, without backtracking. Colours are hashes and only propose a permutation, which is then
 * checked clause by clause. */
#include "solver/sums/symmetry.h"

#include "common/names.h"
#include "common/random.h"
#include "common/union_find.h"

enum { LITERAL_TICKS = 4, VARIABLE_TICKS = 40, CHECK_TICKS = 20 };

/* What is left of the network under its unit clauses. */
typedef struct {
  Pool *pool;
  const Network *network;
  const bool *is_false; /* by literal */
  Network open;
  Names clauses; /* each ascending */
  Words clause;
  uint64_t *sums; /* by variable */
  Ticks *left;
} Residue;

typedef struct {
  uint64_t *colours;
  uint64_t *order; /* the variables by colour: a key is the colour's high half and the variable */
  uint32_t classes;
} Colouring;

/* Returns false on a conflict, and when time is up. */
static bool propagate(const Network *network, bool *is_false, Ticks *left) {
  for (bool has_changed = true; has_changed;) {
    if ((*left -= LITERAL_TICKS * (double)network->literals.count) < 0) return false;
    has_changed = false;
    for (uint32_t number = 0; number < network_clause_count(network); number++) {
      const Clause clause = network_clause(network, number);
      uint32_t open = 0;
      Literal last = NONE;
      for (uint32_t i = 0; i < clause.count; i++)
        if (!is_false[clause.at[i]]) open++, last = clause.at[i];
      if (!open) return false;
      if (open == 1 && !is_false[last ^ 1]) has_changed = is_false[last ^ 1] = true;
    }
  }
  return true;
}

static Text sorted_clause(Words clause) {
  words_sort(clause.at, clause.count);
  return (Text){(const char *)clause.at, clause.count * sizeof *clause.at};
}

static Residue residue_create(Pool *pool, const Network *network, const bool *is_false, Ticks *left) {
  Residue residue = {pool, network, is_false, .sums = NEW_RAW(pool, uint64_t, network->variable_count), .left = left};
  for (uint32_t number = 0; number < network_clause_count(network); number++) {
    const Clause clause = network_clause(network, number);
    bool is_satisfied = false;
    residue.clause.count = 0;
    for (uint32_t i = 0; i < clause.count; i++) {
      is_satisfied |= is_false[clause.at[i] ^ 1];
      if (!is_false[clause.at[i]]) PUSH(pool, residue.clause, clause.at[i]);
    }
    if (!is_satisfied && names_add(pool, &residue.clauses, sorted_clause(residue.clause)) == residue.open.ends.count)
      network_add(pool, &residue.open, residue.clause.at, residue.clause.count);
  }
  *left -= CHECK_TICKS * (double)network->literals.count;
  return residue;
}

static bool is_fixed(const Residue *residue, uint32_t variable) {
  return residue->is_false[literal_of(variable, false)] || residue->is_false[literal_of(variable, true)];
}

/* Each variable takes in the colours of its clauses, until that tells no more of them apart. */
static void refine(const Residue *residue, Colouring *colouring) {
  const uint32_t count = residue->network->variable_count;
  uint64_t *const colours = colouring->colours;
  for (uint32_t before = NONE; colouring->classes != before && *residue->left >= 0;) {
    memset(residue->sums, 0, count * sizeof *residue->sums);
    for (uint32_t number = 0; number < network_clause_count(&residue->open); number++) {
      const Clause clause = network_clause(&residue->open, number);
      uint64_t colour = 0;
      for (uint32_t i = 0; i < clause.count; i++)
        colour += colours[literal_variable(clause.at[i])] * (literal_negated(clause.at[i]) ? 0x9e3779b97f4a7c15U : 1);
      colour = scramble(colour);
      for (uint32_t i = 0; i < clause.count; i++)
        residue->sums[literal_variable(clause.at[i])] += colour >> literal_negated(clause.at[i]);
    }
    for (uint32_t variable = 0; variable < count; variable++) {
      colours[variable] = scramble(colours[variable] + residue->sums[variable] + 1);
      colouring->order[variable] = key_of((uint32_t)(colours[variable] >> 32), variable);
    }
    keys_sort(colouring->order, count);
    before = colouring->classes;
    colouring->classes = 1;
    for (uint32_t i = 1; i < count; i++)
      colouring->classes += colouring->order[i] >> 32 != colouring->order[i - 1] >> 32;
    *residue->left -= LITERAL_TICKS * (double)residue->open.literals.count + VARIABLE_TICKS * (double)count;
    pool_poll(residue->pool);
  }
}

static Colouring colouring_copy(Pool *pool, const Colouring *colouring, uint32_t count) {
  return (Colouring){COPY(pool, uint64_t, colouring->colours, count), COPY(pool, uint64_t, colouring->order, count),
                     colouring->classes};
}

static uint64_t hash_of_value(const Value *value) {
  return scramble(mpz_get_ui(value->digits) + scramble(mpz_sizeinbase(value->digits, 2)));
}

static Colouring first_colouring(const Residue *residue) {
  const Network *const network = residue->network;
  Colouring colouring = {NEW(residue->pool, uint64_t, network->variable_count),
                         .order = NEW(residue->pool, uint64_t, network->variable_count)};
  for (uint32_t variable = 0; variable < network->variable_count; variable++) {
    const Value *const pair = network_weight(network, literal_of(variable, false));
    const uint64_t weights = pair ? scramble(hash_of_value(pair)) + hash_of_value(pair + 1) : 0;
    colouring.colours[variable] =
        scramble(is_fixed(residue, variable) ? ~(uint64_t)variable : weights + network->roles[variable] + 1);
  }
  refine(residue, &colouring);
  return colouring;
}

static bool are_alike(const Residue *residue, uint32_t a, uint32_t b) {
  const Network *const network = residue->network;
  const Value *const one = network_weight(network, literal_of(a, false)), *const other = network_weight(
                                                                              network, literal_of(b, false));
  if (a == b) return true;
  return !is_fixed(residue, a) && !is_fixed(residue, b) && network->roles[a] == network->roles[b] &&
         (one && other ? value_equal(one, other) && value_equal(one + 1, other + 1) : one == other);
}

static bool is_symmetry(Residue *residue, const uint32_t *images) {
  for (uint32_t number = 0; number < network_clause_count(&residue->open); number++) {
    const Clause clause = network_clause(&residue->open, number);
    residue->clause.count = clause.count;
    for (uint32_t i = 0; i < clause.count; i++) residue->clause.at[i] = literal_renumber(images, clause.at[i]);
    *residue->left -= CHECK_TICKS * clause.count;
    if (names_find(&residue->clauses, sorted_clause(residue->clause)) == NAME_NONE) return false;
  }
  for (uint32_t variable = 0; variable < residue->network->variable_count; variable++)
    if (!are_alike(residue, variable, images[variable])) return false;
  return true;
}

/* Seeks a symmetry that takes one variable to another. In two copies of the colouring, each of the two gets a colour of
 * its own. Until pairing the variables in order is a symmetry, the same is done with the first of a class. */
static bool find_symmetry(Residue *residue, const Colouring *start, uint32_t from, uint32_t to, uint32_t *images) {
  const uint32_t count = residue->network->variable_count;
  Pool *const pool = pool_open(residue->pool);
  Colouring sides[] = {colouring_copy(pool, start, count), colouring_copy(pool, start, count)};
  bool is_found = false;
  for (uint32_t picked[] = {from, to}, place = 0; !is_found && place != NONE && *residue->left >= 0;) {
    for (size_t side = 0; side < 2; side++) {
      sides[side].colours[picked[side]] = scramble(sides[side].colours[picked[side]] + 1);
      sides[side].classes = 0;
      refine(residue, sides + side);
    }
    bool do_agree = true;
    place = NONE;
    for (uint32_t i = count; i-- > 0;) {
      do_agree &= sides[0].order[i] >> 32 == sides[1].order[i] >> 32;
      images[(uint32_t)sides[0].order[i]] = (uint32_t)sides[1].order[i];
      if (i + 1 < count && sides[0].order[i] >> 32 == sides[0].order[i + 1] >> 32) place = i;
    }
    if (!do_agree) break;
    is_found = is_symmetry(residue, images);
    for (size_t side = 0; place != NONE && side < 2; side++) picked[side] = (uint32_t)sides[side].order[place];
  }
  pool_close(pool);
  return is_found;
}

/* The number of the choice's open literals, if they are all one orbit, and otherwise 0. `orbits` is a union-find. */
static uint32_t count_equal_options(Residue *residue, const Colouring *colouring, Set choice, uint32_t *orbits,
                                    Literal *first) {
  const Network *const network = residue->network;
  uint32_t open = 0;
  for (uint32_t i = 0; i < choice.count; i++) {
    const Literal literal = choice.at[i];
    if (residue->is_false[literal]) continue;
    if (!open++) *first = literal;
    if (literal_negated(literal) != literal_negated(*first) ||
        network->roles[literal_variable(literal)] == ROLE_EXISTENTIAL ||
        colouring->colours[literal_variable(literal)] != colouring->colours[literal_variable(*first)])
      return 0;
  }
  uint32_t *const images = NEW_RAW(residue->pool, uint32_t, network->variable_count);
  for (uint32_t i = choice.count; open > 1 && i-- > 0;) {
    const uint32_t from = literal_variable(*first), to = literal_variable(choice.at[i]);
    if (residue->is_false[choice.at[i]] || union_find_root(orbits, from) == union_find_root(orbits, to)) continue;
    if (!find_symmetry(residue, colouring, from, to, images)) open = 0;
    for (uint32_t variable = 0; open && variable < network->variable_count; variable++)
      orbits[union_find_root(orbits, variable)] = union_find_root(orbits, images[variable]);
    if (open && union_find_root(orbits, from) != union_find_root(orbits, to)) open = 0;
  }
  pool_free(images);
  return open;
}

/* Returns false if no choice is left whose options are all alike. */
static bool make_one_choice(Pool *pool, Network *network, const Sets *choices, const bool *is_false, Ticks *left,
                            mpz_ptr factor) {
  Pool *const scratch = pool_open(pool);
  Residue residue = residue_create(scratch, network, is_false, left);
  const Colouring colouring = first_colouring(&residue);
  uint32_t *const orbits = union_find_create(scratch, network->variable_count), options = 0;
  Literal first = NONE;
  for (uint32_t number = 0; number < sets_count(choices) && options < 2 && *left >= 0; number++)
    options = count_equal_options(&residue, &colouring, sets_get(choices, number), orbits, &first);
  pool_close(scratch);
  if (options < 2) return false;
  network_add(pool, network, &first, 1);
  mpz_mul_ui(factor, factor, options);
  return true;
}

/* Only a puzzle, in which choices share their options, is likely to repay the search. */
static bool share_options(Pool *pool, const Network *network, const Sets *choices) {
  bool *const is_option = NEW(pool, bool, 2 * (size_t)network->variable_count);
  size_t repeats = 0;
  EACH (literal, choices->members) {
    repeats += is_option[*literal];
    is_option[*literal] = true;
  }
  pool_free(is_option);
  return 4 * repeats > choices->members.count;
}

void symmetry_make_choices(Pool *pool, Network *network, const Sets *choices, Ticks allowance, mpz_ptr factor) {
  bool *const is_false = NEW(pool, bool, 2 * (size_t)network->variable_count);
  for (bool goes_on = share_options(pool, network, choices); goes_on;)
    goes_on = propagate(network, is_false, &allowance) &&
              make_one_choice(pool, network, choices, is_false, &allowance, factor);
  pool_free(is_false);
}
