/* Traces a layout into the logic form and writes that as clauses. Each gate that gets a variable is defined in both
 * directions, so the count is kept. A tree of ANDs becomes one gate, and so a compiled clause comes back as a clause.
 */
#include "compiler/tools/tools.h"

#include "common/gaussian.h"
#include "compiler/trace.h"

enum { IS_TRUE = 1, IS_FALSE = 2, IS_READ = 4, IS_OWN_GATE = 8 };
enum { MOST_DECIMAL_PLACES = 1000, SHOWN_A_LINE = 1000000 };

typedef struct {
  Pool *pool;
  const Logic *logic;
  uint32_t *variables; /* by node */
  uint8_t *flags;      /* by node */
  uint32_t variable_count;
  size_t clause_count;
  Words clauses; /* Bits, each clause ending in BIT_FALSE */
  Words stack, leaves;
} Cnf;

static void add_clause(Cnf *cnf, Bit a, Bit b, Bit c) {
  const Bit bits[] = {a, b, c};
  for (size_t i = 0; i < LENGTH(bits); i++)
    if (bits[i] != BIT_FALSE) PUSH(cnf->pool, cnf->clauses, bits[i]);
  PUSH(cnf->pool, cnf->clauses, BIT_FALSE);
  cnf->clause_count++;
}

static void require(Cnf *cnf, Bit bit) { cnf->flags[bit_node(bit)] |= bit & 1 ? IS_FALSE : IS_TRUE; }

static void read_constraints(Cnf *cnf) {
  const Logic *const logic = cnf->logic;
  cnf->flags = NEW(cnf->pool, uint8_t, logic->nodes.count);
  cnf->variable_count = (uint32_t)(logic->nodes.count - logic->gate_count - 1);
  for (size_t number = 0, count = 0; number < logic->constraints.count; number++) {
    const Bit *const bits = logic_constraint_bits(logic, number, &count);
    if (count == 1) {
      require(cnf, bits[0]);
    } else {
      words_append(cnf->pool, &cnf->clauses, bits, count);
      add_clause(cnf, BIT_FALSE, BIT_FALSE, BIT_FALSE);
    }
  }
}

/* An AND melts into its reader if that is its only one, is an AND too, and does not negate it. */
static void note_read(Cnf *cnf, Bit bit, bool by_and) {
  uint8_t *const flags = cnf->flags + bit_node(bit);
  const bool melts = by_and && !(bit & 1) && !(*flags & IS_READ) && node_is_and(cnf->logic->nodes.at[bit_node(bit)]);
  *flags |= melts ? IS_READ : IS_READ | IS_OWN_GATE;
}

static void number_gates(Cnf *cnf) {
  const uint32_t nodes = (uint32_t)cnf->logic->nodes.count, inputs = cnf->variable_count;
  for (uint32_t node = nodes - 1; node > inputs; node--) {
    const LogicNode gate = cnf->logic->nodes.at[node];
    uint8_t *const flags = cnf->flags + node;
    if (node_is_and(gate) && *flags == IS_TRUE) {
      require(cnf, gate.left);
      require(cnf, gate.right);
      *flags = 0;
    }
    if (!*flags) continue;
    if (*flags & (IS_TRUE | IS_FALSE) && *flags != IS_FALSE && *flags != IS_TRUE) *flags |= IS_OWN_GATE;
    note_read(cnf, gate.left, node_is_and(gate));
    note_read(cnf, gate.right, node_is_and(gate));
  }
  cnf->variables = NEW(cnf->pool, uint32_t, nodes);
  for (uint32_t node = 1; node < nodes; node++) {
    if (node <= inputs) cnf->flags[node] |= IS_OWN_GATE;
    if (cnf->flags[node] & IS_OWN_GATE) cnf->variables[node] = node <= inputs ? node : ++cnf->variable_count;
  }
}

/* `result` is the gate's own Bit, or the constant that it must equal. */
static void add_gate(Cnf *cnf, LogicNode gate, Bit result) {
  if (!node_is_and(gate)) {
    for (Bit signs = 0; signs < 4; signs++) {
      const Bit last = bit_not(result) ^ (signs & 1) ^ signs >> 1;
      if (last != BIT_TRUE) add_clause(cnf, gate.left ^ (signs & 1), gate.right ^ signs >> 1, last);
    }
    return;
  }
  cnf->leaves.count = 0;
  PUSH(cnf->pool, cnf->stack, gate.right);
  PUSH(cnf->pool, cnf->stack, gate.left);
  while (cnf->stack.count) {
    const Bit bit = POP(cnf->stack);
    if (cnf->variables[bit_node(bit)]) {
      PUSH(cnf->pool, cnf->leaves, bit);
      if (result != BIT_FALSE) add_clause(cnf, bit_not(result), bit, BIT_FALSE);
      continue;
    }
    PUSH(cnf->pool, cnf->stack, cnf->logic->nodes.at[bit_node(bit)].right);
    PUSH(cnf->pool, cnf->stack, cnf->logic->nodes.at[bit_node(bit)].left);
  }
  EACH (leaf, cnf->leaves) PUSH(cnf->pool, cnf->clauses, bit_not(*leaf));
  add_clause(cnf, result, BIT_FALSE, BIT_FALSE);
}

static void add_gates(Cnf *cnf) {
  for (uint32_t node = 1; node < cnf->logic->nodes.count; node++) {
    if (node % 65536 == 0) pool_poll(cnf->pool);
    const LogicNode gate = cnf->logic->nodes.at[node];
    const uint8_t flags = cnf->flags[node];
    if (flags == IS_TRUE || flags == IS_FALSE) add_gate(cnf, gate, flags == IS_TRUE);
    if (!(flags & IS_OWN_GATE)) continue;
    if (!node_is_input(gate)) add_gate(cnf, gate, 2 * node);
    if (flags & IS_TRUE) add_clause(cnf, 2 * node, BIT_FALSE, BIT_FALSE);
    if (flags & IS_FALSE) add_clause(cnf, 2 * node + 1, BIT_FALSE, BIT_FALSE);
  }
}

/* In decimal where that is exact, since not every counter reads fractions. */
static void write_weight(Pool *pool, mpq_srcptr weight, Output *output) {
  mpz_ptr scaled = pool_integers(pool, 2), factor = scaled + 1;
  const size_t twos = mpz_scan1(mpq_denref(weight), 0);
  mpz_set_ui(factor, 5);
  const size_t fives = mpz_remove(scaled, mpq_denref(weight), factor), places = MAX(twos, fives);
  if (!places || mpz_popcount(scaled) != 1 || places > MOST_DECIMAL_PLACES) {
    output_rational(output, weight);
  } else {
    mpz_ui_pow_ui(factor, 10, places);
    mpz_mul(scaled, mpq_numref(weight), factor);
    mpz_divexact(scaled, scaled, mpq_denref(weight));
    mpz_abs(scaled, scaled);
    const size_t room = mpz_sizeinbase(scaled, 10) + places + 2;
    char *const digits = NEW_RAW(pool, char, room);
    const int whole = gmp_snprintf(digits, room, "%0*Zd", (int)places + 1, scaled) - (int)places;
    output_print(output, "%s%.*s.%s", mpq_sgn(weight) < 0 ? "-" : "", whole, digits, digits + whole);
    pool_free(digits);
  }
  pool_free(scaled);
}

/* Null stands for 0. */
static void write_imaginary(Pool *pool, mpq_srcptr part, Output *output) {
  if (!part || mpq_sgn(part) >= 0) output_text(output, part ? "+" : "+0");
  if (part) write_weight(pool, part, output);
  output_char(output, 'i');
}

static void write_task(const Cnf *cnf, Output *output) {
  const Logic *const logic = cnf->logic;
  EACH (signal, logic->signals) {
    if (signal->is_output) continue;
    if (logic->is_dimacs && signal->wires.count == 1) {
      output_print(output, "c %u %s\n", bit_node(signal->wires.at[0]), signal->name);
      continue;
    }
    output_print(output, "c input %s:", signal->name);
    EACH (bit, signal->wires) output_print(output, " %u", bit_node(*bit));
    output_char(output, '\n');
  }
  for (size_t done = 0; task_is_projected(logic->task) && (!done || done < logic->shown.count); done += SHOWN_A_LINE) {
    output_text(output, "c p show");
    for (size_t i = done; i < MIN(logic->shown.count, done + SHOWN_A_LINE); i++)
      output_print(output, " %u", logic->shown.at[i]);
    output_text(output, " 0\n");
  }
  EACH (weight, logic->weights) {
    for (int value = 1; value >= 0; value--) {
      output_print(output, "c p weight %s%u ", value ? "" : "-", weight->wire);
      write_weight(cnf->pool, weight->of + value, output);
      if (logic->is_complex) write_imaginary(cnf->pool, weight->imaginary ? weight->imaginary + value : NULL, output);
      output_text(output, " 0\n");
    }
  }
  if (!logic->multiplier) return;
  output_text(output, "c MUST MULTIPLY BY ");
  output_gaussian(output, logic->multiplier, logic->is_complex ? logic->multiplier + 1 : NULL);
  output_text(output, " 0\n");
}

void cnf_write(Pool *pool, const Layout *layout, Output *output) {
  Cnf cnf = {.pool = pool_open(pool)};
  cnf.logic = trace_layout(cnf.pool, layout);
  read_constraints(&cnf);
  number_gates(&cnf);
  add_gates(&cnf);
  output_print(output, "c t %s\np cnf %u %zu\n", layout_task_name(layout), cnf.variable_count, cnf.clause_count);
  write_task(&cnf, output);
  EACH (bit, cnf.clauses) {
    if (*bit & 1) output_char(output, '-');
    output_number(output, cnf.variables[bit_node(*bit)]);
    output_char(output, *bit ? ' ' : '\n');
  }
  pool_close(cnf.pool);
}
