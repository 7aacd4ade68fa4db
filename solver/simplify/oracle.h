/* Answers the simplifier's many small questions of the form "is there a model in which ...?". Most have the answer yes,
 * so the oracle first looks through the models that it has seen (its samples). Then it repairs its latest model, at a
 * cost that grows only with the part that changes. Only after many conflicts does it search the whole network.
 *
 * The SAT solver keeps the clauses that the store had at first. The store may change meanwhile, as long as its models
 * stay those of the SAT solver's clauses, restricted to the variables that are left. */
#ifndef SOLVER_SIMPLIFY_ORACLE_H
#define SOLVER_SIMPLIFY_ORACLE_H

#include "solver/sat/sat.h"
#include "solver/simplify/clause_store.h"

enum { SAMPLE_WORDS = 8 }; /* each holds 64 models */

typedef struct {
  Pool *pool;
  Store *store; /* its guess is the latest model, and the oracle's steps are charged to it */
  Sat *sat;
  bool has_model;                  /* if not, only propagation answers */
  bool keeps_model;                /* the latest model stays, even when another is found */
  uint8_t *varies;                 /* by variable: it has had both values */
  uint32_t word_count, word, bit;  /* the words of samples in use, and where the latest model is */
  uint64_t *samples[SAMPLE_WORDS]; /* each by variable: its values in 64 models */
  uint32_t *everything;            /* the variables of the store, in the order for a search */
  uint32_t next_selector;
  uint32_t stripped; /* a variable whose literals both count as false, or NONE */
  uint32_t shared;   /* the units on the trail that the store has been told of */
  uint64_t charged;  /* the SAT solver's steps that the store has been charged */
} Oracle;

Oracle *oracle_create(Pool *pool, Store *store, bool has_model);
/* Collects up to 64 models that differ as much as possible. */
void oracle_sample(Oracle *oracle, uint64_t budget);
/* Charges the SAT solver's steps to the store, and tells whether a pass may go on. */
bool oracle_goes_on(Oracle *oracle, uint64_t deadline);

/* The budget of a pass that asks the oracle. A small part is granted at once, and the rest is earned by changes to the
 * store, so that a pass which finds nothing soon ends. */
typedef struct {
  uint64_t start, budget, changes, size;
} EarnedBudget;

/* `size` is the number of variables or clauses that the pass will look at. */
EarnedBudget budget_open(const Store *store, uint64_t budget, uint64_t size);
uint64_t budget_deadline(const EarnedBudget *budget, const Store *store);

/* Copies the SAT solver's new units into the store. */
void oracle_share_units(Oracle *oracle);

/* The values of a literal in 64 sampled models. */
static inline uint64_t oracle_samples(const Oracle *oracle, uint32_t word, Literal literal) {
  return oracle->samples[word][literal_variable(literal)] ^ -(uint64_t)literal_negated(literal);
}

/* Whether the clauses imply this one, as far as `budget` steps can tell. */
bool oracle_implies(Oracle *oracle, const Literal *literals, uint32_t count, uint64_t budget);
/* Whether a model was seen in which the variable can be flipped. */
bool oracle_saw_flip(Oracle *oracle, uint32_t variable);
/* Whether the variable can be flipped in no model, as far as `budget` steps can tell. */
bool oracle_defines(Oracle *oracle, uint32_t variable, uint64_t budget);

#endif
