/* A weighted variable is treated in one of three ways. One on which all lanes agree gives the block a factor. Lane
 * inputs are looked up in tables, eight lanes at a time. Any other splits the lanes by its value. */
#include "solver/simulate/weigher.h"

enum {
  MOST_SPLIT_INPUTS = 1, /* more weighted lane inputs get tables */
  WORD_BYTES = 8,
  BYTE_VALUES = 256,
  BYTE_ENTRIES = WORD_BYTES * BYTE_VALUES,
  VALUE_TICKS = 15, /* of an operation on short values */
  SHORT_TABLE_TICKS = 200
};

/* The lanes that the splits so far have left, their weight so far, and the number of sides taken of the next split. */
typedef struct {
  Slot lanes;
  uint32_t taken;
} Branch;

struct Weigher {
  Simulator *simulator;
  const Network *network;
  Taps uniform, splits;
  uint64_t block; /* to which factors[0] belongs */
  Branch *branches;
  Value *factors; /* for each branch */

  /* Null without tables. A word's weight is that of the lane inputs that choose the word, times the sum over its bytes
   * of their entries. */
  Value *by_word, *by_byte;
  uint64_t *short_by_word, *short_by_byte; /* the same, if no sum can overflow or be negative; or null */

  Value *one, *work; /* three */
  Tally *result;
};

Tally *tallies_create(Pool *pool, size_t count) {
  Tally *tallies = NEW(pool, Tally, count);
  Value *weights = values_create(pool, count);
  for (size_t i = 0; i < count; i++) tallies[i].weight = weights + i;
  return tallies;
}

Value *tally_value(Tally *tally) {
  mpz_add_ui(tally->weight->digits, tally->weight->digits, tally->lanes);
  tally->lanes = 0;
  return tally->weight;
}

/* The weight of each assignment to `count` lane inputs, from the first on. */
static Value *assignment_weights(Pool *pool, const Code *code, uint32_t first, uint32_t count) {
  Value *weights = values_create(pool, (size_t)1 << count);
  for (uint32_t entry = 0; entry < 1U << count; entry++) {
    value_set_small(weights + entry, 1);
    for (uint32_t i = 0; i < count && first + i < code->inputs.count; i++) {
      const Value *weight = network_weight(code->network, literal_of(code->inputs.at[first + i], !(entry >> i & 1)));
      if (weight) value_multiply(weights + entry, weight);
    }
  }
  return weights;
}

/* Null unless so many bits hold each value. */
static uint64_t *short_copy(Pool *pool, const Value *values, size_t count, uint64_t bits) {
  uint64_t *copy = NEW_RAW(pool, uint64_t, count);
  for (size_t i = 0; i < count; i++) {
    if (value_may_cancel(values + i) || value_bound_bits(values + i) > bits) return NULL;
    copy[i] = mpz_get_ui(values[i].digits);
  }
  return copy;
}

static void fill_tables(Pool *pool, Weigher *weigher) {
  const Code *code = weigher->simulator->code;
  const Value *by_bit = assignment_weights(pool, code, 0, FACTOR_RANK);
  weigher->by_word = assignment_weights(pool, code, FACTOR_RANK, LANE_INPUTS - FACTOR_RANK);
  weigher->by_byte = values_create(pool, BYTE_ENTRIES);
  for (uint32_t entry = 0; entry < BYTE_ENTRIES; entry++) {
    if (entry % BYTE_VALUES == 0) continue;
    value_set(weigher->by_byte + entry, weigher->by_byte + (entry & (entry - 1)));
    value_add(weigher->by_byte + entry, by_bit + 8 * (entry / BYTE_VALUES) + __builtin_ctz(entry));
  }
  weigher->short_by_word = short_copy(pool, weigher->by_word, BLOCK_WORDS, 64 - (LANE_INPUTS - FACTOR_RANK));
  if (weigher->short_by_word) weigher->short_by_byte = short_copy(pool, weigher->by_byte, BYTE_ENTRIES, 64 - 3);
}

static bool is_lane_input(const Code *code, uint32_t variable) {
  for (size_t i = 0; i + code->slow_count < code->inputs.count; i++)
    if (code->inputs.at[i] == variable) return true;
  return false;
}

Weigher *weigher_create(Pool *pool, Simulator *simulator, bool real) {
  const Code *code = simulator->code;
  Weigher *weigher = NEW(pool, Weigher, 1);
  *weigher = (Weigher){simulator,
                       code->network,
                       .block = UINT64_MAX,
                       .one = value_create(pool, 1, real),
                       .work = values_create(pool, 3),
                       .result = tallies_create(pool, 1)};
  Taps inputs = {0};
  EACH (tap, code->taps) {
    Taps *list = tap->is_uniform ? &weigher->uniform : is_lane_input(code, tap->variable) ? &inputs : &weigher->splits;
    if (network_weight(code->network, literal_of(tap->variable, false))) PUSH(pool, *list, *tap);
  }
  if (inputs.count > MOST_SPLIT_INPUTS)
    fill_tables(pool, weigher);
  else
    EACH (tap, inputs) PUSH(pool, weigher->splits, *tap);
  weigher->branches = NEW_RAW(pool, Branch, weigher->splits.count + 1);
  weigher->factors = values_create(pool, weigher->splits.count + 1);
  return weigher;
}

static void charge(const Weigher *weigher, uint64_t operations, const Value *typical) {
  weigher->simulator->ticks += operations * (VALUE_TICKS + mpz_size(typical->digits) * 2);
}

static void look_up_short(const Weigher *weigher, const Slot *lanes, Value *sum) {
  __uint128_t total = 0;
  for (size_t w = 0; w < BLOCK_WORDS; w++) {
    uint64_t bytes = 0, word = lanes->words[w];
    _Pragma("GCC unroll 8") for (size_t i = 0; i < WORD_BYTES; i++, word >>= 8) bytes +=
        weigher->short_by_byte[i * BYTE_VALUES + word % BYTE_VALUES];
    total += (__uint128_t)bytes * weigher->short_by_word[w];
  }
  value_set_small(sum, (uint64_t)(total >> 64));
  value_double(sum, 64);
  mpz_add_ui(sum->digits, sum->digits, (uint64_t)total);
  weigher->simulator->ticks += SHORT_TABLE_TICKS;
}

static void look_up(const Weigher *weigher, const Slot *lanes, Value *sum) {
  Value *bytes = weigher->work + 1;
  uint64_t operations = 0;
  value_set_small(sum, 0);
  for (size_t w = 0; w < BLOCK_WORDS; w++) {
    if (!lanes->words[w]) continue;
    value_set_small(bytes, 0);
    for (uint64_t word = lanes->words[w], i = 0; word; word >>= 8, i++, operations++)
      if (word % BYTE_VALUES) value_add(bytes, weigher->by_byte + i * BYTE_VALUES + word % BYTE_VALUES);
    value_multiply(bytes, weigher->by_word + w);
    value_add(sum, bytes);
    operations += 3;
  }
  charge(weigher, operations, sum);
}

/* Adds the weight of lanes that agree on all splits. */
static void add_lanes(const Weigher *weigher, const Slot *lanes, const Value *factor) {
  Value *sum = weigher->work;
  sum->is_real = false;
  if (weigher->by_byte)
    (weigher->short_by_byte ? look_up_short : look_up)(weigher, lanes, sum);
  else
    value_set_small(sum, simulator_count(weigher->simulator, lanes));
  value_multiply(sum, factor);
  value_add(weigher->result->weight, sum);
  charge(weigher, 4, sum);
}

static void weigh_uniform(Weigher *weigher) {
  weigher->block = weigher->simulator->block;
  value_set(weigher->factors, weigher->one);
  EACH (tap, weigher->uniform) {
    const Literal literal = literal_of(tap->variable, !simulator_value(weigher->simulator, *tap, 0));
    value_multiply(weigher->factors, network_weight(weigher->network, literal));
  }
  charge(weigher, weigher->uniform.count, weigher->factors);
}

/* Walks down the tree of splits. */
static void weigh_splits(const Weigher *weigher, const Slot *lanes) {
  Branch *const branches = weigher->branches;
  branches[0] = (Branch){*lanes, 0};
  for (size_t open = 1; open;) {
    Branch *branch = branches + open - 1;
    Value *factor = weigher->factors + open - 1;
    if (open > weigher->splits.count) add_lanes(weigher, &branch->lanes, factor);
    if (open > weigher->splits.count || branch->taken == 2) {
      open--;
      continue;
    }
    const Tap tap = weigher->splits.at[open - 1];
    const bool value = branch->taken++;
    if (!simulator_select(weigher->simulator, &branch->lanes, tap, value, &branch[1].lanes)) continue;
    value_set(factor + 1, factor);
    value_multiply(factor + 1, network_weight(weigher->network, literal_of(tap.variable, !value)));
    charge(weigher, 4, factor);
    simulator_poll(weigher->simulator);
    branch[1].taken = 0;
    open++;
  }
}

Tally *weigher_weigh(Weigher *weigher, const Slot *lanes) {
  Tally *result = weigher->result;
  const bool has_weights = weigher->uniform.count || weigher->splits.count || weigher->by_byte;
  if (!value_is_zero(result->weight)) value_set_small(result->weight, 0);
  result->lanes = has_weights ? 0 : simulator_count(weigher->simulator, lanes);
  if (has_weights && weigher->block != weigher->simulator->block) weigh_uniform(weigher);
  if (has_weights) weigh_splits(weigher, lanes);
  return result;
}
