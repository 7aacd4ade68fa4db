#include "tests/fuzz/stored.h"

#include "common/output.h"
#include "common/scan.h"
#include "solver/checkpoint/fingerprint.h"
#include "solver/contract/contract.h"
#include "solver/schedule/part_plan.h"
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

/* Each record, and the engine that reads it. A part's plan names its own. */
static const struct {
  const char *name;
  const Engine *engine;
} RECORDS[] = {{"value", &CONTRACTION_ENGINE},    {"plan", &CONTRACTION_ENGINE}, {"real", &CONTRACTION_ENGINE},
               {"residues", &CONTRACTION_ENGINE}, {"search", &SEARCH_ENGINE},    {"stacks", &SEARCH_ENGINE},
               {"lookahead", &LOOKAHEAD_ENGINE},  {"forks", &SLICING_ENGINE},    {"duty", NULL}};

typedef struct {
  Instance *instance;
  const Engine *engine;
  Value *value;
} Resumption;

static void resume(void *argument) {
  const Resumption *own = argument;
  portfolio_count_with(own->instance, own->engine ? own->engine : part_plan_take(own->instance, 0, 1).engine,
                       own->value);
}

void stored_resume(Pool *pool, Text named) {
  const char *end = memchr(named.at, '\n', named.size);
  const Text name = {named.at, end ? (size_t)(end - named.at) : 0};
  size_t kind = 0;
  while (kind < LENGTH(RECORDS) && !text_is(name, RECORDS[kind].name)) kind++;
  if (kind == LENGTH(RECORDS)) fail(STATUS_INPUT, "no record has this name");
  const Engine *engine = RECORDS[kind].engine;

  Random random = {1};
  Network network = networks_uniform(pool, &random, VARIABLES, CLAUSES);
  /* Weights keep a search from using truth tables, and a negative one calls for primes. */
  if (engine == &SEARCH_ENGINE || text_is(name, "residues")) {
    formulas_weigh(pool, &random, &network, WEIGHTS_SMALL);
    mpz_set_si((mpz_ptr)network_weight(&network, literal_of(0, false))->digits, -3);
  }
  Settings settings = {.without = TECHNIQUE_HANDOFF, .cache_bytes = 1 << 16};
  settings.checkpoint = checkpoint_open(pool, open_folder(pool)->path, layout_create(pool, 1, 1));
  Instance *instance = engines_instance(pool, &network, &settings);
  Value *right = values_create(pool, 2), *found = right + 1;
  contraction_trace(pool, &instance->decomposition.contraction, WHOLE, &settings, NULL, right);

  instance->section = section_open(pool, settings.checkpoint, &network, "part 0 of 1", NULL);
  Record record = {.pool = pool};
  for (size_t i = name.size + 1; i < named.size; i++) PUSH(pool, record.bytes, named.at[i]);
  section_save(instance->section, RECORDS[kind].name, &record);
  /* The first of two parts has all slices, and never takes the short cut over integers. */
  if (engine) instance->parts = 2;
  Failure failure;
  if (attempt(resume, &(Resumption){instance, engine, found}, &failure) != STATUS_OK) {
    /* Forged sums can put the count outside its proven interval. The record is then at fault, not the solver. */
    if (failure.status == STATUS_INTERNAL && (text_is(name, "real") || text_is(name, "residues")))
      failure.status = STATUS_INPUT;
    fail_again(&failure);
  }
  if (mpz_cmp(found->digits, right->digits) != 0 || found->shift) fail(STATUS_INPUT, "the record changes the count");
}
