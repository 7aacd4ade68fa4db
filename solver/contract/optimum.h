/* The best models of a contraction. A pass over (min, +) in doubles gives every entry of every tensor its least score.
 * A pass back down then writes out, as a decision-DNNF, all choices that rounding cannot rule out. That is mostly tiny,
 * and exact arithmetic on it decides. */
#ifndef SOLVER_CONTRACT_OPTIMUM_H
#define SOLVER_CONTRACT_OPTIMUM_H

#include "solver/plan/contraction.h"

typedef struct {
  /* By literal of a variable that has a factor for its weights: its score. A model's is the sum. */
  const double *scores;
  bool scores_tables; /* an entry of a whole table has the score -log2 of it, and not 0 */
  bool is_whole;      /* each score is a whole number, and exactly the true one */
  bool wants_all;     /* otherwise one of the best models is enough */
  size_t most_choices;
} Scoring;

/* An entry of a factor. */
typedef struct {
  const Factor *factor;
  uint32_t entry;
} Atom;

/* A set of models. Each node is an atom, or else the sum of its choices, which are products of two earlier nodes. */
typedef struct {
  Atom atom;           /* its factor is null for a sum */
  uint32_t end_choice; /* its choices lie before this one, from the end of the node before */
} ChoiceNode;

typedef struct {
  VECTOR(ChoiceNode) nodes;
  VECTOR(Merge) choices;
  Words roots; /* the set is their sum */
} Candidates;

/* The score of a weight, which is positive. */
double score_of_weight(mpz_srcptr weight);

/* Finds a set of models that holds the best ones. Returns false if that takes too many choices. There is a model, and
 * memory must hold all the plan's tensors. */
bool contraction_optimum(Pool *pool, const Contraction *contraction, Team *team, Scoring scoring,
                         Candidates *candidates);

#endif
