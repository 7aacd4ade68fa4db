/* Reads a command line against its table of options, with getopt_long. */
#include "common/options.h"

#include <getopt.h>
#include <string.h>

/* What getopt_long returns. An option of the table gives its letter, or else FIRST_CODE plus its position. */
enum { CODE_OPERAND = 1, CODE_HELP = 'h', CODE_VERSION = 256, FIRST_CODE };

/* The table as getopt_long wants it: the command's options in order, then --help and --version. */
static const struct option *list_names(Pool *pool, const Command *command) {
  struct option *const names = NEW(pool, struct option, command->option_count + 3);
  for (size_t i = 0; i < command->option_count; i++) {
    const Option *const option = command->options + i;
    names[i] = (struct option){option->name, option->kind == OPTION_FLAG ? no_argument : required_argument, NULL,
                               option->letter ? option->letter : FIRST_CODE + (int)i};
  }
  names[command->option_count] = (struct option){"help", optional_argument, NULL, CODE_HELP};
  names[command->option_count + 1] = (struct option){"version", no_argument, NULL, CODE_VERSION};
  return names;
}

/* The leading "-:" has getopt_long return operands in their order, and print no messages of its own. */
static const char *list_letters(Pool *pool, const struct option *names) {
  const char *letters = "-:";
  for (; names->name; names++)
    if (names->val < CODE_VERSION)
      letters = pool_print(pool, "%s%c%s", letters, names->val, names->has_arg == required_argument ? ":" : "");
  return letters;
}

/* getopt_long takes abbreviations. We refuse them, so that a new option cannot change what a script means. */
static void check_name(const struct option *names, const char *word) {
  const size_t length = strcspn(word, "=");
  const char *nearest = NULL;
  for (size_t best = 2; names->name; names++) {
    size_t shared = 0;
    while (shared < length && names->name[shared] == word[shared]) shared++;
    if (shared == length && !names->name[length]) return;
    if (shared > best) nearest = names->name;
    best = MAX(best, shared);
  }
  if (nearest) fail(STATUS_USAGE, "unknown option '--%.*s'; did you mean --%s?", (int)length, word, nearest);
  fail(STATUS_USAGE, "unknown option '--%.*s'", (int)length, word);
}

/* Takes a result of getopt_long that is an option of the table, or an error. */
static void take_option(Pool *pool, const Arguments *arguments, const struct option *names, int code) {
  const bool is_error = code == ':' || code == '?';
  size_t i = 0;
  while (names[i].name && names[i].val != (is_error ? optopt : code)) i++;
  if (!names[i].name) fail(STATUS_USAGE, "unknown option '-%c'", optopt);
  if (is_error) fail(STATUS_USAGE, "--%s %s value", names[i].name, code == ':' ? "needs a" : "takes no");
  OptionValue *const value = arguments->values + i;
  value->given = true;
  if (names[i].has_arg == no_argument) return;
  option_read(arguments->command->options + i, optarg, value);
  PUSH(pool, value->all, value->text);
}

static void take_operand(Pool *pool, Arguments *arguments, const char *word) {
  if (arguments->command->command_count) fail(STATUS_USAGE, "unknown command '%s'", word);
  if (arguments->operands.count == arguments->command->most_operands)
    fail(STATUS_USAGE, "unexpected argument '%s'", word);
  PUSH(pool, arguments->operands, word);
}

static void print_help(FILE *out, const Command *program, const Command *command, const char *form) {
  if (!form)
    options_print_help(out, program, command);
  else if (strcmp(form, "man") == 0)
    options_print_manual(out, program);
  else if (strcmp(form, "bash") == 0)
    options_print_completion(out, program);
  else
    fail(STATUS_USAGE, "--help takes man or bash, not '%s'", form);
}

/* Checks that nothing is missing, and fills in the presets. */
static void complete(const Arguments *arguments) {
  const Command *command = arguments->command;
  if (command->command_count) fail(STATUS_USAGE, "a command is needed, such as '%s'", command->commands[0].name);
  if (arguments->operands.count < command->least_operands)
    fail(STATUS_USAGE, "%s needs %s", command->name, command->operands);
  for (size_t i = 0; i < command->option_count; i++) {
    const Option *option = &command->options[i];
    if (arguments->values[i].given) continue;
    if (option->required) fail(STATUS_USAGE, "%s needs --%s", command->name, option->name);
    if (option->preset) option_read(option, option->preset, &arguments->values[i]);
  }
}

/* The subcommand that a word names, or else the program itself. */
static const Command *find_command(const Command *program, const char *word) {
  for (size_t i = 0; i < program->command_count; i++)
    if (strcmp(program->commands[i].name, word) == 0) return program->commands + i;
  return program;
}

Arguments options_parse(Pool *pool, const Command *program, int count, char *const *words, FILE *out) {
  const Command *const command = count > 1 ? find_command(program, words[1]) : program;
  if (command != program) {
    words++;
    count--;
  }
  Arguments arguments = {.command = command, .values = NEW(pool, OptionValue, command->option_count)};
  const struct option *const names = list_names(pool, command);
  const char *const letters = list_letters(pool, names);
  optind = 0; /* starts afresh, at words[1] */
  for (int next = 1; next < count; next = optind) {
    if (strncmp(words[next], "--", 2) == 0 && words[next][2]) check_name(names, words[next] + 2);
    const int code = getopt_long(count, words, letters, names, NULL);
    if (code == -1) {
      while (optind < count) take_operand(pool, &arguments, words[optind++]); /* those after "--" */
    } else if (code == CODE_OPERAND) {
      take_operand(pool, &arguments, optarg);
    } else if (code == CODE_HELP) {
      print_help(out, program, command, optarg);
      return (Arguments){.answered = true};
    } else if (code == CODE_VERSION) {
      fprintf(out, "%s %s\n", program->name, ICD_BUILD_VERSION);
      return (Arguments){.answered = true};
    } else {
      take_option(pool, &arguments, names, code);
    }
  }
  complete(&arguments);
  return arguments;
}
