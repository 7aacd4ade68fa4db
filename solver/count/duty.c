#include "solver/count/duty.h"

#include "solver/fork/forking.h"
#include "solver/lookahead/lookahead.h"

#include <inttypes.h>

static bool needs_contraction(Way way) { return way == WAY_FORKS || way == WAY_SLICES; }

/* Sets the duty and the job's survey, or returns false if the record does not hold them. */
static bool read_duty(Job *job, Record *record, Duty *duty) {
  duty->way = record_get_below(record, WAY_COUNT);
  duty->order = survey_read_order(job->pool, job->network, record);
  if (!duty->order) return false;
  if (needs_contraction(duty->way)) {
    job->survey = survey_blank(job->pool, job->network, (Tuning){.chains = 1});
    if (network_has_hidden(job->network) || !survey_load(&job->survey, record)) return false;
  }
  duty->common = (Bytes){record->bytes.at, record->read, record->read};
  duty->hand.cover = record_get(record);
  duty->hand.cubes = record_get_cubes(record, job->pool, job->network->index_count);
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
  record_put_words(&record, planner.survey.order, job->network->index_count);
  if (needs_contraction(way)) survey_save(&planner.survey, &record);
  record_put(&record, hand.cover);
  record_put_words(&record, hand.cubes.at, hand.cubes.count);
  pool_close(planner.pool);
  return record;
}

Duty duty_take(Job *job, uint32_t part, uint32_t parts) {
  char purpose[64];
  (void)snprintf(purpose, sizeof purpose, "part %" PRIu32 " of %" PRIu32, part, parts);
  const Ledger *ledger = ledger_open(job->pool, job->settings->journal, job->network, purpose, NULL);
  Duty duty = {.portion = {part, parts, 0}};
  Record record;
  if (!ledger_find(ledger, job->pool, "duty", &record) || !read_duty(job, &record, &duty)) {
    record = choose_duty(job, duty.portion);
    if (!read_duty(job, &record, &duty)) fail(STATUS_INTERNAL, "a part's plan does not read back");
    ledger_keep(ledger, "duty", &record);
  }
  job->ledger = ledger_open(job->pool, job->settings->journal, job->network, purpose, &record);
  return duty;
}

void duty_do(Job *job, const Duty *duty, Value *sum) {
  static const double PACING_TICKS = 5e6;
  const CubeStack cubes = duty->hand.cubes;
  if (job_find_value(job, sum)) return;
  if (duty->way == WAY_SLICES) {
    Portion portion = duty->portion;
    portion.bits = (uint32_t)job->survey.contraction.plan.sliced.count;
    job_contract(job, portion, sum);
  } else if (duty->way == WAY_FORKS) {
    Forking *forking = forking_create(job->pool, &job->survey.contraction, cubes, job->settings, job->ledger);
    /* The estimate tells the forks how much planning pays. */
    forking_estimate(forking, PACING_TICKS, INFINITY);
    forking_run(forking, INFINITY, sum, job->statistics);
  } else if (duty->way == WAY_LOOKAHEAD) {
    lookahead_run(lookahead_create(job->pool, job->network, cubes, job->settings, job->ledger), INFINITY, sum);
  } else {
    job_start_search(job, duty->order, cubes);
    cubes_resume(&job->cubes, job->ledger);
    cubes_run(&job->cubes, job->settings, job->ledger, INFINITY);
    job_end_search(job, sum);
  }
  job_keep_value(job, sum);
}
