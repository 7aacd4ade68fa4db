#include "solver/engine/transfer/race.h"

#include "solver/plan/arrangement.h"

#include <math.h>

/* An order and its trial get half as many ticks as all earlier ones together, within these bounds. The least is for
 * each edge of the graph. The most keeps the engine quick to pause, and the memory of a trial small. */
static const Ticks LEAST_EDGE_EFFORT = 500, MOST_EFFORT = 4e8;

/* Of the effort; the trial gets the rest. */
static const double GROWING_SHARE = 0.15, ANNEALING_SHARE = 0.5;

enum { PATH_LITERAL_TICKS = 200 };

/* An estimate takes so many ticks for each variable. It is renewed when the pass's work has grown by a tenth. */
enum { ESTIMATE_VARIABLE_TICKS = 30 };
static const double JUDGING_GROWTH = 1.1;

static Arrangement find_arrangement(Race *race, Pool *scratch, Ticks effort) {
  const Ticks growing_ends = race->ticks + GROWING_SHARE * effort;
  Arrangement best = arrangement_by_distance(scratch, race->graph);
  do {
    const Arrangement grown = arrangement_grow(scratch, race->graph, &race->random, &race->ticks);
    const Arrangement worse = grown.cost < best.cost ? best : grown;
    if (grown.cost < best.cost) best = grown;
    pool_free(worse.vertices);
    pool_free(worse.widths);
  } while (race->ticks < growing_ends);
  arrangement_anneal(scratch, race->graph, &best, &race->random, ANNEALING_SHARE * effort, &race->ticks);
  return best;
}

static const Path *find_path(Race *race, Pool *pool, Ticks effort) {
  Pool *scratch = pool_open(pool);
  const Arrangement arrangement = find_arrangement(race, scratch, effort);
  Words order = {0}, widths = {0};
  for (uint32_t place = 0; place < arrangement.count; place++) {
    if (arrangement.vertices[place] >= race->network->variable_count) continue;
    PUSH(scratch, order, arrangement.vertices[place]);
    PUSH(scratch, widths, arrangement.widths[place + 1]);
  }
  const Path *path = path_create(pool, race->network, order.at, widths.at);
  race->ticks += PATH_LITERAL_TICKS * (Ticks)race->network->literals.count;
  pool_close(scratch);
  return path;
}

static void drop_last_runner(Race *race) { pool_close(race->runners[--race->runner_count].pass->pool); }

void race_enter_order(Race *race) {
  const Ticks before = race->ticks, least = LEAST_EDGE_EFFORT * (Ticks)(race->graph->members.count + 1);
  const Ticks effort = fmin(fmax(race->planning_ticks / 2, least), MOST_EFFORT);
  if (race->runner_count == MOST_RUNNERS) drop_last_runner(race);
  Pool *pool = pool_open(race->pool);
  Pass *pass = pass_create(pool, find_path(race, pool, effort), race->cube, race->is_real, race->is_recorded);
  race->runners[race->runner_count++] = (Runner){pass, INFINITY, 0, (1 - GROWING_SHARE - ANNEALING_SHARE) * effort};
  race->planning_ticks += race->ticks - before;
}

static bool is_on_trial(const Runner *runner) { return runner->pass->ticks < runner->trial_ends; }

bool race_has_trial(const Race *race) {
  return race->runner_count && is_on_trial(&race->runners[race->runner_count - 1]);
}

static void sort_runners(Race *race) {
  for (uint32_t i = 1; i < race->runner_count; i++)
    for (Runner *runner = &race->runners[i]; runner > race->runners && runner->left < runner[-1].left; runner--) {
      const Runner overtaken = runner[-1];
      runner[-1] = *runner;
      *runner = overtaken;
    }
}

void race_step(Race *race) {
  const bool is_trial = race_has_trial(race);
  Runner *runner = &race->runners[is_trial ? race->runner_count - 1 : 0];
  const Ticks ticks = pass_step(runner->pass);
  race->ticks += ticks;
  if (is_trial) race->planning_ticks += ticks;
  const bool is_due = !is_on_trial(runner) && runner->pass->ticks > JUDGING_GROWTH * runner->judged_at;
  if (!is_due && !pass_is_finished(runner->pass)) return;
  *runner = (Runner){runner->pass, pass_ticks_left(runner->pass), runner->pass->ticks, 0};
  race->ticks += ESTIMATE_VARIABLE_TICKS * (Ticks)race->network->variable_count;
  sort_runners(race);
}

bool race_fit(Race *race, size_t bytes) {
  size_t used = 0;
  for (uint32_t i = 0; i < race->runner_count; i++) used += pass_bytes(race->runners[i].pass);
  for (; used > bytes && race->runner_count > 1; drop_last_runner(race))
    used -= pass_bytes(race->runners[race->runner_count - 1].pass);
  return used <= bytes;
}
