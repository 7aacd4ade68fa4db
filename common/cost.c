#include "common/cost.h"

#include "common/amounts.h"
#include "common/integers.h"
#include "common/walk.h"

enum { UNKNOWN = 2 };

static uint32_t follow_constants(void *context, uint32_t a, uint32_t b, uint32_t c) {
  (void)context;
  return !a || !b ? c : (a | b | c) & UNKNOWN ? UNKNOWN : !c;
}

/* By wire: what it holds after the vertices and before the sums, which is 0, 1 or UNKNOWN. */
static const uint32_t *find_constants(Pool *pool, Cost *cost, const Layout *layout) {
  if (cost->constants) return cost->constants;
  Layout vertices = *layout;
  vertices.sums.count = 0;
  uint32_t *const labels = NEW_RAW(pool, uint32_t, layout_wires(layout));
  for (uint32_t wire = 0; wire < layout_wires(layout); wire++)
    labels[wire] = layout->input[wire] == '*' ? UNKNOWN : layout->input[wire] == '1';
  Pool *const scratch = pool_open(pool);
  layout_walk(scratch, &vertices, false, labels, (LabelAlgebra){follow_constants, .one = 1});
  pool_close(scratch);
  return cost->constants = labels;
}

static bool is_target(const Layout *layout, uint32_t wire) {
  EACH (sum, layout->sums)
    EACH (target, sum->targets)
      if (*target == wire) return true;
  return false;
}

/* Drops the highest bits of an output while they only repeat its sign, or are always 0. */
static Named without_padding(const Layout *layout, const uint32_t *constants, Named word) {
  while (word.is_signed && word.count > 1 && word.wires[word.count - 1] == word.wires[word.count - 2]) word.count--;
  for (uint32_t zero = UINT32_MAX; word.count; word.count--, word.is_signed = false) {
    const uint32_t top = word.wires[word.count - 1];
    if (top != zero && (constants[top] || is_target(layout, top))) break;
    zero = top;
  }
  return word;
}

/* Whether the targets hold just the sum's value: they arrive as 0, and the sum always fits. */
static bool holds_sum(Pool *pool, const uint32_t *constants, const Sum *sum, bool is_signed) {
  Pool *const scratch = pool_open(pool);
  bool holds = true;
  EACH (wire, sum->targets) holds &= !constants[*wire];
  const mpz_ptr ends = pool_integers(scratch, 2);
  EACH (term, sum->terms) {
    const mpz_ptr end = ends + (mpz_sgn(term->coefficient) > 0);
    mpz_add(end, end, term->coefficient);
  }
  for (mpz_ptr end = ends; end < ends + 2; end++) {
    mpz_add(end, end, sum->constant);
    holds &= integer_width(end, is_signed) <= sum->targets.count;
  }
  pool_close(scratch);
  return holds;
}

static const Sum *sum_behind(Pool *pool, const Layout *layout, const uint32_t *constants, Named word) {
  EACH (sum, layout->sums)
    if (sum->targets.count == word.count && memcmp(sum->targets.at, word.wires, word.count * sizeof *word.wires) == 0)
      return holds_sum(pool, constants, sum, word.is_signed) ? sum : NULL;
  return NULL;
}

void cost_add_word(Pool *pool, Cost *cost, const Layout *layout, Named word, mpz_srcptr factor) {
  if (word.is_output) word = without_padding(layout, find_constants(pool, cost, layout), word);
  const Sum *const sum = word.is_output ? sum_behind(pool, layout, cost->constants, word) : NULL;
  const size_t count = sum ? sum->terms.count : word.count;
  const mpz_ptr amounts = pool_integers(pool, count);
  if (sum) mpz_addmul(cost->constant, sum->constant, factor);
  for (size_t i = 0; i < count; i++) {
    pool_poll(pool);
    sum ? mpz_mul(amounts + i, factor, sum->terms.at[i].coefficient) : mpz_mul_2exp(amounts + i, factor, i);
    if (!sum && word.is_signed && i + 1 == count) mpz_neg(amounts + i, amounts + i);
    PUSH(pool, cost->terms, (CostTerm){{sum ? sum->terms.at[i].at : word.wires[i], word.is_output, true}, amounts + i});
  }
}

void cost_add_file(Pool *pool, Cost *cost, const Layout *layout, Input *input) {
  const Amounts amounts = amounts_read(pool, input, layout, AMOUNT_COST);
  EACH (amount, amounts) {
    if (amount->pins.count > 1)
      fail_at(amount->place,
              "a cost belongs to one bit, or to a word's value as a factor, but not to one value of a word");
    if (amount->pins.count)
      PUSH(pool, cost->terms, (CostTerm){amount->pins.at[0], mpq_numref(amount->number)});
    else
      cost_add_word(pool, cost, layout, amount->word, mpq_numref(amount->number));
  }
}
