#include "common/overwrite.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool is_standard_stream(const char *path) { return strcmp(path, "-") == 0; }

bool overwrite_would_replace(const char *output, const char *path) {
  struct stat target, file;
  if (!output || is_standard_stream(output) || stat(output, &target) != 0 || !S_ISREG(target.st_mode)) return false;
  return (is_standard_stream(path) ? fstat(STDIN_FILENO, &file) : stat(path, &file)) == 0 &&
         file.st_dev == target.st_dev && file.st_ino == target.st_ino;
}

void overwrite_refuse(const Arguments *arguments, size_t output_option) {
  const Command *const command = arguments->command;
  const char *const path = arguments->values[output_option].text;
  /* A program that is given no file reads standard input. */
  bool is_used = arguments->operands.count == command->least_operands && overwrite_would_replace(path, "-");
  EACH (operand, arguments->operands) is_used |= overwrite_would_replace(path, *operand);
  for (size_t i = 0; i < command->option_count; i++)
    if (i != output_option && command->options[i].kind == OPTION_FILE && arguments->values[i].given)
      is_used |= overwrite_would_replace(path, arguments->values[i].text);
  if (is_used)
    fail_at((Place){.file = path}, "--%s would replace this file, which the run also uses; give it another name",
            command->options[output_option].name);
}
