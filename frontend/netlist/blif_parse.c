/* The syntax of combinational BLIF. A # starts a comment, and a backslash at the end of a line continues it. */
#include "frontend/netlist/blif.h"

#include "common/limits.h"

#include <string.h>

typedef struct {
  Pool *pool;
  Scan scan;
  bool line_goes_on;
  Blif blif;
  bool in_model;
  bool in_cover; /* rows may follow */
  Bytes rows;    /* of that cover */
} Parser;

static bool next_line(Parser *parser) {
  Scan *const scan = &parser->scan;
  parser->line_goes_on = false;
  if (!scan_line(scan)) return false;
  scan_drop_comment(scan, '#');
  const Text text = scan_rest(scan);
  parser->line_goes_on = text.size && text.at[text.size - 1] == '\\';
  scan->line.size = (size_t)(text.at + text.size - scan->line.at) - parser->line_goes_on;
  scan->at = 0;
  return true;
}

/* Empty at the end of a statement. Valid until the next word is read. */
static Text next_word(Parser *parser) {
  while (!scan_more(&parser->scan) && parser->line_goes_on)
    if (!next_line(parser)) fail_at(parser->scan.place, "the file is cut off after a backslash");
  return scan_word(&parser->scan);
}

static void skip_statement(Parser *parser) {
  while (next_word(parser).size) {
  }
}

static void end_statement(Parser *parser) {
  const Text more = next_word(parser);
  if (more.size) scan_fail(&parser->scan, "the end of the line", more);
}

static BlifName take_name(Parser *parser, Text word) {
  const Place place = parser->scan.place;
  if (word.size > LIMIT_TOKEN_BYTES)
    fail_at(place, "this name is longer than the limit of %d MB", LIMIT_TOKEN_BYTES >> 20);
  bool is_name = word.size > 0;
  for (size_t i = 0; i < word.size; i++) is_name = is_name && signal_allows(word.at[i]);
  if (!is_name) scan_fail(&parser->scan, "a name", word);
  return (BlifName){names_add(parser->pool, &parser->blif.names, word), place};
}

static BlifStatement *add_statement(Parser *parser, bool is_instance) {
  BlifModel *const model = &LAST(parser->blif.models);
  PUSH(parser->pool, model->statements, (BlifStatement){is_instance, .first = parser->blif.words.count});
  return &LAST(model->statements);
}

static void add_word(Parser *parser, BlifStatement *statement, Text word) {
  if (parser->blif.words.count == LIMIT_LITERALS)
    fail_at(parser->scan.place, "more operands than the limit of %d", LIMIT_LITERALS);
  const BlifName name = take_name(parser, word);
  PUSH(parser->pool, parser->blif.words, name);
  statement->count++;
}

static void open_model(Parser *parser, Text name) {
  Blif *const blif = &parser->blif;
  if (blif->models.count == LIMIT_INSTANCES)
    fail_at(parser->scan.place, "more models than the limit of %d", LIMIT_INSTANCES);
  if (names_add(parser->pool, &blif->model_names, name) < blif->models.count)
    fail_at(parser->scan.place, "a second model is called %s", text_quote(name).text);
  PUSH(parser->pool, blif->models, (BlifModel){.place = parser->scan.place});
  parser->in_model = true;
}

/* ABC names a model after its file, so the name may have blanks. */
static void read_model(Parser *parser) {
  open_model(parser, next_word(parser));
  skip_statement(parser);
}

static void read_ports(Parser *parser, BlifNames *ports, Names *names) {
  for (Text word; (word = next_word(parser)).size;) {
    const BlifName port = take_name(parser, word);
    if (ports->count == LIMIT_SIGNALS)
      fail_at(port.place, "more inputs and outputs than the limit of %d", LIMIT_SIGNALS);
    names_add(parser->pool, names, word);
    PUSH(parser->pool, *ports, port);
  }
}

static void read_inputs(Parser *parser) {
  read_ports(parser, &LAST(parser->blif.models).inputs, &LAST(parser->blif.models).input_names);
}

static void read_outputs(Parser *parser) {
  read_ports(parser, &LAST(parser->blif.models).outputs, &LAST(parser->blif.models).output_names);
}

static void read_cover(Parser *parser) {
  BlifStatement *const statement = add_statement(parser, false);
  add_word(parser, statement, next_word(parser));
  for (Text word; (word = next_word(parser)).size;) add_word(parser, statement, word);
  statement->cover = (Function){FUNCTION_COVER, .arity = (uint32_t)statement->count - 1};
  parser->in_cover = true;
}

static void read_row(Parser *parser, Text word) {
  Scan *const scan = &parser->scan;
  if (!parser->in_cover) scan_fail(scan, "a keyword of BLIF, such as .names", word);
  BlifStatement *const statement = &LAST(LAST(parser->blif.models).statements);
  /* The entries of a long row may be spread over several lines. */
  for (size_t missing = statement->cover.arity; missing; word = next_word(parser)) {
    bool fits = word.size && word.size <= missing;
    for (size_t i = 0; fits && i < word.size; i++) fits = word.at[i] == '0' || word.at[i] == '1' || word.at[i] == '-';
    if (fits && word.size < missing) fits = !scan_more(scan) && parser->line_goes_on;
    if (!fits) scan_fail(scan, pool_print(parser->pool, "one of 0, 1 and - for each of %zu operands", missing), word);
    for (size_t i = 0; i < word.size; i++) PUSH(parser->pool, parser->rows, word.at[i]);
    missing -= word.size;
  }
  if (!text_is(word, "0") && !text_is(word, "1")) scan_fail(scan, "the row's result, 0 or 1", word);
  if (statement->cover.cubes++ && statement->is_negated != text_is(word, "0"))
    fail_at(scan->place, "the rows of a cover must all have the same result");
  statement->is_negated = text_is(word, "0");
  end_statement(parser);
}

static void close_cover(Parser *parser) {
  if (parser->rows.count) {
    const Text rows = {parser->rows.at, parser->rows.count};
    LAST(LAST(parser->blif.models).statements).cover.text = (Text){text_copy(parser->pool, rows), rows.size};
  }
  parser->rows.count = 0;
  parser->in_cover = false;
}

/* ".conn FROM TO" is a buffer. */
static void read_connection(Parser *parser) {
  BlifStatement *const statement = add_statement(parser, false);
  for (int i = 0; i < 2; i++) add_word(parser, statement, next_word(parser));
  statement->cover = (Function){FUNCTION_COVER, .arity = 1, .cubes = 1, .text = {"1", 1}};
  end_statement(parser);
}

static void read_instance(Parser *parser) {
  BlifStatement *const statement = add_statement(parser, true);
  add_word(parser, statement, next_word(parser));
  for (Text word; (word = next_word(parser)).size;) {
    const char *const equals = memchr(word.at, '=', word.size);
    const size_t size = equals ? (size_t)(equals - word.at) : 0;
    if (!size || size + 1 == word.size) scan_fail(&parser->scan, "PORT=SIGNAL", word);
    add_word(parser, statement, (Text){word.at, size});
    add_word(parser, statement, (Text){equals + 1, word.size - size - 1});
  }
}

static void read_black_box(Parser *parser) {
  LAST(parser->blif.models).is_black_box = true;
  end_statement(parser);
}

static void read_end(Parser *parser) {
  parser->in_model = false;
  end_statement(parser);
}

/* The rest of the model says which results do not matter. That changes no result. */
static void skip_dont_cares(Parser *parser) {
  for (skip_statement(parser); parser->in_model && next_line(parser); skip_statement(parser))
    parser->in_model = !text_is(next_word(parser), ".end");
}

#define LATCHES "declares a latch or its clock, and only combinational circuits can be counted"
#define LIBRARY_GATE                                                                                                   \
  "is a gate of a library; convert the file with: berkeley-abc -c 'read_library LIBRARY.genlib; read IN.blif; unmap; " \
  "write_blif OUT.blif'"
#define MANY_VALUED "belongs to BLIF-MV, which is not read; have the tool that wrote the file write plain BLIF"

static const struct {
  const char *name;
  void (*read)(Parser *parser);
  const char *refusal;
} keywords[] = {{".names", read_cover, NULL},
                {".inputs", read_inputs, NULL},
                {".outputs", read_outputs, NULL},
                {".subckt", read_instance, NULL},
                {".conn", read_connection, NULL},
                {".barbuf", read_connection, NULL},
                {".blackbox", read_black_box, NULL},
                {".exdc", skip_dont_cares, NULL},
                {".end", read_end, NULL},
                {".latch", NULL, LATCHES},
                {".mlatch", NULL, LATCHES},
                {".clock", NULL, LATCHES},
                {".start_kiss", NULL, "starts a state machine, and only combinational circuits can be counted"},
                {".gate", NULL, LIBRARY_GATE},
                {".mv", NULL, MANY_VALUED},
                {".table", NULL, MANY_VALUED},
                {".search", NULL, "includes another file, which is not read; append its models to this one"}};

/* Labels and timing. */
static const char *const remarks[] = {".attr",
                                      ".attrib",
                                      ".cname",
                                      ".param",
                                      ".area",
                                      ".delay",
                                      ".wire",
                                      ".wire_load_slope",
                                      ".input_arrival",
                                      ".default_input_arrival",
                                      ".output_required",
                                      ".default_output_required",
                                      ".input_drive",
                                      ".default_input_drive",
                                      ".output_load",
                                      ".default_output_load",
                                      ".max_input_load",
                                      ".default_max_input_load",
                                      ".and_gate_delay"};

static void read_statement(Parser *parser, Text word) {
  close_cover(parser);
  if (text_is(word, ".model")) {
    read_model(parser);
    return;
  }
  if (!parser->blif.models.count) open_model(parser, text_from(""));
  if (!parser->in_model) scan_fail(&parser->scan, ".model or nothing after .end", word);
  for (size_t i = 0; i < LENGTH(keywords); i++) {
    if (!text_is(word, keywords[i].name)) continue;
    if (!keywords[i].read) fail_at(parser->scan.place, "%s %s", text_quote(word).text, keywords[i].refusal);
    keywords[i].read(parser);
    return;
  }
  if (!text_is_one_of(word, remarks, LENGTH(remarks))) scan_fail(&parser->scan, "a keyword of BLIF", word);
  skip_statement(parser);
}

Blif blif_parse(Pool *pool, Input *input, const ReadOptions *options) {
  Parser parser = {.pool = pool, .scan = scan_start(input)};
  while (next_line(&parser)) {
    const Text word = next_word(&parser);
    if (word.size) (*word.at == '.' ? read_statement : read_row)(&parser, word);
  }
  close_cover(&parser);
  if (!parser.blif.models.count) fail_at(parser.scan.place, "the input ends without a model");
  if (parser.in_model) options_warn(options, parser.scan.place, "the last model has no .end; the file may be cut off");
  return parser.blif;
}
