/* A layout's sums as constraints on a network's literals: least <= the sum of the terms <= most. */
#ifndef SOLVER_SUMS_CONSTRAINT_H
#define SOLVER_SUMS_CONSTRAINT_H

#include "solver/network/translate.h"

/* A sum with larger numbers is left to its adder. */
typedef __int128 Integer;

typedef struct {
  Integer coefficient; /* positive */
  Literal literal;
} Summand;

typedef VECTOR(Summand) Summands;

/* Its terms have different variables, and stand in the layout's order. Their coefficients have no common divisor. */
typedef struct {
  Summands terms;
  Integer least, most, total; /* 0 <= least, and most <= total, which is the sum of the coefficients */
  Words sums;                 /* the layout's sums that state it */
} Constraint;

typedef VECTOR(Constraint) Constraints;

/* Whether the boundary fixes any of the sum's targets. */
bool sum_is_bounded(const Layout *layout, const Sum *sum);

/* The constraints that the bounded sums state, with those on the same terms merged. `literals` has, by output wire,
 * what the terms and targets hold before the adders, as in Translation.outputs. A sum that is not bounded to one
 * interval gets `needs_adder` set instead. */
Constraints constraints_find(Pool *pool, const Layout *layout, const Literal *literals, bool *needs_adder);

/* One constraint that says that the sum of `high` has this value, and that `low` holds. Returns false if its numbers
 * would be too large. */
bool constraint_combine(Pool *pool, const Constraint *high, Integer value, const Constraint *low, Constraint *both);

/* Writes what needs no counter: terms that are too large to be true, a clause, or a short at-most-one with or without a
 * clause. Returns false if that is not all, and leaves the rest in the constraint. */
bool constraint_write_clauses(Pool *pool, Constraint *constraint, size_t most_pairwise, Network *network);

/* Whether no two terms can be true together. */
bool constraint_is_at_most_one(const Constraint *constraint);

#endif
