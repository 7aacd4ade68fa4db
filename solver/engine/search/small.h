/* Components of up to 64 variables, in which a set of variables is one word and a clause is two.
 *
 * They are counted by a search without learning or a cache, whose every step is a plain pass over the clauses that are
 * left. That makes a decision several times cheaper than the main search's, and makes it affordable to eliminate
 * existential variables by resolution in every branch. */
#ifndef SOLVER_ENGINE_SEARCH_SMALL_H
#define SOLVER_ENGINE_SEARCH_SMALL_H

#include "solver/engine/search/component.h"
#include "solver/network/mask.h"

/* A connected run of clauses. */
typedef struct {
  Mask *clauses;
  uint32_t count;
  uint64_t variables;
  uint64_t decision; /* the variable to branch on; it is existential only if none is projected */
} Piece;

/* What an assignment leaves of a piece. */
typedef struct {
  Mask assigned;   /* the true literals */
  uint64_t free;   /* the projected variables that are in no clause */
  uint64_t factor; /* the product of the pieces that truth tables have counted; 0 if there is no model */
  Mask *end;       /* of the pieces' clauses */
  uint32_t piece_count;
  Piece pieces[MASK_BITS / 2];
} Branch;

/* One thread's working memory. Variables have their numbers in the listed component. */
typedef struct {
  Splitter *splitter;
  const Value *one;         /* real if the count is */
  uint32_t table_variables; /* pieces of up to so many go to a truth table */
  VECTOR(Mask) clauses;     /* of the component, and then of the branches under way */
  uint64_t variables, projected, existential, weighted;
  Value *values; /* a few for each level of a weighted count; made when needed */
  uint64_t decisions, ticks, deadline;
  uint64_t table[TABLE_WORDS]; /* the last one that was filled */
} Small;

/* Takes on a component of at most MASK_BITS variables, and lists it in the splitter. */
void small_load(Small *small, const Cell *cells, const Component *component);

/* Sets bit e of the table if the loaded component has a model in which its i-th variable is bit i of e. Existential
 * variables are decided and then read as 0. Returns the number of bits set. */
uint64_t small_fill_table(Small *small);

/* Makes these literals of the piece true, propagates, eliminates variables that are not projected, and splits what is
 * left. The pieces' clauses go to `room`, which has space for three times the given ones. */
void small_branch(Small *small, const Piece *piece, Mask literals, Mask *room, Branch *branch);

/* Sets the value of the loaded component, or returns false after about `budget` ticks. The rest of the network
 * must have a model, since defined variables are taken to be determined. */
bool small_count(Small *small, uint64_t budget, Value *value);

#endif
