/* Reads the .vtx format. Nothing is allocated on a header's word: the boundaries are spelled out, and lists of wires
 * may only follow them. */
#include "common/gaussian.h"
#include "common/integers.h"
#include "common/limits.h"
#include "common/scan.h"
#include "common/vtx.h"

#include <string.h>

enum { IS_VARIABLE = 1, IS_SHOWN = 2, IS_WEIGHTED = 4, IS_TARGET = 8, IS_TERM = 16, IS_IN_TABLE = 32 };

typedef struct {
  Pool *pool;
  Scan scan;
  Layout *layout;
  uint32_t version; /* 0 in the plain form */
  bool has_task, has_end;
  uint8_t *roles; /* of each wire */
  uint32_t plain_columns, row_records;
  int64_t next_vertex; /* the least vtx_order that an `r` line may start at */
  size_t named_wires, sum_area, table_entries;
  size_t missing_entries; /* of the last table */
  mpq_ptr numbers;        /* room for two complex ones */
} Reader;

static void need_version(const Reader *reader, uint32_t version) {
  if (reader->version < version) fail_at(reader->scan.place, "this line needs 'f %u' after the header", version);
}

static void read_header(Reader *reader) {
  Scan *const scan = &reader->scan;
  if (reader->layout->rows) fail_at(scan->place, "a second header");
  const Text format = scan_word(scan);
  if (!text_is(format, "vertex")) scan_fail(scan, "'p vertex L W'", format);
  reader->layout->rows = scan_number(scan, "the number of rows L", 1, LIMIT_WIRES / 3);
  reader->layout->columns = scan_number(scan, "the number of columns W", 1, LIMIT_COLUMNS);
}

static void read_version(Reader *reader) {
  Scan *const scan = &reader->scan;
  const uint32_t version = scan_number(scan, "the format's version", 1, UINT32_MAX);
  if (version > VTX_VERSION)
    fail_at(scan->place, "this layout has version %u of the format, and this release reads up to version %d", version,
            VTX_VERSION);
  reader->version = version;
}

/* The rest of the line, which must be `count` of these letters, perhaps with blanks between. */
static char *read_letters(Reader *reader, const char *letters, uint32_t count, const char *what) {
  Scan *const scan = &reader->scan;
  bool allowed[256] = {false};
  for (const char *letter = letters; *letter; letter++) allowed[(uint8_t)*letter] = true;
  char *result = NEW_RAW(reader->pool, char, scan->line.size + 1);
  size_t size = 0;
  while (scan_more(scan)) {
    const Text word = scan_word(scan);
    for (size_t i = 0; i < word.size; i++, scan->place.column++) {
      if (!allowed[(uint8_t)word.at[i]])
        scan_fail(scan, pool_print(reader->pool, "one of %s", letters), (Text){word.at + i, 1});
      result[size++] = word.at[i];
    }
  }
  if (size != count) fail_at(scan->place, "this line has %zu %s, but the header calls for %u", size, what, count);
  result[size] = '\0';
  return result;
}

static void read_boundary(Reader *reader, char **boundary) {
  if (*boundary) fail_at(reader->scan.place, "this boundary was given before");
  *boundary = read_letters(reader, "01*", layout_wires(reader->layout), "wires");
}

static void add_run(Reader *reader, uint32_t column, uint32_t row, uint32_t length, char letter) {
  if (letter == 'I') return;
  if (reader->layout->runs.count == LIMIT_RUNS)
    fail_at(reader->scan.place, "more runs of vertices than the limit of %d", LIMIT_RUNS);
  PUSH(reader->pool, reader->layout->runs, run_create(column, row, length, vertex_from_letter(letter)));
}

static void read_column(Reader *reader) {
  const Layout *layout = reader->layout;
  if (reader->row_records) fail_at(reader->scan.place, "a layout has either 'g' lines or 'r' lines, not both");
  if (reader->plain_columns == layout->columns)
    fail_at(reader->scan.place, "more columns than the %u that the header declares", layout->columns);
  char *letters = read_letters(reader, VERTEX_LETTERS, layout->rows, "vertices");
  for (uint32_t row = 0; row < layout->rows; row++) add_run(reader, reader->plain_columns, row, 1, letters[row]);
  pool_free(letters);
  reader->plain_columns++;
}

static void read_row(Reader *reader) {
  Scan *const scan = &reader->scan;
  const Layout *layout = reader->layout;
  if (reader->plain_columns) fail_at(scan->place, "a layout has either 'g' lines or 'r' lines, not both");
  const uint32_t row = scan_number(scan, "a row", 0, layout->rows - 1);
  const uint32_t first = scan_number(scan, "a column", 0, layout->columns - 1);
  const Run start = {.column = first, .row = row};
  if (reader->row_records++ && vtx_order(layout, start) < reader->next_vertex)
    fail_at(scan->place, "this record overlaps the one before, or belongs before it");
  const uint32_t window = layout_window(layout, start), last_window = layout_wires(layout) - 3;
  const uint32_t room = window > last_window ? 0 : MIN(layout->columns - first, last_window - window + 1);
  const Text word = scan_word(scan);
  if (!word.size) scan_fail(scan, "vertices", word);
  uint32_t done = 0;
  for (size_t i = 0; i < word.size;) {
    scan->place.column = (size_t)(word.at - scan->line.at) + i + 1;
    const char letter = word.at[i++];
    if (vertex_from_letter(letter) == VERTEX_KINDS) scan_fail(scan, "one of " VERTEX_LETTERS, (Text){&letter, 1});
    Text digits = {word.at + i, 0};
    for (; i < word.size && word.at[i] >= '0' && word.at[i] <= '9'; i++) digits.size++;
    uint64_t length = 1;
    if (digits.size) text_to_number(digits, &length);
    if (digits.size && (!length || letter == 'S' || letter == 'T'))
      fail_at(scan->place, "only I, A and B take a count, of 1 or more");
    if (length > room - done) fail_at(scan->place, "this run goes past the last column or across the seam");
    add_run(reader, first + done, row, (uint32_t)length, letter);
    done += (uint32_t)length;
  }
  reader->next_vertex = vtx_order(layout, start) + done;
}

static void read_task(Reader *reader) {
  Scan *const scan = &reader->scan;
  if (reader->has_task) fail_at(scan->place, "the task was given before");
  if (reader->layout->tables.count) fail_at(scan->place, "the task belongs before the tables");
  const Text name = scan_word(scan);
  if (!task_parse(name.at, name.size, &reader->layout->task)) scan_fail(scan, "mc, wmc, pmc or pwmc", name);
  reader->has_task = true;
  if (!task_is_weighted(reader->layout->task) || !scan_more(scan)) return;
  const Text field = scan_word(scan);
  if (!text_is(field, "complex")) scan_fail(scan, "'complex' or the end of the line", field);
  need_version(reader, VTX_VERSION_OF_COMPLEX);
  reader->layout->is_complex = true;
}

static void claim(Reader *reader, uint32_t wire, uint8_t role) {
  if (!reader->layout->input) fail_at(reader->scan.place, "the 'i' line must come before this one");
  if (!reader->roles) reader->roles = NEW(reader->pool, uint8_t, layout_wires(reader->layout));
  if (reader->roles[wire] & role & ~IS_TERM) fail_at(reader->scan.place, "wire %u is listed twice", wire);
  reader->roles[wire] |= role;
  if (reader->roles[wire] & IS_TERM && reader->roles[wire] & IS_TARGET)
    fail_at(reader->scan.place, "wire %u is both a term and a target of a sum", wire);
}

/* Wires and ranges of wires, to the end of the line. Role 0 is for names, which may share wires. */
static void read_wires(Reader *reader, Words *wires, uint8_t role) {
  Scan *const scan = &reader->scan;
  while (scan_more(scan)) {
    const Text word = scan_word(scan);
    const char *dash = memchr(word.at, '-', word.size);
    const Text low = {word.at, dash ? (size_t)(dash - word.at) : word.size};
    const Text high = dash ? (Text){dash + 1, word.size - low.size - 1} : low;
    uint64_t first = 0, last = 0;
    if (!text_to_number(low, &first) || !text_to_number(high, &last) || first > last)
      scan_fail(scan, "a wire, or a range such as 4-7", word);
    if (last >= layout_wires(reader->layout))
      fail_at(scan->place, "%s is past the last wire, %u", text_quote(word).text, layout_wires(reader->layout) - 1);
    if (!(role & ~(IS_TERM | IS_IN_TABLE)) && (reader->named_wires += last - first + 1) > LIMIT_LITERALS)
      fail_at(scan->place, "names, sums and tables have more wires than the limit of %d", LIMIT_LITERALS);
    for (uint32_t wire = (uint32_t)first; wire <= last; wire++) {
      claim(reader, wire, role);
      PUSH(reader->pool, *wires, wire);
    }
  }
}

/* A tensor network's variables cannot be mixed with other names. */
static void choose_naming(Reader *reader, bool has_states) {
  Layout *const layout = reader->layout;
  if (has_states) need_version(reader, VTX_VERSION_OF_STATES);
  if ((layout->signals.count || layout->is_dimacs) && layout->has_states != has_states)
    fail_at(reader->scan.place, "a layout with 'n states' lines has no other 'n' lines, and no 'v' lines");
  layout->has_states = has_states;
}

static char *read_name(Reader *reader) {
  const Text name = scan_word(&reader->scan);
  if (!name.size) scan_fail(&reader->scan, "a name", name);
  for (size_t i = 0; i < name.size; i++)
    if (!signal_allows(name.at[i])) scan_fail(&reader->scan, "a name without control characters", name);
  return text_copy(reader->pool, name);
}

static void read_state_names(Reader *reader) {
  const Layout *const layout = reader->layout;
  need_version(reader, VTX_VERSION_OF_STATE_NAMES);
  if (!layout->has_states || LAST(layout->signals).state_names)
    fail_at(reader->scan.place, "an 'n states' line must come before this one");
  Signal *const signal = &LAST(layout->signals);
  signal->state_names = NEW_RAW(reader->pool, char *, signal->wires.count);
  for (size_t i = 0; i < signal->wires.count; i++) signal->state_names[i] = read_name(reader);
}

static void read_signal(Reader *reader) {
  Scan *const scan = &reader->scan;
  Text side = scan_word(scan);
  if (text_is(side, "called")) {
    read_state_names(reader);
    return;
  }
  if (text_is(side, "always")) {
    need_version(reader, VTX_VERSION_OF_NAMED);
    reader->layout->is_named = true;
    return;
  }
  if (text_is(side, "listed")) {
    need_version(reader, VTX_VERSION_OF_LISTED_BITS);
    reader->layout->bits_as_listed = true;
    return;
  }
  const bool is_signed = text_is(side, "signed");
  if (is_signed) need_version(reader, VTX_VERSION_OF_SIGNED);
  if (is_signed) side = scan_word(scan);
  const bool has_states = !is_signed && text_is(side, "states");
  if (!has_states && !text_is(side, "in") && !text_is(side, "out")) scan_fail(scan, "'in' or 'out'", side);
  choose_naming(reader, has_states);
  Signal signal = {.name = read_name(reader), .is_output = text_is(side, "out"), .is_signed = is_signed};
  read_wires(reader, &signal.wires, 0);
  if (!signal.wires.count) scan_fail(scan, "a name and its wires", scan_word(scan));
  PUSH(reader->pool, reader->layout->signals, signal);
}

/* Sets both parts of `value`. */
static void read_number(Reader *reader, mpq_ptr value) {
  const Text word = scan_word(&reader->scan);
  /* Without exponents, the numbers are no larger than the file. */
  if (!word.size || memchr(word.at, 'e', word.size) || memchr(word.at, 'E', word.size))
    scan_fail(&reader->scan, "a weight such as 0.25 or 1/4", word);
  if (text_is_complex(word) && !reader->layout->is_complex)
    fail_at(reader->scan.place, "a complex number needs 't wmc complex' or 't pwmc complex' before it");
  text_to_gaussian(reader->pool, word, LIMIT_TOKEN_BYTES, reader->scan.place, value);
}

static void read_multiplier(Reader *reader) {
  Layout *const layout = reader->layout;
  if (layout->multiplier) fail_at(reader->scan.place, "the multiplier was given before");
  layout->multiplier = pool_rationals(reader->pool, 2);
  read_number(reader, layout->multiplier);
  if (!task_is_weighted(layout->task) && !is_positive_integer(layout->multiplier))
    fail_at(reader->scan.place, "a multiplier that is no positive integer needs 't wmc' or 't pwmc' before it");
}

static void read_weight(Reader *reader) {
  Scan *const scan = &reader->scan;
  Layout *const layout = reader->layout;
  if (!task_is_weighted(layout->task)) fail_at(scan->place, "a weight needs 't wmc' or 't pwmc' before it");
  const uint32_t wire = scan_number(scan, "a wire", 0, layout_wires(layout) - 1);
  claim(reader, wire, IS_WEIGHTED);
  if (task_is_projected(layout->task) && !(reader->roles[wire] & IS_SHOWN))
    fail_at(scan->place, "wire %u has a weight but is not shown", wire);
  mpq_ptr of_zero = reader->numbers, of_one = reader->numbers + 2;
  read_number(reader, of_zero);
  read_number(reader, of_one);
  Weight weight = weight_create(reader->pool, wire, of_zero, of_one);
  weight_set_imaginary(reader->pool, &weight, of_zero + 1, of_one + 1);
  PUSH(reader->pool, layout->weights, weight);
}

static mpz_srcptr read_integer(Reader *reader) {
  const mpz_ptr number = pool_integers(reader->pool, 1);
  const Text word = scan_word(&reader->scan);
  if (!integer_parse(reader->pool, word, number)) scan_fail(&reader->scan, "a whole number", word);
  return number;
}

static void read_sum(Reader *reader) {
  need_version(reader, VTX_VERSION_OF_SUMS);
  Sum sum = {.constant = read_integer(reader)};
  read_wires(reader, &sum.targets, IS_TARGET);
  if (!sum.targets.count) scan_fail(&reader->scan, "the sum's target wires", scan_word(&reader->scan));
  PUSH(reader->pool, reader->layout->sums, sum);
}

static void read_terms(Reader *reader) {
  if (!reader->layout->sums.count) fail_at(reader->scan.place, "an 'a' line must come before this one");
  Sum *const sum = &LAST(reader->layout->sums);
  const mpz_srcptr coefficient = read_integer(reader);
  Words wires = {0};
  read_wires(reader, &wires, IS_TERM);
  if ((reader->sum_area += wires.count * sum->targets.count) > LIMIT_SUM_AREA)
    fail_at(reader->scan.place, "the sums' terms times their bits are more than the limit of %d", LIMIT_SUM_AREA);
  EACH (wire, wires) PUSH(reader->pool, sum->terms, (SumTerm){*wire, coefficient});
  pool_free(wires.at);
}

static void read_table(Reader *reader) {
  const Place *const place = &reader->scan.place;
  need_version(reader, VTX_VERSION_OF_TABLES);
  Words wires = {0};
  read_wires(reader, &wires, IS_IN_TABLE);
  if (wires.count > TABLE_RANK) fail_at(*place, "a table has more wires than the limit of %d", TABLE_RANK);
  EACH (wire, wires) {
    reader->roles[*wire] ^= IS_IN_TABLE;
    if (task_is_projected(reader->layout->task) && !(reader->roles[*wire] & IS_SHOWN))
      fail_at(*place, "wire %u is in a table but is not shown", *wire);
  }
  reader->missing_entries = (size_t)1 << wires.count;
  if ((reader->table_entries += reader->missing_entries) > LIMIT_ALL_TABLE_ENTRIES)
    fail_at(*place, "the tables have more entries together than the limit of %d", LIMIT_ALL_TABLE_ENTRIES);
  PUSH(reader->pool, reader->layout->tables, table_create(reader->pool, wires.at, (uint32_t)wires.count));
  pool_free(wires.at);
}

static void read_entries(Reader *reader) {
  Scan *const scan = &reader->scan;
  size_t most = 1;
  for (size_t i = 0; i < scan->line.size; i++) most += scan->line.at[i] <= ' ';
  mpq_ptr number = pool_rationals(reader->pool, MIN(most, reader->missing_entries));
  while (scan_more(scan)) {
    const Text word = scan_word(scan);
    const char *const star = memchr(word.at, '*', word.size);
    const size_t skipped = star ? (size_t)(star - word.at) + 1 : 0;
    uint64_t copies = 1;
    if (star && (!text_to_number((Text){word.at, skipped - 1}, &copies) || !copies))
      scan_fail(scan, "an entry such as 7, or 4*7 for four of them", word);
    if (copies > reader->missing_entries) fail_at(scan->place, "these entries belong to no table");
    if (!number_parse(reader->pool, (Text){word.at + skipped, word.size - skipped}, mpq_numref(number)))
      scan_fail(scan, "a whole number of 0 or more", word);
    if (!task_is_weighted(reader->layout->task) && mpq_sgn(number) && mpq_cmp_ui(number, 1, 1) != 0)
      fail_at(scan->place, "an entry other than 0 or 1 needs 't wmc' or 't pwmc' before it");
    const WeightTable *const table = &LAST(reader->layout->tables);
    while (copies--) table->entries[table_size(table) - reader->missing_entries--] = mpq_sgn(number) ? number : NULL;
    number++;
  }
}

static void read_end(Reader *reader) {
  const uint32_t found = reader->plain_columns + reader->row_records;
  const uint32_t declared = scan_number(&reader->scan, "the number of 'g' or 'r' lines", 0, UINT32_MAX);
  if (declared != found)
    fail_at(reader->scan.place, "the layout is cut off or damaged: it should have %u lines of vertices, and has %u",
            declared, found);
  reader->has_end = true;
}

static void read_record(Reader *reader, Text word) {
  Scan *const scan = &reader->scan;
  Layout *const layout = reader->layout;
  const char letter = word.at[0];
  if (word.size > 1 || !letter || !strchr("pfiogrtvnswma+x=e", letter))
    fail_at(scan->place, "%s does not start any line of a layout", text_quote(word).text);
  if (letter != 'p' && !layout->rows) fail_at(scan->place, "the header 'p vertex L W' must come first");
  if (reader->has_end) fail_at(scan->place, "only comments may follow the 'e' line");
  if (letter != '=' && reader->missing_entries)
    fail_at(scan->place, "the table before this line lacks %zu entries", reader->missing_entries);
  if (!strchr("pfiog", letter)) need_version(reader, letter == 'm' ? VTX_VERSION_OF_MULTIPLIER : 1);
  switch (letter) {
  case 'p': read_header(reader); break;
  case 'f':
    /* Were it later, a file could be cut off just before it and pass as a plain one. */
    if (reader->version || layout->input || layout->output || reader->plain_columns)
      fail_at(scan->place, "the 'f' line belongs right after the header");
    read_version(reader);
    break;
  case 'i': read_boundary(reader, &layout->input); break;
  case 'o': read_boundary(reader, &layout->output); break;
  case 'g': read_column(reader); break;
  case 'r': read_row(reader); break;
  case 't': read_task(reader); break;
  case 'v':
    choose_naming(reader, false);
    layout->is_dimacs = true;
    read_wires(reader, &layout->variables, IS_VARIABLE);
    break;
  case 'n': read_signal(reader); break;
  case 's':
    if (!task_is_projected(layout->task)) fail_at(scan->place, "a shown set needs 't pmc' or 't pwmc' before it");
    read_wires(reader, &layout->shown, IS_SHOWN);
    break;
  case 'w': read_weight(reader); break;
  case 'm': read_multiplier(reader); break;
  case 'a': read_sum(reader); break;
  case '+': read_terms(reader); break;
  case 'x': read_table(reader); break;
  case '=': read_entries(reader); break;
  default: read_end(reader); break;
  }
  scan_end(scan);
}

Layout *vtx_read(Pool *pool, Input *input) {
  Layout *const layout = NEW(pool, Layout, 1);
  Reader reader = {.pool = pool, .scan = scan_start(input), .layout = layout, .numbers = pool_rationals(pool, 4)};
  while (scan_line(&reader.scan)) {
    const Text word = scan_word(&reader.scan);
    if (word.size && word.at[0] != 'c') read_record(&reader, word);
  }
  const Place end = reader.scan.place;
  if (!layout->rows) fail_at(end, "no header 'p vertex L W'");
  if (reader.version && !reader.has_end) fail_at(end, "the layout is cut off: its 'e' line is missing");
  if (!layout->input || !layout->output)
    fail_at(end, "the layout is cut off: its '%c' line is missing", layout->input ? 'o' : 'i');
  if ((reader.plain_columns || !reader.version) && reader.plain_columns < layout->columns)
    fail_at(end, "the layout is cut off: it has %u of its %u columns", reader.plain_columns, layout->columns);
  pool_free(reader.roles);
  return layout;
}
