#include "solver/query/verify.h"

#include "common/gaussian.h"
#include "common/random.h"
#include "solver/engine/engine.h"

#include <string.h>

/* Every recount but the last gets at least this long. */
static const double LEAST_SECONDS = 1;

/* The recounts are tried in this order. Each but the last is given up if it takes much longer than the first count. */
static const struct {
  bool simplifies, uses_same_engines;
  const char *description;
} RECOUNTS[] = {{false, false, "by other engines, without simplification"},
                {true, false, "by other engines, from a shuffled formula"},
                {true, true, "by any engine, from a shuffled formula"}};

typedef struct {
  const Layout *layout;
  Settings settings;
  mpq_srcptr expected;
} Recount;

static const Engine *const *other_engines(Pool *pool, const Settings *settings, const Statistics *first) {
  VECTOR(const Engine *) others = {0};
  for (const Engine *const *row = engine_table(settings); *row; row++) {
    bool has_finished = false;
    for (const EngineStatistics *used = first->engines; used->name; used++)
      has_finished |= used->has_finished && strcmp(used->name, (*row)->name) == 0;
    if (!has_finished) PUSH(pool, others, *row);
  }
  PUSH(pool, others, NULL);
  return others.at;
}

static void count_again(Pool *pool, void *argument) {
  const Recount *recount = argument;
  if (!gaussian_equal(solver_count(pool, recount->layout, &recount->settings).value, recount->expected))
    fail(STATUS_INTERNAL, "a recount disagrees with the count");
}

void verify_count(Pool *pool, const Layout *layout, const Settings *settings, const Count *count, double seconds) {
  const Limits limits = {.seconds = LEAST_SECONDS + settings_parameters(settings)->verify_patience * seconds};
  Pool *scratch = pool_open(pool);
  for (uint32_t row = 0; !count->statistics->recount; row++) {
    settings_log(settings, "counting again %s", RECOUNTS[row].description);
    Recount recount = {layout, *settings, count->value};
    Settings *own = &recount.settings;
    own->method = METHOD_AUTO;
    own->seed = scramble(settings->seed + row + 1);
    own->shuffles = true;
    own->verify = false;
    own->checkpoint = NULL;
    own->statistics = NULL;
    if (!RECOUNTS[row].simplifies) own->without |= SIMPLIFICATION_TECHNIQUES;
    if (RECOUNTS[row].uses_same_engines) {
      count_again(scratch, &recount);
    } else {
      own->engines = other_engines(scratch, settings, count->statistics);
      if (!pool_try(scratch, limits, count_again, &recount)) continue;
    }
    count->statistics->recount = row + 1;
  }
  pool_close(scratch);
}
