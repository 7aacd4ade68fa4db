/* An unsigned a - b rules out the inputs with a < b. That is a surprise where the result goes on to something that
 * would have made sense of a negative value, as in wrap(a - b, 4), so that draws a warning.
 *
 * Each value carries the subtractions that went into it through sums, products and variables. Many of them can never
 * be negative: a + 16 - b, or one under `if a >= b`. To tell those apart, the finished circuit is simulated on sample
 * inputs. The samples decide only whether to warn, and have no part in the count. */
#include "frontend/circuit/circuit.h"

#include "common/random.h"

#include <assert.h>
#include <string.h>

static uint32_t record(Circuit *circuit, Difference difference) {
  PUSH(circuit->pool, circuit->differences, difference);
  return (uint32_t)circuit->differences.count - 1;
}

uint32_t difference_add(Circuit *circuit, const Syntax *node, Value left, Value right, Bit borrow) {
  if (borrow == BIT_FALSE || circuit->guard == BIT_FALSE) return difference_join(circuit, left, right);
  return record(circuit, (Difference){.node = node,
                                      .earlier = {left.difference, right.difference},
                                      .constraint = (uint32_t)circuit->builder.logic->constraints.count,
                                      .borrow = borrow,
                                      .guard = circuit->guard,
                                      .subtracts_number = value_is_number(right)});
}

uint32_t difference_join(Circuit *circuit, Value a, Value b) {
  if (!a.difference || !b.difference || a.difference == b.difference) return MAX(a.difference, b.difference);
  return record(circuit, (Difference){.earlier = {a.difference, b.difference}});
}

void difference_read(Circuit *circuit, const Syntax *reader, Value value) {
  Difference *const difference = circuit->differences.at + value.difference;
  if (value.difference && !difference->reader) difference->reader = reader;
}

/* Whether a value is one of the numbers 1, 3, 7, 15, ... */
static bool is_mask(Value value) {
  return value_is_number(value) && mpz_sgn(value.number) > 0 &&
         mpz_popcount(value.number) == mpz_sizeinbase(value.number, 2);
}

void difference_check_operands(Circuit *circuit, const Syntax *node, Value left, Value right) {
  const SyntaxKind kind = node->kind;
  if (syntax_is_wrapping(kind) || kind == SYNTAX_REMAINDER || (kind == SYNTAX_AND && is_mask(right)) ||
      (kind == SYNTAX_LESS && value_is_zero(right)))
    difference_read(circuit, node, left);
  if (syntax_is_wrapping(kind) || (kind == SYNTAX_AND && is_mask(left)) ||
      (kind == SYNTAX_GREATER && value_is_zero(left)))
    difference_read(circuit, node, right);
}

/* A lane holds a bit's values on 64 samples. A large circuit gets fewer lanes, to keep within MOST_ALL_LANES. */
enum { MOST_LANES = 16, MOST_ALL_LANES = 1 << 22 };

typedef struct {
  const Logic *logic;
  size_t lanes;
  uint64_t *values;           /* by node, then by lane */
  uint64_t alive[MOST_LANES]; /* the samples that meet the constraints so far */
} Samples;

static uint64_t lane_of(const Samples *samples, Bit bit, size_t lane) {
  return samples->values[bit_node(bit) * samples->lanes + lane] ^ -(uint64_t)(bit & 1);
}

/* A quarter of the samples have few ones, and a quarter few zeros. One has no ones at all, and one no zeros. */
static uint64_t draw_lane(uint64_t number) {
  const uint64_t few_ones = 0xffff, few_zeros = few_ones << 48, bits = scramble(3 * number);
  const uint64_t second = scramble(3 * number + 1), third = scramble(3 * number + 2);
  return (bits & (~few_ones | (second & third)) & ~UINT64_C(1)) | (few_zeros & (second | third)) | UINT64_C(1) << 63;
}

static Samples simulate(Pool *pool, const Logic *logic) {
  Samples samples = {.logic = logic,
                     .lanes = MAX((size_t)1, MIN((size_t)MOST_LANES, MOST_ALL_LANES / logic->nodes.count))};
  samples.values = NEW(pool, uint64_t, logic->nodes.count * samples.lanes);
  memset(samples.alive, 0xff, sizeof samples.alive);
  for (size_t i = samples.lanes; i < logic->nodes.count * samples.lanes; i++) {
    const LogicNode node = logic->nodes.at[i / samples.lanes];
    const uint64_t a = lane_of(&samples, node.left, i % samples.lanes),
                   b = lane_of(&samples, node.right, i % samples.lanes);
    samples.values[i] = node_is_input(node) ? draw_lane(i) : node_is_and(node) ? a & b : a ^ b;
  }
  return samples;
}

/* Drops the samples that break a constraint, unless that would leave under a sixteenth of them to learn from. */
static void apply_constraint(Samples *samples, uint32_t number) {
  const Logic *const logic = samples->logic;
  assert(!logic->constraints.at[number].is_parity);
  uint64_t kept[MOST_LANES] = {0};
  size_t count = 0;
  for (size_t lane = 0; lane < samples->lanes; lane++) {
    for (uint32_t i = number ? logic->constraints.at[number - 1].end : 0; i < logic->constraints.at[number].end; i++)
      kept[lane] |= samples->alive[lane] & lane_of(samples, logic->literals.at[i], lane);
    count += (size_t)__builtin_popcountll(kept[lane]);
  }
  if (count >= samples->lanes * 64 / 16) memcpy(samples->alive, kept, sizeof kept);
}

static bool seems_to_rule_out(const Circuit *circuit, const Samples *samples, const Difference *difference) {
  bool ever_borrows = false;
  for (size_t lane = 0; lane < samples->lanes; lane++) {
    const uint64_t borrows = lane_of(samples, difference->borrow, lane);
    if (borrows & lane_of(samples, difference->guard, lane) & samples->alive[lane]) return true;
    ever_borrows = ever_borrows || borrows;
  }
  /* For a wide x, x - 1 is negative too rarely for any sample to show it. */
  return !ever_borrows && difference->subtracts_number && difference->guard == BIT_TRUE &&
         circuit_part(circuit, difference->node, 0)->kind != SYNTAX_ADD;
}

/* Spells the reader with its subtractions mended, or the subtraction alone if it reached the reader through a name. */
static void warn(Circuit *circuit, const Difference *difference, const bool *negated) {
  Pool *const pool = circuit->builder.pool;
  const Syntax *const node = difference->node, *const reader = difference->reader;
  const char *const alone = spelling_of(circuit, node, negated), *meant = spelling_of(circuit, reader, negated);
  const bool is_inside = strstr(meant, alone) != NULL;
  if (reader->kind == SYNTAX_REMAINDER)
    meant = pool_print(pool, "mod(%s, %s)", spelling_of(circuit, circuit_part(circuit, reader, 0), negated),
                       spelling_of(circuit, circuit_part(circuit, reader, 1), NULL));
  const char *const advice = is_inside ? pool_print(pool, "'%s'", meant)
                                       : pool_print(pool, "'%s' for '%s' on line %u", alone, meant, reader->line);
  warning_give(circuit, node,
               pool_print(pool, "'%s' rules out the inputs on which it would be negative; to keep them, write %s",
                          spelling_of(circuit, node, NULL), advice));
}

/* Hands each reader on to the subtractions that went into its operand. Returns whether there is any. */
static bool spread_readers(Circuit *circuit) {
  bool any = false;
  for (size_t i = circuit->differences.count; i-- > 1;) {
    const Difference *const difference = circuit->differences.at + i;
    if (!difference->reader) continue;
    any = true;
    for (size_t side = 0; side < 2; side++)
      difference_read(circuit, difference->reader, (Value){.difference = difference->earlier[side]});
  }
  return any;
}

void difference_warn(Circuit *circuit) {
  if (!spread_readers(circuit)) return;
  Pool *const pool = pool_open(circuit->pool);
  Samples samples = simulate(pool, circuit->builder.logic);
  bool *const negated = NEW(pool, bool, circuit->program->nodes.count);
  uint32_t applied = 0;
  EACH (difference, circuit->differences) {
    if (!difference->node || !difference->reader) continue;
    while (applied < difference->constraint) apply_constraint(&samples, applied++);
    /* Its own constraint is skipped, so that it does not hide the next subtraction of the same words. */
    const bool is_suspect = seems_to_rule_out(circuit, &samples, difference);
    if (is_suspect) applied++;
    if (is_suspect)
      negated[circuit_index(circuit, difference->node)] = true;
    else
      difference->reader = NULL;
  }
  EACH (difference, circuit->differences) {
    if (difference->node && difference->reader && warning_is_due(circuit, difference->node))
      warn(circuit, difference, negated);
  }
  pool_close(pool);
}
