/* The sums so far are found layer by layer. Then, from the end, neighbours with the same successors become one state.
 * So a higher state never leads to a lower successor, which the unary counter relies on. */
#include "solver/sums/chain.h"

typedef VECTOR(Integer) Integers;

/* The sums after one more term that can still meet the bounds, with `rest` to come. All that will meet them whatever
 * comes are replaced by the highest of their kind. */
static Integers advance(Pool *pool, const Constraint *constraint, Integers sums, Integer coefficient, Integer rest,
                        uint32_t *successors) {
  Integers next = {0};
  for (size_t places[2] = {0, 0}; places[1] < sums.count;) {
    const bool adds = places[0] == sums.count || sums.at[places[1]] + coefficient < sums.at[places[0]];
    Integer sum = sums.at[places[adds]] + (adds ? coefficient : 0);
    if (sum >= constraint->least) sum = MAX(sum, constraint->most - rest);
    const bool is_high = sum > constraint->most;
    if (!is_high && sum + rest >= constraint->least && (!next.count || LAST(next) < sum)) PUSH(pool, next, sum);
    successors[2 * places[adds]++ + adds] = (uint32_t)next.count + is_high;
  }
  return next;
}

/* `numbers` has the new number of each successor. Returns those of this layer's states. */
static uint32_t *merge_neighbours(Pool *pool, Words *layer, const uint32_t *numbers) {
  const size_t count = layer->count / 2;
  uint32_t *const own = NEW(pool, uint32_t, count + 2), *const at = layer->at;
  size_t kept = 0;
  for (size_t state = 0; state < count; state++) {
    const uint32_t low = numbers[at[2 * state]], high = numbers[at[2 * state + 1]];
    if (!kept || at[2 * kept - 2] != low || at[2 * kept - 1] != high) {
      at[2 * kept] = low;
      at[2 * kept++ + 1] = high;
    }
    own[state + 1] = (uint32_t)kept;
  }
  own[count + 1] = (uint32_t)kept + 1;
  layer->count = 2 * kept;
  return own;
}

bool chain_create(Pool *pool, const Constraint *constraint, size_t most_states, Chain *chain) {
  const size_t length = constraint->terms.count;
  *chain = (Chain){constraint->terms.at, length, NEW(pool, Words, length + 1), .widest = 1};
  Integers sums = {0};
  PUSH(pool, sums, 0);
  Integer rest = constraint->total;
  for (size_t i = 0, states = 0; i <= length; i++) {
    if ((states += sums.count) > most_states) return false;
    Words *const layer = chain->layers + i;
    *layer = (Words){NEW(pool, uint32_t, 2 * sums.count), 2 * sums.count, 2 * sums.count};
    if (i == length) break;
    rest -= chain->terms[i].coefficient;
    const Integers next = advance(pool, constraint, sums, chain->terms[i].coefficient, rest, layer->at);
    pool_free(sums.at);
    sums = next;
  }
  ensure(sums.count <= 1);
  uint32_t *numbers = COPY(pool, uint32_t, ((uint32_t[]){0, 1, 2}), 3);
  for (size_t i = length; i-- > 0;) {
    uint32_t *const own = merge_neighbours(pool, chain->layers + i, numbers);
    pool_free(numbers);
    numbers = own;
    chain->states += chain->layers[i].count / 2;
    chain->widest = MAX(chain->widest, chain->layers[i].count / 2);
  }
  return true;
}

/* The variables of one layer. */
typedef struct {
  uint32_t states, first, count;
} Counter;

enum { NEVER = OUTPUT_FALSE, ALWAYS = OUTPUT_TRUE };

/* Adds a clause that may have NEVER and ALWAYS among its literals. */
static void add(Pool *pool, Network *network, Literal *literals, size_t count) {
  size_t kept = 0;
  for (size_t i = 0; i < count; i++) {
    if (literals[i] == ALWAYS) return;
    if (literals[i] != NEVER) literals[kept++] = literals[i];
  }
  network_add(pool, network, literals, kept);
}

/* In unary: the state is at least this one, where states are numbered as successors are. */
static Literal reaches(Counter counter, uint32_t state) {
  return state > counter.states ? NEVER : state <= 1 ? ALWAYS : literal_of(counter.first + state - 2, false);
}

static void write_unary_step(Pool *pool, Network *network, Counter from, Literal term, const uint32_t *successors,
                             Counter to) {
  for (uint32_t state = 1; state <= from.states; state++) {
    for (uint32_t value = 0; value < 2; value++) {
      const uint32_t next = *successors++;
      const Literal at_least = next ? reaches(to, next) : ALWAYS, at_most = next ? reaches(to, next + 1) ^ 1 : NEVER;
      add(pool, network, (Literal[]){reaches(from, state) ^ 1, value ? term ^ 1 : NEVER, at_least}, 3);
      add(pool, network, (Literal[]){reaches(from, state + 1), value ? NEVER : term, at_most}, 3);
    }
  }
  for (uint32_t state = 2; state < to.states; state++)
    add(pool, network, (Literal[]){reaches(to, state), reaches(to, state + 1) ^ 1}, 2);
}

/* In binary: this bit of the counter is as in the code. */
static Literal agrees(Counter counter, uint32_t bit, uint32_t code) {
  return literal_of(counter.first + bit, !(code >> bit & 1));
}

static void write_binary_step(Pool *pool, Network *network, Counter from, Literal term, const uint32_t *successors,
                              Counter to) {
  Literal clause[32 + 2];
  for (uint32_t code = 0; code < from.states; code++) {
    for (uint32_t bit = 0; bit < from.count; bit++) clause[bit] = agrees(from, bit, code) ^ 1;
    for (uint32_t value = 0; value < 2; value++) {
      const uint32_t next = *successors++;
      clause[from.count] = term ^ value;
      const bool fails = !next || next > to.states;
      if (fails) network_add(pool, network, clause, from.count + 1);
      for (uint32_t bit = 0; !fails && bit < to.count; bit++) {
        clause[from.count + 1] = agrees(to, bit, next - 1);
        network_add(pool, network, clause, from.count + 2);
      }
    }
  }
  /* No code is above the last. */
  for (uint32_t bit = to.count, size = 0; bit-- > 0; size += (to.states - 1) >> bit & 1) {
    clause[size] = literal_of(to.first + bit, true);
    if (!((to.states - 1) >> bit & 1)) network_add(pool, network, clause, size + 1);
  }
}

static Counter counter_of(Words layer, bool is_unary, uint32_t first) {
  const uint32_t states = (uint32_t)layer.count / 2;
  return (Counter){states, first, states <= 1 ? 0 : is_unary ? states - 1 : 32 - (uint32_t)__builtin_clz(states - 1)};
}

/* Gives the variables from `first` on room for their roles, and no weights. */
static void admit_variables(Pool *pool, Network *network, uint32_t first) {
  network->roles = pool_resize(pool, network->roles, network->variable_count, 1);
  if (!network->weights) return;
  network->weights = pool_resize(pool, (void *)network->weights, network->variable_count, sizeof(void *));
  for (uint32_t variable = first; variable < network->variable_count; variable++) network->weights[variable] = NULL;
}

void chain_write(Pool *pool, const Chain *chain, bool is_unary, Network *network) {
  const uint32_t before = network->variable_count;
  for (size_t i = 0; i <= chain->length; i++)
    network->variable_count += counter_of(chain->layers[i], is_unary, 0).count;
  admit_variables(pool, network, before);
  Role role = ROLE_DEFINED;
  Counter from = counter_of(chain->layers[0], is_unary, before);
  for (size_t i = 0; i < chain->length; i++) {
    const Literal term = chain->terms[i].literal;
    const Counter to = counter_of(chain->layers[i + 1], is_unary, from.first + from.count);
    if (network->roles[literal_variable(term)] == ROLE_EXISTENTIAL) role = ROLE_EXISTENTIAL;
    memset(network->roles + to.first, (int)role, to.count);
    (is_unary ? write_unary_step : write_binary_step)(pool, network, from, term, chain->layers[i].at, to);
    from = to;
  }
}

/* Adds three literals, of which any may be NEVER. Returns the sum's low bit, and leaves its high bit in `carry`. */
static Literal add_bits(Pool *pool, Network *network, Literal a, Literal b, Literal *carry) {
  const Literal all[] = {a, b, *carry};
  *carry = NEVER;
  if ((a != NEVER) + (b != NEVER) + (all[2] != NEVER) <= 1) return a != NEVER ? a : b != NEVER ? b : all[2];
  const Literal sum = literal_of(network->variable_count++, false);
  *carry = literal_of(network->variable_count++, false);
  for (uint32_t row = 0; row < 8; row++)
    add(pool, network,
        (Literal[]){all[0] ^ (row & 1), all[1] ^ (row >> 1 & 1), all[2] ^ row >> 2, sum ^ !__builtin_parity(row)}, 4);
  for (uint32_t i = 0; i < 3; i++)
    for (uint32_t sign = 0; sign < 2; sign++)
      add(pool, network, (Literal[]){all[i] ^ sign, all[(i + 1) % 3] ^ sign, *carry ^ !sign}, 3);
  return sum;
}

/* Says that the number is at most the bound, or with `is_least` at least that. */
static void bound_number(Pool *pool, Network *network, const Literal *bits, uint32_t width, Integer bound,
                         bool is_least) {
  Literal clause[REGISTER_BITS], copy[REGISTER_BITS];
  for (uint32_t bit = width, size = 0; bit-- > 0;) {
    clause[size] = bits[bit] ^ !is_least;
    if ((bound >> bit & 1) == is_least)
      add(pool, network, memcpy(copy, clause, sizeof copy), size + 1);
    else
      size++;
  }
}

void chain_write_registers(Pool *pool, const Constraint *constraint, Network *network) {
  ensure(constraint->most >> REGISTER_BITS == 0);
  Literal bits[REGISTER_BITS];
  uint32_t width = 0;
  while (constraint->most >> width) bits[width++] = NEVER;
  Role role = ROLE_DEFINED;
  EACH (term, constraint->terms) {
    ensure(term->coefficient <= constraint->most);
    const uint32_t first = network->variable_count;
    Literal carry = NEVER;
    for (uint32_t bit = 0; bit < width; bit++)
      bits[bit] = add_bits(pool, network, bits[bit], term->coefficient >> bit & 1 ? term->literal : NEVER, &carry);
    add(pool, network, &(Literal){carry ^ 1}, 1);
    admit_variables(pool, network, first);
    if (network->roles[literal_variable(term->literal)] == ROLE_EXISTENTIAL) role = ROLE_EXISTENTIAL;
    memset(network->roles + first, (int)role, network->variable_count - first);
  }
  bound_number(pool, network, bits, width, constraint->least, true);
  bound_number(pool, network, bits, width, constraint->most, false);
}
