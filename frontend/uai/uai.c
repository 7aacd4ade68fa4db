/* Reads a tensor network in the UAI format: its kind, the states of each variable, the scope of each table, and then
 * the tables' entries. */
#include "common/limits.h"
#include "frontend/read.h"
#include "frontend/uai/normalisation.h"
#include "frontend/uai/tally.h"
#include "frontend/uai/words.h"

typedef struct {
  Pool *pool;
  Logic *logic;
  Scan scan;
  bool is_bayesian;
  bool is_by_agrum;    /* as far as its comments show */
  Place ordered_scope; /* the first whose table pyAgrum would list in another order; line 0 if there is none */
  VECTOR(StateVariable) variables;
  Words scopes;      /* the variables of all tables, end to end */
  Words scope_sizes; /* by table */
  Normalisation normalisation;
  Tally tally;
} Reader;

static void read_kind(Reader *reader) {
  uai_expect(&reader->scan, "the word MARKOV or BAYES");
  const Text kind = scan_word(&reader->scan);
  reader->is_bayesian = text_is(kind, "BAYES");
  if (!reader->is_bayesian && !text_is(kind, "MARKOV")) scan_fail(&reader->scan, "MARKOV or BAYES", kind);
}

static void read_variables(Reader *reader) {
  Scan *const scan = &reader->scan;
  const uint32_t count = uai_number(scan, "the number of variables", 1, LIMIT_SIGNALS);
  reader->is_by_agrum = reader->is_bayesian || uai_goes_on_with(scan, " # nbr Nodes");
  for (uint32_t variable = 0; variable < count; variable++) {
    const uint32_t states = uai_number(scan, "a variable's number of states", 1, LIMIT_STATES);
    tally_states(&reader->tally, scan->place, states);
    char name[16];
    snprintf(name, sizeof name, "x%u", variable);
    reader->logic->place = scan->place;
    pool_poll(reader->pool);
    PUSH(reader->pool, reader->variables, tables_add_variable(reader->logic, name, states, NULL));
  }
}

static void read_scope(Reader *reader, uint32_t table) {
  Scan *const scan = &reader->scan;
  const uint32_t size = uai_number(scan, "the number of a table's variables", 0, LIMIT_SCOPE);
  uint32_t entries = 1, reversed = 0;
  for (uint32_t i = 0; i < size; i++) {
    const uint32_t variable = uai_number(scan, "a variable", 0, UINT32_MAX);
    if (variable >= reader->variables.count)
      fail_at(scan->place, "there is no variable %u: they are numbered from 0 to %zu", variable,
              reader->variables.count - 1);
    for (size_t earlier = reader->scopes.count - i; earlier < reader->scopes.count; earlier++)
      if (reader->scopes.at[earlier] == variable)
        fail_at(scan->place, "table %u lists variable %u twice", table, variable);
    entries = tally_widen(scan->place, entries, reader->variables.at[variable].states);
    reversed += reader->variables.at[variable].states > 1 && (!reader->is_bayesian || i + 1 < size);
    if (reader->scopes.count == LIMIT_LITERALS)
      fail_at(scan->place, "the tables list more variables together than the limit of %d", LIMIT_LITERALS);
    PUSH(reader->pool, reader->scopes, variable);
  }
  PUSH(reader->pool, reader->scope_sizes, size);
  if (reversed > 1 && !reader->ordered_scope.line) reader->ordered_scope = scan->place;
  if (reader->is_bayesian && !uai_goes_on_with(scan, "   # ")) reader->is_by_agrum = false;
}

/* pyAgrum lets the first parent, or under MARKOV the first variable, change fastest. No sum can show that. */
static void refuse_agrum(const Reader *reader) {
  const char *const what = reader->is_bayesian ? "parent" : "variable";
  if (reader->is_by_agrum && reader->ordered_scope.line)
    fail_at(reader->ordered_scope,
            "the comments are those of pyAgrum, which lets a table's first %s change fastest, but in a UAI file the "
            "last does; delete the comments, and if pyAgrum wrote this, list each table's %ss in reverse",
            what, what);
}

static void read_entry(Reader *reader, const char *what, Table table, uint32_t i) {
  Scan *const scan = &reader->scan;
  uai_expect(scan, what);
  const Text word = scan_word(scan);
  tally_entry(&reader->tally, scan->place, word, reader->is_bayesian, table.entries + i);
  if (i + 1 == table.entry_count && scan->at == scan->line.size && input_line_was_open(scan->input))
    normalisation_check_end(&reader->normalisation, table, word, scan->place);
  normalisation_note_word(&reader->normalisation, word);
}

static void read_table(Reader *reader, uint32_t number, const uint32_t *variables) {
  Scan *const scan = &reader->scan;
  Pool *const scratch = pool_open(reader->pool);
  StateVariable scope[LIMIT_SCOPE];
  Table table = {scope, reader->scope_sizes.at[number], NULL, 1};
  for (size_t i = 0; i < table.scope_size; i++) {
    scope[i] = reader->variables.at[variables[i]];
    table.entry_count *= scope[i].states;
  }
  const uint32_t declared =
      uai_number(scan, pool_print(scratch, "the number of entries of table %u", number), 0, UINT32_MAX);
  if (declared != table.entry_count)
    fail_at(scan->place, "table %u says that it has %u entries, but its variables' states call for %u", number,
            declared, table.entry_count);
  reader->logic->place = scan->place;
  table.entries = tally_room(&reader->tally, table.entry_count);
  const char *const what = pool_print(scratch, "an entry of table %u", number);
  for (uint32_t i = 0; i < table.entry_count; i++) read_entry(reader, what, table, i);
  normalisation_note(&reader->normalisation, table, reader->logic->place);
  tables_add(reader->logic, table);
  pool_close(scratch);
}

void uai_read(Logic *logic, Input *input) {
  Reader reader = {.pool = pool_open(logic->pool), .logic = logic, .scan = scan_start(input)};
  Scan *const scan = &reader.scan;
  reader.tally.pool = reader.pool;
  logic->task = TASK_WMC;
  logic->has_states = true;
  normalisation_check_name(input_name(input));
  read_kind(&reader);
  read_variables(&reader);
  const uint32_t tables = uai_number(scan, "the number of tables", 0, LIMIT_TABLES);
  RESERVE(reader.pool, reader.scopes, 1);
  for (uint32_t table = 0; table < tables; table++) read_scope(&reader, table);
  refuse_agrum(&reader);
  const uint32_t *variables = reader.scopes.at;
  for (uint32_t table = 0; table < tables; variables += reader.scope_sizes.at[table++])
    read_table(&reader, table, variables);
  if (uai_more(scan)) scan_fail(scan, "the end of the file after the last table", scan_word(scan));
  normalisation_check(&reader.normalisation, reader.is_bayesian, input_name(input));
  pool_close(reader.pool);
}
