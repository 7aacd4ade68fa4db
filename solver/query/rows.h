/* From the rows that a pass down a recorded circuit fills to checked models of the layout. A row has a byte for each
 * variable of the simplified network: 0, 1 or UNDRAWN. Every projected variable has a value. */
#ifndef SOLVER_QUERY_ROWS_H
#define SOLVER_QUERY_ROWS_H

#include "solver/query/recording.h"
#include "solver/sat/sat.h"

typedef struct {
  /* For the caller: so many rows, end to end. */
  size_t room;
  uint8_t *values;

  Pool *pool;
  const Recording *recording;
  const Layout *layout;
  Team *team;
  bool has_existential;
  Sat **solvers; /* by thread, made when needed */
  size_t count;
  uint32_t *models; /* for each 32 rows, a word for each free input wire */
  char *model;
} Rows;

/* Room for `wanted` rows, or for a batch of them if they are many. `layout` has the reading's assumptions. */
Rows *rows_create(Pool *pool, const Recording *recording, const Layout *layout, Team *team, uint64_t wanted);

/* Streams the models of the first `count` rows, which it overwrites. Returns false if the sink has had enough. */
bool rows_to_models(Rows *rows, size_t count, ModelSink sink, void *context);

#endif
