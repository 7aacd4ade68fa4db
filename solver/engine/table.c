#include "solver/engine/engine.h"

/* Of two engines that are due at once, the earlier runs first. */
static const Engine *const ENGINES[] = {
    &CONTRACTION_ENGINE, /* dense tensors along a planned tree */
    &SLICING_ENGINE,     /* the same, after fixing variables and planning each side again */
    &SIMULATION_ENGINE,  /* all values of the few variables that determine the others */
    &FORWARD_ENGINE,     /* quick branching over bit sets, for few models among many binary clauses */
    &LOOKAHEAD_ENGINE,   /* careful branching without a cache, for few scattered models */
    &COMPRESSION_ENGINE, /* the paper's compression and decimation */
    &LATTICE_ENGINE,     /* the same on the layout's own grid */
    &TRANSFER_ENGINE,    /* a sparse tensor along a path, whose equal slices are merged */
    &REFUTATION_ENGINE,  /* a SAT solver, for components without any model */
    &ENUMERATION_ENGINE, /* the same, for components with few models */
    &SEARCH_ENGINE,      /* branching with learning, components and a cache; it suits every instance */
    NULL};

const Engine *const *engine_table(const Settings *settings) { return settings->engines ? settings->engines : ENGINES; }
