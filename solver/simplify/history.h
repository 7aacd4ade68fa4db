/* What it takes to give values back to the variables that were removed. Variables go by their names here: the given
 * ones by their first numbers, and new ones by the numbers that follow. */
#ifndef SOLVER_SIMPLIFY_HISTORY_H
#define SOLVER_SIMPLIFY_HISTORY_H

#include "solver/network/network.h"

typedef enum { RULE_CLAUSE, RULE_PARITY } Rule;

/* Rules are replayed newest first. Where one does not hold, the variable of its first literal is flipped. A parity rule
 * holds if an odd number of its literals is true. */
typedef struct {
  Pool *pool;
  Words words; /* each rule's literals, then twice their number plus its kind */
  uint32_t name_count;
} History;

/* The rule's literals are `first` and those of `rest` with another variable, numbered so that variable i has names[i].
 */
void history_record(History *history, const uint32_t *names, Rule rule, Literal first, Clause rest);

/* `values` has a 0 or 1 for each name. */
void history_replay(const History *history, uint8_t *values);
/* Replays 64 settings at once, through the parity rules that are all there is from word `start` on. */
void history_replay_parities(const History *history, size_t start, uint64_t *values);

#endif
