#include "solver/simplify/rewriting.h"

#include "solver/plan/bicliques.h"

static const char *const RECORDS[REWRITING_KINDS] = {"deepened", "determinized"};

/* Moves the weights of the variables in no clause into the factor, and drops those variables. */
static Rewriting compact(Pool *pool, Simplified simple, const Settings *settings) {
  if (simple.unsatisfiable) return (Rewriting){.factor = values_create(pool, 1)};
  Network *network = &simple.network;
  network_weigh_free(pool, network, simple.factor);
  uint32_t *numbers = NEW(pool, uint32_t, network->variable_count), count = 0;
  EACH (literal, network->literals) numbers[literal_variable(*literal)] = 1;
  for (uint32_t variable = 0; variable < network->variable_count; variable++) {
    if (!numbers[variable]) continue;
    network->roles[count] = network->roles[variable];
    simple.guess[count] = simple.guess[variable];
    if (network->weights) network->weights[count] = network->weights[variable];
    numbers[variable] = count++;
  }
  EACH (literal, network->literals) *literal = literal_renumber(numbers, *literal);
  network->variable_count = count;
  if (count && settings_use(settings, TECHNIQUE_COMPRESS)) bicliques_compress(pool, network, &simple.guess);
  return (Rewriting){*network, simple.factor, simple.guess, simple.satisfiable, 0};
}

Rewriting rewriting_deepen(Pool *pool, Simplifier *simplifier, uint32_t depth, const Settings *settings) {
  Rewriting rewriting = compact(pool, simplifier_deepen(simplifier, pool, depth), settings);
  rewriting.depth = depth;
  return rewriting;
}

bool rewriting_determinize(Pool *pool, const Network *network, Ticks budget, const Settings *settings,
                           Rewriting *rewriting) {
  Pool *scratch = pool_open(pool);
  Network result;
  const bool succeeds = determinize(scratch, network, budget, &result);
  if (succeeds)
    *rewriting =
        compact(pool, simplifier_run(simplifier_create(scratch, &result, settings), pool, EFFORT_LIGHT), settings);
  pool_close(scratch);
  return succeeds;
}

void rewriting_save(const Section *section, Pool *pool, RewritingKind kind, const Rewriting *rewriting) {
  if (!section) return;
  Record record = {.pool = pool};
  record_put_network(&record, &rewriting->network);
  record_put_value(&record, rewriting->factor);
  record_put_bits(&record, rewriting->guess, rewriting->network.variable_count);
  record_put(&record, rewriting->satisfiable);
  record_put(&record, rewriting->depth);
  section_save(section, RECORDS[kind], &record);
  pool_free(record.bytes.at);
}

bool rewriting_load(const Section *section, Pool *pool, RewritingKind kind, Rewriting *rewriting) {
  Record record;
  if (!section_load(section, pool, RECORDS[kind], &record)) return false;
  *rewriting = (Rewriting){record_get_network(&record, pool), .factor = values_create(pool, 1)};
  record_get_value(&record, rewriting->factor);
  rewriting->guess = record_get_bits(&record, pool, rewriting->network.variable_count);
  rewriting->satisfiable = record_get(&record);
  rewriting->depth = record_get_below(&record, UINT16_MAX);
  return !record.is_bad;
}
