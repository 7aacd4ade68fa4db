#include "solver/engine/search/weighing.h"

#include "solver/algebra/prime.h"
#include "solver/algebra/simd.h"

/* The primes of one pass. */
enum { LANES = 32 };

/* A constant is at most 2 to this power, so its product with a residue is exact. */
enum { CONSTANT_BITS = 20 };

/* There are primes for a count of twice this length, which allows for those that divide a weight. */
enum { MOST_BITS = 1 << 21 };

/* A variable enters a product by one of its two weights, or by their sum. */
enum { WAYS = 3, WAY_FREE = 2 };

/* For each prime: one factor, and the residues of one variable's weights. */
static const Ticks FACTOR_TICKS = 0.3, VARIABLE_TICKS = 100;

typedef struct {
  double lanes[LANES];
} Residues;

/* An operand is twice the number of a register, or twice a constant plus one. */
typedef struct {
  uint32_t target; /* a register */
  uint32_t end;    /* of its operands */
  bool is_sum;     /* of two registers; otherwise it is a product */
} Step;

/* The record as a program. The first registers hold the variables' ways, and the others the nodes that are still
 * needed.
 */
typedef struct {
  Pool *pool;
  const Dnnf *dnnf;
  uint8_t *common; /* by weighted variable: its way that is divided out */
  VECTOR(Step) steps;
  Words operands;
  uint32_t register_count;
  uint32_t *registers, *readers; /* by node: where it is kept, and how many steps have yet to read it */
  Words spare;                   /* registers that are free again */
} Weighing;

Ticks weighing_ticks(const Network *network, double factors) {
  const uint64_t bits = network_bound_bits(network);
  if (bits > MOST_BITS || network_is_complex(network)) return INFINITY;
  return (double)bits / PRIME_BITS * (FACTOR_TICKS * factors + VARIABLE_TICKS * network->variable_count);
}

static const Value *weight_of(const Occurrences *lists, uint32_t variable, uint32_t way) {
  return way == WAY_FREE ? lists->totals + variable : network_weight(&lists->network, literal_of(variable, way));
}

/* The register of an item that is no node. */
static uint32_t way_register(uint32_t item) {
  const uint32_t number = item_number(item);
  if (item_kind(item) == ITEM_FREE) return WAYS * number + WAY_FREE;
  return WAYS * literal_variable(number) + literal_negated(number);
}

/* Counts the readers of each node that the root leads to, and finds each variable's most common way that is not 0. */
static void survey(Weighing *weighing, uint32_t root) {
  const Dnnf *dnnf = weighing->dnnf;
  const uint32_t variable_count = dnnf->lists->network.variable_count;
  uint32_t *uses = NEW(weighing->pool, uint32_t, WAYS * (size_t)variable_count);
  weighing->readers[root] = 1;
  for (uint32_t node = root; node > NODE_ONE; node--) {
    if (!weighing->readers[node]) continue;
    const Set items = dnnf_items(dnnf, node);
    for (const uint32_t *item = items.at; item < items.at + items.count; item++)
      ++*(item_kind(*item) == ITEM_NODE ? &weighing->readers[item_number(*item)] : &uses[way_register(*item)]);
    for (size_t side = 0; dnnf_kind(dnnf, node) == NODE_SUM && side < 2; side++)
      weighing->readers[dnnf_words(dnnf, node).at[side]]++;
  }
  for (uint32_t variable = 0; variable < variable_count; variable++) {
    weighing->common[variable] = WAYS;
    for (uint32_t way = 0, most = 0; way < WAYS && bit_is_set(dnnf->lists->weighted, variable); way++) {
      if (value_is_zero(weight_of(dnnf->lists, variable, way)) || uses[WAYS * variable + way] < most) continue;
      weighing->common[variable] = (uint8_t)way;
      most = uses[WAYS * variable + way];
    }
  }
}

static void read_node(Weighing *weighing, uint32_t node) {
  PUSH(weighing->pool, weighing->operands, 2 * weighing->registers[node]);
  if (!--weighing->readers[node]) PUSH(weighing->pool, weighing->spare, weighing->registers[node]);
}

static void read_constant(Weighing *weighing, uint64_t constant) {
  assert(constant <= 1U << CONSTANT_BITS);
  PUSH(weighing->pool, weighing->operands, 2 * (uint32_t)constant + 1);
}

static void read_items(Weighing *weighing, Set items) {
  uint32_t doublings = 0;
  for (const uint32_t *item = items.at; item < items.at + items.count; item++) {
    const uint32_t own = way_register(*item);
    if (item_kind(*item) == ITEM_NODE)
      read_node(weighing, item_number(*item));
    else if (!bit_is_set(weighing->dnnf->lists->weighted, own / WAYS))
      doublings += item_kind(*item) == ITEM_FREE;
    else if (weighing->common[own / WAYS] != own % WAYS)
      PUSH(weighing->pool, weighing->operands, 2 * own);
  }
  for (; doublings; doublings -= MIN(doublings, (uint32_t)CONSTANT_BITS))
    read_constant(weighing, 1U << MIN(doublings, (uint32_t)CONSTANT_BITS));
}

static void add_step(Weighing *weighing, uint32_t node, Value *leaf) {
  const Dnnf *dnnf = weighing->dnnf;
  const NodeKind kind = dnnf_kind(dnnf, node);
  assert(kind == NODE_BRANCH || kind == NODE_SUM || kind == NODE_CONTRACTION);
  weighing->registers[node] = weighing->spare.count ? POP(weighing->spare) : weighing->register_count++;
  if (kind == NODE_CONTRACTION) {
    dnnf_contraction(dnnf, node, leaf);
    read_constant(weighing, mpz_get_ui(leaf->digits));
  }
  if (node == NODE_NOTHING) read_constant(weighing, 0);
  for (size_t side = 0; kind == NODE_SUM && side < 2; side++) read_node(weighing, dnnf_words(dnnf, node).at[side]);
  read_items(weighing, dnnf_items(dnnf, node));
  if (weighing->operands.count >= NONE) fail(STATUS_MEMORY, "the record of the count has more than 2^32 factors");
  PUSH(weighing->pool, weighing->steps,
       (Step){weighing->registers[node], (uint32_t)weighing->operands.count, kind == NODE_SUM});
}

/* The primes of a pass, side by side. */
typedef struct {
  double p[LANES], inverse[LANES];
} Moduli;

KERNEL double reduce(const Moduli *moduli, uint32_t lane, double number) {
  return prime_reduce((Prime){moduli->p[lane], moduli->inverse[lane], 0}, number);
}

KERNEL void multiply(const Moduli *restrict moduli, Residues *restrict product, const Residues *restrict factor) {
#pragma GCC unroll 8
  for (uint32_t lane = 0; lane < LANES; lane++)
    product->lanes[lane] = reduce(moduli, lane, product->lanes[lane] * factor->lanes[lane]);
}

KERNEL void scale(const Moduli *restrict moduli, Residues *restrict product, double factor) {
  for (uint32_t lane = 0; lane < LANES; lane++)
    product->lanes[lane] = reduce(moduli, lane, product->lanes[lane] * factor);
}

KERNEL void add(const Moduli *restrict moduli, Residues *restrict sum, const Residues *restrict term) {
  for (uint32_t lane = 0; lane < LANES; lane++)
    sum->lanes[lane] = reduce(moduli, lane, sum->lanes[lane] + term->lanes[lane]);
}

KERNEL void set_constant(Residues *residues, double constant) {
  for (uint32_t lane = 0; lane < LANES; lane++) residues->lanes[lane] = constant;
}

KERNEL void run_steps(const Weighing *weighing, const Moduli *moduli, Residues *registers) {
  const uint32_t *operand = weighing->operands.at;
  EACH (step, weighing->steps) {
    Residues *result = registers + step->target;
    set_constant(result, !step->is_sum);
    for (; operand < weighing->operands.at + step->end; operand++) {
      if (*operand & 1)
        scale(moduli, result, *operand >> 1);
      else if (step->is_sum)
        add(moduli, result, registers + *operand / 2);
      else
        multiply(moduli, result, registers + *operand / 2);
    }
  }
}

TARGET_AVX2 static void run_steps_avx2(const Weighing *weighing, const Moduli *moduli, Residues *registers) {
  run_steps(weighing, moduli, registers);
}

/* Sets each way's register to its weight over the common one, and returns the product of the common ones. One inversion
 * serves all variables: that of the product, from which they are taken off again one by one. */
static Residues load_weights(const Weighing *weighing, const Prime *primes, const Moduli *moduli, Residues *registers) {
  const Occurrences *lists = weighing->dnnf->lists;
  Residues product, inverse;
  set_constant(&product, 1);
  for (uint32_t variable = 0; variable < lists->network.variable_count; variable++) {
    if (!bit_is_set(lists->weighted, variable)) continue;
    Residues *ways = registers + WAYS * (size_t)variable;
    for (uint32_t lane = 0; lane < LANES; lane++) {
      for (uint32_t way = 0; way < WAY_FREE; way++)
        ways[way].lanes[lane] = prime_residue_of_value(primes[lane], weight_of(lists, variable, way));
      ways[WAY_FREE].lanes[lane] = reduce(moduli, lane, ways[0].lanes[lane] + ways[1].lanes[lane]);
    }
    const uint32_t common = weighing->common[variable];
    for (uint32_t way = 0; way < WAYS; way++)
      if (way != common) multiply(moduli, ways + way, &product);
    if (common < WAYS) multiply(moduli, &product, ways + common);
  }
  for (uint32_t lane = 0; lane < LANES; lane++) inverse.lanes[lane] = prime_invert(primes[lane], product.lanes[lane]);
  for (uint32_t variable = lists->network.variable_count; variable--;) {
    Residues *ways = registers + WAYS * (size_t)variable;
    const uint32_t common = weighing->common[variable];
    if (common == WAYS) continue;
    for (uint32_t way = 0; way < WAYS; way++)
      if (way != common) multiply(moduli, ways + way, &inverse);
    multiply(moduli, &inverse, ways + common);
  }
  return product;
}

/* Whole passes of primes that divide no common weight, and whose product is above 2^bits. */
static Primes choose_primes(const Weighing *weighing, uint64_t bits) {
  const Occurrences *lists = weighing->dnnf->lists;
  const uint32_t count = lists->network.variable_count;
  Value *product = values_create(weighing->pool, count);
  for (uint32_t variable = 0; variable < count; variable++) {
    value_set_small(product + variable, 1);
    if (weighing->common[variable] < WAYS)
      value_set(product + variable, weight_of(lists, variable, weighing->common[variable]));
  }
  values_multiply(weighing->pool, product, count);
  for (uint64_t margin = 2 * (uint64_t)LANES * PRIME_BITS;; margin *= 2) {
    const Primes all = primes_for_bits(weighing->pool, bits + margin);
    Primes kept = {0};
    double kept_bits = 0;
    EACH (prime, all) {
      pool_poll(weighing->pool);
      if (prime_residue_of_value(*prime, product) == 0) continue;
      PUSH(weighing->pool, kept, *prime);
      kept_bits += log2(prime->p);
      if (kept.count % LANES == 0 && kept_bits > (double)bits + 1) return kept;
    }
  }
}

void dnnf_weigh(Pool *pool, const Dnnf *dnnf, uint32_t root, Value *value) {
  const Network *network = &dnnf->lists->network;
  Pool *scratch = pool_open(pool);
  Weighing weighing = {scratch,
                       dnnf,
                       NEW(scratch, uint8_t, network->variable_count),
                       .register_count = WAYS * network->variable_count,
                       .registers = NEW(scratch, uint32_t, (size_t)root + 1),
                       .readers = NEW(scratch, uint32_t, (size_t)root + 1)};
  RESERVE(scratch, weighing.operands, 1);
  survey(&weighing, root);
  for (uint32_t node = 0; node <= root; node++)
    if (weighing.readers[node]) add_step(&weighing, node, value);
  const uint64_t bits = network_bound_bits(network);
  const Primes primes = choose_primes(&weighing, bits + 1);
  Residues *registers = NEW_RAW(scratch, Residues, weighing.register_count);
  Residues *counts = NEW_RAW(scratch, Residues, primes.count / LANES);
  for (size_t pass = 0; pass < primes.count / LANES; pass++) {
    const Prime *own = primes.at + pass * LANES;
    Moduli moduli;
    for (uint32_t lane = 0; lane < LANES; lane++)
      moduli.p[lane] = own[lane].p, moduli.inverse[lane] = own[lane].inverse;
    pool_poll(pool);
    counts[pass] = load_weights(&weighing, own, &moduli, registers);
    if (simd_best() >= SIMD_AVX2)
      run_steps_avx2(&weighing, &moduli, registers);
    else
      run_steps(&weighing, &moduli, registers);
    multiply(&moduli, counts + pass, registers + weighing.registers[root]);
  }
  mpz_ptr lowest = pool_integers(scratch, 1);
  mpz_set_si(lowest, -1);
  mpz_mul_2exp(lowest, lowest, bits);
  value_set_small(value, 0);
  primes_combine(primes, (const double *)counts, lowest, bits + 1, value->digits);
  pool_close(scratch);
}
