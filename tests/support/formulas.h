/* Networks as counting problems: with weights and existential variables, as layouts, and counted by brute force. */
#ifndef TESTS_SUPPORT_FORMULAS_H
#define TESTS_SUPPORT_FORMULAS_H

#include "common/layout.h"
#include "tests/support/networks.h"

typedef enum { WEIGHTS_NONE, WEIGHTS_SMALL, WEIGHTS_LONG, WEIGHTS_SIGNED, WEIGHTS_KINDS } WeightKind;

/* Gives weights to about half of the projected variables. Only signed ones can be zero. */
void formulas_weigh(Pool *pool, Random *random, Network *network, WeightKind kind);
/* Hides about a third of the variables. */
void formulas_quantify(Random *random, Network *network);

/* A satisfiable mix of clauses, long ones too, gates and XORs, each within a window of `reach` variables. */
Network formulas_banded(Pool *pool, Random *random, uint32_t variable_count, uint32_t reach);

/* Variable i is DIMACS variable i + 1. */
Layout *formulas_layout(Pool *pool, const Network *network);

/* The weight of each assignment, in which the existential variables are 0. */
mpz_ptr formulas_masses(Pool *pool, const Network *network);
/* The trace, and then its part in which each variable is 1. */
mpz_ptr formulas_trace(Pool *pool, const Network *network);

/* Whether so many draws of each assignment pass a chi-square test that fair draws fail once in millions. */
bool formulas_are_fair(Pool *pool, const Network *network, const uint32_t *draws);

#endif
