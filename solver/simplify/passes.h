/* The simplifier's passes, under the names of their files. Each keeps the trace and the truth of the variables' roles,
 * leaves no unit unpropagated, and ends after about `budget` steps. */
#ifndef SOLVER_SIMPLIFY_PASSES_H
#define SOLVER_SIMPLIFY_PASSES_H

#include "solver/simplify/oracle.h"

/* subsume.c: removes the clauses that a new clause subsumes, and shortens those that it subsumes but for one sign. */
void subsume_clauses(Store *store, uint64_t budget);
/* Removes clauses that an existential literal can always be flipped to satisfy. */
void remove_blocked(Store *store, uint64_t budget);

/* equivalences.c: merges the literals on each cycle of binary clauses. */
void merge_cycles(Store *store);

/* parity.c: finds XOR constraints and reduces each system of them, with at most `words` word operations on its
 * matrix. */
void reduce_parities(Store *store, uint64_t words);

/* pigeonhole.c: adds what the pigeonhole principle implies. */
void count_pigeons(Store *store, uint64_t budget);

/* definitions.c: whether the variable's own clauses determine it from the usable variables (null: all). If so, `core`
 * lists clauses that suffice. */
bool define_locally(Store *store, uint32_t variable, const uint8_t *usable, Words *core);

/* How much the elimination of one variable may add. */
typedef struct {
  uint32_t occurrences;        /* a variable in more clauses is left alone */
  uint32_t growth;             /* added clauses, where the graph cannot get wider */
  bool may_widen;              /* allows new edges in place of the variable's own, if the clauses do not grow */
  uint32_t existential_growth; /* added clauses for an existential variable, whatever its edges; 0: as others */
} Bounds;

/* eliminate.c: sums out the dirty variables that are existential or defined. The oracle may be null. */
void eliminate_variables(Store *store, Oracle *oracle, Bounds bounds, uint64_t budget);

/* independent_support.c: gives ROLE_DEFINED to unweighted variables that earlier ones determine: by their own clauses,
 * or if `thorough` by the whole network. In that case the store's guess must be a model. */
void find_support(Store *store, bool thorough, uint64_t budget);

/* probe.c: propagates both values of each variable. Fixes what both imply and, if `merge`, merges what follows its
 * value. */
void probe_variables(Oracle *oracle, bool merge, uint64_t budget);
/* Fixes the literals that are true in every model. */
void find_backbone(Oracle *oracle, uint64_t budget);
/* Merges nearby variables that are equal or opposite in every model. */
void merge_neighbours(Oracle *oracle, uint64_t budget);

/* vivify.c: drops literals that a clause holds without. */
void strengthen_clauses(Oracle *oracle, uint64_t budget);
/* Drops clauses that follow from the others by propagation. */
void remove_redundant(Store *store, uint64_t budget);

#endif
