/* After its variables, the leaf holds a record of its trace and its gate graph. */
#include "solver/circuit/simulated_leaf.h"

#include "solver/contract/sample.h"

#include <stdlib.h>

/* The threads take the blocks in about so many portions. */
enum { PORTIONS = 256 };

uint32_t simulated_leaf_add(Pool *pool, Dnnf *dnnf, const Network *network, const GateGraph *graph,
                            const Value *trace) {
  Record record = {.pool = pool};
  Words variables = {0};
  for (uint32_t variable = 0; variable < network->variable_count; variable++) PUSH(pool, variables, variable);
  record_put_value(&record, trace);
  gate_graph_write(&record, graph);
  return dnnf_add_leaf(dnnf, NODE_SIMULATION, words_as_set(variables), record.bytes.at, record.bytes.count);
}

Simulation *simulated_leaf_open(Pool *pool, Leaf leaf, Role tapped, const Settings *settings) {
  Record record = leaf_record(pool, leaf, values_create(pool, 1));
  const Network *network = leaf_variables(pool, leaf);
  const GateGraph graph = gate_graph_read(&record, network->variable_count);
  ensure(!record.is_bad);
  const SimulationOptions options = {tapped, settings->real, team_size(settings->team),
                                     .key_bytes = pool_room(pool) / 4 * 3};
  Simulation *simulation = simulation_create(pool, &graph, leaf_fixed_literals(pool, network), network, options);
  simulation_start(simulation);
  return simulation;
}

typedef struct {
  const Simulation *simulation;
  uint64_t portion; /* in blocks */
  Tally **parts;    /* by thread, and then by literal; null for a count */
} Sweep;

static void add_parts(const Simulation *simulation, const SimulationThread *thread, const Tally *whole, Tally *parts) {
  const Simulator *simulator = thread->simulator;
  EACH (tap, simulation->code.taps)
    if (tap->is_uniform) tally_add(parts + literal_of(tap->variable, !simulator_value(simulator, *tap, 0)), whole);
  Slot lanes;
  EACH (tap, simulation->code.taps)
    for (uint32_t side = 0; !tap->is_uniform && side <= simulation->real; side++)
      if (simulator_select(simulator, simulator->models, *tap, !side, &lanes))
        tally_add(parts + literal_of(tap->variable, side), weigher_weigh(thread->weigher, &lanes));
}

static void sweep_portion(void *argument, size_t portion, uint32_t number) {
  const Sweep *sweep = argument;
  const Simulation *simulation = sweep->simulation;
  const SimulationThread *thread = simulation_thread(simulation, number);
  if (sweep->parts && !sweep->parts[number])
    sweep->parts[number] = tallies_create(simulation->pool, 2 * simulation->graph.values.count);
  for (uint64_t next = portion * sweep->portion;
       simulation_find_block(simulation, thread, &next, (portion + 1) * sweep->portion);) {
    const Tally *whole = weigher_weigh(thread->weigher, thread->simulator->models);
    tally_add(thread->sum, whole);
    if (sweep->parts) add_parts(simulation, thread, whole, sweep->parts[number]);
  }
}

static void sweep_blocks(const Simulation *simulation, Team *team, Tally **parts) {
  const uint64_t blocks = code_blocks(&simulation->code);
  Sweep sweep = {simulation, MAX(blocks / PORTIONS, code_run_length(&simulation->code)), parts};
  team_for(team, blocks / sweep.portion, sweep_portion, &sweep);
}

void simulated_leaf_trace(Pool *pool, Leaf leaf, const Settings *settings, Value *trace) {
  Pool *scratch = pool_open(pool);
  trace->is_real = settings->real;
  if (leaf_is_as_recorded(leaf)) {
    leaf_record(scratch, leaf, trace);
  } else {
    const Simulation *simulation = simulated_leaf_open(scratch, leaf, ROLE_PROJECTED, settings);
    sweep_blocks(simulation, settings->team, NULL);
    value_set_small(trace, 0);
    simulation_add_sums(simulation, trace);
  }
  pool_close(scratch);
}

Value *simulated_leaf_marginals(Pool *pool, Leaf leaf, const Settings *settings) {
  Value *parts = values_create(pool, 2 * (size_t)dnnf_variables(leaf.dnnf, leaf.node).count);
  Pool *scratch = pool_open(pool);
  const Simulation *simulation = simulated_leaf_open(scratch, leaf, ROLE_DEFINED, settings);
  Tally **own = NEW(scratch, Tally *, simulation->thread_count);
  sweep_blocks(simulation, settings->team, own);
  for (uint32_t thread = 0; thread < simulation->thread_count; thread++)
    for (Literal literal = 0; own[thread] && literal < 2 * simulation->graph.values.count; literal++)
      if (settings->real || !literal_negated(literal)) value_add(parts + literal, tally_value(own[thread] + literal));
  pool_close(scratch);
  return parts;
}

/* The models lie side by side on a line, each as long as its weight. A draw is a random place on that line. */
typedef struct {
  mpz_ptr place;
  uint8_t *row;
} Draw;

static int compare_draws(const void *a, const void *b) {
  return mpz_cmp(((const Draw *)a)->place, ((const Draw *)b)->place);
}

static mpz_srcptr weight_of(const SimulationThread *thread, const Slot *lanes) {
  return tally_value(weigher_weigh(thread->weigher, lanes))->digits;
}

/* The place counts from the start of the block. Each lane input halves the lanes in which it may be. */
static void finish_draw(const SimulationThread *thread, Draw draw) {
  const Simulator *simulator = thread->simulator;
  Slot lanes = *simulator->models, half;
  for (uint32_t input = 0; input < LANE_INPUTS; input++) {
    const Tap tap = {.slot = SLOT_INPUTS + input};
    simulator_select(simulator, &lanes, tap, false, &half);
    const mpz_srcptr weight = weight_of(thread, &half);
    const bool is_beyond = mpz_cmp(draw.place, weight) >= 0;
    if (is_beyond) mpz_sub(draw.place, draw.place, weight);
    ensure(simulator_select(simulator, &lanes, tap, is_beyond, &lanes));
  }
  const uint32_t lane = slot_first_lane(&lanes);
  EACH (tap, simulator->code->taps) draw.row[tap->variable] = simulator_value(simulator, *tap, lane);
}

void simulated_leaf_draw(Pool *pool, Leaf leaf, const Value *trace, Random *random, size_t count, uint8_t *values) {
  Pool *scratch = pool_open(pool);
  mpz_ptr places = pool_integers(scratch, count + 2), start = places + count, end = start + 1;
  Draw *draws = NEW_RAW(scratch, Draw, count);
  for (size_t i = 0; i < count; i++) {
    draw_below(random, trace->digits, places + i);
    draws[i] = (Draw){places + i, values + i * dnnf_variables(leaf.dnnf, leaf.node).count};
  }
  qsort(draws, count, sizeof *draws, compare_draws);
  const Simulation *simulation = simulated_leaf_open(scratch, leaf, ROLE_EXISTENTIAL, &(Settings){0});
  const SimulationThread *thread = simulation_thread(simulation, 0);
  uint64_t next = 0;
  for (const Draw *draw = draws; draw < draws + count; draw++) {
    while (mpz_cmp(draw->place, end) >= 0) {
      ensure(simulation_find_block(simulation, thread, &next, code_blocks(&simulation->code)));
      mpz_set(start, end);
      mpz_add(end, end, weight_of(thread, thread->simulator->models));
    }
    if ((draw - draws) % 64 == 0) pool_poll(scratch);
    mpz_sub(draw->place, draw->place, start);
    finish_draw(thread, *draw);
  }
  pool_close(scratch);
}
