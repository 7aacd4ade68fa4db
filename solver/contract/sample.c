/* A sample is drawn from the root of the tree down. At a merge whose entry is t, the summed legs take a value with
 * probability exactly c a b / t, where a and b are the children's entries as they were computed. The constant c < 1
 * leaves room for rounding; with the remaining probability the draw is rejected and starts again. Down the tree the
 * computed entries cancel, so an accepted draw has a probability in exact proportion to its weight.
 *
 * For distinct draws, each probability is also multiplied by the share that is left below the choice, and divided by
 * the share that was left before it. Those cancel too, but for the last, which is 0 for a model that is taken. */
#include "solver/contract/sample.h"

#include "common/bits.h"
#include "solver/contract/program.h"
#include "solver/contract/taken.h"

#include <assert.h>
#include <stdlib.h>

void draw_below(Random *random, mpz_srcptr bound, mpz_ptr result) {
  assert(mpz_sgn(bound) > 0);
  const size_t limbs = mpz_size(bound);
  const uint64_t top = UINT64_MAX >> __builtin_clzll(mpz_getlimbn(bound, (mp_size_t)limbs - 1));
  do {
    mp_limb_t *digits = mpz_limbs_write(result, (mp_size_t)limbs);
    for (size_t i = 0; i < limbs; i++) digits[i] = random_next(random) & (i + 1 < limbs ? UINT64_MAX : top);
    mpz_limbs_finish(result, (mp_size_t)limbs);
  } while (mpz_cmp(result, bound) >= 0);
}

/* One draw at one node: the entry of the node's tensor that it has chosen, and a random integer (its ticket). */
typedef struct {
  uint64_t entry, ticket;
  uint32_t draw;
} Visit;

typedef struct {
  Pool *pool;
  const Program *program;
  Runner runner;
  Random *random;
  uint32_t bits, index_count;
  mpq_ptr exact; /* two for scratch */
  uint8_t *values;
  bool *is_rejected;
  Taken *taken; /* null unless the draws are distinct */
} Sampler;

/* A choice with a share s of the whole gets a run of consecutive tickets, of which the first s 2^bits accept it. The
 * computed share errs by less than one ticket, and the shares add up to 1 within one rounding each, so all runs fit in
 * the range of draw_ticket. */
static uint64_t ticket_count(double share, uint32_t bits) {
  return (uint64_t)(share * (double)(UINT64_C(1) << bits)) + 3;
}

static uint64_t draw_ticket(const Sampler *sampler, uint64_t choices) {
  const uint64_t total = (UINT64_C(1) << sampler->bits) + 8 * choices + 8;
  for (;;) {
    const uint64_t ticket = random_next(sampler->random) >> __builtin_clzll(total);
    if (ticket < total) return ticket;
  }
}

/* Whether ticket + u < 2^shift exact[0] for a uniform u in [0, 1). Overwrites `exact`. */
static bool accepts_exactly(const Sampler *sampler, uint64_t ticket, int64_t shift) {
  mpq_ptr bound = sampler->exact;
  mpz_ptr drawn = mpq_numref(sampler->exact + 1);
  (shift > 0 ? mpq_mul_2exp : mpq_div_2exp)(bound, bound, (mp_bitcnt_t)(shift > 0 ? shift : -shift));
  draw_below(sampler->random, mpq_denref(bound), drawn);
  mpz_addmul_ui(drawn, mpq_denref(bound), ticket);
  return mpz_cmp(drawn, mpq_numref(bound)) < 0;
}

/* A choice's share is the product of `above` over that of `below`, times 2^shift. */
typedef struct {
  double above[3], below[2];
  int64_t shift;
} Share;

/* Whether a ticket in the run of a choice accepts it. Only the last few tickets of a run need exact arithmetic. */
static bool accepts(const Sampler *sampler, uint64_t ticket, uint64_t run, Share share) {
  if (ticket + 6 < run) return true;
  mpq_set_ui(sampler->exact, 1, 1);
  for (size_t i = 0; i < LENGTH(share.above) + LENGTH(share.below); i++) {
    const bool is_above = i < LENGTH(share.above);
    mpq_set_d(sampler->exact + 1, is_above ? share.above[i] : share.below[i - LENGTH(share.above)]);
    (is_above ? mpq_mul : mpq_div)(sampler->exact, sampler->exact, sampler->exact + 1);
  }
  return accepts_exactly(sampler, ticket, share.shift + sampler->bits);
}

static int compare_visits(const void *left, const void *right) {
  const Visit *a = left, *b = right;
  if (a->entry != b->entry) return a->entry < b->entry ? -1 : 1;
  if (a->ticket != b->ticket) return a->ticket < b->ticket ? -1 : 1;
  return a->draw < b->draw ? -1 : 1;
}

/* The terms that add up to one entry of a merge. There is one for each choice of values for the summed legs. */
typedef struct {
  const double *inputs[2];
  uint64_t masks[2], last_choice;
  uint32_t lows[2], rank;
  double whole, unscaled; /* the entry, and the same on the scale of the terms */
  int64_t shift;
} Terms;

static Terms terms_of(const Sampler *sampler, uint32_t merge, uint64_t entry) {
  const Program *program = sampler->program;
  const uint32_t node = program->tree.leaf_count + merge, *of = program->tree.merges[merge].of;
  const Step *step = &program->steps[node];
  const Scale *scales = sampler->runner.scales;
  const double *memory = sampler->runner.memory;
  Terms terms = {.last_choice = (step->in[0] | step->in[1]) >> step->rank,
                 .rank = step->rank,
                 .whole = memory[step->offset + entry],
                 .shift = scales[of[0]].exponent + scales[of[1]].exponent - scales[node].exponent};
  terms.unscaled = ldexp(terms.whole, (int)-terms.shift);
  for (uint32_t side = 0; side < 2; side++) {
    terms.inputs[side] = memory + program->steps[of[side]].offset + gather_bits(entry, step->in[side] & step->out);
    terms.lows[side] = (uint32_t)__builtin_popcountll(step->in[side] & step->out);
    terms.masks[side] = step->in[side] >> step->rank;
  }
  return terms;
}

static inline double term_factor(const Terms *terms, uint32_t side, uint64_t choice) {
  const uint64_t mask = terms->masks[side];
  return terms->inputs[side][(mask == terms->last_choice ? choice : gather_bits(choice, mask)) << terms->lows[side]];
}

/* Chooses values of the summed legs for visits that share an entry. Their tickets must ascend. */
static void choose_summed(const Sampler *sampler, uint32_t merge, Visit *visit, const Visit *end) {
  const Terms terms = terms_of(sampler, merge, visit->entry);
  for (uint64_t choice = 0, start = 0; choice <= terms.last_choice && visit < end; choice++) {
    const double a = term_factor(&terms, 0, choice), b = term_factor(&terms, 1, choice);
    const uint64_t run = a * b == 0 ? 0 : ticket_count(a * b / terms.unscaled, sampler->bits);
    for (; visit < end && visit->ticket < start + run; visit++) {
      sampler->is_rejected[visit->draw] |=
          !accepts(sampler, visit->ticket - start, run, (Share){{a, b, 1}, {terms.whole, 1}, terms.shift});
      visit->entry |= choice << terms.rank;
    }
    start += run;
  }
  for (; visit < end; visit++) sampler->is_rejected[visit->draw] = true;
}

/* The same for one distinct draw, whose path it extends. */
static void choose_left(const Sampler *sampler, uint32_t merge, Visit *visit) {
  const Terms terms = terms_of(sampler, merge, visit->entry);
  const TakenNode *nodes = sampler->taken->nodes.at, before = nodes[sampler->taken->at];
  TakenStep step = {0};
  uint32_t next = before.child, chosen = 0;
  bool is_accepted = false;
  for (uint64_t choice = 0, start = 0; choice <= terms.last_choice; choice++) {
    const uint32_t child = next && nodes[next].choice == choice ? next : 0;
    if (child) next = nodes[child].sibling;
    const double a = term_factor(&terms, 0, choice), b = term_factor(&terms, 1, choice), left = nodes[child].left;
    if (a * b == 0 || left == 0) continue;
    const double share = a * b / terms.unscaled;
    const uint64_t run = ticket_count(share * left / before.left, sampler->bits), ticket = visit->ticket - start;
    if (start <= visit->ticket && ticket < run) {
      is_accepted = accepts(sampler, ticket, run, (Share){{a, b, left}, {terms.whole, before.left}, terms.shift});
      step = (TakenStep){choice, share, step.others};
      chosen = child;
    } else {
      step.others += taken_part(share, left);
    }
    start += run;
  }
  sampler->is_rejected[visit->draw] |= !is_accepted;
  visit->entry |= step.choice << terms.rank;
  taken_step(sampler->taken, step, chosen);
}

/* Reads off the values of a leaf's variables. A weight was rounded to a double, so the draw is accepted with a
 * probability in proportion to the true weight over that double. */
static void visit_leaf(const Sampler *sampler, uint32_t leaf, uint64_t slice, Visit visit) {
  const Factor *factor = &sampler->program->factors->list.at[leaf];
  const uint32_t entry = program_factor_entry(sampler->program, leaf, slice, (uint32_t)visit.entry);
  for (uint32_t i = 0; !factor->whole && i < factor->rank && factor->indices[i] < sampler->index_count; i++)
    sampler->values[(size_t)visit.draw * sampler->index_count + factor->indices[i]] = entry >> i & 1;
  if (!factor->weights && !factor->whole) return;
  const uint64_t ticket = draw_ticket(sampler, 0);
  if (ticket < UINT64_C(1) << sampler->bits) return;
  const mpz_srcptr weight = factor->whole ? mpq_numref(factor->whole->entries[entry]) : factor->weights[!entry].digits;
  const Real cut = real_of_integer(weight);
  mpq_set_z(sampler->exact, weight);
  mpq_set_d(sampler->exact + 1, cut.mantissa);
  mpq_div(sampler->exact, sampler->exact, sampler->exact + 1);
  sampler->is_rejected[visit.draw] |= !accepts_exactly(sampler, ticket, sampler->bits - cut.exponent);
}

typedef VECTOR(Visit) Visits;

/* The stack holds one list of visits for each node that waits. Merges are met last first, the second child first. */
static void descend(const Sampler *sampler, uint64_t slice, const Visit *arrivals, size_t count) {
  const Program *program = sampler->program;
  const uint32_t leaves = program->tree.leaf_count;
  Visits stack = {0};
  Visit *visits = NEW_RAW(sampler->pool, Visit, count);
  for (size_t v = 0; v < count; v++) PUSH(sampler->pool, stack, (Visit){.draw = arrivals[v].draw});
  for (uint32_t m = leaves - 1; m--;) {
    const Step *step = &program->steps[leaves + m];
    const uint64_t choices = ((step->in[0] | step->in[1]) >> step->rank) + 1;
    size_t alive = 0;
    pool_poll(sampler->pool);
    stack.count -= count;
    for (const Visit *visit = stack.at + stack.count; visit < stack.at + stack.count + count; visit++)
      if (!sampler->is_rejected[visit->draw])
        visits[alive++] = (Visit){visit->entry, draw_ticket(sampler, choices), visit->draw};
    if (choices > 16) qsort(visits, alive, sizeof *visits, compare_visits);
    for (size_t first = 0, last = 1; first < alive; first = last++) {
      while (choices > 16 && last < alive && visits[last].entry == visits[first].entry) last++;
      if (sampler->taken && choices > 1)
        choose_left(sampler, m, visits);
      else
        choose_summed(sampler, m, visits + first, visits + last);
    }
    for (uint32_t side = 0; side < 2; side++) {
      const uint32_t child = program->tree.merges[m].of[side];
      for (size_t v = 0, spare = 0; v < count; v++) {
        /* Rejected draws pad the list, so that all lists on the stack have the same length. */
        while (v >= alive && !sampler->is_rejected[arrivals[spare].draw]) spare++;
        const Visit visit =
            v < alive ? (Visit){gather_bits(visits[v].entry, step->in[side]), 0, visits[v].draw} : arrivals[spare];
        if (child >= leaves)
          PUSH(sampler->pool, stack, visit);
        else if (!sampler->is_rejected[visit.draw])
          visit_leaf(sampler, child, slice, visit);
      }
    }
  }
  pool_free(stack.at);
  pool_free(visits);
}

/* Slices are chosen by their computed traces, as exact integers. */
static void choose_slices(Sampler *sampler, mpz_srcptr bounds, Visit *visits, size_t count) {
  const uint64_t slices = UINT64_C(1) << sampler->program->sliced_count;
  mpz_ptr drawn = mpq_numref(sampler->exact + 1);
  for (Visit *visit = visits; visit < visits + count; visit++) {
    draw_below(sampler->random, bounds + slices - 1, drawn);
    visit->entry = 0;
    for (uint64_t half = slices / 2; half; half /= 2)
      visit->entry += mpz_cmp(drawn, bounds + visit->entry + half - 1) >= 0 ? half : 0;
  }
  qsort(visits, count, sizeof *visits, compare_visits);
}

/* The running sums of the slices' computed traces, or null. A trace is 0 or at least 1, so it has 52 binary places. */
static mpz_ptr sum_slices(Sampler *sampler) {
  const uint64_t slices = UINT64_C(1) << sampler->program->sliced_count;
  mpz_ptr bounds = pool_integers(sampler->pool, slices);
  for (uint64_t slice = 0; slice < slices; slice++) {
    Real trace[2];
    if (!runner_real(&sampler->runner, false, slice, trace)) return NULL;
    mpz_set_d(bounds + slice, ldexp(trace[0].mantissa, 53));
    mpz_mul_2exp(bounds + slice, bounds + slice, (mp_bitcnt_t)trace[0].exponent);
    if (slice) mpz_add(bounds + slice, bounds + slice, bounds + slice - 1);
  }
  return bounds;
}

static Sampler sampler_create(Pool *pool, const Contraction *contraction, Team *team, Random *random, uint32_t bits,
                              size_t count) {
  Program *program = NEW(pool, Program, 1);
  *program = program_create(pool, &contraction->factors, &contraction->leaves, &contraction->plan, true);
  return (Sampler){pool,
                   program,
                   runner_create(pool, team, program),
                   random,
                   bits,
                   contraction->network->variable_count,
                   pool_rationals(pool, 2),
                   .is_rejected = NEW(pool, bool, count)};
}

bool contraction_draw(Pool *pool, const Contraction *contraction, Team *team, Random *random, uint32_t bits,
                      size_t count, uint8_t *values) {
  Pool *scratch = pool_open(pool);
  Sampler sampler = sampler_create(scratch, contraction, team, random, bits, count);
  sampler.values = values;
  const mpz_srcptr bounds = sum_slices(&sampler);
  Visit *visits = NEW(scratch, Visit, count);
  for (size_t v = 0; v < count; v++) visits[v].draw = (uint32_t)v;
  while (bounds && count) {
    choose_slices(&sampler, bounds, visits, count);
    for (size_t first = 0, last = 1; first < count; first = last++) {
      while (last < count && visits[last].entry == visits[first].entry) last++;
      if (sampler.program->sliced_count) runner_real(&sampler.runner, false, visits[first].entry, (Real[2]){0});
      descend(&sampler, visits[first].entry, visits + first, last - first);
    }
    size_t rejected = 0;
    for (size_t v = 0; v < count; v++)
      if (sampler.is_rejected[visits[v].draw]) visits[rejected++] = visits[v];
    for (size_t v = 0; v < rejected; v++) sampler.is_rejected[visits[v].draw] = false;
    count = rejected;
  }
  pool_close(scratch);
  return bounds;
}

bool contraction_draw_distinct(Pool *pool, const Contraction *contraction, Team *team, Random *random, uint32_t bits,
                               bool (*take)(void *context, const uint8_t *values), void *context) {
  ensure(!contraction->plan.sliced.count);
  Pool *scratch = pool_open(pool);
  Sampler sampler = sampler_create(scratch, contraction, team, random, bits, 1);
  sampler.values = NEW(scratch, uint8_t, sampler.index_count);
  sampler.taken = taken_create(scratch);
  bool fits = sum_slices(&sampler), is_wanted = true;
  while (fits && is_wanted && taken_left(sampler.taken) > 0) {
    taken_start(sampler.taken);
    *sampler.is_rejected = false;
    descend(&sampler, 0, &(Visit){0}, 1);
    if (*sampler.is_rejected) continue;
    taken_add(sampler.taken);
    is_wanted = take(context, sampler.values);
    fits = !taken_is_too_fine(sampler.taken);
  }
  pool_close(scratch);
  return fits;
}
