/* Runs a tape on blocks of rows, with one row in each lane of a slot.
 *
 * A block is first run in plain doubles. If the processor's flags then tell of an overflow or an underflow, it is run
 * again with wide numbers, each of which has an exponent of its own. */
#include "solver/algebra/simd.h"
#include "solver/circuit/tape.h"

#include <fenv.h>
#include <float.h>

enum { VECTOR_LANES = 4, LANES = 16, CACHE_LINE = 64 };

typedef double Doubles __attribute__((vector_size(VECTOR_LANES * sizeof(double))));
typedef int64_t Integers __attribute__((vector_size(sizeof(Doubles))));
typedef uint64_t Bits __attribute__((vector_size(sizeof(Doubles))));

/* A plain slot is one of these. A wide one is two: mantissas, which are 0 or from 1 to 2 in magnitude, and exponents.
 */
typedef union {
  Doubles doubles[LANES / VECTOR_LANES];
  Integers integers[LANES / VECTOR_LANES];
  double lanes[LANES];
  int64_t exponents[LANES];
} Lanes;

enum { EXPONENT_BIAS = 1023, MANTISSA_BITS = 52, EXPONENT_MASK = 0x7ff };

/* A term that lies so many bits below the other cannot change their sum. */
enum { NEGLIGIBLE_BITS = 120 };

/* The exponent of 0, which is below all others. */
static const int64_t LOWEST = INT64_MIN / 8;

/* Scales mantissas by 2^shifts, for shifts that are not positive. */
KERNEL void scale_down(Doubles *mantissas, const Integers *shifts) {
  *mantissas *= (Doubles)(((Bits)(*shifts + EXPONENT_BIAS) << MANTISSA_BITS) & (Bits)(*shifts > -NEGLIGIBLE_BITS));
}

KERNEL void multiply_add_wide(Lanes *result, const Lanes *a, const Lanes *b, const Lanes *c, size_t v) {
  const Integers of_product = a[1].integers[v] + b[1].integers[v], of_term = c[1].integers[v];
  const Integers is_larger = of_product > of_term, top = (of_product & is_larger) | (of_term & ~is_larger);
  const Integers shifts[] = {of_product - top, of_term - top};
  Doubles terms[] = {a->doubles[v] * b->doubles[v], c->doubles[v]};
  scale_down(&terms[0], &shifts[0]);
  scale_down(&terms[1], &shifts[1]);
  const Bits sum = (Bits)(terms[0] + terms[1]), field = sum >> MANTISSA_BITS & EXPONENT_MASK;
  const Integers is_zero = field == 0;
  result[0].integers[v] = (Integers)(sum ^ (field ^ EXPONENT_BIAS) << MANTISSA_BITS) & ~is_zero;
  result[1].integers[v] = ((top + (Integers)field - EXPONENT_BIAS) & ~is_zero) | (LOWEST & is_zero);
}

/* `result` may be `c`. */
KERNEL void multiply_add(Lanes *result, const Lanes *a, const Lanes *b, const Lanes *c, const bool is_wide) {
  _Pragma("GCC unroll 4") for (size_t v = 0; v < LANES / VECTOR_LANES; v++) {
    if (is_wide)
      multiply_add_wide(result, a, b, c, v);
    else
      result->doubles[v] = a->doubles[v] * b->doubles[v] + c->doubles[v];
  }
}

/* One thread's slots. An outside is the root's derivative by the slot's value. */
typedef struct {
  Lanes *values;
  Lanes *outsides; /* null without gradients */
} Slots;

KERNEL void run_operations(const Tape *tape, Slots slots, const bool is_wide) {
  const size_t size = is_wide ? 2 : 1;
  const TapeOperation *const first = tape->operations.at;
  Lanes *const values = slots.values, *const outsides = slots.outsides;
  const Lanes *const zero = values + size * TAPE_ZERO, *const one = values + size * TAPE_ONE;
  for (size_t count = tape->operations.count, i = 0; i < count; i++) {
    const TapeOperation at = first[i];
    multiply_add(values + size * at.result, values + size * at.a, values + size * at.b, values + size * at.c, is_wide);
  }
  for (size_t i = outsides ? tape->operations.count : 0; i--;) {
    const TapeOperation at = first[i];
    const Lanes *outside = outsides + size * at.result;
    Lanes *a = outsides + size * at.a, *b = outsides + size * at.b, *c = outsides + size * at.c;
    multiply_add(a, outside, values + size * at.b, at.is_last_use[0] ? zero : a, is_wide);
    if (at.b != TAPE_ONE) multiply_add(b, outside, values + size * at.a, at.is_last_use[1] ? zero : b, is_wide);
    if (at.c != TAPE_ZERO) multiply_add(c, outside, one, at.is_last_use[2] ? zero : c, is_wide);
  }
}

KERNEL void run_either(const Tape *tape, Slots slots, bool is_wide) {
  if (is_wide)
    run_operations(tape, slots, true);
  else
    run_operations(tape, slots, false);
}

static void run_tape(const Tape *tape, Slots slots, bool is_wide);
DEFINE_DISPATCH(void, run_tape, run_either, simd_best() >= SIMD_AVX2, (const Tape *tape, Slots slots, bool is_wide),
                tape, slots, is_wide)

static double double_of(Real number) {
  return ldexp(number.mantissa, (int)MIN(MAX(number.exponent, 2 * DBL_MIN_EXP), 2 * DBL_MAX_EXP));
}

static bool fits_double(Real number) { return number.exponent >= DBL_MIN_EXP && number.exponent <= DBL_MAX_EXP; }

static const char ADVICE[] = "is beyond the range of doubles; ask for logarithms";

void rows_set_count(const WeightRows *rows, size_t row, Real count) {
  const double plain = double_of(count);
  const bool fits = fits_double(count);
  if (!rows->is_logarithmic && !fits) fail(STATUS_USAGE, "the count of row %zu %s", row, ADVICE);
  if (rows->is_logarithmic && count.mantissa < 0)
    fail(STATUS_USAGE, "the count of row %zu is negative, so it has no logarithm", row);
  rows->counts[row] = !rows->is_logarithmic ? plain
                      : fits                ? log(plain)
                                            : log(count.mantissa) + (double)count.exponent * M_LN2;
}

void rows_set_gradient(const WeightRows *rows, size_t row, size_t input, Real gradient, Real count) {
  if (rows->is_logarithmic) gradient = (Real){gradient.mantissa / count.mantissa, gradient.exponent - count.exponent};
  const double plain = double_of(gradient);
  if (isinf(plain) && isfinite(gradient.mantissa))
    fail(STATUS_USAGE, "a gradient of row %zu %s", row, rows->is_logarithmic ? "is too large for a double" : ADVICE);
  rows->gradients[row * rows->inputs + input] = plain;
}

typedef struct {
  Pool *pool;
  const Tape *tape;
  const WeightRows *rows;
  const Settings *settings;
  Slots (*slots)[2]; /* by thread: the plain ones and the wide ones, each made when first needed */
  bool has_wide_constant;
} Run;

/* So many rows from `first` on. Any lanes beyond them repeat the last. */
typedef struct {
  const Tape *tape;
  const WeightRows *rows;
  size_t first, count;
} Block;

static Real get_wide(const Lanes *slots, size_t slot, size_t lane) {
  const double mantissa = slots[2 * slot].lanes[lane];
  return (Real){mantissa / 2, mantissa == 0 ? 0 : slots[2 * slot + 1].exponents[lane] + 1};
}

static void set_wide(Lanes *slots, size_t slot, size_t lane, Real number) {
  slots[2 * slot].lanes[lane] = 2 * number.mantissa;
  slots[2 * slot + 1].exponents[lane] = number.mantissa == 0 ? LOWEST : number.exponent - 1;
}

static void fill(Lanes *slots, size_t slot, Real number, bool is_wide) {
  const double plain = is_wide || number.mantissa == 0 ? 0 : double_of(number);
  for (size_t lane = 0; lane < LANES; lane++)
    if (is_wide)
      set_wide(slots, slot, lane, number);
    else
      slots[slot].lanes[lane] = plain;
}

static void clear_barred(Lanes *slots, const WeightRows *rows, bool is_wide) {
  for (size_t i = 0; slots && i < rows->barred.count; i++)
    fill(slots, TAPE_INPUTS + rows->barred.at[i], (Real){0}, is_wide);
}

static Lanes *lanes_create(Pool *pool, size_t count) {
  char *bytes = NEW_RAW(pool, char, count * sizeof(Lanes) + CACHE_LINE);
  return (void *)(bytes + CACHE_LINE - (uintptr_t)bytes % CACHE_LINE);
}

/* The constants stay from block to block, and so do the outsides that no operation writes. */
static Slots slots_of(const Run *run, uint32_t worker, bool is_wide) {
  const Tape *tape = run->tape;
  Slots *slots = &run->slots[worker][is_wide];
  if (slots->values) return *slots;
  const size_t count = (size_t)tape->slot_count << is_wide;
  *slots = (Slots){lanes_create(run->pool, count), run->rows->gradients ? lanes_create(run->pool, count) : NULL};
  EACH (constant, tape->constants) fill(slots->values, constant->slot, constant->value, is_wide);
  for (size_t slot = 0; slots->outsides && slot < tape->slot_count; slot++)
    fill(slots->outsides, slot, (Real){0}, is_wide);
  return *slots;
}

static const double *weights_of(Block block, size_t lane) {
  return block.rows->weights + (block.first + MIN(lane, block.count - 1)) * block.rows->inputs;
}

/* The inputs are in their slots. */
static void run_loaded(Block block, Slots slots, bool is_wide) {
  clear_barred(slots.values, block.rows, is_wide);
  if (slots.outsides) fill(slots.outsides, block.tape->root, real_of(1, 0), is_wide);
  run_tape(block.tape, slots, is_wide);
  clear_barred(slots.outsides, block.rows, is_wide);
}

static void store_plain(Block block, Slots slots) {
  const WeightRows *rows = block.rows;
  for (size_t lane = 0, inputs = rows->inputs; lane < block.count; lane++) {
    const size_t row = block.first + lane;
    const double count = slots.values[block.tape->root].lanes[lane];
    rows->counts[row] = count;
    if (rows->is_logarithmic) rows_set_count(rows, row, real_of(count, 0));
    if (!slots.outsides) continue;
    double *gradients = rows->gradients + row * inputs;
    for (size_t i = 0; i < inputs; i++) gradients[i] = slots.outsides[TAPE_INPUTS + i].lanes[lane];
    for (size_t i = 0; rows->is_logarithmic && i < inputs; i++) gradients[i] /= count;
  }
}

/* Returns false if some number has left the range of doubles. */
static bool run_plain(Block block, Slots slots) {
  enum { OUT_OF_RANGE = FE_OVERFLOW | FE_UNDERFLOW };
  if (fetestexcept(OUT_OF_RANGE)) feclearexcept(OUT_OF_RANGE);
  for (size_t lane = 0, inputs = block.rows->inputs; lane < LANES; lane++) {
    const double *weights = weights_of(block, lane);
    for (size_t i = 0; i < inputs; i++) slots.values[TAPE_INPUTS + i].lanes[lane] = weights[i];
  }
  run_loaded(block, slots, false);
  if (fetestexcept(OUT_OF_RANGE)) return false;
  store_plain(block, slots);
  return !fetestexcept(OUT_OF_RANGE);
}

static void run_wide(Block block, Slots slots) {
  const WeightRows *rows = block.rows;
  for (size_t lane = 0; lane < LANES; lane++)
    for (size_t i = 0; i < rows->inputs; i++)
      set_wide(slots.values, TAPE_INPUTS + i, lane, real_of(weights_of(block, lane)[i], 0));
  run_loaded(block, slots, true);
  for (size_t lane = 0; lane < block.count; lane++) {
    const Real count = get_wide(slots.values, block.tape->root, lane);
    rows_set_count(rows, block.first + lane, count);
    for (size_t i = 0; slots.outsides && i < rows->inputs; i++)
      rows_set_gradient(rows, block.first + lane, i, get_wide(slots.outsides, TAPE_INPUTS + i, lane), count);
  }
}

static void run_block(void *argument, size_t number, uint32_t worker) {
  const Run *run = argument;
  const size_t first = number * LANES;
  const Block block = {run->tape, run->rows, first, MIN(LANES, run->rows->rows - first)};
  pool_poll(run->pool);
  if (!worker && number % 64 == 0) settings_report(run->settings, "answering", (double)first / (double)run->rows->rows);
  if (run->has_wide_constant || !run_plain(block, slots_of(run, worker, false)))
    run_wide(block, slots_of(run, worker, true));
}

void tape_run(Pool *pool, const Tape *tape, const WeightRows *rows, const Settings *settings) {
  enum { MOST_COPIES = 6 }; /* of the slots, in one thread: values and outsides, both plain and wide */
  ensure(rows->inputs == tape->input_count);
  const uint32_t threads = team_size(settings->team);
  Pool *scratch = pool_open(pool);
  Run run = {scratch, tape, rows, settings, pool_zeroed(scratch, threads, sizeof *run.slots), false};
  EACH (constant, tape->constants) run.has_wide_constant |= !fits_double(constant->value);
  const Ticks ticks = (double)rows->rows * tape->slot_count;
  const bool is_shared = ticks > settings_parameters(settings)->threads_least_ticks &&
                         (size_t)tape->slot_count * MOST_COPIES * sizeof(Lanes) < pool_room(pool) / threads;
  team_for(is_shared ? settings->team : NULL, (rows->rows + LANES - 1) / LANES, run_block, &run);
  pool_close(scratch);
}
