/* What the program requires. A comparison of long sums, or a `distinct` of narrow words, is first built from gates like
 * any other condition. If its bit turns out to be required, sums take the place of those gates. */
#ifndef FRONTEND_CIRCUIT_ASSERTION_H
#define FRONTEND_CIRCUIT_ASSERTION_H

#include "frontend/circuit/value.h"

/* Notes that a bit is the comparison of two values. */
void assertion_note_comparison(Circuit *circuit, Bit bit, SyntaxKind kind, Value left, Value right);
/* Notes that a bit tells whether the values all differ. */
void assertion_note_distinct(Circuit *circuit, Bit bit, Values values);

/* Gives the logic form all that the program has required. */
void assertion_finish(Circuit *circuit);

#endif
