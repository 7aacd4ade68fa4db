/* A network as AND and XOR gates over a few of its variables, the inputs. Every variable has a gate for its value, and
 * the clauses hold where all checks are true. The trace is the network's, under any weights of its projected variables.
 */
#ifndef SOLVER_SIMULATE_GATE_GRAPH_H
#define SOLVER_SIMULATE_GATE_GRAPH_H

#include "solver/checkpoint/record.h"
#include "solver/network/gates.h"
#include "solver/settings.h"

/* A set of inputs fits in a word, and so does the number of their assignments. */
enum { MOST_INPUTS = 60 };

typedef struct {
  Gates gates;  /* input i is node i + 1 */
  Words inputs; /* their variables */
  Words values; /* by variable */
  Words checks;
} GateGraph;

/* Null if it finds none with at most so many inputs. The result depends on the arguments alone. It adds to `ticks`. */
const GateGraph *gate_graph_recover(Pool *pool, const Network *network, uint32_t most_inputs, Ticks *ticks);

/* The same graph where the cube holds. The cube's variables are constants in it, and no longer inputs. */
GateGraph gate_graph_restrict(Pool *pool, const GateGraph *graph, Cube cube);

void gate_graph_write(Record *record, const GateGraph *graph);
/* The graph of a network with so many variables. It lives in the record's pool. */
GateGraph gate_graph_read(Record *record, uint32_t variable_count);

#endif
