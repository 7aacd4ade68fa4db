/* Connects a libicd handle to the command line, standard error and signals. */
#include "common/program_handle.h"

#include "common/handle.h"

static void print_warning(void *context, const char *message) {
  (void)context;
  fprintf(stderr, "%s\n", message);
}

static void cancel(void *handle) { icd_cancel(handle); }

icd *program_open_handle(const Arguments *arguments, size_t option_count) {
  icd *handle = icd_new();
  if (!handle) program_out_of_memory();
  program_on_stop(cancel, handle);
  icd_on_warning(handle, print_warning, NULL);
  for (size_t i = 0; i < option_count; i++) {
    const Option *option = &arguments->command->options[i];
    const OptionValue *value = &arguments->values[i];
    if (value->given && option->kind == OPTION_FLAG) program_check(handle, icd_set(handle, option->name, "1"));
    EACH (text, value->all) program_check(handle, icd_set(handle, option->name, *text));
  }
  return handle;
}

void program_will_write(icd *handle, const char *path) { PUSH(handle->root, handle->outputs, path); }

void program_check(const icd *handle, icd_status status) {
  if (status == ICD_OK) return;
  Failure failure = {.status = (Status)status};
  snprintf(failure.message, sizeof failure.message, "%s", icd_error(handle));
  fail_again(&failure);
}
