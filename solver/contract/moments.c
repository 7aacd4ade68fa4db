/* Each tensor has three parts: the coefficients of 1, t and t^2 where each weight is multiplied by e^(cost t). A
 * product's parts are those of a product of polynomials. All is computed modulo primes. */
#include "solver/contract/moments.h"

#include "solver/contract/program.h"

enum { ORDERS = 3 };

typedef struct {
  const Program *program;
  mpz_srcptr costs;
  Runner parts[ORDERS];
  double *term;   /* room for the largest tensor */
  bool *has_cost; /* by node; if not, its higher parts are 0, and are not stored */
} Mover;

static void fill_leaf(const Mover *mover, Prime prime, uint64_t slice, uint32_t leaf) {
  const Factor *factor = &mover->program->factors->list.at[leaf];
  runner_fill_leaf(mover->parts, prime, leaf, slice);
  const mpz_srcptr costs = factor->weights ? mover->costs + literal_of(factor->indices[0], false) : NULL;
  mover->has_cost[leaf] = costs && (mpz_sgn(costs) || mpz_sgn(costs + 1));
  for (uint32_t e = 0; costs && e < 1U << mover->program->steps[leaf].rank; e++) {
    const double cost = prime_residue(prime, costs + !program_factor_entry(mover->program, leaf, slice, e));
    const double first = prime_reduce(prime, runner_tensor(mover->parts, leaf)[e] * cost);
    runner_tensor(mover->parts + 1, leaf)[e] = first;
    runner_tensor(mover->parts + 2, leaf)[e] =
        prime_reduce(prime, prime_reduce(prime, first * cost) * ((prime.p + 1) / 2));
  }
}

static void merge(const Mover *mover, Prime prime, uint32_t number) {
  const uint32_t node = mover->program->tree.leaf_count + number, *of = mover->program->tree.merges[number].of;
  const Step *step = &mover->program->steps[node];
  const Runner *parts = mover->parts;
  if (number % 256 == 0 || step->rank > 14) pool_poll(parts->pool);
  mover->has_cost[node] = mover->has_cost[of[0]] || mover->has_cost[of[1]];
  for (uint32_t order = 0; order < (mover->has_cost[node] ? ORDERS : 1); order++) {
    double *sum = runner_tensor(parts + order, node);
    const uint32_t first = mover->has_cost[of[1]] ? 0 : order, last = mover->has_cost[of[0]] ? order : 0;
    for (uint32_t left = first; left <= last; left++) {
      pairing_run(parts->pool, parts->team, simd_best(),
                  (Pairing){step->in[0], step->in[1], step->out, runner_tensor(parts + left, of[0]),
                            runner_tensor(parts + order - left, of[1]), left == first ? sum : mover->term,
                            .prime = prime});
      for (size_t e = 0; left > first && e <= step->out; e++) sum[e] = prime_reduce(prime, sum[e] + mover->term[e]);
    }
  }
}

/* Adds a slice's parts to their residues, which lie `stride` apart. */
static void add_slice(const Mover *mover, Prime prime, uint64_t slice, double *residues, size_t stride) {
  const Tree *tree = &mover->program->tree;
  for (uint32_t m = 0; m + 1 < tree->leaf_count; m++) {
    for (size_t side = 0; side < 2; side++)
      if (tree->merges[m].of[side] < tree->leaf_count) fill_leaf(mover, prime, slice, tree->merges[m].of[side]);
    merge(mover, prime, m);
  }
  const uint32_t root = tree_node_count(tree) - 1;
  for (uint32_t order = 0; order < (mover->has_cost[root] ? ORDERS : 1); order++) {
    const double part = *runner_tensor(mover->parts + order, root);
    residues[order * stride] = prime_reduce(prime, residues[order * stride] + (order == 2 ? 2 : 1) * part);
  }
}

void contraction_moments(Pool *pool, const Contraction *contraction, Team *team, mpz_srcptr costs, uint64_t bits,
                         Value moments[3]) {
  Pool *scratch = pool_open(pool);
  const Program program =
      program_create(scratch, &contraction->factors, &contraction->leaves, &contraction->plan, false);
  ensure(!program.loops && !program.is_complex);
  uint32_t widest = 0;
  for (uint32_t node = 0; node < tree_node_count(&program.tree); node++) widest = MAX(widest, program.steps[node].rank);
  Mover mover = {&program, costs, .term = NEW_RAW(scratch, double, ((size_t)1 << widest) + PAIRING_SLACK),
                 NEW(scratch, bool, tree_node_count(&program.tree))};
  for (size_t order = 0; order < ORDERS; order++) mover.parts[order] = runner_create(scratch, team, &program);
  const Primes primes = primes_for_bits(scratch, bits + 1);
  double *residues = NEW(scratch, double, ORDERS *primes.count);
  for (size_t p = 0; p < primes.count; p++)
    for (uint64_t slice = 0; slice < UINT64_C(1) << program.sliced_count; slice++)
      add_slice(&mover, primes.at[p], slice, residues + p, primes.count);
  mpz_ptr lowest = pool_integers(scratch, 1);
  mpz_setbit(lowest, bits);
  mpz_neg(lowest, lowest);
  for (size_t order = 0; order < ORDERS; order++) {
    value_set_small(moments + order, 0);
    primes_combine(primes, residues + order * primes.count, lowest, bits + 1, moments[order].digits);
  }
  pool_close(scratch);
}
