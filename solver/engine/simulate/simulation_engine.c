/* Counting by exhaustive simulation, for a component that a few of its variables determine.
 *
 * Each cube is compiled and simulated by itself. While that is under way, its open cubes are ranges of its blocks,
 * which the threads share. It counts only once all of them are finished, and a checkpoint keeps it as it was at the
 * start. */
#include "solver/circuit/simulated_leaf.h"
#include "solver/engine/engine.h"

enum {
  STRIDE_TICKS = 100000, /* between two looks at the limits and the other workers */
  COMPILING_TICKS = 100, /* for each gate */
  FIRST_GUESSES = 16,    /* of the time that the count takes */
  MOST_GUESSES = 1024,
  MOST_WEIGHT_BITS = 1 << 15 /* of all weights together, since each block multiplies them again */
};

/* The guesses weigh as much as the time measured for this share of the assignments. */
static const double GUESSED_SHARE = 0.02;

/* A cube that is being simulated. */
typedef struct {
  Simulation *simulation; /* whose pool holds all of it */
  Cube cube;
  atomic_uint ranges; /* that are not finished */
  bool is_listed;
} Sweep;

typedef struct {
  Sweep *sweep;
  uint64_t next, end;
} Range;

typedef struct {
  Pool *pool;
  Instance *instance;
  const GateGraph *graph; /* null if the instance is unsimulable */
  Simulation *whole;      /* for the guesses and the order of the inputs */
  Random random;
  Ticks guessed; /* the sum of the guesses */
  uint32_t guesses;
  _Atomic uint64_t ticks, assignments; /* of the blocks that were counted */
} Simulating;

static bool suits(const Instance *instance) {
  return settings_use(instance->settings, TECHNIQUE_SIMULATE) && !instance->is_unsimulable &&
         (double)instance->network->literals.count <= instance_parameters(instance)->simulation_most_literals;
}

static Claim claim(const Instance *instance) {
  return (Claim){instance->is_unsimulable ? 0 : instance_parameters(instance)->simulation_weight,
                 instance_setup_ticks(instance)};
}

/* Several cubes may be simulated at once, but the empty one is alone. */
static Simulation *compile(const Simulating *simulating, Cube cube) {
  const Instance *instance = simulating->instance;
  const uint32_t threads = instance_threads(instance);
  const double bytes = instance_parameters(instance)->simulation_memory_share * (double)pool_room(simulating->pool);
  const Watched *watched = instance->settings->watched;
  const SimulationOptions options = {ROLE_PROJECTED, instance->settings->real, threads,
                                     (size_t)bytes / (cube.count ? threads : 1), watched ? watched->block_ticks : 0};
  return simulation_create(simulating->pool, simulating->graph, cube, instance->network, options);
}

static Ticks compiling_ticks(const Simulating *simulating) {
  return COMPILING_TICKS * (Ticks)simulating->graph->gates.nodes.count;
}

/* Makes so many more guesses, unless they would take a good part of the count's time. */
static void guess(Simulating *simulating, double wanted) {
  const Simulator *simulator = simulation_thread(simulating->whole, 0)->simulator;
  const uint64_t before = simulator->ticks;
  const double most = fmin(fmin(simulating->guesses + wanted, MOST_GUESSES), (double)code_blocks(simulator->code) / 32);
  for (; !simulating->guesses || simulating->guesses < most; simulating->guesses++) {
    pool_poll(simulating->pool);
    simulating->guessed += simulation_guess_ticks(simulating->whole, &simulating->random);
  }
  simulating->instance->elapsed += (Ticks)(simulator->ticks - before);
}

static void *create(Pool *pool, Instance *instance) {
  Simulating *simulating = NEW(pool, Simulating, 1);
  const Network *network = instance->network;
  const uint32_t most_inputs = (uint32_t)instance_parameters(instance)->simulation_most_inputs;
  simulating->pool = pool;
  simulating->instance = instance;
  if (network_bound_bits(network) <= MOST_WEIGHT_BITS + (uint64_t)network->variable_count)
    simulating->graph = gate_graph_recover(pool, network, most_inputs, &instance->elapsed);
  instance->is_unsimulable = !simulating->graph;
  if (!simulating->graph) return simulating;
  simulating->whole = compile(simulating, (Cube){0});
  instance->elapsed += compiling_ticks(simulating);
  guess(simulating, FIRST_GUESSES);
  return simulating;
}

static void scout(void *state, const Work *work, Ticks ticks) {
  (void)work;
  Simulating *simulating = state;
  if (simulating->graph)
    guess(simulating, ticks / INSTRUCTION_TICKS / (Ticks)(simulating->whole->code.instructions.count + 1));
}

static bool cube_has(Cube cube, uint32_t variable) {
  const Set literals = {cube.at, cube.count};
  return set_has(literals, literal_of(variable, false)) || set_has(literals, literal_of(variable, true));
}

/* Splits at the slowest input that is not existential. Each side is then half of the work. */
static Choice split(void *state, Cube cube) {
  const Simulating *simulating = state;
  const Words inputs = simulating->whole->code.inputs;
  for (size_t i = inputs.count; i--;)
    if (simulating->instance->network->roles[inputs.at[i]] != ROLE_EXISTENTIAL && !cube_has(cube, inputs.at[i]))
      return (Choice){literal_of(inputs.at[i], false), 0.5};
  return (Choice){NONE, 0};
}

static uint64_t assignments_in(const Simulation *simulation, uint64_t blocks) {
  return blocks << (simulation->code.inputs.count - simulation->code.slow_count);
}

static double cube_assignments(const Simulating *simulating, Cube cube) {
  double assignments = 1;
  EACH (input, simulating->graph->inputs) assignments *= cube_has(cube, *input) ? 1 : 2;
  return assignments;
}

static Ticks ticks_per_assignment(const Simulating *simulating) {
  return (GUESSED_SHARE * simulating->guessed / simulating->guesses + (Ticks)simulating->ticks) /
         (GUESSED_SHARE * cube_assignments(simulating, (Cube){0}) + (double)simulating->assignments);
}

/* Parts can share out only the inputs that are not existential, so some may have to wait for the others. */
static double idleness_of_parts(const Simulating *simulating) {
  const Instance *instance = simulating->instance;
  double idleness = instance->is_reproducible ? instance->parts : 1;
  EACH (input, simulating->graph->inputs) idleness /= instance->network->roles[*input] == ROLE_EXISTENTIAL ? 1 : 2;
  return fmax(idleness, 1);
}

static Ticks estimate(void *state, const Work *work) {
  const Simulating *simulating = state;
  if (!simulating->graph) return INFINITY;
  double assignments = 0;
  EACH (open, work->open) {
    const Range *range = (*open)->state;
    assignments += range ? (double)assignments_in(range->sweep->simulation, range->end - range->next)
                         : cube_assignments(simulating, (*open)->cube);
  }
  return assignments * ticks_per_assignment(simulating) * idleness_of_parts(simulating);
}

static void push_sides(Worker *worker, Cube cube, Literal literal) {
  for (uint32_t side = 0; side < 2; side++)
    worker->push(worker, open_cube_create(pool_open(worker->pool), cube, literal ^ side));
}

/* Where a cube is split so that a checkpoint keeps its finished sides, or NONE. */
static Literal split_for_checkpoint(Simulating *simulating, Cube cube) {
  const Instance *instance = simulating->instance;
  const bool is_long = cube_assignments(simulating, cube) * ticks_per_assignment(simulating) >
                       instance_parameters(instance)->simulation_longest_ticks;
  return instance->section && !instance->is_repeatable && is_long ? split(simulating, cube).literal : NONE;
}

static void begin(Simulating *simulating, Worker *worker, OpenCube *open) {
  ensure(simulating->graph);
  Simulation *simulation = compile(simulating, open->cube);
  Sweep *sweep = NEW(simulation->pool, Sweep, 1);
  simulation_start(simulation);
  sweep->simulation = simulation;
  sweep->cube = open_cube_create(simulation->pool, open->cube, NONE)->cube;
  sweep->ranges = 1;
  open->state = COPY(open->pool, Range, (&(Range){sweep, 0, code_blocks(&simulation->code)}), 1);
  worker->ticks += compiling_ticks(simulating);
}

/* A cube whose keys did not fit in memory is split at one of them. Unless that is an input, each side takes as long as
 * the whole. */
static void finish(const Simulating *simulating, Worker *worker, const Sweep *sweep) {
  const Simulation *simulation = sweep->simulation;
  if (simulation_has_failed(simulation)) {
    push_sides(worker, sweep->cube, literal_of(simulation->code.keys.at->variable, false));
  } else {
    Value *trace = value_create(simulation->pool, 0, simulation->real);
    simulation_add_sums(simulation, trace);
    worker_add(worker, trace,
               worker->dnnf ? simulated_leaf_add(simulation->pool, worker->dnnf, simulating->instance->network,
                                                 &simulation->graph, trace)
                            : NODE_NOTHING);
  }
  pool_close(simulation->pool);
}

/* Gives away the second half of the range. */
static void share(Worker *worker, Range *range) {
  const uint64_t length = code_run_length(&range->sweep->simulation->code);
  const uint64_t middle = range->end - (range->end - range->next) / 2 / length * length;
  if (middle == range->end) return;
  OpenCube *half = open_cube_create(pool_open(worker->pool), (Cube){0}, NONE);
  half->state = COPY(half->pool, Range, (&(Range){range->sweep, middle, range->end}), 1);
  range->end = middle;
  range->sweep->ranges++;
  worker->push(worker, half);
}

/* Returns whether the range is over. */
static bool count_range(Simulating *simulating, Worker *worker, Range *range) {
  const Simulation *simulation = range->sweep->simulation;
  for (bool goes_on = true; range->next < range->end && !simulation_has_failed(simulation);) {
    if (!goes_on) return false;
    if (worker_should_share(worker)) share(worker, range);
    const uint64_t first = range->next;
    const Ticks ticks = simulation_count(simulation, worker->number, &range->next, range->end,
                                         fmin(fmax(worker->budget - worker->ticks, 0), STRIDE_TICKS));
    simulating->ticks += (uint64_t)ticks;
    simulating->assignments += assignments_in(simulation, range->next - first);
    goes_on = worker_goes_on(worker, ticks);
  }
  return true;
}

static void run(void *state, Worker *worker, OpenCube *open) {
  Simulating *simulating = state;
  const Literal literal = open->state ? NONE : split_for_checkpoint(simulating, open->cube);
  if (literal != NONE) {
    push_sides(worker, open->cube, literal);
    pool_close(open->pool);
    return;
  }
  if (!open->state) begin(simulating, worker, open);
  Range *range = open->state;
  if (!count_range(simulating, worker, range)) {
    worker->push(worker, open);
    return;
  }
  if (!--range->sweep->ranges) finish(simulating, worker, range->sweep);
  pool_close(open->pool);
}

typedef VECTOR(Sweep *) Sweeps;

/* The caller frees the list. */
static Sweeps sweeps_under_way(const Simulating *simulating, const Work *work) {
  Sweeps sweeps = {0};
  EACH (open, work->open) {
    const Range *range = (*open)->state;
    if (!range || range->sweep->is_listed) continue;
    PUSH(simulating->pool, sweeps, range->sweep);
    range->sweep->is_listed = true;
  }
  EACH (sweep, sweeps) (*sweep)->is_listed = false;
  return sweeps;
}

static void save(void *state, const Work *work, Record *record) {
  const Sweeps sweeps = sweeps_under_way(state, work);
  CubeStack cubes = {0};
  EACH (sweep, sweeps) cube_push(record->pool, &cubes, (*sweep)->cube);
  record_put_words(record, cubes.at, cubes.count);
  pool_free((void *)sweeps.at);
}

static void load(void *state, Worker *worker, Record *record) {
  const Simulating *simulating = state;
  const CubeStack cubes = record_get_cubes(record, simulating->pool, simulating->instance->network->variable_count);
  if (!record->is_bad) worker_push_cubes(worker, cubes);
}

static void add_finished(void *state, const Work *work, Value *sum) {
  const Sweeps sweeps = sweeps_under_way(state, work);
  EACH (sweep, sweeps) simulation_add_sums((*sweep)->simulation, sum);
  pool_free((void *)sweeps.at);
}

const Engine SIMULATION_ENGINE = {.name = "simulation",
                                  .phase = "simulating",
                                  .family = FAMILY_SEARCH,
                                  .record = "simulation",
                                  .suits = suits,
                                  .claim = claim,
                                  .run = run,
                                  .split = split,
                                  .cubes_per_part = 4,
                                  .stored_number = 6,
                                  .create = create,
                                  .estimate = estimate,
                                  .needs_gates = true,
                                  .scout = scout,
                                  .save = save,
                                  .load = load,
                                  .add_finished = add_finished};
