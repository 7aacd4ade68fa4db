/* Tensors lie where the program would put their doubles, so that later tensors reuse the entries' memory. */
#include "solver/contract/entrywise.h"

/* How a tensor's entry moves when a counter over all legs carries into each leg. */
static void list_jumps(uint64_t mask, int64_t jumps[PAIRING_LEGS]) {
  int64_t stride = 1;
  for (uint32_t leg = 0; leg < PAIRING_LEGS; leg++) {
    jumps[leg] = mask >> leg & 1 ? 1 : 1 - stride;
    stride += mask >> leg & 1 ? stride : 0;
  }
}

/* A millisecond of work or less. */
enum { LIMBS_BETWEEN_POLLS = 100000 };

static void fill_integer_leaf(const Program *program, uint32_t leaf, mpz_ptr tensor, const Value bits[2]) {
  const Factor *factor = &program->factors->list.at[leaf];
  for (uint32_t e = 0; e < 1U << program->steps[leaf].rank; e++) {
    const uint32_t entry = program_factor_entry(program, leaf, 0, e);
    const mpq_srcptr own = factor->whole ? factor->whole->entries[entry] : NULL;
    const Value *value =
        factor->weights ? factor->weights + !entry : bits + (!factor->whole && factor->table >> entry & 1);
    mpz_set(tensor + e, own ? mpq_numref(own) : value->digits);
    if (program->is_complex) mpz_set(tensor + program->doubles + e, value->imaginary);
  }
}

/* Completes a complex product, of which the real parts' is in `output`. Each imaginary part is `gap` integers on. */
static void add_imaginary_terms(mpz_ptr output, mpz_srcptr a, mpz_srcptr b, size_t gap, bool is_first) {
  mpz_submul(output, a + gap, b + gap);
  (is_first ? mpz_mul : mpz_addmul)(output + gap, a, b + gap);
  mpz_addmul(output + gap, a + gap, b);
}

/* Imaginary parts lie in a second block of integers, right after the first. */
void integers_trace(Pool *pool, const Program *program, Value *trace) {
  ensure(!program->sliced_count && !program->loops);
  const Step *steps = program->steps;
  const uint32_t leaves = program->tree.leaf_count;
  mpz_ptr memory = pool_integers(pool, (program->is_complex ? 2 : 1) * program->doubles);
  Value *bits = values_create(pool, 2); /* 0 and 1 */
  value_set_small(bits + 1, 1);
  uint64_t done = 0;
  for (uint32_t m = 0; m + 1 < leaves; m++) {
    const uint32_t *of = program->tree.merges[m].of;
    const Step *step = &steps[leaves + m];
    mpz_srcptr inputs[2];
    int64_t jumps[2][PAIRING_LEGS];
    for (uint32_t side = 0; side < 2; side++) {
      if (of[side] < leaves) fill_integer_leaf(program, of[side], memory + steps[of[side]].offset, bits);
      inputs[side] = memory + steps[of[side]].offset;
      list_jumps(step->in[side], jumps[side]);
    }
    for (uint64_t e = 0;; e++) {
      mpz_ptr output = memory + step->offset + (e & step->out);
      (e <= step->out ? mpz_mul : mpz_addmul)(output, inputs[0], inputs[1]);
      if (program->is_complex) add_imaginary_terms(output, inputs[0], inputs[1], program->doubles, e <= step->out);
      done += 16 + mpz_size(output);
      if (done >= LIMBS_BETWEEN_POLLS) {
        pool_poll(pool);
        done = 0;
      }
      if (e == (step->in[0] | step->in[1])) break;
      for (uint32_t side = 0; side < 2; side++) inputs[side] += jumps[side][__builtin_ctzll(e + 1)];
    }
  }
  mpz_ptr root = memory + steps[2 * leaves - 2].offset;
  mpz_swap(trace->digits, root);
  if (program->is_complex) mpz_swap(trace->imaginary, root + program->doubles);
}

/* (real + imaginary i) 2^exponent. In a finished tensor the larger part is in [1, 2) in magnitude. */
typedef struct {
  double real, imaginary;
  int64_t exponent;
} Entry;

/* Zero has an exponent below all others, so that it never pushes a term out of a sum. */
static const Entry ZERO = {0, 0, INT64_MIN / 8};

enum { EXPONENT_BIAS = 1023, MANTISSA_BITS = 52, STEPS_BETWEEN_POLLS = 1 << 16 };

/* 0 below the range of normal doubles. */
static inline double power_of_two(int64_t exponent) {
  const uint64_t bits = (uint64_t)MAX(exponent + EXPONENT_BIAS, 0) << MANTISSA_BITS;
  double power = 0;
  memcpy(&power, &bits, sizeof power);
  return power;
}

static inline Entry multiply(Entry a, Entry b) {
  return (Entry){a.real * b.real - a.imaginary * b.imaginary, a.real * b.imaginary + a.imaginary * b.real,
                 a.exponent + b.exponent};
}

static inline Entry add(Entry a, Entry b) {
  const int64_t exponent = MAX(a.exponent, b.exponent);
  const double of_a = power_of_two(a.exponent - exponent), of_b = power_of_two(b.exponent - exponent);
  return (Entry){a.real * of_a + b.real * of_b, a.imaginary * of_a + b.imaginary * of_b, exponent};
}

static inline Entry normalise(Entry entry) {
  const double size = MAX(fabs(entry.real), fabs(entry.imaginary));
  if (size == 0) return ZERO;
  uint64_t bits = 0;
  memcpy(&bits, &size, sizeof bits);
  const int64_t shift = (int64_t)(bits >> MANTISSA_BITS) - EXPONENT_BIAS;
  return (Entry){entry.real * power_of_two(-shift), entry.imaginary * power_of_two(-shift), entry.exponent + shift};
}

static Entry entry_of(const Value *weight) {
  const Real real = real_of_integer(weight->digits), imaginary = real_of_integer(weight->imaginary);
  return normalise(add((Entry){real.mantissa, 0, real.exponent}, (Entry){0, imaginary.mantissa, imaginary.exponent}));
}

static Entry entry_of_table(mpq_srcptr number) {
  const Real real = number ? real_of_integer(mpq_numref(number)) : (Real){0};
  return normalise((Entry){real.mantissa, 0, real.exponent});
}

static void fill_leaf(const Program *program, uint32_t leaf, uint64_t slice, Entry *tensor) {
  const Factor *factor = &program->factors->list.at[leaf];
  for (uint32_t e = 0; e < 1U << program->steps[leaf].rank; e++) {
    const uint32_t entry = program_factor_entry(program, leaf, slice, e);
    if (factor->whole)
      tensor[e] = entry_of_table(factor->whole->entries[entry]);
    else if (factor->weights)
      tensor[e] = entry_of(factor->weights + !entry);
    else
      tensor[e] = factor->table >> entry & 1 ? (Entry){1, 0, 0} : ZERO;
  }
}

static void merge(Pool *pool, const Step *step, const Entry *a, const Entry *b, Entry *output) {
  const uint64_t last = step->in[0] | step->in[1], out = step->out;
  int64_t jumps[2][PAIRING_LEGS];
  for (uint32_t side = 0; side < 2; side++) list_jumps(step->in[side], jumps[side]);
  for (uint64_t e = 0;; e++) {
    if (e % STEPS_BETWEEN_POLLS == 0) pool_poll(pool);
    const Entry sum = e <= out ? multiply(*a, *b) : add(output[e & out], multiply(*a, *b));
    output[e & out] = (e | out) == last ? normalise(sum) : sum;
    if (e == last) return;
    a += jumps[0][__builtin_ctzll(e + 1)];
    b += jumps[1][__builtin_ctzll(e + 1)];
  }
}

static Entry run_slice(Pool *pool, const Program *program, uint64_t slice, Entry *memory) {
  const Step *steps = program->steps;
  const uint32_t leaves = program->tree.leaf_count;
  for (uint32_t m = 0; m + 1 < leaves; m++) {
    const uint32_t *of = program->tree.merges[m].of;
    for (uint32_t side = 0; side < 2; side++)
      if (of[side] < leaves) fill_leaf(program, of[side], slice, memory + steps[of[side]].offset);
    merge(pool, &steps[leaves + m], memory + steps[of[0]].offset, memory + steps[of[1]].offset,
          memory + steps[leaves + m].offset);
  }
  return memory[steps[2 * leaves - 2].offset];
}

/* Entries are larger than doubles, and stages are not run here, so the plan may need more slices. */
static Program fitting_program(Pool *pool, const Contraction *contraction) {
  const Sets *leaves = &contraction->leaves;
  const double room = 0.8 * (double)pool_room(pool) / sizeof(Entry);
  Plan plan = plan_of_tree(pool, leaves, contraction->plan.tree, contraction->plan.sliced);
  const Program program = program_create(pool, &contraction->factors, leaves, &plan, false);
  if ((double)program.doubles <= room) return program;
  plan = plan_slice(pool, leaves, &plan, (Fit){.entries = room, .keeps_all = true}, (AnnealOptions){.chains = 1});
  if (plan.cost == INFINITY) fail(STATUS_MEMORY, "the contraction is too wide");
  return program_create(pool, &contraction->factors, leaves, &plan, false);
}

void wide_range_trace(Pool *pool, const Contraction *contraction, Portion portion, Value *trace) {
  Pool *scratch = pool_open(pool);
  const Program program = fitting_program(scratch, contraction);
  Entry *memory = NEW_RAW(scratch, Entry, program.doubles), sum = ZERO;
  for (uint64_t slice = 0; slice < UINT64_C(1) << program.sliced_count; slice++)
    if (slice % (UINT64_C(1) << portion.bits) % portion.parts == portion.part)
      sum = normalise(add(sum, run_slice(scratch, &program, slice, memory)));
  value_set_complex(trace, real_of(sum.real, sum.exponent), real_of(sum.imaginary, sum.exponent));
  pool_close(scratch);
}
