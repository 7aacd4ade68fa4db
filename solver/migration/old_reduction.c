/* Format 1 holds the network of each component that was begun, but not how that relates to the layout. The only way to
 * find out is to simplify as the release did, and to see which of the results the checkpoint knows. So this file needs
 * the simplifier to give the networks that it gave then, which tests/cli/test_stored.py checks. */
#include "solver/migration/migration.h"

#include "solver/simplify/rewriting.h"

/* Release 1.1.0 rewrote a component after each of so many periods. Its first try to determinize had so many ticks. */
enum { MOST_PERIODS = 10 };
static const Ticks DETERMINIZING_TICKS = 1.5e8;

static const char *old_label(Purpose purpose, bool real) {
  if (purpose == PURPOSE_COUNT) return real ? "real" : "exact";
  return purpose >= PURPOSE_QUERIES ? "recorded without leaves" : real ? "recorded real" : "recorded";
}

/* The variables of the components that the checkpoint knows. */
static uint64_t known_variables(const Reduction *reduction, const char *label, const Settings *settings) {
  uint64_t known = 0;
  EACH (component, reduction->components)
    if (section_find(reduction->pool, settings->checkpoint, &component->network, label))
      known += component->network.variable_count;
  return known;
}

/* The record "periods" says after how many rewritings there last was a new variant. */
static void migrate_variants(Pool *pool, const Network *given, const char *label, const Settings *settings) {
  const Section *section = section_find(pool, settings->checkpoint, given, label);
  Record record;
  if (section_has(section, "value") || !section_load(section, pool, "periods", &record)) return;
  Simplifier *simplifier = simplifier_create(pool, given, settings);
  Rewriting main = {*given, .factor = value_create(pool, 1, false)}, determinized;
  bool is_determinized = false;
  for (uint32_t period = 0, periods = record_get_below(&record, MOST_PERIODS + 1); period < periods; period++) {
    if (period && settings_use(settings, TECHNIQUE_DEEPEN)) {
      const Rewriting deep = rewriting_deepen(pool, simplifier, 1U << (period - 1), settings);
      if (section_find(pool, settings->checkpoint, &deep.network, label) &&
          deep.network.variable_count < main.network.variable_count)
        main = deep, rewriting_save(section, pool, REWRITING_DEEP, &deep);
    }
    if (is_determinized || !network_has_existential(&main.network) || !settings_use(settings, TECHNIQUE_DETERMINIZE))
      continue;
    is_determinized =
        rewriting_determinize(pool, &main.network, ldexp(DETERMINIZING_TICKS, (int)period), settings, &determinized);
    if (is_determinized) value_multiply(determinized.factor, main.factor);
    if (is_determinized) rewriting_save(section, pool, REWRITING_DETERMINIZED, &determinized);
  }
}

Reduction *migrate_reduction(Pool *pool, const Layout *layout, const Settings *given, Purpose purpose,
                             const char *part_label, const Section *section) {
  if (!given->checkpoint || checkpoint_format(given->checkpoint) != 1 || given->method != METHOD_AUTO ||
      purpose == PURPOSE_COSTS)
    return NULL;
  Pool *scratch = pool_open(pool);
  Settings settings = *given;
  /* Release 1.0.0 had no such technique, and release 1.1.0 marked its checkpoints. */
  if (!checkpoint_has(given->checkpoint, "shrinks")) settings.without |= TECHNIQUE_SHRINK;
  /* Neither release kept existential variables for the transfer engine, or looked for counters. */
  settings.without |= TECHNIQUE_TRANSFER;
  Settings reducing = settings;
  reducing.without |= TECHNIQUE_DETERMINIZE;
  Reducer *reducer = reducer_create(scratch, layout, &reducing, purpose);
  pool_close(reducer_run(reducer, scratch, EFFORT_LIGHT)->pool);
  Reduction *medium = reducer_run(reducer, scratch, EFFORT_MEDIUM), *full = reducer_run(reducer, scratch, EFFORT_FULL);
  const char *label = old_label(purpose, given->real), *sought = part_label ? part_label : label;
  const uint64_t in_medium = known_variables(medium, sought, given), in_full = known_variables(full, sought, given);
  if (!in_medium && !in_full && !part_label) return pool_close(scratch), NULL;
  const bool is_set_aside = in_medium == in_full ? reduction_is_harder(full, medium, given) : in_medium > in_full;
  Reduction *found = is_set_aside ? medium : full;
  found->effort = EFFORT_FULL, found->label = label;
  for (size_t c = 0; purpose == PURPOSE_COUNT && c < found->components.count; c++)
    migrate_variants(scratch, &found->components.at[c].network, label, &settings);
  reduction_save(found, section);
  pool_move(found->pool, pool);
  pool_close(scratch);
  return found;
}
