#include "common/overwrite.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool is_standard_stream(const char *path) { return strcmp(path, "-") == 0; }

static bool is_same_file(const struct stat *target, const char *path) {
  struct stat file;
  return (is_standard_stream(path) ? fstat(STDIN_FILENO, &file) : stat(path, &file)) == 0 &&
         file.st_dev == target->st_dev && file.st_ino == target->st_ino;
}

void overwrite_refuse(const Arguments *arguments, size_t output_option) {
  const Command *const command = arguments->command;
  const char *const path = arguments->values[output_option].text;
  struct stat target;
  if (!path || is_standard_stream(path) || stat(path, &target) != 0 || !S_ISREG(target.st_mode)) return;
  /* A program that is given no file reads standard input. */
  bool is_used = arguments->operands.count == command->least_operands && is_same_file(&target, "-");
  EACH (operand, arguments->operands) is_used |= is_same_file(&target, *operand);
  for (size_t i = 0; i < command->option_count; i++)
    if (i != output_option && command->options[i].kind == OPTION_FILE && arguments->values[i].given)
      is_used |= is_same_file(&target, arguments->values[i].text);
  if (is_used)
    fail_at((Place){.file = path}, "--%s would replace this file, which the run also uses; give it another name",
            command->options[output_option].name);
}
