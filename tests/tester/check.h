/* What the tester's calls share. */
#ifndef TESTS_TESTER_CHECK_H
#define TESTS_TESTER_CHECK_H

#include "tests/tester/case.h"

/* One call, and what brute force says of the problem under its assumptions. */
typedef struct {
  Case *test;
  Pool *pool;
  Words models;
  mpq_srcptr count;
  bool is_interrupted; /* the call is stopped a few times, and goes on from its checkpoint */
  uint32_t stops_left;
} Check;

static inline uint32_t draw(const Check *check, uint32_t bound) { return random_below(&check->test->random, bound); }

void prepare_stop(Check *check);
/* Whether the call has been stopped, and must be made again. Any lower bound that it gave has to hold. */
bool must_repeat(Check *check, icd_status status);

/* Makes a call until it is no longer stopped. */
#define CALL(check, call) for (prepare_stop(check); must_repeat(check, call);)

/* Rounded numbers are compared only where no terms cancel. */
void expect_number(const Check *check, mpq_srcptr found, mpq_srcptr right);
void expect_count(const Check *check, mpq_srcptr found);

typedef struct {
  const Check *check;
  Words told; /* NO_MODEL stands for one that does not tell the shown variables */
} Stream;

enum { NO_MODEL = UINT32_MAX };

/* A sink, whose context is a stream. */
bool take_model(void *context, const icd_model *model);
/* Each that was told is a model. */
void expect_models(const Stream *stream);

/* models.c */
void check_backbone(Check *check);
void check_distinct(Check *check);
void check_show_and_weights(Check *check);

/* gradients.c */
void check_gradients(Check *check);
void check_batch(Check *check);

/* costs.c */
void check_best(Check *check);
void check_histogram(Check *check);
void check_moments(Check *check);

#endif
