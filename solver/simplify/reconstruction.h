/* The reconstruction stack: rules that give values back to the variables that simplification removed. The simplifier
 * renumbers variables as it goes, so rules use names, which never change. A given variable's name is its original
 * number, and new variables get the numbers that follow. */
#ifndef SOLVER_SIMPLIFY_RECONSTRUCTION_H
#define SOLVER_SIMPLIFY_RECONSTRUCTION_H

#include "solver/network/network.h"

typedef enum { RULE_CLAUSE, RULE_PARITY } Rule;

/* Rules are replayed newest first. Where one does not hold, the variable of its first literal is flipped. A parity rule
 * holds if an odd number of its literals is true. */
typedef struct {
  Pool *pool;
  Words words; /* each rule's literals, then twice their number plus its kind */
  uint32_t name_count;
} Reconstruction;

/* Pushes a rule of `first` and the literals of `rest` that have another variable. Variable i has the name names[i]. */
void reconstruction_record(Reconstruction *reconstruction, const uint32_t *names, Rule rule, Literal first,
                           Clause rest);

/* Whether words that were read from a file are rules over the names. */
bool reconstruction_is_sound(const Reconstruction *reconstruction);

/* Extends a model to the removed variables. `values` has a 0 or 1 for each name. */
void reconstruction_replay(const Reconstruction *reconstruction, uint8_t *values);
/* Replays the rules from word `start` on, which must all be parity rules, for 64 assignments at once. */
void reconstruction_replay_parities(const Reconstruction *reconstruction, size_t start, uint64_t *values);

#endif
