#include "solver/schedule/duty.h"

#include "solver/engine/lookahead/lookahead.h"
#include "solver/engine/slicing/slicing.h"

#include <inttypes.h>

static bool needs_contraction(Way way) { return way == WAY_FORKS || way == WAY_SLICES; }

/* Sets the duty and the job's decomposition, or returns false if the record does not hold them. */
static bool read_duty(Job *job, Record *record, Duty *duty) {
  duty->way = record_get_below(record, WAY_COUNT);
  duty->order = decomposition_read_order(job->pool, job->network, record);
  if (!duty->order) return false;
  if (needs_contraction(duty->way)) {
    job->decomposition = decomposition_blank(job->pool, job->network, (AnnealOptions){.chains = 1});
    if (network_has_existential(job->network) || !decomposition_load(&job->decomposition, record)) return false;
  }
  duty->common = (Bytes){record->bytes.at, record->read, record->read};
  duty->hand.cover = record_get(record);
  duty->hand.cubes = record_get_cubes(record, job->pool, job->network->variable_count);
  return !record->is_bad && duty->hand.cover < COVER_MODULUS &&
         (duty->way != WAY_LOOKAHEAD || lookahead_suits(job->network));
}

static Record choose_duty(Job *job, Portion portion) {
  Job planner = *job;
  Hand hand;
  planner.pool = pool_open(job->pool);
  const Way way = way_choose(&planner, portion.part, portion.parts, &hand);
  Record record = {.pool = job->pool};
  record_put(&record, way);
  record_put_words(&record, planner.decomposition.order, job->network->variable_count);
  if (needs_contraction(way)) decomposition_save(&planner.decomposition, &record);
  record_put(&record, hand.cover);
  record_put_words(&record, hand.cubes.at, hand.cubes.count);
  pool_close(planner.pool);
  return record;
}

Duty duty_take(Job *job, uint32_t part, uint32_t parts) {
  char purpose[64];
  (void)snprintf(purpose, sizeof purpose, "part %" PRIu32 " of %" PRIu32, part, parts);
  const Section *section = section_open(job->pool, job->settings->checkpoint, job->network, purpose, NULL);
  Duty duty = {.portion = {part, parts, 0}};
  Record record;
  if (!section_load(section, job->pool, "duty", &record) || !read_duty(job, &record, &duty)) {
    record = choose_duty(job, duty.portion);
    if (!read_duty(job, &record, &duty)) fail(STATUS_INTERNAL, "a part's plan does not read back");
    section_save(section, "duty", &record);
  }
  job->section = section_open(job->pool, job->settings->checkpoint, job->network, purpose, &record);
  return duty;
}

void duty_do(Job *job, const Duty *duty, Value *sum) {
  static const double PACING_TICKS = 5e6;
  const CubeStack cubes = duty->hand.cubes;
  if (job_find_value(job, sum)) return;
  if (duty->way == WAY_SLICES) {
    Portion portion = duty->portion;
    portion.bits = (uint32_t)job->decomposition.contraction.plan.sliced.count;
    job_contract(job, portion, sum);
  } else if (duty->way == WAY_FORKS) {
    Forking *forking = forking_create(job->pool, &job->decomposition.contraction, cubes, job->settings, job->section);
    /* The estimate tells the forks how much planning pays. */
    forking_estimate(forking, PACING_TICKS, INFINITY);
    forking_run(forking, INFINITY, sum, job->statistics);
  } else if (duty->way == WAY_LOOKAHEAD) {
    lookahead_run(lookahead_create(job->pool, job->network, cubes, job->settings, job->section), INFINITY, sum);
  } else {
    job_start_search(job, duty->order, cubes);
    cubes_resume(&job->cubes, job->section);
    cubes_run(&job->cubes, job->settings, job->section, INFINITY);
    job_end_search(job, sum);
  }
  job_keep_value(job, sum);
}
