/* The frame that every query of the API runs in. */
#ifndef SOLVER_API_QUERY_H
#define SOLVER_API_QUERY_H

#include "common/handle.h"
#include "solver/solver.h"

typedef struct Question Question;
typedef struct Report Report;

typedef struct {
  icd *handle;
  Pool *answer;  /* kept until the next query */
  Pool *scratch; /* closed with the call */
  Report *full_report;
  icd_report *report;    /* its public part */
  const Layout *layout;  /* with the assumed literals fixed; set by query_prepare, as is what follows */
  bool is_contradictory; /* the assumptions are, so the layout is a stand-in without a model */
  Settings settings;
  const Question *question;
} Query;

icd_status query_run(icd *handle, void (*body)(Query *query, void *argument), void *argument);

/* Gets the handle's problem ready for the solver: assumptions, threads and the checkpoint. */
void query_prepare(Query *query);

/* The solver counts models, and knows nothing of a layout's multiplier. This applies it to a count, which has two parts
 * if the layout is complex. */
void query_multiply(const Query *query, mpq_ptr count);

/* Fills the report from a count. */
void query_report(Query *query, const Count *count);

#endif
