/* Each half of the terms gives a sorted list of the sums that it can make, with the number of ways to each. One pass
 * over both lists then counts the pairs within the bounds. With small coefficients this is the usual dynamic program,
 * and with large ones it takes the square root of the number of assignments. Terms that fit in neither list form a
 * third, and each of its sums takes a pass. */
#include "solver/sums/knapsack.h"

#include <stdlib.h>

enum { ENTRY_TICKS = 10, HALVES = 2 };

/* An entry is a sum in two limbs, and then its number of ways. */
typedef struct {
  mp_limb_t *entries;
  size_t count, limbs; /* `limbs` are those of one number of ways */
} List;

enum { SUM_LIMBS = sizeof(Integer) / sizeof(mp_limb_t) };

static size_t stride_of(const List *list) { return SUM_LIMBS + list->limbs; }
static mp_limb_t *ways_at(const List *list, size_t place) {
  return list->entries + place * stride_of(list) + SUM_LIMBS;
}

static Integer sum_at(const List *list, size_t place) {
  Integer sum = 0;
  memcpy(&sum, list->entries + place * stride_of(list), sizeof sum);
  return sum;
}

static mpz_srcptr view_ways(mpz_ptr view, const List *list, size_t place) {
  return mpz_roinit_n(view, ways_at(list, place), (mp_size_t)list->limbs);
}

/* An upper bound on its length after one more term. */
static size_t next_length(const List *list, Integer coefficient, Integer most) {
  return (size_t)MIN((Integer)2 * list->count, MIN(sum_at(list, list->count - 1) + coefficient, most) + 1);
}

/* Merges the list with itself plus the coefficient, into the spare memory. */
static void add_term(Pool *pool, List *list, Integer coefficient, Integer most, mp_limb_t **spare) {
  List next = {pool_resize(pool, *spare, next_length(list, coefficient, most), stride_of(list) * sizeof **spare),
               .limbs = list->limbs};
  for (size_t plain = 0, shifted = 0; shifted < list->count; next.count++) {
    const Integer with = sum_at(list, shifted) + coefficient,
                  without = plain < list->count ? sum_at(list, plain) : with + 1;
    const Integer sum = MIN(with, without);
    if (sum > most) break;
    mp_limb_t *const ways = ways_at(&next, next.count), *const first =
                                                            ways_at(list, without == sum ? plain++ : shifted++);
    memcpy(ways - SUM_LIMBS, &sum, sizeof sum);
    const mp_limb_t *const second = with == without ? ways_at(list, shifted++) : NULL;
    __uint128_t carry = 0;
    for (size_t i = 0; i < list->limbs; i++, carry >>= 64)
      ways[i] = (mp_limb_t)(carry += (__uint128_t)first[i] + (second ? second[i] : 0));
  }
  *spare = list->entries;
  *list = next;
}

/* Sets `count` to the ways in which the halves' sums together lie within the bounds. */
static void count_pairs(Pool *pool, const List *halves, Integer least, Integer most, mpz_ptr count) {
  const mpz_ptr within = pool_integers(pool, 1);
  mpz_t view;
  mpz_set_ui(count, 0);
  for (size_t place = halves[0].count, first = 0, end = 0; place-- > 0;) {
    const Integer sum = sum_at(halves, place);
    for (; end < halves[1].count && sum + sum_at(halves + 1, end) <= most; end++)
      mpz_add(within, within, view_ways(view, halves + 1, end));
    for (; first < end && sum + sum_at(halves + 1, first) < least; first++)
      mpz_sub(within, within, view_ways(view, halves + 1, first));
    if (first < end) mpz_addmul(count, within, view_ways(view, halves, place));
  }
}

static int compare_coefficients(const void *a, const void *b) {
  const Integer left = ((const Summand *)a)->coefficient, right = ((const Summand *)b)->coefficient;
  return (left > right) - (left < right);
}

static bool count_one(Pool *pool, const Constraint *constraint, const Parameters *parameters, mpz_ptr count) {
  const size_t term_count = constraint->terms.count, limbs = (term_count + 1) / HALVES / 64 + 1;
  const double bytes = fmin(parameters->sum_table_bytes, (double)pool_room(pool) / 2);
  const size_t longest = (size_t)(bytes / (HALVES + 2) / (double)((SUM_LIMBS + limbs) * sizeof(mp_limb_t)));
  Summand *const terms = COPY(pool, Summand, constraint->terms.at, term_count);
  qsort(terms, term_count, sizeof *terms, compare_coefficients);

  /* The terms are dealt out first, by bounds on the lists' lengths, so that a hopeless count costs nothing. */
  List lists[HALVES + 1];
  Integer lengths[HALVES + 1] = {1, 1, 1}, totals[HALVES + 1] = {0};
  uint8_t *const owners = NEW_RAW(pool, uint8_t, term_count);
  double ticks = 0;
  for (size_t i = 0; i < term_count; i++) {
    for (owners[i] = i % HALVES;; owners[i] = HALVES) {
      const size_t own = owners[i];
      const Integer length = MIN(2 * lengths[own], MIN(totals[own] + terms[i].coefficient, constraint->most) + 1);
      if (length > longest && own == HALVES) return false;
      if (length > longest) continue;
      lengths[own] = length;
      totals[own] += terms[i].coefficient;
      ticks += (double)length * (double)(ENTRY_TICKS + limbs);
      break;
    }
  }
  if (ticks + ENTRY_TICKS * (double)lengths[HALVES] * (double)(lengths[0] + lengths[1]) > parameters->sum_most_ticks)
    return false;

  for (size_t own = 0; own <= HALVES; own++) {
    lists[own] = (List){.count = 1, .limbs = own == HALVES ? 2 * limbs : limbs};
    lists[own].entries = NEW(pool, mp_limb_t, stride_of(lists + own));
    *ways_at(lists + own, 0) = 1;
    mp_limb_t *spare = NULL;
    for (size_t i = 0; i < term_count; i++) {
      pool_poll(pool);
      if (owners[i] == own) add_term(pool, lists + own, terms[i].coefficient, constraint->most, &spare);
    }
    pool_free(spare);
  }
  const mpz_ptr pairs = pool_integers(pool, 1);
  mpz_t view;
  mpz_set_ui(count, 0);
  for (size_t place = 0; place < lists[HALVES].count; place++) {
    pool_poll(pool);
    const Integer sum = sum_at(lists + HALVES, place);
    count_pairs(pool, lists, constraint->least - sum, constraint->most - sum, pairs);
    mpz_addmul(count, pairs, view_ways(view, lists + HALVES, place));
  }
  return true;
}

/* Of two constraints, the one with fewer values takes each of them in turn. That is worth it only where the lists are
 * shorter than a table of both sums. */
bool knapsack_count(Pool *pool, Constraints constraints, const Parameters *parameters, mpz_ptr count) {
  if (constraints.count != 2) return constraints.count == 1 && count_one(pool, constraints.at, parameters, count);
  const bool is_second =
      constraints.at[1].most - constraints.at[1].least < constraints.at->most - constraints.at->least;
  const Constraint *const high = constraints.at + is_second, *const low = constraints.at + !is_second;
  const double values = (double)(high->most - high->least + 1);
  if (values > (double)high->terms.count) return false;
  const mpz_ptr own = pool_integers(pool, 1);
  Parameters share = *parameters;
  share.sum_most_ticks /= values;
  mpz_set_ui(count, 0);
  for (Integer value = high->least; value <= high->most; value++) {
    Pool *const scratch = pool_open(pool);
    Constraint both;
    const bool is_counted = constraint_combine(scratch, high, value, low, &both) &&
                            values * exp2((double)both.terms.count / HALVES) < (double)high->most * (double)low->most &&
                            (both.least > both.most || count_one(scratch, &both, &share, own));
    pool_close(scratch);
    if (!is_counted) return false;
    if (both.least <= both.most) mpz_add(count, count, own);
  }
  return true;
}
