/* The API's ways to a layout, and the way out of one. */
#include "common/handle.h"
#include "common/vtx.h"
#include "compiler/compile.h"
#include "compiler/trace.h"

static ReadOptions read_options(icd *handle) {
  ReadOptions options = options_from_values(handle->options, handle_warn, handle);
  options.outputs = handle->outputs;
  return options;
}

static void adopt(Call *call, const Layout *layout) {
  handle_drop_layout(call->handle);
  call->handle->layout = layout;
  call->keep = &call->handle->layout_pool;
}

static void replace_problem(Call *call, const Layout *layout) {
  icd *const handle = call->handle;
  pool_close(handle->formula_pool);
  handle->formula_pool = NULL;
  handle->formula = NULL;
  handle->assumptions.count = 0;
  adopt(call, layout);
}

typedef struct {
  const char *name;
  bool in_memory;
  const void *bytes;
  size_t size;
} Source;

static void read_source(Call *call, void *argument) {
  const Source *source = argument;
  const ReadOptions options = read_options(call->handle);
  Input *input = source->in_memory ? input_from_memory(call->scratch, source->name, source->bytes, source->size)
                                   : input_open(call->scratch, source->name);
  replace_problem(call, compile_input(call->pool, input, &options));
}

icd_status icd_read_file(icd *handle, const char *path) {
  return handle_call(handle, read_source, &(Source){.name = path});
}

icd_status icd_read_memory(icd *handle, const char *name, const void *bytes, size_t size) {
  return handle_call(handle, read_source, &(Source){name ? name : "memory", true, size ? bytes : "", size});
}

static void build_factoring(Call *call, void *number) {
  const ReadOptions options = read_options(call->handle);
  replace_problem(call, compile_factoring(call->pool, number, &options));
}

icd_status icd_factor(icd *handle, const char *number) { return handle_call(handle, build_factoring, (void *)number); }

static void copy_problem(Call *call, void *source) {
  replace_problem(call, layout_copy(call->pool, handle_layout(source)));
}

icd_status icd_copy_problem(icd *handle, const icd *source) {
  return handle_call(handle, copy_problem, (void *)source);
}

static void compile_formula(Call *call, void *argument) {
  (void)argument;
  const icd *handle = call->handle;
  if (handle->formula && !handle->layout)
    adopt(call, (handle->options[SET_COMPACT].given ? compile_compact : compile_logic)(call->pool, handle->formula));
  const Layout *const layout = handle_layout(handle);
  if (!handle_needs_vertices(handle)) return;
  if (!layout->is_dimacs && !layout->signals.count)
    fail(STATUS_USAGE, "the method lattice takes sums and tables only in a layout with names");
  adopt(call, compile_logic(call->pool, trace_layout(call->scratch, layout)));
}

icd_status icd_compile(icd *handle) { return handle_call(handle, compile_formula, NULL); }

typedef struct {
  const char *path;
  bool plain;
} Target;

static void write_layout(Call *call, void *argument) {
  const Target *target = argument;
  const Layout *layout = handle_layout(call->handle);
  Output *output = output_open(call->scratch, target->path);
  vtx_write(call->scratch, layout, target->plain, output);
  output_finish(output);
}

icd_status icd_write_layout(icd *handle, const char *path, bool plain) {
  return handle_call(handle, write_layout, &(Target){path, plain});
}
