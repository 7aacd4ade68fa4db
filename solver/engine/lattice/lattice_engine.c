/* The paper's method on the layout's own grid, as an engine. It counts only on request, and then alone. */
#include "solver/engine/engine.h"
#include "solver/engine/lattice/lattice.h"

static bool suits(const Instance *instance) { return instance->settings->method == METHOD_LATTICE; }

static Claim claim(const Instance *instance) {
  (void)instance;
  return (Claim){INFINITY, 1};
}

static void run(void *state, Worker *worker, OpenCube *open) {
  const Instance *instance = state;
  lattice_trace(open->pool, instance->layout, instance->settings, worker->sum, instance->statistics);
  pool_close(open->pool);
}

const Engine LATTICE_ENGINE = {.name = "lattice",
                               .phase = "lattice",
                               .family = FAMILY_COMPRESSION,
                               .suits = suits,
                               .claim = claim,
                               .run = run,
                               .method = METHOD_LATTICE,
                               .is_indivisible = true};
