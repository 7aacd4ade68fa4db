/* What the files of the SAT solver share. */
#ifndef SOLVER_SAT_INTERNAL_H
#define SOLVER_SAT_INTERNAL_H

#include "solver/sat/sat.h"

/* A reason is a clause's place in the arena, or BINARY plus the clause's other literal, or NONE for a decision or a
 * unit. Units count as level 0 wherever they stand on the trail. A watch or a conflict is a place or just BINARY. */
#define BINARY 0x80000000U

typedef struct {
  uint32_t count;
  uint32_t resume; /* where the search for a watch goes on, so that a long clause is not read again and again */
  uint32_t glue : 28, life : 2, learned : 1, doomed : 1;
  Literal at[]; /* the first two are watched */
} Stored;

enum { STORED_HEADER = sizeof(Stored) / sizeof(uint32_t) };

enum {
  CORE_GLUE = 2,  /* such learned clauses stay while there is room */
  MIDDLE_GLUE = 6 /* such learned clauses outlive two reductions after each use */
};

/* The conflicts between two reductions grow in steps. */
enum { FIRST_REDUCTION = 2000, REDUCTION_STEP = 200, MOST_STEPS = 100 };

/* Positions of variables that are not in the heap. */
enum { OUT_OF_SCOPE = NONE, OUT_OF_HEAP = NONE - 1 };

static inline Stored *sat_stored(const Sat *sat, uint32_t place) { return (Stored *)(sat->arena.at + place); }

static inline void sat_assign(Sat *sat, Literal literal, uint32_t level, uint32_t reason) {
  sat->values[literal] = 1;
  sat->values[literal ^ 1] = -1;
  sat->causes[literal_variable(literal)] = (Cause){level, reason};
  sat->trail[sat->trail_count++] = literal;
}

/* Stores and watches a clause of two or more literals, and returns it as the reason for its first. Glue 0: for good. */
uint32_t sat_attach(Sat *sat, const Literal *literals, uint32_t count, uint32_t glue);
/* Places what is pending and propagates. Returns a conflict or NONE. */
uint32_t sat_propagate(Sat *sat);
/* Learns a clause, leaves it pending, marks the conflict's level as failed and returns the level where it asserts. */
uint32_t sat_learn(Sat *sat, uint32_t conflict);
/* Drops the less useful learned clauses. */
void sat_reduce(Sat *sat);
/* Raises a variable's activity. */
void sat_bump(Sat *sat, uint32_t variable);

#endif
