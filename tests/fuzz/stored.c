#include "tests/fuzz/stored.h"

#include "common/output.h"
#include "common/scan.h"
#include "solver/checkpoint/fingerprint.h"
#include "solver/contract/contract.h"
#include "solver/schedule/pipeline.h"
#include "solver/schedule/portfolio.h"
#include "tests/support/engines.h"
#include "tests/support/formulas.h"
#include "tests/support/scratch.h"

#include <icd/icd.h>
#include <string.h>

enum { VARIABLES = 22, CLAUSES = 60 };

static void remove_folder(void *block) {
  if (*(void **)block) scratch_tear_down(block);
}

static const Scratch *open_folder(Pool *pool) {
  void **state = pool_resource(pool, sizeof *state, remove_folder);
  if (scratch_set_up(state)) fail(STATUS_INTERNAL, "there is no temporary folder");
  return *state;
}

static void close_handle(void *block) { icd_free(*(icd **)block); }

void stored_merge(Pool *pool, Text lines) {
  const char *path = scratch_path(open_folder(pool), "parts");
  Output *file = output_open(pool, path);
  Input *input = input_from_memory(pool, "parts", lines.at, lines.size);
  for (Text line; input_line(input, &line); output_char(file, '\n')) {
    const Fingerprint digest = fingerprint_of(line.at, line.size);
    output_write(file, line.at, line.size);
    for (size_t i = 0; line.size && line.at[line.size - 1] == ' ' && i < sizeof digest; i++)
      output_print(file, "%02x", digest.bytes[i]);
  }
  output_finish(file);
  mpq_ptr count = pool_rationals(pool, 1);
  icd **handle = pool_resource(pool, sizeof(icd *), close_handle);
  *handle = icd_new();
  const icd_status status = icd_merge(*handle, &path, 1, count);
  if (status != ICD_OK) fail((Status)status, "%s", icd_error(*handle));
}

/* Each record, and the engine that reads it. The last three belong to a whole count, or to a part of one. Format 1 had
 * "search" and "stacks" in place of "branches". */
static const struct {
  const char *name;
  const Engine *engine;
} RECORDS[] = {{"value", &CONTRACTION_ENGINE},
               {"plan", &CONTRACTION_ENGINE},
               {"real", &CONTRACTION_ENGINE},
               {"residues", &CONTRACTION_ENGINE},
               {"search", &SEARCH_ENGINE},
               {"stacks", &SEARCH_ENGINE},
               {"branches", &SEARCH_ENGINE},
               {"lookahead", &LOOKAHEAD_ENGINE},
               {"forks", &SLICING_ENGINE},
               {"transfer", &TRANSFER_ENGINE},
               {"duty", NULL},
               {"deepened", NULL},
               {"reduction", NULL}};

typedef struct {
  Pool *pool;
  const char *name;
  Record record;
  Network network;
  Settings settings;
} Forgery;

static bool is_named(const Forgery *forgery, const char *name) { return !strcmp(forgery->name, name); }

static bool layout_keeps_count(const Forgery *forgery) {
  Pool *pool = forgery->pool;
  const Layout *layout = formulas_layout(pool, &forgery->network);
  const Settings *settings = settings_with_statistics(pool, &forgery->settings);
  const char *label = is_named(forgery, "duty") ? "part 0 of 1" : "exact";
  Settings simplifying = *settings;
  simplifying.without |= TECHNIQUE_SIMULATE;
  const Network *component = &LAST(pipeline_reduce(pool, layout, &simplifying, label, 1)->components).network;
  section_save(is_named(forgery, "reduction") ? reduction_section(pool, layout, settings, PURPOSE_COUNT)
                                              : section_open(pool, settings->checkpoint, component, label, NULL),
               forgery->name, &forgery->record);
  const mpq_srcptr right = solver_count(pool, layout, &(Settings){0}).value;
  if (!is_named(forgery, "duty")) return mpq_equal(solver_count(pool, layout, settings).value, right);
  const PartResult part = solver_count_part(pool, layout, settings, 0, 1);
  mpz_mul(mpq_numref(part.scale), mpq_numref(part.scale), part.sums->digits);
  return mpq_equal(part.scale, right);
}

typedef struct {
  Instance *instance;
  const Engine *engine;
} Resumption;

static void resume(void *argument) {
  const Resumption *own = argument;
  instance_open_section(own->instance, "exact", NULL);
  if (!own->instance->result.trace) portfolio_count(own->instance, own->engine);
}

static bool engine_keeps_count(Forgery *forgery, const Engine *engine) {
  Pool *pool = forgery->pool;
  Instance *instance = engines_instance(pool, &forgery->network, &forgery->settings);
  Value *right = values_create(pool, 1);
  contraction_trace(pool, &instance->decomposition.contraction, WHOLE, &forgery->settings, NULL, right);
  Record plan = {.pool = pool};
  decomposition_save(&instance->decomposition, &plan);
  section_save(instance->section, "fork-plan", &plan);
  section_save(instance->section, forgery->name, &forgery->record);
  /* The first of two parts has all slices, and never takes the short cut over integers. */
  instance->parts = 2;
  Failure failure;
  if (attempt(resume, &(Resumption){instance, engine}, &failure) != STATUS_OK) {
    /* Forged sums can put the count outside its proven interval. The record is then at fault, not the solver. */
    if (failure.status == STATUS_INTERNAL && (is_named(forgery, "real") || is_named(forgery, "residues")))
      failure.status = STATUS_INPUT;
    fail_again(&failure);
  }
  return mpz_cmp(instance->result.trace->digits, right->digits) == 0 && !instance->result.trace->shift;
}

void stored_resume(Pool *pool, Text named) {
  const char *end = memchr(named.at, '\n', named.size);
  const Text name = {named.at, end ? (size_t)(end - named.at) : 0};
  size_t kind = 0;
  while (kind < LENGTH(RECORDS) && !text_is(name, RECORDS[kind].name)) kind++;
  if (kind == LENGTH(RECORDS)) fail(STATUS_INPUT, "no record has this name");
  const Engine *engine = RECORDS[kind].engine;

  Random random = {1};
  Forgery forgery = {pool,
                     RECORDS[kind].name,
                     {.pool = pool},
                     networks_uniform(pool, &random, VARIABLES, CLAUSES),
                     {.without = TECHNIQUE_HANDOFF | SIMPLIFICATION_TECHNIQUES,
                      .cache_bytes = 1 << 16,
                      .parameters = parameters_parse(pool, "slicing_least_plan_ticks=1"),
                      .checkpoint = checkpoint_open(pool, open_folder(pool)->path, layout_create(pool, 1, 1))}};
  for (size_t i = name.size + 1; i < named.size; i++) PUSH(pool, forgery.record.bytes, named.at[i]);
  /* Weights keep a search from using truth tables, and a negative one calls for primes. */
  if (engine == &SEARCH_ENGINE || is_named(&forgery, "residues")) {
    formulas_weigh(pool, &random, &forgery.network, WEIGHTS_SMALL);
    mpz_set_si((mpz_ptr)network_weight(&forgery.network, literal_of(0, false))->digits, -3);
  }
  if (!(engine ? engine_keeps_count(&forgery, engine) : layout_keeps_count(&forgery)))
    fail(STATUS_INPUT, "the record changes the count");
}
