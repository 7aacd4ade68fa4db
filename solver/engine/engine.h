/* An engine is one way to count an instance. The scheduler knows engines only through this interface and the table
 * ENGINES, so a row in that table is all that a new engine needs to count, to use all threads, to be split into parts
 * and to resume from a checkpoint. */
#ifndef SOLVER_ENGINE_ENGINE_H
#define SOLVER_ENGINE_ENGINE_H

#include "solver/engine/work.h"

#include <math.h>

/* What an engine expects of the rest of its work. */
typedef struct {
  Ticks left;      /* on one core; infinite if unknown or out of reach */
  double patience; /* it asks to run to its end once `left` is below this many times the time spent */
  double share;    /* until then, it asks for this share of each turn */
} Estimate;

#define NO_ESTIMATE ((Estimate){INFINITY, 0, 0})

/* In the functions, `state` is what `create` returned. */
struct Engine {
  const char *name;  /* in the log and the statistics */
  const char *phase; /* in reports of progress */
  Family family;
  const char *record; /* the name of its work in a checkpoint, or null if the scheduler keeps none */

  bool (*suits)(const Instance *instance);
  void *(*create)(Pool *pool, Instance *instance);
  /* It may spend a small share of a turn of this length, which it adds to instance->elapsed. */
  Estimate (*estimate)(void *state, const Work *work, Ticks turn);
  /* Takes over an open cube. It adds what it finishes to the worker's sum, and pushes what is left: the same open cube,
   * or smaller ones. Several workers may call at once. */
  void (*run)(void *state, Worker *worker, OpenCube *open);

  /* For parts: where to split a cube that is closed under propagation. The choice is never an existential variable,
   * and is the same on every machine. Null if the engine cannot count cubes. */
  Choice (*split)(void *state, Cube cube);
  uint32_t cubes_per_part; /* the more, the better the balance, and the more work is repeated */
  uint32_t stored_number;  /* names the engine in a part's checkpoint */

  /* All that follows is optional. */

  /* It counts the whole instance in one call of `run`, and uses the team by itself. */
  bool is_indivisible;
  /* It works from the decomposition's contraction, which a part's checkpoint must therefore hold. */
  bool uses_plan;
  /* It shares work between cubes, so the cost of parts has to be measured on sample cubes. */
  bool is_timed_on_samples;
  /* The time that other engines get before this one is considered, unless the checkpoint holds work of its. */
  Ticks (*delay)(const Instance *instance);
  /* The time that it gets before any other engine, on the lightly simplified network. */
  Ticks (*head_start)(const Instance *instance);
  /* Whether it is better to drop its state and its work, and to create it again. */
  bool (*is_outdated)(void *state, const Work *work);
  /* For parts, in place of `split`: slices the plan for so many parts, and returns what all of them take. */
  Ticks (*slice)(void *state, uint32_t parts);
  /* In place of work_save and work_load. Loading finds its own record. */
  void (*save)(void *state, const Work *work, Record *record);
  bool (*load)(void *state, Worker *worker);
  /* Adds what is finished within the open cubes, or less, if no weight is negative. */
  void (*add_finished)(void *state, const Work *work, Value *sum);
};

static inline bool engine_has_parts(const Engine *engine) { return engine->split || engine->slice; }

extern const Engine CONTRACTION_ENGINE, SLICING_ENGINE, FORWARD_ENGINE, LOOKAHEAD_ENGINE, COMPRESSION_ENGINE,
    TRANSFER_ENGINE, REFUTATION_ENGINE, ENUMERATION_ENGINE, SEARCH_ENGINE;

/* The table that the settings name, or else ENGINES. It ends with null. */
const Engine *const *engine_table(const Settings *settings);

#endif
