/* A SAT solver with clause learning, under a stack of assumptions that the caller controls. Each assumption opens a
 * level, and the solver never undoes one of the caller's levels. What it does depends on the calls alone. Its work is
 * measured in steps. A step is roughly one memory read that misses the cache, or 10 ns. */
#ifndef SOLVER_SAT_SAT_H
#define SOLVER_SAT_SAT_H

#include "common/short_lists.h"
#include "solver/network/network.h"

typedef enum { VERDICT_UNKNOWN, VERDICT_SATISFIABLE, VERDICT_UNSATISFIABLE } Verdict;

/* Why a variable has its value: the level at which it got it, and the clause that implied it. */
typedef struct {
  uint32_t level, reason;
} Cause;

/* A literal that follows from the levels up to `level`, but was put on the trail at the later level `placed`. When a
 * backtrack takes it off the trail while it still follows, it is pending, and the next propagation puts it back. */
typedef struct {
  Literal literal;
  uint32_t reason, level, placed;
} LateLiteral;

/* How it searches. */
typedef struct {
  double decay;           /* the factor by which all activities fade at each conflict */
  uint32_t first_restart; /* the conflicts of a call that pass before it gives up the saved model's order */
  bool is_thorough;       /* it shrinks each lemma, and raises the activities in the reasons of its literals */
} SatStyle;

typedef struct {
  /* For callers to read. */
  uint32_t variable_count;
  int8_t *values; /* by literal: 1 true, -1 false, 0 open */
  Literal *trail;
  uint32_t trail_count;
  Words starts;     /* level k + 1 begins at trail[starts.at[k]] */
  double *activity; /* by variable; activity / increment is a decaying count of recent conflicts, at most about 20 */
  double increment;
  uint64_t steps, conflicts;
  /* For callers to read and write. */
  SatStyle style;       /* at first that of the simplifier, which migration/old_reduction.c needs unchanged */
  uint8_t *model;       /* by variable: 0 or 1, at first 0 */
  size_t learned_bytes; /* the limit on learned clauses of three or more literals */
  bool exports;         /* appends its short learned clauses to `exported`, each followed by NONE */
  Words exported;
  bool forgetful; /* keeps all learned clauses in the arena, so that sat_forget can drop them */

  Pool *pool;
  ListArena list_arena;
  List *watches; /* by literal: pairs of a blocking literal and a clause */
  Words arena;   /* the clauses of three or more literals */
  Cause *causes; /* by variable */
  uint32_t propagated;
  uint32_t failed_level; /* the levels up to this one are contradictory; or NONE */
  Literal binary_conflict[2];
  VECTOR(LateLiteral) late, pending; /* those on the trail, and those that wait to go on it */
  uint8_t *phases, *marks;           /* by variable */
  Words lemma, marked, level_stamps;
  uint8_t *is_awaited; /* by variable; these two serve the shrinking of lemmas */
  Words awaited;
  uint32_t stamp;
  Words heap;          /* the variables to decide, most active first */
  uint32_t *positions; /* by variable: its place in the heap */
  size_t given_words, learned_words;
  uint64_t next_reduction, reductions, next_poll;
} Sat;

/* Units are propagated at level 0. The network is copied; its roles and weights are not read. */
Sat *sat_create(Pool *pool, const Network *network);

static inline uint32_t sat_level(const Sat *sat) { return (uint32_t)sat->starts.count; }

/* Whether the present assumptions are known to be contradictory. At level 0: whether the clauses are. */
static inline bool sat_failed(const Sat *sat) { return sat->failed_level != NONE; }

/* Opens a level, even if the literal has a value, and propagates. Returns false on a conflict; the caller must then
 * undo that level. Learned clauses that a backtrack has left unit are propagated too, inside the new level. */
bool sat_assume(Sat *sat, Literal literal);

/* Undoes the levels above this one. */
void sat_backtrack(Sat *sat, uint32_t level);

/* Searches for values of the given variables (null: all), for at most about `budget` steps, trying the values in
 * `model` first. The cost grows with the number of these variables, not with the network. Returns at the present level,
 * which may have gained implied literals. If satisfiable, all the variables got values without a conflict, and `model`
 * holds them. If unsatisfiable, the present level has failed, and a learned clause says why. */
Verdict sat_extend(Sat *sat, const uint32_t *variables, uint32_t count, uint64_t budget);

/* Adds a permanent clause. A unit may be added at any level, and takes effect with the next sat_assume, sat_extend or
 * sat_settle. Other clauses may be added at level 0 only. */
void sat_add(Sat *sat, const Literal *literals, uint32_t count);

/* Adds, at level 0, a clause that another solver of the same network has learned. */
void sat_import(Sat *sat, const Literal *literals, uint32_t count);

/* Propagates, at the present level, the clauses that a backtrack has left unit. Returns !sat_failed. */
bool sat_settle(Sat *sat);

/* Both need a forgetful solver at level 0, where no variable has a value. sat_forget drops all learned clauses. After
 * it, sat_withdraw may remove a clause that was given or added. */
void sat_forget(Sat *sat);
void sat_withdraw(Sat *sat, const Literal *literals, uint32_t count);

#endif
