/* The API's d-DNNF. */
#include "solver/query/export.h"
#include "solver/api/prepared.h"
#include "solver/api/query.h"

typedef struct {
  const char *path, *format;
} Target;

/* By input wire: its variable if it is shown, and otherwise 0. */
static uint32_t *number_wires(Pool *pool, const Names *names) {
  const Layout *layout = names->layout;
  uint32_t *numbers = NEW(pool, uint32_t, layout_wires(layout));
  for (uint32_t i = 0; i < names->wires.count; i++) {
    const uint32_t wire = names->wires.at[i];
    if (numbers[wire]) fail(STATUS_USAGE, "input wire %u is two variables, so there is no d-DNNF over them", wire);
    if (names->is_shown[wire]) numbers[wire] = i + 1;
  }
  for (uint32_t wire = 0; wire < layout_wires(layout); wire++)
    if (layout->input[wire] == '*' && names->is_shown[wire] && !numbers[wire])
      fail(STATUS_USAGE,
           "there is no d-DNNF over the variables alone: input wire %u is counted too, "
           "as happens where an expression has weights",
           wire);
  return numbers;
}

static void write_nnf(Query *query, void *argument) {
  const Target *target = argument;
  const bool is_c2d = target->format && strcmp(target->format, "c2d") == 0;
  if (target->format && !is_c2d && strcmp(target->format, "d4") != 0)
    fail(STATUS_USAGE, "the format of a d-DNNF is d4 or c2d, not '%s'", target->format);
  query_prepare(query);
  if (query->settings.method != METHOD_AUTO) fail(STATUS_USAGE, "a d-DNNF needs the method auto");
  const mpq_srcptr multiplier = query->layout->multiplier;
  if (multiplier && (mpq_cmp_ui(multiplier, 1, 1) != 0 || (query->layout->is_complex && mpq_sgn(multiplier + 1))))
    fail(STATUS_INPUT,
         "a d-DNNF cannot hold the count's multiplier: remove the line 'MUST MULTIPLY BY' to export the rest");
  if (query->layout->tables.count) fail(STATUS_USAGE, "a d-DNNF cannot hold the tables of a tensor network");
  const Names *names = &query->handle->prepared->names;
  const uint32_t *numbers = number_wires(query->scratch, names);
  /* Opened first, so that a bad path costs no count. */
  Output *output = output_open(query->scratch, target->path);
  const Recording *recording = question_exportable(query->question);
  settings_report(&query->settings, "writing", -1);
  recording_export(query->scratch, recording, numbers, (uint32_t)names->wires.count, is_c2d ? NNF_C2D : NNF_D4, output);
  output_finish(output);
  query_report(query, &recording->count);
}

icd_status icd_write_nnf(icd *handle, const char *path, const char *format) {
  return query_run(handle, write_nnf, &(Target){path, format});
}
