#include "solver/simulate/simulation.h"

#include "common/bits.h"

/* What the system takes to provide a word of fresh memory. */
enum { WORD_TICKS = 2 };

/* A guess weighs no block that may take longer than this. */
static const Ticks MOST_WEIGHING_TICKS = 2e6;

Simulation *simulation_create(Pool *parent, const GateGraph *graph, Cube cube, const Network *network,
                              SimulationOptions options) {
  Pool *pool = pool_open(parent);
  Simulation *simulation = NEW(pool, Simulation, 1);
  *simulation = (Simulation){pool,
                             gate_graph_restrict(pool, graph, cube),
                             .real = options.real,
                             .later_ticks = options.later_ticks,
                             .thread_count = options.threads,
                             .threads = NEW(pool, SimulationThread, options.threads)};
  simulation->code = code_compile(pool, &simulation->graph, network, options.tapped);
  if (simulation->code.keys.count)
    simulation->seen = key_set_plan(pool, &simulation->code, options.key_bytes, options.threads > 1);
  return simulation;
}

void simulation_start(Simulation *simulation) {
  if (simulation->seen) key_set_allocate(simulation->pool, simulation->seen);
}

SimulationThread *simulation_thread(const Simulation *simulation, uint32_t number) {
  ensure(number < simulation->thread_count);
  SimulationThread *thread = simulation->threads + number;
  if (thread->sum) return thread;
  thread->simulator = simulator_create(simulation->pool, &simulation->code, simulation->seen);
  thread->weigher = weigher_create(simulation->pool, thread->simulator, simulation->real);
  thread->sum = tallies_create(simulation->pool, 1);
  return thread;
}

Ticks simulation_count(const Simulation *simulation, uint32_t number, uint64_t *next, uint64_t end, Ticks ticks) {
  const SimulationThread *thread = simulation_thread(simulation, number);
  Simulator *simulator = thread->simulator;
  const uint64_t start = simulator->ticks, deadline = start + (uint64_t)ticks;
  while (*next < end && simulator->ticks <= deadline) {
    if (!simulator_step(simulator, next)) continue;
    tally_add(thread->sum, weigher_weigh(thread->weigher, simulator->models));
    simulator->ticks += simulation->later_ticks;
  }
  *next = MIN(*next, end);
  return (Ticks)(simulator->ticks - start);
}

bool simulation_find_block(const Simulation *simulation, const SimulationThread *thread, uint64_t *next, uint64_t end) {
  Simulator *simulator = thread->simulator;
  bool is_found = false;
  while (*next < end && !is_found) {
    simulator_poll(simulator);
    is_found = simulator_step(simulator, next);
    if (simulation_has_failed(simulation)) fail(STATUS_MEMORY, "the distinct values of a circuit do not fit in memory");
  }
  return is_found;
}

/* With all inputs fixed, every value of the graph is a constant. */
bool simulation_find_model(const Simulation *simulation, uint8_t *model) {
  const Code *code = &simulation->code;
  const SimulationThread *thread = simulation_thread(simulation, 0);
  if (!simulation_find_block(simulation, thread, &(uint64_t){0}, code_blocks(code))) return false;
  const uint64_t assignment = thread->simulator->block << LANE_INPUTS | slot_first_lane(thread->simulator->models);
  Literal inputs[MOST_INPUTS];
  for (size_t i = 0; i < code->inputs.count; i++) inputs[i] = literal_of(code->inputs.at[i], !(assignment >> i & 1));
  const GateGraph fixed =
      gate_graph_restrict(simulation->pool, &simulation->graph, (Cube){inputs, (uint32_t)code->inputs.count});
  ensure(!fixed.checks.count);
  for (size_t variable = 0; variable < fixed.values.count; variable++)
    model[variable] = fixed.values.at[variable] == GATE_TRUE;
  return true;
}

void simulation_add_sums(const Simulation *simulation, Value *sum) {
  for (const SimulationThread *at = simulation->threads; at < simulation->threads + simulation->thread_count; at++)
    if (at->sum) value_add(sum, tally_value(at->sum));
}

static Ticks weighing_ticks(const SimulationThread *thread, const Slot *lanes) {
  const uint64_t before = thread->simulator->ticks;
  weigher_weigh(thread->weigher, lanes);
  return (Ticks)(thread->simulator->ticks - before);
}

/* Level l is run 2^l times, unless the levels before it leave no lane. */
Ticks simulation_guess_ticks(const Simulation *simulation, Random *random) {
  const Code *code = &simulation->code;
  const SimulationThread *thread = simulation_thread(simulation, 0);
  Simulator *simulator = thread->simulator;
  const bool is_alive = simulator_run(simulator, random_next(random) % code_blocks(code));
  Ticks ticks = simulation->seen ? WORD_TICKS * (Ticks)simulation->seen->word_count : 0;
  for (uint32_t level = 0; level <= MIN(simulator->passed, code->slow_count); level++)
    ticks += INSTRUCTION_TICKS * (Ticks)(code->starts[level + 1] - code->starts[level]) * (Ticks)(UINT64_C(1) << level);
  if (!is_alive) return ticks;
  const Slot *alive = simulator->slots + code->alive;
  const Ticks lanes = (Ticks)simulator_count(simulator, alive);
  const Ticks keys = simulation->seen ? (Ticks)simulation->seen->key_ticks * lanes : 0;
  /* Only the first call for a block pays for what all its lanes have in common. */
  Slot first = {{0}};
  bit_set(first.words, slot_first_lane(alive));
  const Ticks common = weighing_ticks(thread, &first), most = lanes * weighing_ticks(thread, &first);
  const Ticks weighing = most > MOST_WEIGHING_TICKS ? most : weighing_ticks(thread, alive);
  const Ticks others = BLOCK_TICKS + keys + (Ticks)simulation->later_ticks;
  return ticks + (Ticks)code_blocks(code) * (others + common - most / lanes + weighing);
}
