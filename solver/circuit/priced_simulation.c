/* A simulated leaf in the semirings for costs. In each block the costs of all lanes are added up side by side, with a
 * slot for each bit of the sum. The lanes are then told apart by those bits. */
#include "solver/circuit/costs.h"

#include "common/random.h"
#include "solver/circuit/simulated_leaf.h"

enum { COST_BITS = 64 };

/* The lanes in which the tap holds cost so much more than the others. */
typedef struct {
  Tap tap;
  uint64_t gap;
} Surcharge;

typedef struct {
  uint64_t cost;
  Tally *tally; /* null in an empty place of the table */
} Bin;

typedef struct {
  Pool *pool;
  const SimulationThread *thread;
  VECTOR(Surcharge) surcharges;
  Slot bits[COST_BITS];
  uint32_t width;

  Tally *tallies; /* for the best cost, one; for moments, one for all lanes and then one for each pair of bits */
  uint64_t best;
  uint8_t *values;

  Bin *bins; /* a hash table, at most half full */
  size_t bin_room, bin_count;
} Sweep;

/* Returns whether `part` has any lane. */
static bool select_lanes(const Slot *lanes, const Slot *bit, bool value, Slot *part) {
  uint64_t any = 0;
  for (size_t w = 0; w < BLOCK_WORDS; w++)
    any |= part->words[w] = lanes->words[w] & (bit->words[w] ^ ((uint64_t)value - 1));
  return any;
}

static void add_costs(Sweep *sweep) {
  const Simulator *simulator = sweep->thread->simulator;
  memset(sweep->bits, 0, sweep->width * sizeof(Slot));
  EACH (surcharge, sweep->surcharges)
    for (uint64_t rest = surcharge->gap; rest; rest &= rest - 1) {
      Slot carry;
      uint64_t any = simulator_select(simulator, simulator->models, surcharge->tap, true, &carry);
      for (Slot *bit = sweep->bits + __builtin_ctzll(rest); any; bit++) {
        any = 0;
        for (size_t w = 0; w < BLOCK_WORDS; w++) {
          bit->words[w] ^= carry.words[w];
          any |= carry.words[w] &= ~bit->words[w];
        }
      }
    }
}

static void add_lanes(const Sweep *sweep, Tally *tally, const Slot *lanes) {
  tally_add(tally, weigher_weigh(sweep->thread->weigher, lanes));
}

static void note_cheapest(Sweep *sweep) {
  const Simulator *simulator = sweep->thread->simulator;
  Slot lanes = *simulator->models, cheaper;
  uint64_t cost = 0;
  for (uint32_t i = sweep->width; i-- && cost <= sweep->best;)
    if (select_lanes(&lanes, sweep->bits + i, false, &cheaper))
      lanes = cheaper;
    else
      cost |= UINT64_C(1) << i;
  if (cost > sweep->best) return;
  if (cost < sweep->best) {
    EACH (tap, simulator->code->taps)
      sweep->values[tap->variable] = simulator_value(simulator, *tap, slot_first_lane(&lanes));
    value_set_small(tally_value(sweep->tallies), 0);
  }
  sweep->best = cost;
  add_lanes(sweep, sweep->tallies, &lanes);
}

static void note_pairs(Sweep *sweep) {
  Tally *tally = sweep->tallies;
  add_lanes(sweep, tally++, sweep->thread->simulator->models);
  Slot both;
  for (uint32_t i = 0; i < sweep->width; tally += ++i)
    for (uint32_t j = i + 1; j-- > 0;)
      if (select_lanes(sweep->bits + i, sweep->bits + j, true, &both))
        add_lanes(sweep, tally + j, &both);
      else if (j == i)
        break;
}

static Bin *bin_of(const Sweep *sweep, uint64_t cost) {
  for (size_t place = scramble(cost);; place++) {
    Bin *bin = sweep->bins + (place & (sweep->bin_room - 1));
    if (!bin->tally || bin->cost == cost) return bin;
  }
}

static void widen_bins(Sweep *sweep) {
  Bin *old = sweep->bins;
  const size_t room = sweep->bin_room;
  sweep->bins = NEW(sweep->pool, Bin, sweep->bin_room = MAX(2 * room, 64));
  for (size_t i = 0; i < room; i++)
    if (old[i].tally) *bin_of(sweep, old[i].cost) = old[i];
  pool_free(old);
  sweep->tallies = tallies_create(sweep->pool, sweep->bin_room / 2 - sweep->bin_count);
}

/* The lanes agree on all but the lowest `open` bits of their cost. The recursion is as deep as the cost is wide. */
static void note_bins(Sweep *sweep, const Slot *lanes, uint32_t open, uint64_t cost) {
  Slot part;
  for (uint32_t value = 0; open && value < 2; value++)
    if (select_lanes(lanes, sweep->bits + open - 1, value, &part))
      note_bins(sweep, &part, open - 1, cost | (uint64_t)value << (open - 1));
  if (open) return;
  if (2 * sweep->bin_count == sweep->bin_room) widen_bins(sweep);
  Bin *bin = bin_of(sweep, cost);
  if (!bin->tally) *bin = (Bin){cost, sweep->tallies++}, sweep->bin_count++;
  ensure(bin->tally);
  add_lanes(sweep, bin->tally, lanes);
}

static void read_bins(const Sweep *sweep, Element *histogram) {
  Keys costs = {0};
  for (const Bin *bin = sweep->bins; bin < sweep->bins + sweep->bin_room; bin++)
    if (bin->tally && !value_is_zero(tally_value(bin->tally))) PUSH(sweep->pool, costs, bin->cost);
  keys_sort(costs.at, costs.count);
  element_resize(histogram, 2 * costs.count);
  for (size_t i = 0; i < costs.count; i++) {
    value_set_small(histogram->at + 2 * i, costs.at[i]);
    value_set(histogram->at + 2 * i + 1, tally_value(bin_of(sweep, costs.at[i])->tally));
  }
}

static void read_pairs(const Sweep *sweep, Element *moments) {
  Tally *tally = sweep->tallies;
  element_set(SEMIRING_MOMENTS, moments, NULL, tally_value(tally++));
  for (uint32_t i = 0; i < sweep->width; i++)
    for (uint32_t j = 0; j <= i; j++) {
      Value *weight = tally_value(tally++);
      value_double(weight, i);
      if (i == j) value_add(moments->at + 1, weight);
      value_double(weight, j + (i != j));
      value_add(moments->at + 2, weight);
    }
}

/* Lists the surcharges, and sets `least` to the cost without them. */
static void list_surcharges(Sweep *sweep, Set variables, const Pricing *pricing, mpz_ptr least) {
  mpz_ptr gap = pool_integers(sweep->pool, 2), all = gap + 1;
  EACH (tap, sweep->thread->simulator->code->taps) {
    const mpz_srcptr costs = pricing->costs + literal_of(variables.at[tap->variable], false);
    mpz_sub(gap, costs, costs + 1);
    mpz_add(least, least, costs + (mpz_sgn(gap) > 0));
    Surcharge surcharge = {*tap, mpz_get_ui(gap)};
    surcharge.tap.is_negated ^= mpz_sgn(gap) < 0;
    if (mpz_sgn(gap)) PUSH(sweep->pool, sweep->surcharges, surcharge);
    mpz_abs(gap, gap);
    mpz_add(all, all, gap);
  }
  sweep->width = (uint32_t)mpz_sizeinbase(all, 2);
  ensure(sweep->width <= SIMULATED_COST_BITS);
}

uint64_t simulated_pricing_ticks(Semiring semiring, size_t terms, mpz_srcptr range) {
  enum { SLOT_TICKS = 20 };
  const uint64_t width = MIN(mpz_sizeinbase(range, 2), (size_t)LANE_INPUTS);
  const uint64_t parts = semiring == SEMIRING_HISTOGRAM ? 1U << width
                         : semiring == SEMIRING_MOMENTS ? width * width
                                                        : 0;
  return SLOT_TICKS * (2 * terms + width + parts / 2);
}

void simulated_leaf_price(Pool *pool, Leaf leaf, const Pricing *pricing, Element *element, uint8_t *values) {
  const Semiring semiring = pricing->semiring;
  ensure(semiring != SEMIRING_HEAVIEST);
  Pool *scratch = pool_open(pool);
  const Simulation *simulation = simulated_leaf_open(scratch, leaf, ROLE_EXISTENTIAL, &(Settings){0});
  Sweep *sweep = NEW(scratch, Sweep, 1);
  *sweep = (Sweep){scratch, simulation_thread(simulation, 0), .best = UINT64_MAX, .values = values};
  mpz_ptr least = pool_integers(scratch, 2), best = least + 1;
  list_surcharges(sweep, dnnf_variables(leaf.dnnf, leaf.node), pricing, least);
  sweep->tallies = tallies_create(scratch, 1 + sweep->width * (sweep->width + 1) / 2);
  for (uint64_t next = 0; simulation_find_block(simulation, sweep->thread, &next, code_blocks(&simulation->code));) {
    add_costs(sweep);
    if (semiring == SEMIRING_HISTOGRAM)
      pool_poll(scratch), note_bins(sweep, sweep->thread->simulator->models, sweep->width, 0);
    else
      (semiring == SEMIRING_CHEAPEST ? note_cheapest : note_pairs)(sweep);
  }
  mpz_set_ui(best, sweep->best);
  if (semiring == SEMIRING_CHEAPEST)
    element_set(semiring, element, best, tally_value(sweep->tallies));
  else
    (semiring == SEMIRING_HISTOGRAM ? read_bins : read_pairs)(sweep, element);
  Element offset = {.pool = element->pool}, room = offset;
  element_set(semiring, &offset, least, NULL);
  element_multiply(semiring, element, &offset, &room);
  pool_close(scratch);
}
