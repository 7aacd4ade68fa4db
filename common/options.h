/* Command lines. One table feeds parsing, --help, the manual page and bash completion. */
#ifndef COMMON_OPTIONS_H
#define COMMON_OPTIONS_H

#include "common/vector.h"

typedef enum {
  OPTION_FLAG,
  OPTION_INTEGER, /* from `least` to `most`; a `most` of 0 stands for 2^64 - 1 */
  OPTION_REAL,    /* from `least` to `most` */
  OPTION_CHOICE,  /* one of `choices`; the integer is its position */
  OPTION_SET,     /* several of `choices`, with commas between; the integer has a bit for each position */
  OPTION_TEXT,
  OPTION_FILE,
  OPTION_DIRECTORY
} OptionKind;

typedef struct {
  const char *name; /* without its dashes */
  char letter;      /* or 0 */
  OptionKind kind;
  const char *value;   /* what the help calls its value, such as "N"; null for a flag or a choice */
  const char *choices; /* "auto|icd|lattice" */
  double least, most;
  const char *preset; /* the value when the option is absent, or null for zero */
  bool required;
  const char *heading; /* opens a group of options in the help */
  const char *help;
} Option;

typedef VECTOR(const char *) Texts;

/* An option's value. If it is given several times, the last one holds. */
typedef struct {
  bool given;
  uint64_t integer;
  double real;
  const char *text;
  Texts all; /* its text each time that it was given */
} OptionValue;

typedef struct Command Command;

typedef struct {
  const Command *command; /* the subcommand, in a program that has them */
  OptionValue *values;    /* parallel to the command's options */
  Texts operands;
  bool answered; /* the line only asked for help or the like, which has been printed */
} Arguments;

/* In `description` and `notes`, an empty line ends a paragraph, a line that starts with two spaces is shown as it is,
 * and a line "# Title" opens a section. */
struct Command {
  const char *name;
  const char *summary;  /* one line, in lower case */
  const char *operands; /* for the usage line, such as "[FILE]" */
  size_t least_operands, most_operands;
  const char *description;
  const char *notes; /* only in the manual page, after the options */
  const Option *options;
  size_t option_count;
  const Command *commands; /* a program with subcommands has no options or operands of its own */
  size_t command_count;
  void (*run)(Pool *pool, const Arguments *arguments);
};

/* Fails with STATUS_USAGE on a bad line. Every program also takes --help, --version, --help=man and --help=bash, whose
 * answers go to `out`. It uses the global state of getopt_long, and so is only for a program's main thread. */
Arguments options_parse(Pool *pool, const Command *program, int count, char *const *words, FILE *out);

/* Reads one value, or fails with STATUS_USAGE. A set adds to what `value` holds. */
void option_read(const Option *option, const char *text, OptionValue *value);

/* `command` is the program or one of its subcommands. */
void options_print_help(FILE *out, const Command *program, const Command *command);
void options_print_manual(FILE *out, const Command *program);
void options_print_completion(FILE *out, const Command *program);

#endif
