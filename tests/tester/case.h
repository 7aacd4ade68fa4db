/* One case of the tester: a handle, the tester's model of it, and the calls that compare the two. */
#ifndef TESTS_TESTER_CASE_H
#define TESTS_TESTER_CASE_H

#include "tests/support/scratch.h"
#include "tests/tester/formula.h"

typedef struct {
  Pool *pool;
  Random random;
  FormulaKind kind;
  const Scratch *folder; /* empty at first */
  icd *handle;
  Formula formula;
  Condition assumed;
  bool is_contradictory; /* the assumptions are */
  bool is_real, is_auto;
  uint32_t checkpoints;  /* so far */
  atomic_int until_stop; /* reports of progress, or 0 if the call is not to be stopped */
  Bytes story;           /* the options and the calls so far, for the report of a fault */
} Case;

void case_tell(Case *test, const char *text);
void case_set(Case *test, const char *option, const char *value);
/* Draws the switches, the budgets and the other options anew. */
void case_draw_options(Case *test);
/* Draws a call, makes it, and fails unless brute force agrees. */
void case_call(Case *test);

#endif
