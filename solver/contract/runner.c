/* Runs a program on one slice, modulo a prime or in floating point. */
#include "solver/contract/program.h"

#include "solver/contract/window.h"

#include <stdlib.h>

/* Entries stay between 2^-RANGE and 2^RANGE, so sums of their products are normal doubles. */
enum { RANGE = 470, CACHE_LINE = 64 };

static double *aligned_doubles(Pool *pool, size_t doubles) {
  double *block = NEW_RAW(pool, double, doubles + CACHE_LINE / sizeof(double));
  return block + (CACHE_LINE - (uintptr_t)block % CACHE_LINE) / sizeof(double);
}

Runner runner_create(Pool *pool, Team *team, const Program *program) {
  /* No loop's body has more nodes than the whole. */
  const size_t scales = (program->loops ? 2 : 1) * (size_t)tree_node_count(&program->tree);
  return (Runner){pool, team, program, aligned_doubles(pool, program->doubles), NEW_RAW(pool, Scale, scales),
                  NULL, NULL};
}

static double *imaginary_tensor(const Runner *runner, uint32_t node) {
  return runner->imaginary + runner->program->steps[node].offset;
}

/* Fills in a leaf's tensor. An entry is 0 where the factor's table is 0, and otherwise `ones[b]`, where b is the lowest
 * bit of the factor's entry. */
static void fill_leaf(const Runner *runner, uint32_t leaf, uint64_t slice, const double ones[2], double *tensor) {
  const uint64_t table = runner->program->factors->list.at[leaf].table;
  LeafWalk walk;
  leaf_walk_start(&walk, runner->program, leaf, slice);
  do tensor[walk.at] = (double)(table >> walk.entry & 1) * ones[walk.entry & 1];
  while (leaf_walk_next(&walk));
}

/* A number as an entry of a tensor with this exponent. */
static double entry_of(Real number, int64_t exponent) {
  return ldexp(number.mantissa, (int)MAX(number.exponent - exponent, -4 * RANGE));
}

/* The absolute value, cut to a double; or for a complex weight, a little more. */
static Real magnitude_of(const Value *weight) {
  if (value_is_complex(weight)) return value_magnitude(weight);
  const Real real = real_of_integer(weight->digits);
  return (Real){fabs(real.mantissa), real.exponent};
}

static bool fill_real_leaf(const Runner *runner, uint32_t leaf, bool magnitudes, uint64_t slice) {
  const Factor *factor = &runner->program->factors->list.at[leaf];
  double ones[] = {1, 1}, imaginary_ones[] = {0, 0};
  Scale scale = {0};
  if (factor->weights) {
    const Value *weights[] = {factor->weights + 1, factor->weights};
    const Real sizes[] = {magnitude_of(weights[0]), magnitude_of(weights[1])};
    const int64_t spread = llabs(sizes[0].exponent - sizes[1].exponent);
    if (spread >= RANGE) return false;
    const bool is_complex = !magnitudes && factor_is_complex(factor);
    scale = (Scale){MAX(sizes[0].exponent, sizes[1].exponent), -(int32_t)spread - 1 - is_complex, 0, is_complex};
    for (size_t i = 0; i < 2; i++) {
      ones[i] = entry_of(magnitudes ? sizes[i] : real_of_integer(weights[i]->digits), scale.exponent);
      if (is_complex) imaginary_ones[i] = entry_of(real_of_integer(weights[i]->imaginary), scale.exponent);
    }
  }
  runner->scales[leaf] = scale;
  fill_leaf(runner, leaf, slice, ones, runner_tensor(runner, leaf));
  if (scale.is_complex) fill_leaf(runner, leaf, slice, imaginary_ones, imaginary_tensor(runner, leaf));
  return true;
}

/* Measures the entries and centres them on 1. `imaginary` may be null. */
static bool rescale(double *tensor, double *imaginary, size_t size, Scale *scale) {
  double smallest = INFINITY, largest = 0;
  for (size_t e = 0; e < size; e++) {
    const double magnitude = imaginary ? MAX(fabs(tensor[e]), fabs(imaginary[e])) : fabs(tensor[e]);
    largest = MAX(largest, magnitude);
    smallest = magnitude != 0 && magnitude < smallest ? magnitude : smallest;
  }
  const int32_t low = largest == 0 ? 0 : ilogb(smallest), high = largest == 0 ? 0 : ilogb(largest) + 1;
  const int32_t middle = (low + high) / 2;
  if (high - low >= 2 * RANGE - 2 || abs(middle) > 1020) return false;
  const double factor = ldexp(1, -middle);
  for (size_t e = 0; e < size; e++) tensor[e] *= factor;
  for (size_t e = 0; imaginary && e < size; e++) imaginary[e] *= factor;
  *scale = (Scale){scale->exponent + middle, low - middle, high - middle, scale->is_complex};
  return true;
}

static bool keep_in_range(const Runner *runner, uint32_t node) {
  Scale *scale = &runner->scales[node];
  return (scale->low >= -RANGE && scale->high <= RANGE) ||
         rescale(runner_tensor(runner, node), scale->is_complex ? imaginary_tensor(runner, node) : NULL,
                 (size_t)1 << runner->program->steps[node].rank, scale);
}

bool runner_scale(const Runner *runner, uint32_t node, Scale a, Scale b, uint32_t summed) {
  /* Rounding never carries a value past a power of two. A part of a complex product is a sum of two products. */
  const int32_t growth = (int32_t)summed + (a.is_complex && b.is_complex);
  runner->scales[node] =
      (Scale){a.exponent + b.exponent, a.low + b.low, a.high + b.high + growth, a.is_complex || b.is_complex};
  return keep_in_range(runner, node);
}

void runner_enclose(Real result, double roundings, mpz_ptr middle, mpz_ptr error) {
  mpz_set_d(middle, ldexp(result.mantissa, (int)MIN(result.exponent, 53)));
  mpz_set_ui(error, 0);
  if (result.exponent <= 53) return;
  mpz_mul_2exp(middle, middle, (mp_bitcnt_t)result.exponent - 53);
  mpz_mul_ui(error, middle, (uint64_t)roundings);
  mpz_cdiv_q_2exp(error, error, 52);
}

/* The arithmetic of a run: modulo a prime, or floating point if p is 0. Only the latter has scales, and can fail. */
typedef struct {
  Prime prime;
  bool magnitudes;
  Simd simd;
} Pass;

/* An entry of a table as a residue, or cut to a double and divided by 2^exponent. Most fit in a double as they are. */
static double table_entry(const Pass *pass, mpz_srcptr number, int64_t exponent) {
  double value = (double)mpz_getlimbn(number, 0);
  if (mpz_size(number) > 1 || value > 0x1p52 || exponent)
    value = pass->prime.p != 0 ? prime_residue(pass->prime, number) : entry_of(real_of_integer(number), exponent);
  return pass->prime.p != 0 ? prime_reduce(pass->prime, value) : value;
}

/* In floating point, an entry that is not 0 is at least 1. The smallest stays a normal double unless the longest has
 * more than LONGEST bits. */
static bool fill_table(const Runner *runner, const Pass *pass, uint32_t leaf, uint64_t slice) {
  enum { LONGEST = 2000, UNSCALED = 1000 };
  const WeightTable *table = runner->program->factors->list.at[leaf].whole;
  const int64_t bits = pass->prime.p != 0 ? 0 : (int64_t)runner->program->steps[leaf].bound_bits;
  const int64_t exponent = MAX(bits - UNSCALED, 0);
  if (bits > LONGEST) return false;
  double *tensor = runner_tensor(runner, leaf);
  LeafWalk walk;
  leaf_walk_start(&walk, runner->program, leaf, slice);
  do
    tensor[walk.at] =
        table->entries[walk.entry] ? table_entry(pass, mpq_numref(table->entries[walk.entry]), exponent) : 0;
  while (leaf_walk_next(&walk));
  if (pass->prime.p != 0) return true;
  runner->scales[leaf] = (Scale){exponent, -(int32_t)exponent, (int32_t)(bits - exponent), false};
  return keep_in_range(runner, leaf);
}

static bool run_leaf(const Runner *runner, const Pass *pass, uint32_t leaf, uint64_t slice) {
  if (runner->program->factors->list.at[leaf].whole) return fill_table(runner, pass, leaf, slice);
  if (pass->prime.p == 0) return fill_real_leaf(runner, leaf, pass->magnitudes, slice);
  const Value *weights = runner->program->factors->list.at[leaf].weights;
  const double ones[] = {weights ? prime_residue_of_value(pass->prime, weights + 1) : 1,
                         weights ? prime_residue_of_value(pass->prime, weights) : 1};
  fill_leaf(runner, leaf, slice, ones, runner_tensor(runner, leaf));
  return true;
}

static void multiply(const Runner *runner, const Pass *pass, const Step *step, const double *a, const double *b,
                     double *product) {
  pairing_run(runner->pool, runner->team, pass->simd,
              (Pairing){step->in[0], step->in[1], step->out, a, b, product, .prime = pass->prime});
}

/* Completes a complex product, of which the node holds the product of the real parts. */
static void multiply_imaginary(const Runner *runner, const Pass *pass, uint32_t node, const uint32_t *of) {
  const Step *step = &runner->program->steps[node];
  const double *a = runner_tensor(runner, of[0]), *b = runner_tensor(runner, of[1]);
  const double *a_imaginary = imaginary_tensor(runner, of[0]), *b_imaginary = imaginary_tensor(runner, of[1]);
  double *real = runner_tensor(runner, node), *imaginary = imaginary_tensor(runner, node);
  if (!runner->scales[of[0]].is_complex) {
    multiply(runner, pass, step, a, b_imaginary, imaginary);
    return;
  }
  multiply(runner, pass, step, a_imaginary, b, imaginary);
  if (!runner->scales[of[1]].is_complex) return;
  multiply(runner, pass, step, a, b_imaginary, runner->spare);
  for (size_t e = 0; e <= step->out; e++) imaginary[e] += runner->spare[e];
  multiply(runner, pass, step, a_imaginary, b_imaginary, runner->spare);
  for (size_t e = 0; e <= step->out; e++) real[e] -= runner->spare[e];
}

static bool run_merge(const Runner *runner, const Pass *pass, uint32_t merge) {
  const Program *program = runner->program;
  const uint32_t node = program->tree.leaf_count + merge, *of = program->tree.merges[merge].of;
  const Step *step = &program->steps[node];
  if (merge % 256 == 0 || step->rank > 14) pool_poll(runner->pool);
  multiply(runner, pass, step, runner_tensor(runner, of[0]), runner_tensor(runner, of[1]), runner_tensor(runner, node));
  if (pass->prime.p != 0) return true;
  if (runner->scales[of[0]].is_complex || runner->scales[of[1]].is_complex) multiply_imaginary(runner, pass, node, of);
  const uint32_t summed = (uint32_t)__builtin_popcountll((step->in[0] | step->in[1]) & ~step->out);
  return runner_scale(runner, node, runner->scales[of[0]], runner->scales[of[1]], summed);
}

/* One slice of a loop. */
typedef struct {
  const Runner *outer;
  Runner body;
  const Loop *loop;
  uint64_t number;
} Iteration;

static Window window_of(const Iteration *iteration, const LoopTensor *tensor, uint32_t node, bool is_imaginary) {
  double *(*const part)(const Runner *, uint32_t) = is_imaginary ? imaginary_tensor : runner_tensor;
  Window window = {part(iteration->outer, tensor->node), part(&iteration->body, node), tensor->open, 0};
  for (uint32_t s = 0; s < iteration->loop->sliced_count; s++)
    window.fixed |= iteration->number >> s & 1 ? tensor->legs[s] : 0;
  return window;
}

static void read_input(const Iteration *iteration, const Pass *pass, uint32_t leaf) {
  const Runner *body = &iteration->body;
  const LoopTensor *input = &iteration->loop->inputs[leaf];
  window_read(body->pool, body->team, window_of(iteration, input, leaf, false));
  if (pass->prime.p != 0) return;
  body->scales[leaf] = iteration->outer->scales[input->node];
  if (body->scales[leaf].is_complex) window_read(body->pool, body->team, window_of(iteration, input, leaf, true));
}

/* Fills in the leaves of a merge, and runs it. `iteration` is null outside a loop. */
static bool run_step(const Runner *runner, const Iteration *iteration, const Pass *pass, uint32_t merge,
                     uint64_t slice) {
  const Tree *tree = &runner->program->tree;
  for (const uint32_t *leaf = tree->merges[merge].of; leaf < tree->merges[merge].of + 2; leaf++) {
    if (*leaf >= tree->leaf_count) continue;
    if (iteration && iteration->loop->inputs[*leaf].node != NONE)
      read_input(iteration, pass, *leaf);
    else if (!run_leaf(runner, pass, *leaf, slice))
      return false;
  }
  return run_merge(runner, pass, merge);
}

/* Writes a slice into the loop's output, which takes the exponent of the first slice. The other slices must be within
 * RANGE of that, so that its entries are normal doubles. */
static bool write_slice(const Iteration *iteration, const Pass *pass) {
  const Loop *loop = iteration->loop;
  const uint32_t root = tree_node_count(&loop->body.tree) - 1;
  double factor = 1;
  if (pass->prime.p == 0) {
    const Scale part = iteration->body.scales[root];
    Scale *whole = &iteration->outer->scales[loop->output.node];
    if (iteration->number == 0) *whole = part;
    if (llabs(part.exponent - whole->exponent) > RANGE) return false;
    const int32_t shift = (int32_t)(part.exponent - whole->exponent);
    whole->low = MIN(whole->low, part.low + shift);
    whole->high = MAX(whole->high, part.high + shift + (int32_t)loop->sliced_count);
    factor = ldexp(1, shift);
  }
  /* The first slice that reaches an entry has 0 for every sliced index that the output lacks. Later ones add to it. */
  bool adds = false;
  for (uint32_t s = 0; s < loop->sliced_count; s++) adds |= iteration->number >> s & 1 && !loop->output.legs[s];
  const bool is_complex = pass->prime.p == 0 && iteration->body.scales[root].is_complex;
  for (uint32_t part = 0; part <= is_complex; part++)
    window_write(iteration->body.pool, iteration->body.team, window_of(iteration, &loop->output, root, part), factor,
                 pass->prime, adds);
  return true;
}

static bool run_loop(const Runner *runner, const Pass *pass, const Loop *loop, uint64_t slice) {
  Iteration iteration = {runner, *runner, loop, 0};
  iteration.body.program = &loop->body;
  iteration.body.memory += loop->offset;
  iteration.body.scales += tree_node_count(&runner->program->tree);
  if (runner->imaginary) iteration.body.imaginary += loop->offset;
  for (; iteration.number < UINT64_C(1) << loop->sliced_count; iteration.number++) {
    const uint64_t body_slice = iteration.number << runner->program->sliced_count | slice;
    for (uint32_t m = 0; m + 1 < loop->body.tree.leaf_count; m++)
      if (!run_step(&iteration.body, &iteration, pass, m, body_slice)) return false;
    if (!write_slice(&iteration, pass)) return false;
  }
  return pass->prime.p != 0 || keep_in_range(runner, loop->output.node);
}

static bool run_program(const Runner *runner, const Pass *pass, uint64_t slice) {
  const Program *program = runner->program;
  const uint32_t leaves = program->tree.leaf_count;
  for (uint32_t m = 0; m + 1 < leaves; m++) {
    const Loop *loop = program->loops ? program->loops[leaves + m] : NULL;
    if (!loop && !run_step(runner, NULL, pass, m, slice)) return false;
    if (loop && loop->output.node == leaves + m && !run_loop(runner, pass, loop, slice)) return false;
  }
  return true;
}

void runner_fill_leaf(const Runner *runner, Prime prime, uint32_t leaf, uint64_t slice) {
  run_leaf(runner, &(Pass){.prime = prime}, leaf, slice);
}

double runner_modular(const Runner *runner, Prime prime, uint64_t slice) {
  run_program(runner, &(Pass){prime, false, simd_best()}, slice);
  return *runner_tensor(runner, tree_node_count(&runner->program->tree) - 1);
}

bool runner_real(Runner *runner, bool magnitudes, uint64_t slice, Real trace[2]) {
  const bool is_complex = runner->program->is_complex && !magnitudes;
  if (is_complex && !runner->imaginary) {
    runner->spare = aligned_doubles(runner->pool, runner->program->doubles);
    runner->imaginary = aligned_doubles(runner->pool, runner->program->doubles);
  }
  if (!run_program(runner, &(Pass){.magnitudes = magnitudes, .simd = simd_best()}, slice)) return false;
  const uint32_t root = tree_node_count(&runner->program->tree) - 1;
  trace[0] = real_of(*runner_tensor(runner, root), runner->scales[root].exponent);
  trace[1] = real_of(is_complex ? *imaginary_tensor(runner, root) : 0, runner->scales[root].exponent);
  return true;
}
