/* Command lines, and what is printed from their table. */
#include "common/options.h"
#include "tests/support/check.h"
#include "tests/support/scratch.h"

#include <stdlib.h>

enum { LOUD, SIZE, RATE, COLOUR, SKIP, DEFINE };

static const Option options[] = {
    [LOUD] = {"loud", .help = "say more"},
    [SIZE] = {"size", 'L', OPTION_INTEGER, "N", .least = 1, .most = 9, .required = true, .help = "how large"},
    [RATE] = {"rate", 0, OPTION_REAL, "R", .most = 1, .preset = "0.25", .help = ".5 is half; \\ is not"},
    [COLOUR] = {"colour", 0, OPTION_CHOICE, .choices = "red|green", .help = "which"},
    [SKIP] = {"skip", 0, OPTION_SET, "NAME,...", "a|ab|c", .help = "leave out"},
    [DEFINE] = {"define", 'D', OPTION_TEXT, "TEXT", .help = "add"},
};
static const Command commands[] = {
    {"paint", "paint it", "FILE [FILE]", 1, 2, .options = options, .option_count = LENGTH(options)}};
static const Command program = {"tool", "does things", .commands = commands, .command_count = LENGTH(commands)};

typedef struct {
  Pool *pool;
  const char *line;
  FILE *out;
  Arguments arguments;
  Failure failure;
  const char *printed;
} Parse;

static void parse_line(void *argument) {
  Parse *parse = argument;
  VECTOR(char *) words = {0};
  for (char *rest = pool_print(parse->pool, "tool%s%s", *parse->line ? " " : "", parse->line); rest;)
    PUSH(parse->pool, words, strsep(&rest, " "));
  parse->arguments = options_parse(parse->pool, &program, (int)words.count, words.at, parse->out);
}

static Parse *parsed(void **state, const char *line) {
  Pool *pool = ((Scratch *)*state)->pool;
  char *text = NULL;
  size_t size = 0;
  Parse *parse = NEW(pool, Parse, 1);
  *parse = (Parse){pool, line, .out = open_memstream(&text, &size)};
  attempt(parse_line, parse, &parse->failure);
  fclose(parse->out);
  parse->printed = pool_print(pool, "%s", text);
  free(text);
  return parse;
}

static void reads_every_spelling(void **state) {
  const Parse *parse = parsed(state, "paint -L3 - --colour=green -D x=1 --loud --skip c,a -Dy --skip ab -- --size");
  assert_int_equal(parse->failure.status, STATUS_OK);
  const OptionValue *values = parse->arguments.values;
  assert_true(values[LOUD].given && !values[RATE].given && values[RATE].real == 0.25);
  assert_int_equal(values[SIZE].integer, 3);
  assert_int_equal(values[COLOUR].integer, 1);
  assert_int_equal(values[SKIP].integer, 7);
  assert_int_equal(values[DEFINE].all.count, 2);
  assert_string_equal(values[DEFINE].all.at[0], "x=1");
  assert_string_equal(parse->arguments.operands.at[0], "-");
  assert_string_equal(parse->arguments.operands.at[1], "--size");
}

static void names_what_is_wrong(void **state) {
  static const char *const cases[][2] = {
      {"", "a command is needed"},
      {"draw", "unknown command 'draw'"},
      {"paint f", "needs --size"},
      {"paint -L1", "needs FILE"},
      {"paint -L1 f g h", "unexpected argument 'h'"},
      {"paint -L", "needs a value"},
      {"paint -L0", "from 1 to 9"},
      {"paint -L-1", "whole number"},
      {"paint -L1x", "whole number"},
      {"paint -L18446744073709551617", "whole number"},
      {"paint --rate nan", "from 0 to 1"},
      {"paint --rate=", "from 0 to 1"},
      {"paint --colour gre", "red|green"},
      {"paint --skip a,", "a|ab|c"},
      {"paint --loud=1", "takes no value"},
      {"paint --color", "did you mean --colour"},
      {"paint --col red", "did you mean --colour"},
      {"paint --size", "--size needs a value"},
      {"paint --version=1", "takes no value"},
      {"paint --help=tex", "man or bash"},
      {"paint -x", "unknown option '-x'"},
  };
  for (size_t i = 0; i < LENGTH(cases); i++) {
    const Parse *parse = parsed(state, cases[i][0]);
    assert_int_equal(parse->failure.status, STATUS_USAGE);
    if (!strstr(parse->failure.message, cases[i][1])) assert_string_equal(parse->failure.message, cases[i][1]);
  }
}

static void prints_from_the_table(void **state) {
  static const char *const cases[][2] = {
      {"--help", "  paint "},
      {"paint --help", "Usage: tool paint [OPTION]... FILE [FILE]"},
      {"paint -h", "leave out: a, ab, c"},
      {"--version", "tool " ICD_BUILD_VERSION "\n"},
      {"--help=man", "\n\\&.5 is half; \\e is not (default: 0.25)\n"},
      {"--help=bash", "--colour) words='red green'"},
  };
  for (size_t i = 0; i < LENGTH(cases); i++) {
    const Parse *parse = parsed(state, cases[i][0]);
    assert_true(parse->arguments.answered);
    if (!strstr(parse->printed, cases[i][1])) assert_string_equal(parse->printed, cases[i][1]);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {SCRATCH_TEST(reads_every_spelling), SCRATCH_TEST(names_what_is_wrong),
                                     SCRATCH_TEST(prints_from_the_table)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
