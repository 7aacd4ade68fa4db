#include "solver/sums/constraint.h"

#include "common/names.h"
#include "common/sort.h"

/* The most bits of a sum or its result, which leaves room for adding a few and for a sign. */
enum { WIDEST_SUM = 122 };

static Integer gcd(Integer a, Integer b) {
  while (b) {
    const Integer rest = a % b;
    a = b;
    b = rest;
  }
  return a;
}

static Integer divide_down(Integer a, Integer divisor) { return a / divisor - (a % divisor < 0); }

/* The number modulo 2^128. */
static Integer low_bits(mpz_srcptr number) {
  const __uint128_t bits = (__uint128_t)mpz_getlimbn(number, 1) << 64 | mpz_getlimbn(number, 0);
  return (Integer)(mpz_sgn(number) < 0 ? -bits : bits);
}

bool sum_is_bounded(const Layout *layout, const Sum *sum) {
  EACH (wire, sum->targets)
    if (layout->output[*wire] != '*') return true;
  return false;
}

/* Replaces each term c x with c < 0 by |c| (not x), and adds up the total. Returns what that adds to the sum. */
static Integer make_positive(Constraint *constraint) {
  Integer added = constraint->total = 0;
  EACH (term, constraint->terms) {
    if (term->coefficient < 0) {
      *term = (Summand){-term->coefficient, term->literal ^ 1};
      added += term->coefficient;
    }
    constraint->total += term->coefficient;
  }
  return added;
}

/* Gives the constraint these terms, each variable once. Their coefficients may be negative, and their literals
 * constant. Returns what the constraint's sum lacks of theirs. */
static Integer set_terms(Pool *pool, Summands terms, Constraint *constraint) {
  Pool *const scratch = pool_open(pool);
  Integer constant = 0;
  Names variables = {0};
  Summands all = {0};
  EACH (term, terms) {
    if (literal_negated(term->literal)) constant += term->coefficient; /* also for OUTPUT_TRUE */
    if (term->literal >= OUTPUT_FALSE) continue;
    const Literal plain = term->literal & ~1U;
    const uint32_t place = names_add(scratch, &variables, (Text){(const char *)&plain, sizeof plain});
    if (place >= all.count) PUSH(scratch, all, (Summand){0, plain});
    all.at[place].coefficient += literal_negated(term->literal) ? -term->coefficient : term->coefficient;
  }
  EACH (term, all)
    if (term->coefficient) PUSH(pool, constraint->terms, *term);
  pool_close(scratch);
  return constant - make_positive(constraint);
}

/* The fixed targets must be the highest. The values that fit them then form blocks, which lie 2^width apart, and only
 * one of those may meet the range of the sum. */
static bool read_sum(Pool *pool, const Layout *layout, const Sum *sum, const Literal *literals,
                     Constraint *constraint) {
  const size_t width = sum->targets.count;
  if (width > WIDEST_SUM) return false;
  double total = 0;
  EACH (term, sum->terms) total += mpz_size(term->coefficient) > 2 ? INFINITY : fabs(mpz_get_d(term->coefficient));
  if (total >= ldexp(1, WIDEST_SUM)) return false;
  size_t free_bits = 0;
  while (layout->output[sum->targets.at[free_bits]] == '*') free_bits++;
  Integer start = 0;
  for (size_t bit = free_bits; bit < width; bit++) {
    const uint32_t wire = sum->targets.at[bit];
    if (layout->output[wire] == '*' || literals[wire] < OUTPUT_FALSE) return false;
    start |= (Integer)((layout->output[wire] == '1') != (literals[wire] == OUTPUT_TRUE)) << bit;
  }
  const Integer period = (Integer)1 << width, length = (Integer)1 << free_bits;
  Summands terms = {0};
  EACH (term, sum->terms) PUSH(pool, terms, (Summand){low_bits(term->coefficient), literals[term->at]});
  const Integer last =
      start + length - 1 - (low_bits(sum->constant) & (period - 1)) - set_terms(pool, terms, constraint);
  pool_free(terms.at);
  constraint->most = last - divide_down(last, period) * period; /* the end of the first block that is not negative */
  constraint->least = constraint->most - length + 1;
  return constraint->least + period > constraint->total;
}

/* Keeps the bounds within the range, and divides by what the coefficients share. */
static void reduce(Constraint *constraint) {
  Integer divisor = 0;
  EACH (term, constraint->terms) divisor = gcd(divisor, term->coefficient);
  divisor = MAX(divisor, 1);
  EACH (term, constraint->terms) term->coefficient /= divisor;
  constraint->total /= divisor;
  constraint->least = MAX(-divide_down(-constraint->least, divisor), 0);
  constraint->most = MIN(divide_down(constraint->most, divisor), constraint->total);
}

/* The same constraint on the negated terms. */
static void mirror(Constraint *constraint) {
  EACH (term, constraint->terms) term->literal ^= 1;
  const Integer least = constraint->least;
  constraint->least = constraint->total - constraint->most;
  constraint->most = constraint->total - least;
}

/* Mirrors it if its lowest variable is negated, and numbers its terms in whatever order they stand. */
static uint32_t number_terms(Pool *pool, Names *known, Constraint *constraint) {
  const size_t count = constraint->terms.count;
  uint64_t *const order = NEW_RAW(pool, uint64_t, count);
  for (uint32_t i = 0; i < count; i++) order[i] = key_of(constraint->terms.at[i].literal, i);
  keys_sort(order, count);
  if (count && literal_negated(constraint->terms.at[(uint32_t)*order].literal)) mirror(constraint);
  Integer *const key = NEW_RAW(pool, Integer, 2 * count + 1);
  for (size_t i = 0; i < count; i++) {
    key[2 * i] = constraint->terms.at[(uint32_t)order[i]].literal;
    key[2 * i + 1] = constraint->terms.at[(uint32_t)order[i]].coefficient;
  }
  const uint32_t number = names_add(pool, known, (Text){(const char *)key, 2 * count * sizeof *key});
  pool_free(key);
  pool_free(order);
  return number;
}

/* Leaves the side with the smaller numbers as the one that counts. If all that is asked is to reach a number, a larger
 * coefficient does no more than that number. */
static void normalise(Constraint *constraint) {
  if (constraint->least == 0) mirror(constraint);
  if (constraint->most == constraint->total && constraint->least > 0 && constraint->least <= constraint->most) {
    EACH (term, constraint->terms) term->coefficient = MIN(term->coefficient, constraint->least);
    make_positive(constraint);
    reduce(constraint);
  }
  if (constraint->total - constraint->least < constraint->most) mirror(constraint);
}

Constraints constraints_find(Pool *pool, const Layout *layout, const Literal *literals, bool *needs_adder) {
  Pool *const scratch = pool_open(pool);
  Constraints all = {0};
  Names known = {0};
  for (uint32_t number = 0; number < layout->sums.count; number++) {
    const Sum *const sum = layout->sums.at + number;
    if (!sum_is_bounded(layout, sum)) continue;
    pool_poll(pool);
    Constraint own = {0};
    needs_adder[number] = !read_sum(pool, layout, sum, literals, &own);
    if (needs_adder[number]) continue;
    reduce(&own);
    const uint32_t place = number_terms(scratch, &known, &own);
    if (place >= all.count) PUSH(pool, all, own);
    Constraint *const merged = all.at + place;
    merged->least = MAX(merged->least, own.least);
    merged->most = MIN(merged->most, own.most);
    PUSH(pool, merged->sums, number);
  }
  EACH (constraint, all) normalise(constraint);
  pool_close(scratch);
  return all;
}

bool constraint_combine(Pool *pool, const Constraint *high, Integer value, const Constraint *low, Constraint *both) {
  const Integer radix = low->total + 1;
  if (high->total >= ((Integer)1 << WIDEST_SUM) / radix) return false;
  Summands terms = {0};
  EACH (term, high->terms) PUSH(pool, terms, (Summand){radix * term->coefficient, term->literal});
  EACH (term, low->terms) PUSH(pool, terms, *term);
  *both = (Constraint){0};
  const Integer shift = radix * value - set_terms(pool, terms, both);
  both->least = MAX(shift + low->least, 0);
  both->most = MIN(shift + low->most, both->total);
  return true;
}

/* The two smallest coefficients. Where there are fewer terms, they are above the total. */
static void find_smallest(const Constraint *constraint, Integer *smallest) {
  smallest[0] = smallest[1] = constraint->total + 1;
  EACH (term, constraint->terms) {
    smallest[1] = MIN(smallest[1], MAX(smallest[0], term->coefficient));
    smallest[0] = MIN(smallest[0], term->coefficient);
  }
}

bool constraint_is_at_most_one(const Constraint *constraint) {
  Integer smallest[2];
  find_smallest(constraint, smallest);
  return smallest[0] + smallest[1] > constraint->most;
}

/* Says that one of the terms whose coefficient reaches `least` is true, or with `negates` that one is false. */
static void write_clause(Pool *pool, const Constraint *constraint, Integer least, bool negates, Network *network) {
  Words clause = {0};
  EACH (term, constraint->terms)
    if (term->coefficient >= least) PUSH(pool, clause, term->literal ^ negates);
  network_add(pool, network, clause.at, clause.count);
  pool_free(clause.at);
}

bool constraint_write_clauses(Pool *pool, Constraint *constraint, size_t most_pairwise, Network *network) {
  const Summands before = constraint->terms;
  constraint->terms = (Summands){0};
  EACH (term, before) {
    if (term->coefficient > constraint->most)
      network_add(pool, network, &(Literal){term->literal ^ 1}, 1);
    else
      PUSH(pool, constraint->terms, *term);
  }
  make_positive(constraint);
  reduce(constraint);
  if (constraint->least > constraint->most) {
    network_add(pool, network, NULL, 0);
    return true;
  }
  Integer smallest[2];
  find_smallest(constraint, smallest);
  const Summands terms = constraint->terms;
  if (constraint->least <= smallest[0] && constraint->total - constraint->most <= smallest[0]) {
    if (constraint->most < constraint->total) write_clause(pool, constraint, 0, true, network);
  } else if (constraint_is_at_most_one(constraint) && terms.count <= most_pairwise) {
    for (size_t i = 0; i < terms.count; i++)
      for (size_t j = 0; j < i; j++)
        network_add(pool, network, (Literal[]){terms.at[j].literal ^ 1, terms.at[i].literal ^ 1}, 2);
  } else {
    return false;
  }
  if (constraint->least > 0) write_clause(pool, constraint, constraint->least, false, network);
  return true;
}
