/* What the files of the SAT solver share. */
#ifndef SOLVER_SAT_INTERNAL_H
#define SOLVER_SAT_INTERNAL_H

#include "solver/sat/sat.h"

/* A clause is referred to by its place in the arena. Binary clauses live only in the watch lists: as a watch or a
 * conflict, one is just BINARY, and as a reason it is BINARY plus its other literal. Decisions and units have the
 * reason NONE. Units count as level 0 wherever they stand on the trail. */
#define BINARY 0x80000000U

typedef struct {
  uint32_t count;
  uint32_t resume;    /* where the search for a watch goes on, so that a long clause is not read again and again */
  uint32_t glue : 28; /* the number of decision levels in the clause when it was learned */
  uint32_t life : 2;  /* the reductions that it may still go unused */
  uint32_t learned : 1, garbage : 1;
  Literal at[]; /* the first two are watched */
} ArenaClause;

enum { CLAUSE_HEADER = sizeof(ArenaClause) / sizeof(uint32_t) };

enum {
  CORE_GLUE = 2,  /* learned clauses with at most this glue stay while there is room */
  MIDDLE_GLUE = 6 /* those with at most this glue survive two reductions after each use, not one */
};

/* The conflicts between two reductions start at FIRST_REDUCTION, and grow by REDUCTION_GROWTH at most MOST_GROWTHS
 * times. */
enum { FIRST_REDUCTION = 2000, REDUCTION_GROWTH = 200, MOST_GROWTHS = 100 };

enum { RESTART_UNIT = 64 }; /* conflicts; the Luby sequence gives multiples of this */

/* Values of `positions` for variables outside the heap: those that the search may not decide, and those that it may. */
enum { OUT_OF_SCOPE = NONE, OUT_OF_HEAP = NONE - 1 };

static inline ArenaClause *sat_clause(const Sat *sat, uint32_t place) { return (ArenaClause *)(sat->arena.at + place); }

static inline void sat_assign(Sat *sat, Literal literal, uint32_t level, uint32_t reason) {
  sat->values[literal] = 1;
  sat->values[literal ^ 1] = -1;
  sat->causes[literal_variable(literal)] = (Cause){level, reason};
  sat->trail[sat->trail_count++] = literal;
}

/* The literals of a reason, with or without the one that it implies. */
static inline Clause sat_reason_literals(const Sat *sat, uint32_t reason, Literal *buffer) {
  *buffer = reason ^ BINARY;
  if (reason >= BINARY) return (Clause){buffer, 1};
  ArenaClause *clause = sat_clause(sat, reason);
  return (Clause){clause->at, clause->count};
}

/* The marks of variables during the analysis of a conflict. */
enum { UNSEEN, SEEN, REDUNDANT, NEEDED };

static inline void sat_mark(Sat *sat, uint32_t variable, uint8_t how) {
  sat->marks[variable] = how;
  PUSH(sat->pool, sat->marked, variable);
}

/* Adds and watches a clause of two or more literals, and returns it as the reason for its first literal. A glue of 0
 * makes it permanent. */
uint32_t sat_attach(Sat *sat, const Literal *literals, uint32_t count, uint32_t glue);
/* Puts the pending literals on the trail and propagates. Returns a clause that is false, or NONE. */
uint32_t sat_propagate(Sat *sat);
/* Learns a clause from a conflict and marks the conflict's level as failed. Returns the level at which the clause is
 * unit; its literal is pending until the caller has backtracked. */
uint32_t sat_learn(Sat *sat, uint32_t conflict);
/* Shortens the lemma, and puts its literal of the highest level after the first second. Returns that level. */
uint32_t sat_minimise(Sat *sat);
/* Stamps the levels of the lemma's literals after the first, and returns the number of those levels: the glue. */
uint32_t sat_stamp_levels(Sat *sat);
/* Drops the less useful learned clauses. */
void sat_reduce(Sat *sat);
/* Raises a variable's activity. */
void sat_bump(Sat *sat, uint32_t variable);

#endif
