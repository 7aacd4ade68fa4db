#include "solver/cli/queries.h"

#include "common/limits.h"
#include "common/signals.h"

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

static int32_t find(Pool *pool, const icd *handle, Text name, uint64_t bit) {
  if (!name.size || memchr(name.at, '\0', name.size) || bit > UINT32_MAX) return 0;
  char *text = text_copy(pool, name);
  const int32_t variable = icd_find_variable(handle, text, (uint32_t)bit);
  pool_free(text);
  return variable;
}

/* A name is that of one bit, such as x or p[3], or that of a state in a tensor network, such as x1=2. */
static int32_t find_name(const Queries *queries, const icd *handle, Text name) {
  Pool *pool = queries->pool;
  const int32_t whole = find(pool, handle, name, 0);
  if (whole && find(pool, handle, name, 1))
    fail_at(queries->scan.place, "%s has several %s, so the query must name one", text_quote(name).text,
            icd_state_count(handle, "x0") ? "states" : "bits");
  if (whole) return whole;
  BitName parsed = bit_name_parse(name);
  const char *equals = memchr(name.at, '=', name.size);
  if (icd_state_count(handle, "x0")) {
    parsed.word = (Text){name.at, equals ? (size_t)(equals - name.at) : 0};
    if (!equals || !text_to_number((Text){equals + 1, name.size - parsed.word.size - 1}, &parsed.bit)) return 0;
  }
  return find(pool, handle, parsed.word, parsed.bit);
}

/* Returns 0 for the word that ends the query. */
static int32_t read_literal(Queries *queries, const icd *handle) {
  const Text word = scan_word(&queries->scan);
  if (!word.size) scan_fail(&queries->scan, "a literal or the last 0", word);
  const size_t sign = word.at[0] == '-' || word.at[0] == '+';
  const Text name = {word.at + sign, word.size - sign};
  uint64_t variable = 0;
  if (name.size && text_to_number(name, &variable)) {
    if (variable > icd_variable_count(handle) || (sign && !variable))
      fail_at(queries->scan.place, "%s is no literal: the variables are 1 to %u", text_quote(word).text,
              icd_variable_count(handle));
  } else if (!(variable = (uint64_t)find_name(queries, handle, name))) {
    fail_at(queries->scan.place, "%s is neither a literal nor the name of a variable", text_quote(word).text);
  }
  return word.at[0] == '-' ? -(int32_t)variable : (int32_t)variable;
}

/* A line whose first word is c is a comment, unless a variable has that name. */
static bool is_query(const Queries *queries, const icd *handle) {
  Scan scan = queries->scan;
  const Text first = scan_word(&scan);
  return first.size && (!text_equal(first, text_from("c")) || icd_find_variable(handle, "c", 0));
}

bool queries_next(Queries *queries, const icd *handle) {
  do {
    if (!(queries->stream ? read_from_stream(queries) : scan_line(&queries->scan))) return false;
  } while (!is_query(queries, handle));
  queries->literals.count = 0;
  for (int32_t literal = 0; (literal = read_literal(queries, handle));) PUSH(queries->pool, queries->literals, literal);
  scan_end(&queries->scan);
  return true;
}
