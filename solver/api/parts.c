/* Parts of a count as lines of text, and the count from those lines. A line is
 *
 *   icd-part 2 I N PROBLEM PLAN TASK SATISFIABLE SCALE K SUM... COVER CHECKSUM
 *
 * with K sums. A complex SCALE or SUM is one word, such as 1/2-3i. Version 1 has no COVER, as its PLAN settles all
 * cubes. Where the product of the sums is a polynomial, the version is 3, and PLAN goes on with a slash and how to read
 * it. A line is found wherever it stands in a file, so results may be concatenated or left inside JSON. */
#include "common/gaussian.h"
#include "common/scan.h"
#include "solver/api/query.h"
#include "solver/checkpoint/fingerprint.h"
#include "solver/schedule/cube_generator.h"
#include "solver/sums/polynomial.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_PARTS = 1 << 20, HEX_SIZE = 2 * sizeof(Fingerprint) + 1 };
static const char MARK[] = "icd-part ", VERSION[] = "2", POLYNOMIAL_VERSION[] = "3", UNCOVERED_VERSION[] = "1";

static void digest_in_hex(const void *bytes, size_t size, char hex[HEX_SIZE]) {
  const Fingerprint digest = fingerprint_of(bytes, size);
  for (size_t i = 0; i < sizeof digest.bytes; i++) snprintf(hex + 2 * i, 3, "%02x", digest.bytes[i]);
}

typedef struct {
  uint32_t part, parts;
  const char **result;
} PartRequest;

static void count_part(Query *query, void *argument) {
  const PartRequest *request = argument;
  if (request->part < 1 || request->part > request->parts || request->parts > MOST_PARTS)
    fail(STATUS_USAGE, "there is no part %u of %u: parts count from 1, and there are at most %d", request->part,
         request->parts, MOST_PARTS);
  if (query->handle->options[SET_FIELD].integer) fail(STATUS_USAGE, "parts are exact, so the field cannot be real");
  query_prepare(query);
  Pool *const pool = query->scratch;
  char hex[HEX_SIZE];
  Bytes problem = {0};
  layout_describe(pool, query->layout, &problem);
  digest_in_hex(problem.at, problem.count, hex);
  pool_free(problem.at);

  const PartResult share = solver_count_part(pool, query->layout, &query->settings, request->part - 1, request->parts);
  Output *line = output_to_memory(pool);
  output_print(line, "%s%s %u %u %s %016" PRIx64 "%016" PRIx64 "%s%s %s %d ", MARK,
               share.polynomial ? POLYNOMIAL_VERSION : VERSION, request->part, request->parts, hex, share.plan[0],
               share.plan[1], share.polynomial ? "/" : "", share.polynomial ? share.polynomial : "",
               layout_task_name(query->layout), share.satisfiable);
  query_multiply(query, share.scale);
  output_gaussian(line, share.scale, query->layout->is_complex ? share.scale + 1 : NULL);
  output_print(line, " %zu ", share.sum_count);
  mpq_ptr sum = pool_rationals(pool, 2);
  for (size_t k = 0; k < share.sum_count; k++) {
    value_to_gaussian(share.sums + k, sum);
    output_gaussian(line, sum, query->layout->is_complex ? sum + 1 : NULL);
    output_char(line, ' ');
  }
  output_print(line, "%" PRIu64 " ", share.cover);
  const Text text = output_finish(line);
  digest_in_hex(text.at, text.size, hex);
  query->report->satisfiable = share.satisfiable;
  *request->result = pool_print(query->answer, "%s%s", text.at, hex);
}

icd_status icd_count_part(icd *handle, uint32_t part, uint32_t parts, const char **result) {
  *result = NULL;
  return query_run(handle, count_part, &(PartRequest){part, parts, result});
}

/* The words of a line, after its mark. Parts of one count agree on those from WORD_PARTS to WORD_SUM_COUNT. */
enum {
  WORD_VERSION,
  WORD_PART,
  WORD_PARTS,
  WORD_PROBLEM,
  WORD_PLAN,
  WORD_TASK,
  WORD_SATISFIABLE,
  WORD_SCALE,
  WORD_SUM_COUNT,
  WORD_SUMS
};

typedef struct {
  Query *query;
  const char *const *paths;
  size_t path_count;
  mpq_ptr real, imaginary; /* for the result; the second is null if the caller takes no complex one */
  mpq_ptr count;           /* two parts, like each of the sums */
  bool is_complex;
  Place place;            /* of the line in hand */
  Texts first;            /* the words of the first part read */
  const char *first_file; /* where it stood */
  size_t parts, sum_count;
  uint64_t cover;
  char (*checksums)[HEX_SIZE]; /* of each part; empty until it is read */
  mpq_ptr sums;
  Polynomial polynomial;
} Merge;

static _Noreturn void fail_damaged(const Merge *merge) { fail_at(merge->place, "this part is damaged; run it again"); }

static size_t read_size(const Merge *merge, const char *word, size_t least, size_t most) {
  char *end = NULL;
  const size_t size = strtoull(word, &end, 10);
  if (*end || size < least || size > most) fail_damaged(merge);
  return size;
}

/* Sets both parts of `number`. A part has no exponents, so no number is larger than its text. */
static void read_number(const Merge *merge, Pool *pool, const char *word, mpq_ptr number) {
  const Text text = text_from(word);
  if (word[strspn(word, "0123456789+-/i")] || text_is_complex(text) != merge->is_complex) fail_damaged(merge);
  text_to_gaussian(pool, text, SIZE_MAX, merge->place, number);
}

static bool has_polynomial(Texts words) { return strcmp(words.at[WORD_VERSION], POLYNOMIAL_VERSION) == 0; }
static bool has_cover(Texts words) { return strcmp(words.at[WORD_VERSION], VERSION) == 0 || has_polynomial(words); }

/* The words of a line whose checksum holds. The checksum is the last of them. */
static Texts checked_words(const Merge *merge, Pool *pool, Text line) {
  char hex[HEX_SIZE];
  if (line.size < sizeof MARK + HEX_SIZE) fail_damaged(merge);
  digest_in_hex(line.at, line.size - (HEX_SIZE - 1), hex);
  if (memcmp(hex, line.at + line.size - (HEX_SIZE - 1), HEX_SIZE - 1) != 0) fail_damaged(merge);
  char *rest = pool_print(pool, "%.*s", (int)line.size, line.at) + strlen(MARK);
  Texts words = {0};
  do PUSH(pool, words, strsep(&rest, " "));
  while (rest);
  if (!has_cover(words) && strcmp(words.at[WORD_VERSION], UNCOVERED_VERSION) != 0)
    fail_at(merge->place, "this part was written by another version");
  const size_t others = WORD_SUMS + 1U + has_cover(words);
  if (words.count < others || strcmp(LAST(words), hex) != 0) fail_damaged(merge);
  (void)read_size(merge, words.at[WORD_SUM_COUNT], words.count - others, words.count - others);
  return words;
}

static void start_with(Merge *merge, Text line) {
  Pool *const pool = merge->query->scratch;
  merge->first = checked_words(merge, pool, line);
  merge->first_file = pool_print(pool, "%s", merge->place.file);
  merge->parts = read_size(merge, merge->first.at[WORD_PARTS], 1, MOST_PARTS);
  merge->checksums = pool_zeroed(pool, merge->parts, HEX_SIZE);
  merge->sum_count = read_size(merge, merge->first.at[WORD_SUM_COUNT], 0, SIZE_MAX);
  merge->sums = pool_rationals(pool, 2 * merge->sum_count);
  const char *const slash = strchr(merge->first.at[WORD_PLAN], '/');
  if (has_polynomial(merge->first) && (!slash || !polynomial_parse(slash + 1, &merge->polynomial))) fail_damaged(merge);
  Task task = TASK_MC;
  const char *const name = merge->first.at[WORD_TASK];
  merge->is_complex = strcmp(name, COMPLEX_TASK) == 0;
  if (!merge->is_complex && !task_parse(name, strlen(name), &task)) fail_damaged(merge);
  if (merge->is_complex && !merge->imaginary) fail(STATUS_USAGE, "the parts of a complex count need icd_merge_complex");
  read_number(merge, pool, merge->first.at[WORD_SCALE], merge->count);
  *merge->query->report = (icd_report){merge->is_complex ? COMPLEX_TASK : task_name(task),
                                       merge->first.at[WORD_SATISFIABLE][0] == '1', .exact = true, .phase = "merging"};
}

static void check_belongs(const Merge *merge, Texts words) {
  const char *const *first = merge->first.at;
  if (strcmp(words.at[WORD_PROBLEM], first[WORD_PROBLEM]) != 0)
    fail_at(merge->place, "this part belongs to another problem than the one in %s", merge->first_file);
  if (strcmp(words.at[WORD_PARTS], first[WORD_PARTS]) != 0)
    fail_at(merge->place, "this is one of %.20s parts, but %s has one of %zu", words.at[WORD_PARTS], merge->first_file,
            merge->parts);
  for (size_t word = WORD_PLAN; word <= WORD_SUM_COUNT; word++)
    if (strcmp(words.at[word], first[word]) != 0 || has_cover(words) != has_cover(merge->first))
      fail_at(merge->place, "this part belongs to another split than the one in %s; run all with the same release",
              merge->first_file);
}

static void add_part(Merge *merge, Pool *pool, Text line) {
  if (!merge->parts) start_with(merge, line);
  const Texts words = checked_words(merge, pool, line);
  check_belongs(merge, words);
  const size_t part = read_size(merge, words.at[WORD_PART], 1, merge->parts);
  char *const checksum = merge->checksums[part - 1];
  if (*checksum) {
    if (strcmp(checksum, LAST(words)) != 0)
      fail_at(merge->place, "part %zu was given before, with another result", part);
    const icd *handle = merge->query->handle;
    if (handle->options[SET_STRICT].given) fail_at(merge->place, "part %zu was given before", part);
    handle_warn(merge->query->handle,
                pool_print(pool, "%s:%" PRIu64 ":%" PRIu64 ": warning: part %zu was given before; it counts once",
                           merge->place.file, merge->place.line, merge->place.column, part));
    return;
  }
  memcpy(checksum, LAST(words), HEX_SIZE);
  mpq_ptr sum = pool_rationals(pool, 2);
  for (size_t k = 0; k < merge->sum_count; k++) {
    read_number(merge, pool, words.at[WORD_SUMS + k], sum);
    for (size_t i = 0; i < 2; i++) {
      if (mpz_cmp_ui(mpq_denref(sum + i), 1) != 0) fail_damaged(merge);
      mpq_add(merge->sums + 2 * k + i, merge->sums + 2 * k + i, sum + i);
    }
  }
  if (has_cover(words))
    merge->cover = cover_add(merge->cover, read_size(merge, words.at[words.count - 2], 0, COVER_MODULUS - 1));
}

static void add_file(Merge *merge, const char *path) {
  Pool *pool = pool_open(merge->query->scratch);
  Input *input = input_open(pool, path);
  merge->place = (Place){.file = input_name(input)};
  bool found = false;
  for (Text line; input_line(input, &line);) {
    pool_poll(pool);
    merge->place.line++;
    const char *start = memmem(line.at, line.size, MARK, strlen(MARK));
    if (!start) continue;
    const size_t rest = line.size - (size_t)(start - line.at);
    const char *quote = memchr(start, '"', rest);
    merge->place.column = (uint64_t)(start - line.at) + 1;
    Pool *of_line = pool_open(pool);
    add_part(merge, of_line, (Text){start, quote ? (size_t)(quote - start) : rest});
    pool_close(of_line);
    found = true;
  }
  if (!found) fail_at((Place){.file = input_name(input)}, "this holds no result of a finished --part");
  pool_close(pool);
}

static void check_complete(const Merge *merge) {
  enum { LISTED = 20 };
  Output *list = output_to_memory(merge->query->scratch);
  size_t missing = 0;
  for (size_t part = 1; part <= merge->parts; part++)
    if (!*merge->checksums[part - 1] && missing++ < LISTED) output_print(list, missing > 1 ? ", %zu" : "%zu", part);
  if (missing > LISTED) output_print(list, " and %zu more", missing - LISTED);
  if (missing)
    fail(STATUS_INPUT, "missing part%s %s of %zu", missing > 1 ? "s" : "", output_finish(list).at, merge->parts);
  if (has_cover(merge->first) && merge->cover != merge->sum_count)
    fail(STATUS_INPUT, "these parts split the work in different ways; run all with the same release");
}

static void merge_parts(Query *query, void *argument) {
  Merge *merge = argument;
  if (!merge->path_count) fail(STATUS_USAGE, "there is nothing to merge");
  merge->query = query;
  merge->count = pool_rationals(query->scratch, 2);
  for (size_t i = 0; i < merge->path_count; i++) add_file(merge, merge->paths[i]);
  check_complete(merge);
  mpq_ptr product = pool_rationals(query->scratch, 2);
  mpq_set_ui(product, 1, 1);
  for (size_t k = 0; k < merge->sum_count; k++) {
    pool_poll(query->scratch);
    gaussian_multiply(product, merge->sums + 2 * k);
  }
  polynomial_read(query->scratch, &merge->polynomial, product);
  gaussian_multiply(merge->count, product);
  /* A part cannot always know that there is a model. */
  query->report->satisfiable |= !gaussian_is_zero(merge->count);
  mpq_set(merge->real, merge->count);
  if (merge->imaginary) mpq_set(merge->imaginary, merge->count + 1);
}

icd_status icd_merge(icd *handle, const char *const *paths, size_t path_count, mpq_t count) {
  return query_run(handle, merge_parts, &(Merge){.paths = paths, .path_count = path_count, .real = count});
}

icd_status icd_merge_complex(icd *handle, const char *const *paths, size_t path_count, mpq_t real, mpq_t imaginary) {
  return query_run(handle, merge_parts,
                   &(Merge){.paths = paths, .path_count = path_count, .real = real, .imaginary = imaginary});
}
