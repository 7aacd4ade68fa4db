/* The tester's model of a handle's problem: a small formula with structure in it, and its answers by brute force. An
 * assignment is a number whose bit i is the value of variable i + 1. */
#ifndef TESTS_TESTER_FORMULA_H
#define TESTS_TESTER_FORMULA_H

#include "common/random.h"
#include "common/vector.h"

#include <icd/icd.h>

enum { MOST_VARIABLES = 20 };

/* The assignments in which the variables of `fixed` have the bits of `values`. */
typedef struct {
  uint32_t fixed, values;
} Condition;

typedef struct {
  Pool *pool;
  uint32_t variables;
  uint32_t shown; /* a bit for each variable */
  Words models;   /* over all variables */
  bool is_complex;
  mpq_ptr weights; /* by variable: the weight of false and then that of true, each as in common/gaussian.h */
  Bytes text;      /* all this as DIMACS, for the report of a fault */
} Formula;

static inline mpq_ptr formula_weight(const Formula *formula, uint32_t variable, bool value) {
  return formula->weights + 4 * variable + 2 * value;
}

/* Draws a formula and a task, and gives them to the handle. */
Formula formula_draw(Pool *pool, Random *random, icd *handle);
/* Draws real weights for a variable, and gives them to the compiled handle. */
void formula_reweigh(Formula *formula, Random *random, icd *handle);
/* Whether a shown variable has a negative or complex weight. */
bool formula_has_signs(const Formula *formula);

/* The values of the shown variables in the models that meet the condition: ascending, and each once. */
Words formula_models(Pool *pool, const Formula *formula, Condition condition);
/* The weighted count of those among such models that meet a further condition, as in common/gaussian.h. */
mpq_ptr formula_count(Pool *pool, const Formula *formula, Words models, Condition further);

#endif
