/* What the drawers of the tester's kinds of problem share. Each writes its problem as the formula's text. */
#ifndef TESTS_TESTER_DRAW_H
#define TESTS_TESTER_DRAW_H

#include "tests/tester/formula.h"

/* Brute force and the listing of models stay quick only up to some thousands of models. */
enum { MOST_MODELS = 1 << 13 };

static inline bool chance(Random *random, uint32_t one_in) { return !random_below(random, one_in); }

#define NOTE(formula, ...) formula_note(formula, pool_print((formula)->pool, __VA_ARGS__))
void formula_note(Formula *formula, const char *text);
/* So many variables, which are all shown and weigh 1. There are no models yet. */
void formula_start(Formula *formula, uint32_t variables);

/* Adds a linear constraint as a line of OPB or of 'p cnf+', over `reach` variables from `first` on. Unless `planted` is
 * null, that assignment satisfies it. */
void linear_draw(Formula *formula, Random *random, bool is_opb, uint32_t first, uint32_t reach,
                 const uint32_t *planted);
/* A line that changes no count. */
void linear_draw_objective(Formula *formula, Random *random);
/* These two draw a whole problem: as UAI or BIF, and as UVL. */
void network_draw(Formula *formula, Random *random);
void features_draw(Formula *formula, Random *random);

#endif
