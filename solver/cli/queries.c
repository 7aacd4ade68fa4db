#include "solver/cli/queries.h"

#include "common/limits.h"
#include "common/program_handle.h"
#include "common/resolver.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

static void close_stream(void *block) {
  if (*(FILE **)block) (void)fclose(*(FILE **)block);
}

Queries queries_open(Pool *pool, const char *path) {
  const bool is_standard = strcmp(path, "-") == 0;
  struct stat file;
  const bool exists = (is_standard ? fstat(STDIN_FILENO, &file) : stat(path, &file)) == 0;
  if (!exists || S_ISREG(file.st_mode) || S_ISDIR(file.st_mode))
    return (Queries){pool, .scan = scan_start(input_open(pool, path))};
  Queries queries = {pool, {.place = {.file = is_standard ? "<stdin>" : path}}, .stream = stdin};
  if (is_standard) return queries;
  FILE **stream = (FILE **)pool_resource(pool, sizeof(FILE *), close_stream);
  queries.stream = *stream = fopen(path, "re");
  if (!*stream) fail_at(queries.scan.place, "cannot open: %s", strerror(errno));
  return queries;
}

static int next_byte(const Queries *queries) {
  for (;; clearerr(queries->stream)) {
    const int byte = getc(queries->stream);
    if (byte != EOF || !ferror(queries->stream)) return byte;
    if (errno != EINTR && errno != EAGAIN) fail_at(queries->scan.place, "cannot read: %s", strerror(errno));
    pool_poll(queries->pool);
    usleep(1000);
  }
}

/* A line ends with LF, CR or both, and the first may start with a byte-order mark. */
static bool read_from_stream(Queries *queries) {
  static const char MARK[] = "\xef\xbb\xbf";
  Scan *scan = &queries->scan;
  Bytes *line = &queries->line;
  scan->place = (Place){scan->place.file, scan->place.line + 1, 1};
  line->count = 0;
  int byte = next_byte(queries);
  if (byte == '\n' && queries->after_return) byte = next_byte(queries);
  for (; byte != EOF && byte != '\n' && byte != '\r'; byte = next_byte(queries)) {
    if (line->count == LIMIT_LINE_BYTES)
      fail_at(scan->place, "this line is longer than the limit of %d MB", LIMIT_LINE_BYTES >> 20);
    PUSH(queries->pool, *line, (char)byte);
    if (scan->place.line == 1 && line->count == strlen(MARK) && !memcmp(line->at, MARK, line->count)) line->count = 0;
  }
  queries->after_return = byte == '\r';
  scan->line = (Text){line->count ? line->at : "", line->count};
  scan->at = 0;
  return byte != EOF || line->count;
}

/* The library's message has no place, so it gets that of the word. */
static void add_assumption(Queries *queries, icd *handle, Text word) {
  if (memchr(word.at, '\0', word.size)) scan_fail(&queries->scan, "a literal or a name", word);
  char *const text = text_copy(queries->pool, word);
  const int32_t *literals = NULL;
  size_t count = 0;
  const icd_status status = icd_find_literals(handle, text, &literals, &count);
  pool_free(text);
  if (status == ICD_BAD_INPUT || status == ICD_BAD_USAGE)
    fail_at(queries->scan.place, "%s", icd_error(handle) + strlen("error: "));
  program_check(handle, status);
  for (size_t i = 0; i < count; i++) PUSH(queries->pool, queries->literals, literals[i]);
}

static bool starts_with_c(Scan scan) { return text_equal(scan_word(&scan), text_from("c")); }

static bool ends_in_zero(Scan scan) {
  Text last = {0};
  while (scan_more(&scan)) last = scan_word(&scan);
  return text_is(last, "0");
}

bool queries_next(Queries *queries) {
  Scan *const scan = &queries->scan;
  do {
    if (!(queries->stream ? read_from_stream(queries) : scan_line(scan))) return false;
  } while (!scan_more(scan) || (starts_with_c(*scan) && !ends_in_zero(*scan)));
  return true;
}

void queries_parse(Queries *queries, icd *handle) {
  Scan *const scan = &queries->scan;
  if (starts_with_c(*scan) && !icd_find_variable(handle, "c", 0))
    fail_at(scan->place, "this line starts like a comment and ends like a query, and no variable is called 'c'; "
                         "take away the last 0 for a comment, or the 'c' for a query");
  queries->literals.count = 0;
  for (;;) {
    const Text word = scan_assumption(scan);
    if (!word.size) scan_fail(scan, "a literal or the last 0", word);
    /* A netlist may have a signal that is called 0. */
    if (text_is(word, "0") && !(scan_more(scan) && icd_find_variable(handle, "0", 0))) break;
    add_assumption(queries, handle, word);
  }
  scan_end(scan);
}
