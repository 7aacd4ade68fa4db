#include "tests/support/engines.h"

#include "tests/support/check.h"
#include "tests/support/formulas.h"

Instance *engines_instance(Pool *pool, const Network *network, const Settings *given) {
  const Settings *settings = COPY(pool, Settings, given, 1);
  Instance *instance = instance_create(pool, network, settings, statistics_create(pool));
  const AnnealOptions options = {.seed = settings->seed, .chains = 1};
  instance->decomposition = decomposition_create(pool, network, !network_has_existential(network), options, 0);
  instance->section = section_open(pool, settings->checkpoint, network, "exact", NULL);
  instance->elapsed = 1;
  return instance;
}

Member *engines_start(Instance *instance, const Engine *engine) {
  Schedule *schedule = COPY(instance->pool, Schedule, (&(Schedule){instance->pool, .settings = instance->settings}), 1);
  Member *member = member_create(schedule, instance, engine);
  member_open(member);
  return member;
}

Ticks engines_scout(const Member *member, Ticks ticks) {
  member->instance->elapsed = ticks;
  member->engine->scout(member->state, member_work(member), ticks);
  return member->engine->estimate(member->state, member_work(member));
}

bool engines_run(Member *member, Ticks slice) {
  member->job.run(member, slice);
  return member->instance->result.trace;
}

mpz_srcptr engines_finish(const Member *member, Ticks round) {
  while (member_work(member)->open.count) frontier_run(member->frontier, round);
  return member_work(member)->sum->digits;
}

mpz_srcptr engines_search(Pool *pool, const Network *network, uint32_t without) {
  return engines_finish(engines_start(engines_instance(pool, network, &(Settings){.without = without}), &SEARCH_ENGINE),
                        1e7);
}

mpz_srcptr engines_count_by_resuming(Pool *pool, const Network *network, const Settings *settings, const Engine *engine,
                                     Ticks round, uint32_t *runs) {
  enum { MOST_RUNS = 2000 };
  Settings own = *settings;
  for (*runs = 1; *runs < MOST_RUNS; ++*runs) {
    Pool *scratch = pool_open(pool);
    own.team = *runs % 2 ? settings->team : NULL;
    own.seed++;
    const Member *member = engines_start(engines_instance(scratch, network, &own), engine);
    frontier_run(member->frontier, round);
    if (!member_work(member)->open.count) return member_work(member)->sum->digits;
    frontier_save(member->frontier);
    pool_close(scratch);
  }
  fail(STATUS_INTERNAL, "the runs get nowhere");
}

void engines_check(Pool *pool, Random *random, const Network *network, const Settings *settings, const Engine *engine) {
  const mpz_srcptr expected = formulas_trace(pool, network);
  const Member *member = engines_start(engines_instance(pool, network, settings), engine);
  assert_int_equal(mpz_cmp(engines_finish(member, 1e6), expected), 0);
  const uint32_t variable = random_below(random, network->variable_count);
  if (network->roles[variable] == ROLE_EXISTENTIAL) return;
  frontier_add(member->frontier, (CubeStack){(uint32_t[]){literal_of(variable, false), 1}, 2, 2});
  mpz_ptr both = pool_integers(pool, 1);
  mpz_add(both, expected, expected + 1 + variable);
  assert_int_equal(mpz_cmp(engines_finish(member, 1e6), both), 0);
}
