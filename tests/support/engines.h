/* One engine at work on a network, without simplification or a portfolio. */
#ifndef TESTS_SUPPORT_ENGINES_H
#define TESTS_SUPPORT_ENGINES_H

#include "common/random.h"
#include "solver/schedule/member.h"

/* An instance with a first decomposition. With a checkpoint in the settings, it has a section there. */
Instance *engines_instance(Pool *pool, const Network *network, const Settings *given);

/* An open member, which has loaded what the checkpoint holds. */
Member *engines_start(Instance *instance, const Engine *engine);

/* Lets the engine scout for so many ticks, as if the count had taken that long, and returns its estimate. */
Ticks engines_scout(const Member *member, Ticks ticks);

/* Gives the engine one slice as the schedule does, and returns whether the instance is counted. */
bool engines_run(Member *member, Ticks slice);

/* Runs rounds of so many ticks to the end. */
mpz_srcptr engines_finish(const Member *member, Ticks round);

/* Asserts that the engine agrees with brute force on a small network: on the whole, and on a cube of one literal. */
void engines_check(Pool *pool, Random *random, const Network *network, const Settings *settings, const Engine *engine);

/* The trace by the search alone, without these techniques. */
mpz_srcptr engines_search(Pool *pool, const Network *network, uint32_t without);

/* Counts by runs of a single round, each of which starts from the checkpoint of the one before. They alternate between
 * the settings' team and one thread. Sets `runs` to their number. */
mpz_srcptr engines_count_by_resuming(Pool *pool, const Network *network, const Settings *settings, const Engine *engine,
                                     Ticks round, uint32_t *runs);

#endif
