/* Tensors lie where the program would put their doubles, so that later tensors reuse the entries' memory. */
#include "solver/contract/entrywise.h"

/* How a tensor's entry moves when a counter over all legs, up to `last`, carries into each leg. */
static void list_jumps(uint64_t mask, uint64_t last, int64_t jumps[PAIRING_LEGS]) {
  int64_t stride = 1;
  for (uint32_t leg = 0; last >> leg; leg++) {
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

/* A tensor of integers. If it is complex, each imaginary part lies `gap` integers after the real part. */
typedef struct {
  mpz_ptr at;
  size_t gap;
  uint64_t legs; /* as in a Pairing */
} Tensor;

/* The tensors of one program. */
typedef struct {
  const Program *program;
  mpz_ptr at;
} Memory;

typedef struct {
  Pool *pool;
  uint64_t limbs; /* worked through since the last look at the limits */
} Meter;

static Memory memory_create(Pool *pool, const Program *program) {
  ensure(!program->sliced_count && !program->loops);
  return (Memory){program, pool_integers(pool, (program->is_complex ? 2 : 1) * program->doubles)};
}

static Tensor tensor_of(Memory memory, uint32_t node, uint64_t legs) {
  const Program *program = memory.program;
  return (Tensor){memory.at + program->steps[node].offset, program->is_complex ? program->doubles : 0, legs};
}

/* Adds the product of the first entries of a and b to that of c, or with `is_first` puts it there. */
static inline void add_term(Tensor a, Tensor b, Tensor c, bool is_first) {
  (is_first ? mpz_mul : mpz_addmul)(c.at, a.at, b.at);
  if (!c.gap) return;
  mpz_submul(c.at, a.at + a.gap, b.at + b.gap);
  (is_first ? mpz_mul : mpz_addmul)(c.at + c.gap, a.at, b.at + b.gap);
  mpz_addmul(c.at + c.gap, a.at + a.gap, b.at);
}

/* c becomes the sum, over the legs that it lacks, of a times b. Each of the lowest legs is in one of the three. */
static void pair_integers(Meter *meter, Tensor a, Tensor b, Tensor c) {
  int64_t jumps[3][PAIRING_LEGS];
  const uint64_t last = a.legs | b.legs | c.legs;
  list_jumps(a.legs, last, jumps[0]);
  list_jumps(b.legs, last, jumps[1]);
  list_jumps(c.legs, last, jumps[2]);
  for (uint64_t e = 0;; e++) {
    add_term(a, b, c, !(e & ~c.legs));
    meter->limbs += 16 + mpz_size(c.at);
    if (meter->limbs >= LIMBS_BETWEEN_POLLS) {
      pool_poll(meter->pool);
      meter->limbs = 0;
    }
    if (e == last) return;
    const int leg = __builtin_ctzll(e + 1);
    a.at += jumps[0][leg];
    b.at += jumps[1][leg];
    c.at += jumps[2][leg];
  }
}

/* Returns the root. */
static Tensor contract_integers(Pool *pool, Memory memory) {
  const Program *program = memory.program;
  const uint32_t leaves = program->tree.leaf_count;
  Value *bits = values_create(pool, 2); /* 0 and 1 */
  value_set_small(bits + 1, 1);
  Meter meter = {pool, 0};
  for (uint32_t m = 0; m + 1 < leaves; m++) {
    const uint32_t *of = program->tree.merges[m].of;
    const Step *step = &program->steps[leaves + m];
    const Tensor inputs[] = {tensor_of(memory, of[0], step->in[0]), tensor_of(memory, of[1], step->in[1])};
    for (uint32_t side = 0; side < 2; side++)
      if (of[side] < leaves) fill_integer_leaf(program, of[side], inputs[side].at, bits);
    pair_integers(&meter, inputs[0], inputs[1], tensor_of(memory, leaves + m, step->out));
  }
  return tensor_of(memory, tree_node_count(&program->tree) - 1, 0);
}

static void add_entry(Value *sum, Tensor tensor, size_t entry) {
  mpz_add(sum->digits, sum->digits, tensor.at + entry);
  if (tensor.gap) mpz_add(sum->imaginary, sum->imaginary, tensor.at + tensor.gap + entry);
}

void integers_trace(Pool *pool, const Program *program, Value *trace) {
  value_set_small(trace, 0);
  add_entry(trace, contract_integers(pool, memory_create(pool, program)), 0);
}

/* `split` is the trace, split by the legs that have a variable. */
static void read_split(Tensor split, const uint32_t *variables, Value *parts) {
  const size_t size = (size_t)1 << __builtin_popcountll(split.legs);
  size_t stride = 1;
  for (uint64_t legs = split.legs; legs; legs &= legs - 1, stride *= 2)
    for (size_t e = stride; e < size; e = (e + 1) | stride)
      add_entry(parts + literal_of(variables[__builtin_ctzll(legs)], false), split, e);
}

void integers_parts(Pool *pool, const Program *kept, const Program *stacked, Descent descent, Value *parts) {
  const Memory tensors = memory_create(pool, kept), environments = memory_create(pool, stacked);
  contract_integers(pool, tensors);
  mpz_set_ui(tensor_of(environments, tree_node_count(&kept->tree) - 1, 0).at, 1);
  size_t largest = 1;
  EACH (step, descent) largest = MAX(largest, (size_t)1 << kept->steps[step->node].rank);
  Tensor split = {pool_integers(pool, 2 * largest), kept->is_complex ? largest : 0, 0};
  Meter meter = {pool, 0};
  EACH (step, descent) {
    const uint32_t node = step->node, rank = kept->steps[node].rank;
    const uint64_t all = (UINT64_C(1) << rank) - 1;
    pair_integers(&meter, tensor_of(environments, step->parent, step->in_parent),
                  tensor_of(tensors, step->sibling, step->in_sibling), tensor_of(environments, node, step->in_node));
    for (uint32_t entry = 0; entry < 2; entry++) {
      const Literal literal = descent_weightless(kept, node, 0, entry);
      if (literal != NONE) add_entry(parts + literal, tensor_of(environments, node, all), entry);
    }
    if (!step->variables) continue;
    split.legs = 0;
    for (uint32_t leg = 0; leg < rank; leg++) split.legs |= (uint64_t)(step->variables[leg] != NONE) << leg;
    pair_integers(&meter, tensor_of(tensors, node, all), tensor_of(environments, node, all), split);
    read_split(split, step->variables, parts);
  }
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
  for (uint32_t side = 0; side < 2; side++) list_jumps(step->in[side], last, jumps[side]);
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
