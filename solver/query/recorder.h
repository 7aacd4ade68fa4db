/* A recorder keeps the recordings of one problem from query to query, and decides when one is worth making. No such
 * decision changes an exact answer. */
#ifndef SOLVER_QUERY_RECORDER_H
#define SOLVER_QUERY_RECORDER_H

#include "solver/query/recording.h"

/* A recording, and its reading under the present weights once there is one. */
typedef struct {
  Recording *recording;
  Reading *reading;
} Kept;

typedef struct {
  double seconds, count;
} Timing;

/* Adds a query that began at this time and has just ended. */
static inline void timing_note(Timing *timing, double start) {
  *timing = (Timing){timing->seconds + clock_seconds() - start, timing->count + 1};
}

typedef struct {
  Pool *pool;
  Kept general;    /* of the problem without assumptions */
  Reading *models; /* the general recording without weights, which tells whether a count of zero has models */
  Kept particular; /* of the last query that the general one did not serve */
  bool is_reweighed;
  bool needs_long;            /* a short try does not make the general recording */
  bool has_searched;          /* a batch has given the search its try at it */
  Timing afresh;              /* the queries that did without the general recording, */
  Timing from_record;         /* and the counts that it gave */
  double wasted, last_wasted; /* seconds, in all tries to make it and in the last */
} Recorder;

typedef struct Question {
  Pool *pool; /* for the work and the answer */
  Recorder *recorder;
  const Layout *problem;
  const Layout *layout;     /* the problem with the assumed input wires fixed; without assumptions, the same pointer */
  const Settings *settings; /* with statistics */
} Question;

Recorder *recorder_create(Pool *pool);
/* Moves what a question has made out of its pool. It must be called before that pool is closed, even after a failure.
 */
void recorder_keep(Recorder *recorder);
/* The problem's weights have changed. */
void recorder_reweigh(Recorder *recorder);
/* Frees the particular recording, whose memory a fresh count may need. */
void recorder_make_room(Recorder *recorder);

/* Whether the general recording can answer. It is made now if the queries so far have taken long enough to pay for a
 * try. */
bool question_has_general(const Question *question);
/* The same, for a general recording that a short try makes, so that the result does not depend on earlier queries. */
bool question_has_repeatable(const Question *question);
/* Makes or finds the general recording, however long that takes. */
Recording *question_general(const Question *question);
/* Makes a general recording that can be exported, however long that takes. */
const Recording *question_exportable(const Question *question);

bool question_has_particular(const Question *question, Purpose purpose);

/* Another way to the answer. From time to time it is told for how many seconds the recording has run, does a little
 * work of its own, and says whether it has finished. */
typedef struct {
  bool (*race)(void *context, double seconds);
  void *context;
} Rival;

/* Makes or finds the particular recording. It is null if it does not fit in memory, or if the rival, which may be null,
 * finishes first. */
Kept *question_particular(const Question *question, Purpose purpose, const Rival *rival);

/* The recording for a pass down: the general one if it pays, and else a particular one for this purpose. It is null if
 * the method cannot record, and as for question_particular. */
Kept *question_recording(const Question *question, Purpose purpose, Rival rival);

/* The reading of a kept recording under the question's weights and assumptions, in these settings' field, and its
 * count. The reading is null if the recording has no circuit. */
const Reading *question_read(const Question *question, Kept *kept, const Settings *settings, Count *count);

/* Runs a pass over a kept recording, which can need more memory than the recording itself. If memory runs out, it frees
 * the recordings and all that the pass has made, and returns false. */
bool question_try_pass(const Question *question, void (*pass)(const Question *question, void *argument),
                       void *argument);

#endif
