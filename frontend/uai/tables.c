/* A variable's code and the inputs for its states, and a table as one over the codes' bits. */
#include "frontend/uai/tables.h"

#include "common/limits.h"
#include "common/signals.h"

#include <assert.h>

static Bit code_bit(StateVariable variable, uint32_t bit) { return variable.first + 2 * bit; }

static Bit define_state(Logic *logic, StateVariable variable, uint32_t state) {
  if (variable.width == 1 && state == 1) return variable.first;
  Bit clause[33] = {logic_input(logic)};
  for (uint32_t bit = 0; bit < variable.width; bit++) {
    clause[bit + 1] = code_bit(variable, bit) ^ (state >> bit & 1);
    logic_add_clause(logic, (Bit[]){bit_not(clause[0]), bit_not(clause[bit + 1])}, 2);
  }
  logic_add_clause(logic, clause, variable.width + 1);
  return clause[0];
}

/* A code above the last state has a 1 where that has a 0, and all of its 1s further up. */
static void rule_out_unused_codes(Logic *logic, StateVariable variable) {
  Bit clause[32];
  size_t ones = 0;
  for (uint32_t bit = variable.width; bit--;) {
    clause[ones] = bit_not(code_bit(variable, bit));
    if ((variable.states - 1) >> bit & 1)
      ones++;
    else
      logic_add_clause(logic, clause, ones + 1);
  }
}

StateVariable tables_add_variable(Logic *logic, const char *name, uint32_t states, const char *const *state_names) {
  assert(states >= 1 && states <= LIMIT_STATES);
  StateVariable variable = {states, 0, 2 * (Bit)logic->nodes.count};
  for (; 1U << variable.width < states; variable.width++) logic_input(logic);
  rule_out_unused_codes(logic, variable);
  Bit *const inputs = NEW_RAW(logic->pool, Bit, states);
  for (uint32_t state = 0; state < states; state++) inputs[state] = define_state(logic, variable, state);
  logic_add_signal(logic, name, false, inputs, states);
  pool_free(inputs);
  if (!state_names) return variable;
  char **const names = LAST(logic->signals).state_names = NEW_RAW(logic->pool, char *, states);
  for (uint32_t state = 0; state < states; state++) {
    names[state] = text_copy(logic->pool, text_from(state_names[state]));
    signal_clean_name(names[state]);
  }
  return variable;
}

/* Divides the entries by their greatest common divisor, which becomes the scale, so that an exact count handles no more
 * digits than it must. Fractions with many different denominators would grow by that, so they stay as they are. */
static void extract_scale(Pool *pool, Table table, mpq_ptr scale) {
  enum { MOST_GROWTH_BITS = 4096 };
  const mpz_ptr top = mpq_numref(scale), bottom = mpq_denref(scale);
  for (mpq_srcptr entry = table.entries; entry < table.entries + table.entry_count; entry++) {
    if ((entry - table.entries) % 1024 == 0) pool_poll(pool);
    if (mpz_cmp_ui(top, 1) != 0) mpz_gcd(top, top, mpq_numref(entry));
    if (!mpz_divisible_p(bottom, mpq_denref(entry))) mpz_lcm(bottom, bottom, mpq_denref(entry));
    if (mpz_sizeinbase(bottom, 2) > MOST_GROWTH_BITS) break;
  }
  if (!mpz_sgn(top) || mpz_sizeinbase(bottom, 2) > MOST_GROWTH_BITS) {
    mpq_set_ui(scale, 1, 1);
    return;
  }
  for (mpq_ptr entry = table.entries; entry < table.entries + table.entry_count; entry++) {
    if (!mpq_sgn(entry)) continue;
    if (mpz_cmp_ui(top, 1) != 0) mpz_divexact(mpq_numref(entry), mpq_numref(entry), top);
    mpz_divexact(mpq_denref(entry), bottom, mpq_denref(entry));
    mpz_mul(mpq_numref(entry), mpq_numref(entry), mpq_denref(entry));
    mpz_set_ui(mpq_denref(entry), 1);
  }
}

_Static_assert(LIMIT_TABLE_ENTRIES <= 1 << 20 && TABLE_RANK >= 25, "5 states, the worst case, take 3 bits for 2.32");

/* The codes lie end to end, the last variable's lowest. An entry with an unused code is spare. */
void tables_add(Logic *logic, Table table) {
  Pool *const scratch = pool_open(logic->pool);
  const mpq_ptr scale = pool_rationals(scratch, 1);
  extract_scale(scratch, table, scale);
  uint32_t nodes[TABLE_RANK], rank = 0, known = 1, *const codes = NEW(scratch, uint32_t, table.entry_count);
  for (size_t position = table.scope_size; position--;) {
    const StateVariable variable = table.scope[position];
    ensure(rank + variable.width <= TABLE_RANK);
    for (uint32_t i = known; i < known * variable.states; i++) codes[i] = codes[i - known] + (1U << rank);
    known *= variable.states;
    for (uint32_t bit = 0; bit < variable.width; bit++) nodes[rank++] = bit_node(code_bit(variable, bit));
  }
  assert(known == table.entry_count);
  const WeightTable coded = table_create(scratch, nodes, rank);
  bool *const is_spare = memset(NEW_RAW(scratch, bool, table_size(&coded)), true, table_size(&coded));
  for (uint32_t i = 0; i < table.entry_count; i++) {
    coded.entries[codes[i]] = mpq_sgn(table.entries + i) ? table.entries + i : NULL;
    is_spare[codes[i]] = false;
  }
  logic_add_table(logic, &coded, is_spare, scale);
  pool_close(scratch);
}
