/* The tester's model of a handle's problem: a small formula with structure in it, and its answers by brute force. An
 * assignment is a number whose bit i is the value of variable i + 1. */
#ifndef TESTS_TESTER_FORMULA_H
#define TESTS_TESTER_FORMULA_H

#include "common/random.h"
#include "common/vector.h"

#include <icd/icd.h>

/* A network has far fewer models than its states could form, so it may have more of them. */
enum { MOST_VARIABLES = 20, MOST_STATES_TOGETHER = 30 };

typedef enum { KIND_CLAUSES, KIND_NETWORK, KIND_CNF_PLUS, KIND_OPB, KIND_FEATURES } FormulaKind;

/* The assignments in which the variables of `fixed` have the bits of `values`. */
typedef struct {
  uint32_t fixed, values;
} Condition;

typedef struct {
  Pool *pool;
  FormulaKind kind;
  uint32_t variables;
  uint32_t shown;  /* a bit for each variable */
  Words models;    /* over all variables; they ascend */
  mpz_ptr factors; /* null, or in a network by model: the product of its entries, times `denominator` */
  mpz_ptr denominator;
  bool has_negative_entry;
  bool is_complex;
  mpq_ptr weights; /* by variable: the weight of false and then that of true, each as in common/gaussian.h */
  Bytes text;      /* all this as a file, also for the report of a fault */
} Formula;

static inline mpq_ptr formula_weight(const Formula *formula, uint32_t variable, bool value) {
  return formula->weights + 4 * variable + 2 * value;
}

static inline int compare_words(const void *a, const void *b) {
  return (*(const uint32_t *)a > *(const uint32_t *)b) - (*(const uint32_t *)a < *(const uint32_t *)b);
}

/* Draws a formula and a task, and gives them to the handle. */
Formula formula_draw(Pool *pool, Random *random, FormulaKind kind, icd *handle);
/* Draws real weights for a variable, and gives them to the compiled handle. */
void formula_reweigh(Formula *formula, Random *random, icd *handle);
/* Whether a shown variable has a negative or complex weight, or a table a negative entry. */
bool formula_has_signs(const Formula *formula);

/* The values of the shown variables in the models that meet the condition: ascending, and each once. */
Words formula_models(Pool *pool, const Formula *formula, Condition condition);
/* The weighted count of those among such models that meet a further condition, as in common/gaussian.h. */
mpq_ptr formula_count(Pool *pool, const Formula *formula, Words models, Condition further);

#endif
