#include "solver/schedule/job.h"

#include "solver/engine/compress/network_trace.h"
#include "solver/engine/slicing/slicing.h"

/* The most that a kill should lose of one slice, in a plan's units of cost; and the entries of a plan that keeps all.
 */
static const double CHECKPOINT_COST = 2e10, KEPT_ENTRIES = 0x1p29;

enum { SWEEP_BYTES = 24 << 20 };

bool job_may_contract(const Job *job) {
  return settings_use(job->settings, TECHNIQUE_CONTRACT) && !network_has_existential(job->network);
}

bool job_may_fork(const Job *job) {
  return settings_use(job->settings, TECHNIQUE_FORK) && !job->is_recorded && job->decomposition.contraction_pool &&
         forking_suits(&job->decomposition.contraction);
}

void job_keep_plan(const Job *job, const char *name) {
  if (!job->section) return;
  Record record = {.pool = job->pool};
  decomposition_save(&job->decomposition, &record);
  section_save(job->section, name, &record);
}

bool job_find_plan(Job *job, const char *name) {
  Record record;
  return job->decomposition.may_contract && section_load(job->section, job->pool, name, &record) &&
         decomposition_load(&job->decomposition, &record);
}

Fit job_fit(const Job *job) {
  const double entries = (double)pool_room(job->pool) / sizeof(double) * 0.8;
  if (job->is_recorded) return (Fit){.entries = fmin(entries / 2, KEPT_ENTRIES), .keeps_all = true};
  return (Fit){.entries = entries, .slice_cost = job->section ? CHECKPOINT_COST : 0};
}

void job_drop_search(Job *job) {
  if (job->search_pool) search_add_statistics(job->cubes.search, job->statistics);
  pool_close(job->search_pool);
  job->search_pool = NULL;
}

void job_start_search(Job *job, const uint32_t *order, CubeStack cubes) {
  job_drop_search(job);
  Pool *pool = job->search_pool = pool_open(job->pool);
  job->dnnf = job->is_recorded ? dnnf_create(pool) : NULL;
  Search *search = search_create(pool, job->network, order, job->guess, job->settings, job->dnnf);
  job->cubes = cubes_create(pool, search, COPY(pool, uint32_t, order, job->network->variable_count), cubes);
}

void job_end_search(Job *job, Value *value) {
  value_set(value, job->cubes.sum);
  search_add_statistics(job->cubes.search, job->statistics);
  job->statistics->searched++;
  if (job->decomposition.order_width != NONE)
    job->statistics->width = MAX(job->statistics->width, job->decomposition.order_width);
}

static void contract(Job *job, Fit fit, Portion portion, Value *value) {
  const Contraction *contraction = &job->decomposition.contraction;
  Statistics *statistics = job->statistics;
  job_drop_search(job);
  decomposition_fit(&job->decomposition, fit,
                    fmin(decomposition_ticks(&job->decomposition, false) / portion.parts / 32, 1e9));
  job_keep_plan(job, "plan");
  statistics->contracted++;
  statistics->width = MAX(statistics->width, contraction->plan.width);
  statistics->slices += UINT64_C(1) << contraction->plan.sliced.count;
  if (job->check.p != 0) {
    value_set_small(value,
                    (uint64_t)(contraction_residue(job->pool, contraction, job->settings, job->check) + job->check.p));
    return;
  }
  const uint32_t primes = contraction_trace(job->pool, contraction, portion, job->settings, job->section, value);
  statistics->primes = MAX(statistics->primes, primes);
}

void job_contract(Job *job, Portion portion, Value *value) { contract(job, job_fit(job), portion, value); }

bool job_resume_contraction(Job *job, Value *value) {
  if (!job_find_plan(job, "plan")) return false;
  Fit fit = job_fit(job);
  fit.keeps_slices = !fit.keeps_all;
  contract(job, fit, WHOLE, value);
  return true;
}

bool job_find_value(const Job *job, Value *value) {
  Record record;
  if (!section_load(job->section, job->pool, "value", &record)) return false;
  record_get_value(&record, value);
  return !record.is_bad;
}

void job_keep_value(const Job *job, const Value *value) {
  if (!job->section) return;
  Record record = {.pool = job->pool};
  record_put_value(&record, value);
  section_save(job->section, "value", &record);
}

typedef struct {
  const Job *job;
  Value *value;
} Probe;

static void sweep(Pool *pool, void *argument) {
  const Probe *probe = argument;
  const Job *job = probe->job;
  const Settings settings = {.seed = job->settings->seed, .team = job->settings->team};
  mpq_ptr trace = pool_rationals(pool, 1);
  Statistics statistics = {0};
  icd_trace(pool, job->network, network_bound_bits(job->network), &settings, trace, pool, &statistics);
  value_set_small(probe->value, 0);
  mpz_swap(probe->value->digits, mpq_numref(trace));
  job->statistics->compressed++;
  job->statistics->largest_bond = MAX(job->statistics->largest_bond, statistics.largest_bond);
  job->statistics->primes = MAX(job->statistics->primes, statistics.primes);
}

bool job_try_sweeps(const Job *job, double seconds, Value *value) {
  return pool_try(job->pool, (Limits){.seconds = seconds, .bytes = SWEEP_BYTES}, sweep, &(Probe){job, value});
}
