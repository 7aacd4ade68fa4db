/* Exhaustive simulation: a gate graph is evaluated on all assignments to its inputs. This file has what the threads of
 * one simulation share, and the answers that it can give. */
#ifndef SOLVER_SIMULATE_SIMULATION_H
#define SOLVER_SIMULATE_SIMULATION_H

#include "common/random.h"
#include "solver/simulate/weigher.h"

typedef struct {
  Simulator *simulator;
  Weigher *weigher;
  Tally *sum; /* of the blocks that the thread has counted */
} SimulationThread;

typedef struct {
  Pool *pool; /* its own */
  GateGraph graph;
  Code code;
  KeySet *seen; /* null if the code has no keys */
  bool real;
  uint64_t later_ticks;
  uint32_t thread_count;
  SimulationThread *threads;
} Simulation;

typedef struct {
  Role tapped; /* as for code_compile */
  bool real;
  uint32_t threads;
  size_t key_bytes;     /* the most for its set of keys, which is not allocated before simulation_start */
  uint64_t later_ticks; /* of a later pass over each block with models. Counts and guesses charge them in advance */
} SimulationOptions;

/* Simulates the graph where the cube holds, under the roles and weights of the network. */
Simulation *simulation_create(Pool *parent, const GateGraph *graph, Cube cube, const Network *network,
                              SimulationOptions options);
void simulation_start(Simulation *simulation);

/* Each thread may ask for its own, which is made when it is first needed. */
SimulationThread *simulation_thread(const Simulation *simulation, uint32_t number);

/* Whether its set of keys has overflown. */
static inline bool simulation_has_failed(const Simulation *simulation) {
  return simulation->seen && simulation->seen->is_full;
}

/* Adds to that thread's sum the blocks from *next on, until `end` or for about so many ticks. Returns those it took. */
Ticks simulation_count(const Simulation *simulation, uint32_t number, uint64_t *next, uint64_t end, Ticks ticks);

/* Runs the blocks from *next on, before `end`, until the thread's simulator has models, and returns whether it has. It
 * fails if the keys do not fit in memory. */
bool simulation_find_block(const Simulation *simulation, const SimulationThread *thread, uint64_t *next, uint64_t end);

/* Returns whether there is a model, and if so gives each variable its 0 or 1. No variable is existential. */
bool simulation_find_model(const Simulation *simulation, uint8_t *model);

/* Adds the sums of all threads. */
void simulation_add_sums(const Simulation *simulation, Value *sum);

/* What counting all blocks takes, as judged from one random block. The mean of many such guesses is right, except that
 * it ignores the blocks that an existential input makes needless. It uses thread 0, and counts nothing. */
Ticks simulation_guess_ticks(const Simulation *simulation, Random *random);

#endif
