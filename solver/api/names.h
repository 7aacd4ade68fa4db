/* Translates between a layout's wires and the variables and signals that users speak of. */
#ifndef SOLVER_API_NAMES_H
#define SOLVER_API_NAMES_H

#include "common/handle.h"

typedef struct {
  const Layout *layout;
  Words wires;    /* the input wire of variable 1, 2, ... */
  bool *is_shown; /* by input wire */
} Names;

Names names_create(Pool *pool, const Layout *layout);

/* What icd_marginal calls each variable, from variable 1 on. `by_name` is the option "names". */
const char **names_of_variables(Pool *pool, const Names *names, bool by_name);

/* The same for each bit of the output signals, in order. A projected task has none. */
const char **names_of_outputs(Pool *pool, const Names *names, size_t *count);

/* Room for one model at a time. */
typedef struct ModelTeller ModelTeller;
ModelTeller *names_open_teller(Pool *pool, const Names *names, bool by_name);
/* The model with this input boundary. It lasts until the next is told, and refers to nothing outside the teller. */
const icd_model *names_tell(ModelTeller *teller, const char *boundary);

#endif
