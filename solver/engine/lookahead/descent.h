/* One thread's depth-first walk through the look-ahead search. Each level has a renumbered copy of the clauses that are
 * left, and components of a few variables are counted at once by truth table, unless there are weights. */
#ifndef SOLVER_ENGINE_LOOKAHEAD_DESCENT_H
#define SOLVER_ENGINE_LOOKAHEAD_DESCENT_H

#include "common/random.h"
#include "solver/algebra/value.h"
#include "solver/engine/lookahead/prober.h"
#include "solver/network/cube.h"

/* A node on the present path. Its parts lie on the descent's stacks, from these places on. */
typedef struct {
  uint32_t clauses, end, variables, variable_count;
  uint32_t path;   /* the literals that led here end at this place */
  uint32_t depth;  /* in decisions, roughly */
  uint32_t peeled; /* the variables of the components that were counted on the way, */
  Value *factor;   /* and the product of their counts */
} Level;

/* A variable in a union-find over the components of a node. */
typedef struct {
  uint16_t leader, place;
  uint16_t size; /* 0 unless it is the leader */
} Member;

/* A branch that is still to be taken. Its literals are numbered as in its level. */
typedef struct {
  uint32_t level, start;
} Waiting;

/* The most variables of a truth table, and of a network, whose literals have to fit in 16 bits. */
enum { TABLE_VARIABLES = 16, DESCENT_VARIABLES = (1 << 14) - 1 };

typedef struct {
  const Network *network;
  Prober prober;
  Value *found;        /* the models that the last node counted at once */
  const Value *totals; /* by variable: the sum of its weights; null if none has any */
  uint64_t nodes;
  VECTOR(Level) levels; /* the first is the network itself */
  VECTOR(uint16_t) clauses;
  VECTOR(float) pressures;
  Words origins, path;
  VECTOR(Waiting) waiting;
  Words waiting_literals;
  uint16_t *images; /* by literal */
  Member *members;
  uint64_t table[1 << (TABLE_VARIABLES - 6)];
} Descent;

/* The network has no clause of fewer than two literals. */
Descent *descent_create(Pool *pool, const Network *network);

/* Starts on the models of a cube. All cubes here are closed under propagation. Nothing may be waiting. */
void descent_start(Descent *descent, Cube cube);
/* Adds models to `sum` until nothing waits, or the prober's ticks reach the deadline. */
void descent_run(Descent *descent, uint64_t deadline, Value *sum);
/* Moves what waits onto a stack that lives in `pool`, the largest parts first. */
CubeStack descent_give_back(Descent *descent, Pool *pool);

/* An unbiased estimate of the ticks for a cube, from one random path (Knuth's method). It stops once it has
 * passed `limit`. Nothing may be waiting. */
double descent_estimate(Descent *descent, Cube cube, Random *random, double limit);

/* The first real branch within a cube. Nothing may be waiting. */
Choice descent_choose(Descent *descent, Cube cube);

#endif
