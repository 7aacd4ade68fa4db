/* A contraction in the semirings for costs. Each has its way onto the kernels for doubles: the best models by (min, +),
 * a histogram as the digits of one long count, and moments as three counts side by side. */
#include "solver/circuit/costs.h"

#include "solver/contract/moments.h"
#include "solver/contract/optimum.h"

/* Beyond so many choices among models of least cost, their total weight is read from the histogram. */
enum { MOST_TIED_CHOICES = 1 << 24 };

/* The leaf, with weights for each variable that has a cost, so that it has a factor of its own. */
typedef struct {
  Pool *pool;
  Leaf leaf;
  const Pricing *pricing;
  Set variables;
  const Value **literals; /* the leaf's */
  mpz_ptr costs;          /* by the literals of the leaf's own numbering */
} Priced;

static Priced priced_create(Pool *pool, Leaf leaf, const Value **literals, const Pricing *pricing) {
  const Set variables = dnnf_variables(leaf.dnnf, leaf.node);
  Priced priced = {pool, leaf, pricing, variables, literals, pool_integers(pool, 2 * (size_t)variables.count)};
  const Value *one = value_create(pool, 1, false);
  priced.leaf.literals = priced.literals;
  for (Literal own = 0; own < 2 * variables.count; own++) {
    const Literal literal = literal_renumber(variables.at, own);
    mpz_set(priced.costs + own, pricing->costs + literal);
    literals[literal] = mpz_sgn(priced.costs + own) && !pricing->weights[literal] ? one : pricing->weights[literal];
  }
  return priced;
}

/* The magnitudes of the models' weights add up to less than 2^bits. A pass in floating point errs by a sixteenth at
 * most, but tells nothing if terms can cancel. */
static uint64_t weight_bits(const Priced *priced) {
  const Contraction contraction = leaf_contraction(priced->pool, priced->leaf, 1);
  if (network_has_negative_weight(contraction.network)) return network_bound_bits(contraction.network) + 1;
  Value *trace = values_create(priced->pool, 1);
  contraction_trace(priced->pool, &contraction, WHOLE, &(Settings){.real = true, .team = priced->pricing->team}, NULL,
                    trace);
  return value_bound_bits(trace) + (uint64_t)trace->shift + 1;
}

/* Each variable's dearer literal weighs 2^bits times as much for each step by which it is dearer. */
static void find_histogram(const Priced *priced, Element *histogram) {
  const uint32_t count = priced->variables.count;
  mpz_ptr least = pool_integers(priced->pool, 3 + count), step = least + 1, steps = least + 2, gaps = least + 3;
  for (uint32_t i = 0; i < count; i++) {
    const mpz_srcptr costs = priced->costs + literal_of(i, false);
    mpz_sub(gaps + i, costs, costs + 1);
    mpz_add(least, least, costs + (mpz_sgn(gaps + i) > 0));
    mpz_gcd(step, step, gaps + i);
    (mpz_sgn(gaps + i) > 0 ? mpz_add : mpz_sub)(steps, steps, gaps + i);
  }
  if (mpz_sgn(step)) mpz_divexact(steps, steps, step);
  const uint64_t bits = weight_bits(priced) + 1;
  if (mpz_cmp_ui(steps, INT32_MAX / bits) > 0)
    fail(STATUS_MEMORY, "the costs lie too far apart to count them by value");
  Value *weights = values_create(priced->pool, count + 1), *number = weights + count;
  for (uint32_t i = 0; i < count; i++) {
    if (!mpz_sgn(gaps + i)) continue;
    const Value **dearer = &priced->literals[literal_of(priced->variables.at[i], mpz_sgn(gaps + i) < 0)];
    *dearer ? value_set(weights + i, *dearer) : value_set_small(weights + i, 1);
    mpz_divexact(gaps + i, gaps + i, step);
    value_double(weights + i, bits * mpz_get_ui(gaps + i));
    *dearer = weights + i;
  }
  const Contraction contraction = leaf_contraction(priced->pool, priced->leaf, 1);
  contraction_trace(priced->pool, &contraction, WHOLE, &(Settings){.team = priced->pricing->team}, NULL, number);
  histogram_from_digits(histogram, (Digits){least, step, bits, mpz_get_ui(steps) + 1}, number);
}

static void find_moments(const Priced *priced, Element *moments) {
  mpz_ptr most = pool_integers(priced->pool, 1);
  for (mpz_srcptr cost = priced->costs; cost < priced->costs + 2 * (size_t)priced->variables.count; cost++)
    (mpz_sgn(cost) > 0 ? mpz_add : mpz_sub)(most, most, cost);
  const uint64_t bits = weight_bits(priced) + 2 * mpz_sizeinbase(most, 2);
  const Contraction contraction = leaf_contraction(priced->pool, priced->leaf, 2);
  element_resize(moments, 3);
  contraction_moments(priced->pool, &contraction, priced->pricing->team, priced->costs, bits, moments->at);
}

/* Costs beyond the range of doubles are scaled down alike. What that loses is far below the slack for rounding. */
static Scoring scoring_of(const Priced *priced) {
  enum { LONGEST_SCORE = 900 };
  const Pricing *pricing = priced->pricing;
  const size_t count = 2 * (size_t)priced->variables.count;
  const bool is_heaviest = pricing->semiring == SEMIRING_HEAVIEST;
  int64_t longest = 0;
  for (size_t i = 0; i < count; i++) longest = MAX(longest, (int64_t)mpz_sizeinbase(priced->costs + i, 2));
  double *scores = NEW(priced->pool, double, count);
  for (Literal own = 0; own < count; own++) {
    const Value *weight = pricing->weights[literal_renumber(priced->variables.at, own)];
    const Real cost = real_of_integer(priced->costs + own);
    if (!is_heaviest)
      scores[own] = ldexp(cost.mantissa, (int)MAX(cost.exponent - MAX(longest - LONGEST_SCORE, 0), -LONGEST_SCORE));
    else if (weight)
      scores[own] = score_of_weight(weight->digits);
  }
  return (Scoring){scores, is_heaviest, !is_heaviest && longest <= 52, pricing->wants_ties,
                   !is_heaviest && pricing->wants_ties ? MOST_TIED_CHOICES : SIZE_MAX};
}

static void price_atom(const Priced *priced, Atom atom, Element *element, Value *room) {
  const Factor *factor = atom.factor;
  if (factor->whole) mpz_set(room->digits, mpq_numref(factor->whole->entries[atom.entry]));
  if (factor->weights)
    pricing_literal(priced->pricing, literal_of(priced->variables.at[factor->indices[0]], !atom.entry), element);
  else
    element_set(priced->pricing->semiring, element, NULL, factor->whole ? room : NULL);
}

/* Sets each node's best choice, and returns the best root. */
static uint32_t price_candidates(const Priced *priced, const Candidates *candidates, uint32_t *best, Element *total) {
  Pool *pool = priced->pool;
  const Semiring semiring = priced->pricing->semiring;
  uint8_t **packed = NEW_RAW(pool, uint8_t *, candidates->nodes.count);
  Element sum = {.pool = pool}, term = {.pool = pool}, other = {.pool = pool};
  Value *room = values_create(pool, 1);
  for (uint32_t node = 0, choice = 0; node < candidates->nodes.count; node++) {
    const ChoiceNode own = candidates->nodes.at[node];
    if (node % 1024 == 0) pool_poll(pool);
    sum.count = 0;
    if (own.atom.factor) price_atom(priced, own.atom, &sum, room);
    for (; choice < own.end_choice; choice++) {
      element_unpack(packed[candidates->choices.at[choice].of[0]], &term);
      element_unpack(packed[candidates->choices.at[choice].of[1]], &other);
      element_multiply(semiring, &term, &other, NULL);
      if (element_add(semiring, &sum, &term)) best[node] = choice;
    }
    packed[node] = element_pack(pool, &sum);
  }
  uint32_t best_root = 0;
  sum.count = 0;
  EACH (root, candidates->roots) {
    element_unpack(packed[*root], &term);
    if (element_add(semiring, &sum, &term)) best_root = *root;
  }
  element_unpack(element_pack(pool, &sum), total);
  return best_root;
}

static void find_best(const Priced *priced, Element *element, uint8_t *values) {
  const Contraction contraction = leaf_contraction(priced->pool, priced->leaf, 1);
  Scoring scoring = scoring_of(priced);
  Candidates candidates;
  const bool has_ties = contraction_optimum(priced->pool, &contraction, priced->pricing->team, scoring, &candidates);
  scoring.wants_all = false;
  scoring.most_choices = SIZE_MAX;
  if (!has_ties && !contraction_optimum(priced->pool, &contraction, priced->pricing->team, scoring, &candidates))
    fail(STATUS_MEMORY, "too many models are nearly the best");
  uint32_t *best = NEW(priced->pool, uint32_t, candidates.nodes.count);
  Words open = {0};
  for (PUSH(priced->pool, open, price_candidates(priced, &candidates, best, element)); open.count;) {
    const uint32_t node = POP(open);
    const Atom atom = candidates.nodes.at[node].atom;
    if (!atom.factor) words_append(priced->pool, &open, candidates.choices.at[best[node]].of, 2);
    for (uint32_t i = 0; atom.factor && i < atom.factor->rank; i++)
      if (factor_indices(atom.factor)[i] < priced->variables.count)
        values[factor_indices(atom.factor)[i]] = atom.entry >> i & 1;
  }
  if (has_ties || !priced->pricing->wants_ties) return;
  if (priced->pricing->semiring == SEMIRING_HEAVIEST) fail(STATUS_MEMORY, "too many models are nearly the best");
  Element histogram = {.pool = priced->pool};
  find_histogram(priced, &histogram);
  value_set_small(element->at + 1, 0);
  if (histogram.count && value_equal(histogram.at, element->at)) value_set(element->at + 1, histogram.at + 1);
}

void leaf_price(Pool *pool, Leaf leaf, const Value **room, const Pricing *pricing, Element *element, uint8_t *values) {
  ensure(dnnf_kind(leaf.dnnf, leaf.node) == NODE_CONTRACTION);
  const Priced priced = priced_create(pool_open(pool), leaf, room, pricing);
  if (pricing->semiring == SEMIRING_HISTOGRAM)
    find_histogram(&priced, element);
  else if (pricing->semiring == SEMIRING_MOMENTS)
    find_moments(&priced, element);
  else
    find_best(&priced, element, values);
  pool_close(priced.pool);
}
