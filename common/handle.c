/* Handles: their life, their options, and the limits that a call runs under. */
#include "common/handle.h"

#include "common/machine.h"
#include "common/scan.h"

#include <stdlib.h>
#include <string.h>

_Static_assert(ICD_BAD_INPUT == (int)STATUS_INPUT && ICD_BAD_USAGE == (int)STATUS_USAGE &&
                   ICD_OUT_OF_TIME == (int)STATUS_TIME && ICD_OUT_OF_MEMORY == (int)STATUS_MEMORY &&
                   ICD_CANCELLED == (int)STATUS_CANCELLED && ICD_INTERNAL_ERROR == (int)STATUS_INTERNAL,
               "statuses cross the API by value");

static const Option handle_options[] = {READING_OPTIONS, SOLVING_OPTIONS};

/* The root's limit is never reached; it makes the root count what the handle holds. */
static const size_t ROOT_BYTES = SIZE_MAX / 8;

const char *icd_version(void) { return ICD_BUILD_VERSION; }

icd *icd_new(void) {
  icd *handle = calloc(1, sizeof *handle);
  if (handle) handle->root = pool_create((Limits){.bytes = ROOT_BYTES});
  if (handle && handle->root) return handle;
  free(handle);
  return NULL;
}

void icd_free(icd *handle) {
  if (handle) pool_close(handle->root);
  free(handle);
}

const char *icd_error(const icd *handle) { return handle->failure.message; }

void icd_cancel(icd *handle) { handle->cancelled = true; }

void icd_on_warning(icd *handle, void (*warn)(void *, const char *), void *context) {
  handle->warn = warn;
  handle->warn_context = context;
}

void icd_on_log(icd *handle, void (*log)(void *, const char *), void *context) {
  handle->log = log;
  handle->log_context = context;
}

void icd_on_progress(icd *handle, void (*report)(void *, const char *, double), void *context) {
  handle->progress = report;
  handle->progress_context = context;
}

static void use_host_environment(const icd *handle) { environment_set(&handle->host_environment); }

static void enter_library(icd *handle) {
  handle->host_environment = environment_get();
  environment_set_default();
}

void handle_warn(void *context, const char *message) {
  const icd *handle = context;
  use_host_environment(handle);
  if (handle->warn) handle->warn(handle->warn_context, message);
  environment_set_default();
}

void handle_log(const icd *handle, const char *line) {
  use_host_environment(handle);
  handle->log(handle->log_context, line);
  environment_set_default();
}

void handle_report_progress(const icd *handle, const char *phase, double share) {
  if (!handle->progress) return;
  use_host_environment(handle);
  handle->progress(handle->progress_context, phase, share);
  environment_set_default();
}

bool handle_give_model(const icd *handle, icd_model_sink sink, void *context, const icd_model *model) {
  use_host_environment(handle);
  const bool wants_more = sink(context, model);
  environment_set_default();
  return wants_more;
}

icd_status handle_attempt(icd *handle, void (*body)(void *), void *argument) {
  enter_library(handle);
  const icd_status status = (icd_status)attempt(body, argument, &handle->failure);
  use_host_environment(handle);
  return status;
}

typedef struct {
  icd *handle;
  const char *name, *text;
} Assignment;

static void forget_texts(OptionValue *value) {
  EACH (text, value->all) pool_free((void *)*text);
  value->all.count = 0;
}

/* Every preset of the table is zero, so a zeroed value is the default. */
static void assign(void *argument) {
  const Assignment *assignment = argument;
  const char *const text = assignment->text;
  size_t index = 0;
  while (index < LENGTH(handle_options) && strcmp(handle_options[index].name, assignment->name) != 0) index++;
  if (index == LENGTH(handle_options)) fail(STATUS_USAGE, "unknown option '%s'", assignment->name);
  const Option *option = &handle_options[index];
  OptionValue *value = &assignment->handle->options[index];
  OptionValue fresh = {.given = text, .integer = text && option->kind == OPTION_SET ? value->integer : 0};
  if (text && option->kind == OPTION_FLAG) {
    if (strcmp(text, "0") != 0 && strcmp(text, "1") != 0) fail(STATUS_USAGE, "%s takes 0 or 1", option->name);
    fresh.given = *text == '1';
  } else if (text) {
    option_read(option, text, &fresh);
  }
  Pool *const root = assignment->handle->root;
  RESERVE(root, value->all, value->all.count + 1);
  fresh.text = text ? pool_print(root, "%s", text) : NULL;
  if (!text || (index != SET_DEFINE && index != SET_SHOW)) forget_texts(value);
  if (text) PUSH(root, value->all, fresh.text);
  fresh.all = value->all;
  *value = fresh;
  if (text && index == SET_SEED) assignment->handle->sample_seed = value->integer;
}

icd_status icd_set(icd *handle, const char *name, const char *value) {
  return handle_attempt(handle, assign, &(Assignment){handle, name, value});
}

/* What pools may hold. The rest of the limit is for what they do not see: code, stacks, GMP, CaDiCaL and OpenBLAS. */
static size_t memory_budget(const icd *handle) {
  const size_t asked = handle->options[SET_MEMORY_LIMIT].integer << 20;
  const double share = handle->options[SET_MEMORY_SHARE].given ? handle->options[SET_MEMORY_SHARE].real : 1;
  const size_t machine = (size_t)((double)machine_memory("") * 7 / 8 * share),
               addresses = machine_address_room() / 8 * 5;
  size_t limit = MIN(machine, addresses);
  if (asked) limit = MIN(limit, asked);
  const size_t unseen = MIN(limit / 4, (size_t)8 << 20), held = ROOT_BYTES - pool_room(handle->root);
  return limit > unseen + held ? limit - unseen - held : 1;
}

typedef struct {
  Call call;
  void (*body)(Call *, void *);
  void *argument;
} Job;

static void run_job(void *argument) {
  Job *job = argument;
  icd *const handle = job->call.handle;
  const Limits limits = {handle->options[SET_TIME_LIMIT].real, memory_budget(handle), .stop = &handle->cancelled};
  job->call.pool = pool_open_limited(handle->root, limits);
  job->call.scratch = pool_open(job->call.pool);
  pool_poll(job->call.pool);
  job->body(&job->call, job->argument);
}

icd_status handle_call(icd *handle, void (*body)(Call *, void *), void *argument) {
  Job job = {{.handle = handle}, body, argument};
  enter_library(handle);
  const icd_status status = (icd_status)attempt(run_job, &job, &handle->failure);
  pool_close(job.call.scratch);
  if (status == ICD_OK && job.call.keep) {
    pool_close(*job.call.keep);
    *job.call.keep = job.call.pool;
  } else {
    pool_close(job.call.pool);
  }
  if (status == ICD_CANCELLED) handle->cancelled = false;
  use_host_environment(handle);
  return status;
}

const Layout *handle_layout(const icd *handle) {
  if (!handle->layout)
    fail(STATUS_USAGE, handle->formula ? "the formula has changed: call icd_compile" : "the handle holds no problem");
  return handle->layout;
}

bool handle_needs_vertices(const icd *handle) {
  const OptionValue method = handle->options[SET_METHOD];
  return method.given && text_is(text_from(method.text), "lattice") && handle->layout &&
         !layout_has_only_vertices(handle->layout);
}

void handle_drop_layout(icd *handle) {
  pool_close(handle->layout_pool);
  pool_close(handle->prepared_pool);
  handle->layout_pool = handle->prepared_pool = NULL;
  handle->prepared = NULL;
  handle->layout = NULL;
}

void handle_check_literals(const int32_t *literals, size_t count, size_t variables) {
  for (size_t i = 0; i < count; i++)
    if (literals[i] == 0 || (size_t)llabs(literals[i]) > variables)
      fail(STATUS_USAGE, "%d is no literal: the variables are 1 to %zu", literals[i], variables);
}
