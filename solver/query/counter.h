/* Marginals or gradients without a recording: first the whole count, and then a count or two for each wire. */
#ifndef SOLVER_QUERY_COUNTER_H
#define SOLVER_QUERY_COUNTER_H

#include "solver/query/recorder.h"

typedef struct Counter Counter;

struct Counter {
  const Question *question;
  /* Finds the answer for one of the open places, or leaves it as it was. It works in `pool`. */
  void (*count_place)(Pool *pool, const Counter *counter, uint32_t place);
  void *context;
  bool ends_at_zero; /* no place has an answer if the whole count is zero */
  Words open;

  Count whole;              /* its value is null until it is known */
  const Settings *settings; /* of the next count */
  Timing timing;            /* of the finished counts in races */
};

/* One of the counts for a place, as in common/gaussian.h. */
mpq_ptr counter_count(Pool *pool, const Counter *counter, const Layout *layout);
/* The counter as a rival to a recording. What it finishes in a race is kept. */
Rival counter_rival(Counter *counter);
/* Does the counts that are left. */
void counter_finish(Counter *counter);

#endif
