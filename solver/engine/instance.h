/* An instance is one component of the simplified network that is to be counted, with all that its engines share. */
#ifndef SOLVER_ENGINE_INSTANCE_H
#define SOLVER_ENGINE_INSTANCE_H

#include "solver/checkpoint/section.h"
#include "solver/plan/decomposition.h"

typedef enum {
  GOAL_TRY,    /* a short try, after which the network is simplified further */
  GOAL_FINISH, /* however long it takes */
  GOAL_PART    /* one part of a count, or the choice of how to split it */
} Goal;

/* Whether the search leaves the weights out, and applies them to its record at the end. */
typedef enum {
  DEFERRAL_OPEN,   /* not so far */
  DEFERRAL_CHOSEN, /* since an earlier search spent its time on multiplying */
  DEFERRAL_FAILED  /* no longer, since the record grew too large */
} Deferral;

typedef struct Dnnf Dnnf;

typedef struct {
  Pool *pool;
  const Network *network;
  const Settings *settings;
  Statistics *statistics;
  Section *section; /* of the checkpoint, or null */
  Goal goal;
  bool is_recorded;     /* a query needs the record of the count */
  bool is_repeatable;   /* that record must not depend on the seed or the number of threads */
  bool is_reproducible; /* nothing may depend on the clock or the memory, since other machines must choose alike */
  bool is_gate_dense;   /* the layout looks like the paper's random model */
  uint64_t most_bits;   /* 0, or a bound: the value is at most 2^most_bits, unless another component has no model */
  uint8_t *guess;       /* null, or a value for each variable to try first */
  bool is_satisfiable;  /* false: not known */

  /* A part counts only these cubes, or else its share of the first `part_bits` sliced indices. */
  CubeStack cubes;
  uint32_t part, parts, part_bits;

  Deferral deferral;
  Decomposition decomposition;
  Ticks elapsed;      /* what each thread has spent on it */
  Ticks rival_left;   /* during an engine's turn, the least that another expects to need; 0 without a portfolio */
  Value *lower_bound; /* on its value, from the finished work, provided that no weight is negative */
  /* Null, or the lower bound of another instance, whose value is `whole_factor` times this one's. */
  Value *whole_bound;
  const Value *whole_factor;
  const Dnnf *dnnf; /* the record of a finished count; null if that is the decomposition's contraction */
} Instance;

/* The whole network, to be counted to the end, in a child of `parent`. */
Instance *instance_create(Pool *parent, const Network *network, const Settings *settings, Statistics *statistics);

static inline const Parameters *instance_parameters(const Instance *instance) {
  return settings_parameters(instance->settings);
}

/* The threads that plans and estimates reckon with. A repeatable count assumes two, so that it is the same everywhere.
 */
static inline uint32_t instance_threads(const Instance *instance) {
  return instance->is_repeatable ? 2 : team_size(instance->settings->team);
}

/* The work of all threads so far. */
static inline Ticks instance_spent(const Instance *instance) { return instance->elapsed * instance_threads(instance); }

static inline bool instance_may_contract(const Instance *instance) {
  return settings_use(instance->settings, TECHNIQUE_CONTRACT) && !network_has_existential(instance->network);
}

/* What the best contraction so far takes, or infinity. */
static inline Ticks instance_contraction_ticks(const Instance *instance) {
  return decomposition_ticks(&instance->decomposition, instance->settings->real);
}

/* Keeps the decomposition's contraction in the checkpoint under this name, or replaces it with the one that is kept. */
void instance_save_plan(const Instance *instance, const char *name);
bool instance_load_plan(Instance *instance, const char *name);

#endif
