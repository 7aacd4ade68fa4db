/* Reads a program: parses it, runs it, and shows the line of any error and the calls that led to it. */
#include "frontend/read.h"

#include "frontend/circuit/assertion.h"
#include "frontend/circuit/brackets.h"
#include "frontend/circuit/declaration.h"
#include "frontend/circuit/form.h"
#include "frontend/circuit/import.h"
#include "frontend/circuit/interpret.h"
#include "frontend/circuit/weight.h"

#include <stdlib.h>
#include <string.h>

enum { READ_BYTES = 1 << 16, SHOWN_BEFORE = 80, SHOWN_AFTER = 40, SHOWN_INNER_CALLS = 5, SHOWN_OUTER_CALLS = 2 };

static Text read_source(Pool *pool, Input *input) {
  Bytes source = {0};
  for (size_t got = 1; got; source.count += got) {
    if (source.count > LIMIT_PROGRAM_BYTES)
      fail_at((Place){.file = input_name(input)}, "the program is longer than the limit of %d MB",
              LIMIT_PROGRAM_BYTES >> 20);
    RESERVE(pool, source, source.count + READ_BYTES);
    got = input_read(input, source.at + source.count, READ_BYTES);
  }
  return (Text){source.at, source.count};
}

static void bind_functions(Circuit *circuit) {
  const Program *const program = circuit->program;
  for (uint32_t index = program->statements; index; index = program->nodes.at[index].next) {
    const Syntax *const node = program->nodes.at + index;
    if (node->kind != SYNTAX_FUNCTION && node->kind != SYNTAX_IMPORT) continue;
    const Syntax *const earlier = circuit_node(circuit, circuit->bindings[node->name].function);
    if (earlier)
      CIRCUIT_FAIL(circuit, node, "%s was already defined on line %u", circuit_name(circuit, node).text, earlier->line);
    circuit->bindings[node->name].function = index;
    if (node->kind == SYNTAX_IMPORT) circuit->bindings[node->name].import = import_read(circuit, node);
  }
}

static void pin_variable(Circuit *circuit, Text name, Value value, const Define *define) {
  if (value_is_number(value) || value.is_table)
    fail(STATUS_USAGE, "-D %s: this is a constant; declare it with 'param' to set it", text_quote(name).text);
  const Syntax *const first = circuit_node(circuit, circuit->program->statements);
  value = form_widen(circuit, first, value);
  mpz_srcptr wanted = define_for_signal(define, name, value.word.width, value.is_signed && !value_is_array(value));
  mpz_fdiv_r_2exp(circuit->result, wanted, value.word.width);
  const Bit is_equal =
      word_equal(circuit->builder.logic, value.word, word_from_number(circuit->builder, circuit->result));
  assertion_note_comparison(circuit, is_equal, SYNTAX_EQUAL, value, value_from_number(circuit, first, wanted));
  circuit_require(circuit, is_equal);
}

/* Inputs and outputs are pinned on the layout. A top-level `let` is not there, so its last value is pinned here. */
static void pin_variables(Circuit *circuit) {
  for (size_t i = 1; i < circuit->variables.count; i++) {
    const Variable *const variable = circuit->variables.at + i;
    if (variable->is_signal) continue;
    const Text name = names_text(&circuit->program->names, variable->name);
    names_add(circuit->defines->pool, &circuit->defines->parameters, name);
    const Define *const define = variable->declared_by == SYNTAX_LET ? defines_take(circuit->defines, name) : NULL;
    if (define) pin_variable(circuit, name, variable->value, define);
  }
}

/* A top-level `let` that is the objective becomes an output, with its last value. */
static void output_objective(Circuit *circuit) {
  const char *const name = circuit->options->objective;
  EACH_NODE (node, circuit, circuit_node(circuit, circuit->program->statements)) {
    if (!name || node->kind != SYNTAX_LET || strcmp(circuit_text(circuit, node), name) != 0) continue;
    Syntax output = *node;
    output.kind = SYNTAX_OUTPUT;
    Variable *const variable = scope_find(circuit, node);
    if (!variable->is_signal) declaration_output(circuit, &output, variable);
  }
}

typedef struct {
  Program program;
  Circuit circuit;
} Job;

static void compile(void *argument) {
  Job *const job = argument;
  Circuit *const circuit = &job->circuit;
  circuit_parse(&job->program);
  circuit->bindings = NEW(circuit->pool, Binding, job->program.names.ends.count);
  circuit->result = pool_integers(circuit->pool, 1);
  PUSH(circuit->pool, circuit->variables, (Variable){0});
  circuit->rationals = pool_rationals(circuit->pool, 4);
  bind_functions(circuit);
  weight_mark_expressions(circuit, &job->program);
  brackets_check_program(circuit, &job->program);
  interpret_statements(circuit, circuit_node(circuit, job->program.statements));
  pin_variables(circuit);
  output_objective(circuit);
  weight_finish(circuit);
  assertion_finish(circuit);
}

static Text find_line(Text source, uint64_t number) {
  const char *start = source.at, *const end = source.at + source.size;
  for (;; number--) {
    const char *const stop = memchr(start, '\n', (size_t)(end - start));
    if (number <= 1 || !stop) return (Text){start, (size_t)((stop ? stop : end) - start)};
    start = stop + 1;
  }
}

/* Adds the source line and a caret to a message that starts with a place in this file. */
static void show_line(Failure *failure, const char *file, Text source) {
  const size_t name_size = strlen(file), used = strlen(failure->message);
  if (strncmp(failure->message, file, name_size) != 0 || failure->message[name_size] != ':') return;
  char *rest = NULL;
  const uint64_t number = strtoull(failure->message + name_size + 1, &rest, 10);
  if (!number || *rest != ':') return;
  const Text line = find_line(source, number);
  const size_t column = strtoull(rest + 1, NULL, 10) - 1, at = MIN(column, line.size);
  char shown[SHOWN_BEFORE + SHOWN_AFTER + 1] = "", indent[SHOWN_BEFORE + 1] = "";
  for (size_t first = at > SHOWN_BEFORE ? at - SHOWN_BEFORE : 0, i = first, width = 0;
       i < MIN(line.size, at + SHOWN_AFTER); i++) {
    shown[i - first] = (char)(signal_allows(line.at[i]) || line.at[i] == '\t' ? line.at[i] : ' ');
    const bool continues_character = (line.at[i] & 0xc0) == 0x80;
    if (i < at && !continues_character) indent[width++] = line.at[i] == '\t' ? '\t' : ' ';
  }
  snprintf(failure->message + used, sizeof failure->message - used, "\n  %s\n  %s^", shown, indent);
}

/* Adds a line for each call that had not returned, the innermost first. The middle of a long chain is left out. */
static void show_calls(Failure *failure, const Circuit *circuit) {
  const size_t count = circuit->calls.count;
  for (size_t i = count; i-- > 0;) {
    const size_t used = strlen(failure->message), room = sizeof failure->message - used;
    const Syntax *const call = circuit->program->nodes.at + circuit->calls.at[i];
    if (i < SHOWN_OUTER_CALLS || count - i <= SHOWN_INNER_CALLS || count == SHOWN_INNER_CALLS + SHOWN_OUTER_CALLS + 1)
      snprintf(failure->message + used, room, "\n%s:%u:%u: note: in this call of %s", circuit_place(circuit, call).file,
               call->line, call->column, circuit_name(circuit, call).text);
    else if (i == SHOWN_OUTER_CALLS)
      snprintf(failure->message + used, room, "\n  (%zu more calls)", count - SHOWN_INNER_CALLS - SHOWN_OUTER_CALLS);
  }
}

void circuit_read(Logic *logic, Input *input, Defines *defines, const ReadOptions *options) {
  Pool *const pool = pool_open(logic->pool);
  Job job = {.program = {.lexing = {pool, {input_name(input), 1, 1}}, .source = read_source(pool, input)}};
  job.circuit = (Circuit){.program = &job.program,
                          .defines = defines,
                          .options = options,
                          .path = input_path(input),
                          .pool = pool,
                          .builder = {logic, pool},
                          .frame = 1,
                          .scope = 1,
                          .guard = BIT_TRUE};
  Failure failure;
  if (attempt(compile, &job, &failure) != STATUS_OK) {
    show_line(&failure, input_name(input), job.program.source);
    if (failure.status == STATUS_INPUT) show_calls(&failure, &job.circuit);
    fail_again(&failure);
  }
  pool_close(pool);
}
