/* An engine is one way to count an instance. The schedule knows engines only through this interface and the table
 * ENGINES, so a row in that table is all that a new engine needs to count, to use all threads, to be split into parts
 * and to resume from a checkpoint. */
#ifndef SOLVER_ENGINE_ENGINE_H
#define SOLVER_ENGINE_ENGINE_H

#include "solver/engine/work.h"

#include <math.h>

#define UNKNOWN_TICKS ((Ticks)NAN)

/* What an engine asks of the schedule. */
typedef struct {
  double weight;     /* its share of the time, beside the search's 1; if infinite, it goes first */
  Ticks first_slice; /* about what it takes to set the engine up */
} Claim;

/* In the functions, `state` is what `create` returned. */
struct Engine {
  const char *name;  /* in the log and the statistics */
  const char *phase; /* in reports of progress */
  Family family;
  const char *record; /* the name of its work in a checkpoint, or null if it keeps none */

  bool (*suits)(const Instance *instance);
  Claim (*claim)(const Instance *instance);
  /* Takes over an open cube. It adds what it finishes to the worker's sum, and pushes what is left: the same open cube,
   * or smaller ones. Several workers may call at once. */
  void (*run)(void *state, Worker *worker, OpenCube *open);

  /* For parts: where to split a cube that is closed under propagation. The choice is never an existential variable,
   * and is the same on every machine. Null if the engine cannot count cubes. */
  Choice (*split)(void *state, Cube cube);
  uint32_t cubes_per_part; /* the more, the better the balance, and the more work is repeated */
  uint32_t stored_number;  /* names the engine in a part's checkpoint */

  /* All that follows is optional. */

  /* Without it, the state is the instance. */
  void *(*create)(Pool *pool, Instance *instance);
  /* What the open cubes will take on one core: infinite if they are out of reach, or UNKNOWN_TICKS. */
  Ticks (*estimate)(void *state, const Work *work);
  /* A method other than auto, which uses this engine alone. */
  Method method;
  /* It can count any instance, and goes on however far off its end seems. */
  bool is_last_resort;
  /* It counts the whole instance in one call of `run`, or gives up, and uses the team by itself. */
  bool is_indivisible;
  /* It works from the decomposition's contraction, which a part's checkpoint must therefore hold. */
  bool uses_plan;
  /* It can count a network with tables. */
  bool reads_tables;
  /* It shares work between cubes, so parts repeat some of it. */
  bool shares_work;
  /* It needs gates that simplification may eliminate, and gives up without them. So it also gets the traced network. */
  bool needs_gates;
  /* Spends about so many ticks on a better estimate, and counts nothing. It adds them to instance->elapsed. Some cube
   * is open. */
  void (*scout)(void *state, const Work *work, Ticks ticks);
  /* Whether it is better to drop its state and its work, and to create it again. */
  bool (*is_outdated)(void *state, const Work *work);
  /* For parts, in place of `split`: slices the instance's plan for its parts. */
  void (*slice)(Instance *instance);
  /* Saves what it needs beyond the usual record of work. With `load`, that includes the open cubes that have a state.
   * Loading pushes those, or sets is_bad and pushes none. */
  void (*save)(void *state, const Work *work, Record *record);
  void (*load)(void *state, Worker *worker, Record *record);
  /* Adds what is finished within the open cubes, or less, if no weight is negative. */
  void (*add_finished)(void *state, const Work *work, Value *sum);
};

static inline bool engine_has_parts(const Engine *engine) { return engine->split || engine->slice; }

extern const Engine CONTRACTION_ENGINE, SLICING_ENGINE, FORWARD_ENGINE, LOOKAHEAD_ENGINE, COMPRESSION_ENGINE,
    LATTICE_ENGINE, TRANSFER_ENGINE, REFUTATION_ENGINE, ENUMERATION_ENGINE, SIMULATION_ENGINE, SEARCH_ENGINE;

/* The table that the settings name, or else ENGINES. It ends with null. */
const Engine *const *engine_table(const Settings *settings);

#endif
