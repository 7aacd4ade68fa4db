/* Puzzles are counted best from *options*, which are bits of which exactly one holds, and from clauses that forbid
 * pairs of them. This gives narrow words an option for each value, and restates conditions on options as such clauses.
 */
#ifndef FRONTEND_CIRCUIT_ONE_HOT_H
#define FRONTEND_CIRCUIT_ONE_HOT_H

#include "frontend/circuit/form.h"

/* The arrays start zeroed. They are by node, for the nodes that the program itself has made. */
typedef struct {
  Circuit *circuit;
  const Form **owners; /* a word with options of which the node is a bit, or null */
  bool *is_option;
} OneHot;

/* Each of these adds constraints and returns true, or else does nothing. The ranges of forms must hold in all models.
 */

/* The words all differ. */
bool one_hot_require_distinct(OneHot *one_hot, Form *const *words, size_t count);
/* A bit that depends only on two words with options, or that keeps an option from holding with any of some others. */
bool one_hot_require(OneHot *one_hot, Bit bit);

#endif
