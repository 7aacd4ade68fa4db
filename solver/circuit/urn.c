/* The integers that are not taken form gaps. Those stand in a binary tree in the order in which they arose, so the tree
 * stays balanced: gap i has the children 2i + 1 and 2i + 2. */
#include "solver/circuit/urn.h"

#include "solver/contract/sample.h"

typedef struct {
  mpz_ptr start, length;
  mpz_ptr total; /* the lengths of this gap and of all below it */
} Gap;

struct Urn {
  Pool *pool;
  VECTOR(Gap) gaps;
  mpz_ptr count, change;
  size_t picked_gap;
  mpz_ptr in_gap;           /* how far the picked integer lies from the start of that gap, */
  mpz_ptr offset, possible; /* and from the start of the possible models */
};

static void set_length(const Urn *urn, size_t gap, mpz_srcptr length) {
  mpz_sub(urn->change, length, urn->gaps.at[gap].length);
  mpz_set(urn->gaps.at[gap].length, length);
  for (size_t place = gap + 1; place; place /= 2)
    mpz_add(urn->gaps.at[place - 1].total, urn->gaps.at[place - 1].total, urn->change);
}

static size_t add_gap(Urn *urn) {
  mpz_ptr numbers = pool_integers(urn->pool, 3);
  PUSH(urn->pool, urn->gaps, (Gap){numbers, numbers + 1, numbers + 2});
  return urn->gaps.count - 1;
}

Urn *urn_create(Pool *pool, mpz_srcptr count) {
  mpz_ptr numbers = pool_integers(pool, 5);
  Urn *urn = NEW(pool, Urn, 1);
  *urn = (Urn){pool, .count = numbers, numbers + 1, .in_gap = numbers + 2, numbers + 3, numbers + 4};
  mpz_set(urn->count, count);
  set_length(urn, add_gap(urn), count);
  return urn;
}

/* Whether the number is below the bound. If not, it loses that much. */
static bool is_below_or_skips(mpz_ptr number, mpz_srcptr bound) {
  if (mpz_cmp(number, bound) < 0) return true;
  mpz_sub(number, number, bound);
  return false;
}

bool urn_pick(Urn *urn, Random *random) {
  const Gap *gaps = urn->gaps.at;
  if (!mpz_sgn(gaps->total)) return false;
  draw_below(random, gaps->total, urn->in_gap);
  size_t gap = 0;
  while (!is_below_or_skips(urn->in_gap, gaps[gap].length))
    gap = 2 * gap + (is_below_or_skips(urn->in_gap, gaps[2 * gap + 1].total) ? 1 : 2);
  urn->picked_gap = gap;
  mpz_add(urn->offset, gaps[gap].start, urn->in_gap);
  mpz_set(urn->possible, urn->count);
  return true;
}

mpz_srcptr urn_possible(const Urn *urn) { return urn->possible; }

bool urn_choose(Urn *urn, mpz_srcptr first) {
  ensure(mpz_sgn(first) >= 0 && mpz_cmp(first, urn->possible) <= 0);
  const bool is_first = is_below_or_skips(urn->offset, first);
  if (is_first)
    mpz_set(urn->possible, first);
  else
    mpz_sub(urn->possible, urn->possible, first);
  return is_first;
}

uint64_t urn_choose_equal(Urn *urn, mpz_srcptr parts) {
  mpz_divexact(urn->possible, urn->possible, parts);
  mpz_tdiv_qr(urn->change, urn->offset, urn->offset, urn->possible);
  return mpz_get_ui(urn->change);
}

/* The model cuts its gap in two. The second piece keeps the gap's place if the first is empty. */
void urn_take(Urn *urn) {
  const Gap gap = urn->gaps.at[urn->picked_gap];
  mpz_ptr before = urn->in_gap, end = urn->possible, after = urn->offset;
  mpz_sub(before, urn->in_gap, urn->offset);
  mpz_add(end, before, urn->possible);
  mpz_sub(after, gap.length, end);
  ensure(mpz_sgn(before) >= 0 && mpz_sgn(after) >= 0);
  set_length(urn, urn->picked_gap, before);
  if (!mpz_sgn(after)) return;
  const size_t second = mpz_sgn(before) ? add_gap(urn) : urn->picked_gap;
  mpz_add(urn->gaps.at[second].start, gap.start, end);
  set_length(urn, second, after);
}
