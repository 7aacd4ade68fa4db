/* An instance is one component of the simplified network that is to be counted, with all that its engines share. */
#ifndef SOLVER_ENGINE_INSTANCE_H
#define SOLVER_ENGINE_INSTANCE_H

#include "solver/checkpoint/section.h"
#include "solver/circuit/dnnf.h"
#include "solver/plan/decomposition.h"
#include "solver/simplify/simplify.h"

typedef struct {
  const Value *trace; /* null until the instance is counted */
  const Dnnf *dnnf;   /* if it is recorded, what the engine recorded, */
  uint32_t root;      /* and the node of the whole */
} Result;

typedef struct {
  Pool *pool;
  const Network *network;
  const Layout *layout; /* that the network comes from, or null */
  const Settings *settings;
  Statistics *statistics;
  Section *section;     /* of the checkpoint, or null */
  Effort effort;        /* with which it was simplified. Below the full effort, it may be given up soon */
  bool is_gate_dense;   /* the layout looks like the paper's random model */
  uint64_t most_bits;   /* 0, or a bound: the trace is at most 2^most_bits, unless another component has no model */
  bool is_recorded;     /* a query needs the record of the count */
  bool is_repeatable;   /* that record must not depend on the seed or the number of threads */
  bool is_reproducible; /* nothing may depend on the clock or the memory, since other machines must choose alike */
  uint8_t *guess;       /* null, or a value for each variable to try first */
  bool is_satisfiable;  /* false: not known */
  bool is_unsimulable;  /* simulation has found that it needs too many inputs, or that its weights are too long */
  bool is_narrow;       /* the simplifier has kept its existential variables for the transfer engine */

  /* A part counts only these cubes, or else its share of the first `part_bits` sliced indices. */
  CubeStack cubes;
  uint32_t part, parts, part_bits;

  Decomposition decomposition; /* without an order until instance_decompose */
  Ticks elapsed;               /* what each thread has spent on it */
  Value *lower_bound;          /* on its trace, from the finished work, provided that no weight is negative */
  Result result;
} Instance;

/* The whole network, to be counted to the end, in a child of `parent`. */
Instance *instance_create(Pool *parent, const Network *network, const Settings *settings, Statistics *statistics);

/* Opens its section of the settings' checkpoint, and takes the result from there if it has one. */
void instance_open_section(Instance *instance, const char *label, const Record *detail);
/* Sets the result, and keeps it in the section. */
void instance_finish(Instance *instance, Result result);

/* Gives it a first decomposition, unless it has one. */
Decomposition *instance_decompose(Instance *instance);
/* Replaces the decomposition's contraction with the one that the section keeps under this name, if there is one. */
bool instance_load_plan(Instance *instance, const char *name);

static inline const Parameters *instance_parameters(const Instance *instance) {
  return settings_parameters(instance->settings);
}

/* The threads that plans and estimates reckon with. A repeatable count assumes one, so that it is the same everywhere.
 */
static inline uint32_t instance_threads(const Instance *instance) {
  return instance->is_repeatable ? 1 : team_size(instance->settings->team);
}

/* About what it takes to set up a search or a first plan. */
static inline Ticks instance_setup_ticks(const Instance *instance) {
  return 1e5 + 300 * (double)instance->network->literals.count;
}

static inline bool instance_may_contract(const Instance *instance) {
  return settings_use(instance->settings, TECHNIQUE_CONTRACT) && !network_has_existential(instance->network);
}

/* Drawing a thousand samples from a contraction takes about as long as so many passes over it. */
enum { DRAWING_PASSES = 10 };

/* What the best contraction so far takes, with the passes that draws or a question about costs add, or infinity. */
static inline Ticks instance_contraction_ticks(const Instance *instance) {
  const Settings *settings = instance->settings;
  return decomposition_ticks(&instance->decomposition, settings_contract_in_doubles(settings)) *
         (settings->watched        ? settings->watched->passes
          : settings->is_for_draws ? DRAWING_PASSES
                                   : 1);
}

#endif
