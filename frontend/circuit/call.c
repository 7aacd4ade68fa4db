/* Calls. A program's own function is expanded where it is called, and hides a built-in function of its name. */
#include "frontend/circuit/circuit.h"

#include <string.h>

static size_t list_length(const Circuit *circuit, const Syntax *first) {
  size_t length = 0;
  EACH_NODE (item, circuit, first) length++;
  return length;
}

static const Builtin *find_builtin(const Circuit *circuit, const Syntax *call) {
  const Names *const names = &circuit->program->names;
  Nearest nearest = {.wanted = names_text(names, call->name)};
  for (const Builtin *builtin = circuit_builtins; builtin->name; builtin++)
    if (strcmp(builtin->name, nearest.wanted.at) == 0) return builtin;
  for (const Builtin *builtin = circuit_builtins; builtin->name; builtin++)
    nearest_offer(&nearest, text_from(builtin->name));
  for (uint32_t name = 0; name < names->ends.count; name++)
    if (circuit->bindings[name].function) nearest_offer(&nearest, names_text(names, name));
  CIRCUIT_FAIL(circuit, call, "there is no function %s%s", scope_name(circuit, call).text,
               nearest_hint(circuit->pool, &nearest));
}

static Value run_function(Circuit *circuit, const Syntax *call, const Syntax *function, const Value *arguments) {
  const Scope outer = scope_open(circuit, true);
  const Syntax *const loop = circuit->loop;
  circuit->loop = call;
  PUSH(circuit->pool, circuit->calls, circuit_index(circuit, call));
  Pool *const pool = circuit->builder.pool;
  circuit->builder.pool = pool_open(pool);
  EACH_NODE (name, circuit, circuit_part(circuit, function, 0)) scope_declare(circuit, name, *arguments++);
  statements_run(circuit, circuit_part(circuit, function, 1));
  const Value result =
      function->parts[2] ? expression_evaluate_part(circuit, function, 2) : value_from_integer(circuit, call, 0);
  circuit_charge(circuit, call, result.word.width / 8 + mpz_size(result.number));
  const Value kept = value_copy(pool, result);
  pool_close(circuit->builder.pool);
  circuit->builder.pool = pool;
  circuit->calls.count--;
  circuit->loop = loop;
  scope_close(circuit, outer);
  return kept;
}

Value call_evaluate(Circuit *circuit, const Syntax *call, bool needs_result) {
  const Syntax *const function = circuit_node(circuit, circuit->bindings[call->name].function);
  const Builtin *const builtin = function ? NULL : find_builtin(circuit, call);
  const size_t wanted = function ? list_length(circuit, circuit_part(circuit, function, 0)) : builtin->arguments;
  const size_t given = list_length(circuit, circuit_part(circuit, call, 0));
  const bool takes_more = builtin && builtin->takes_more;
  if (given < wanted || (given > wanted && !takes_more))
    CIRCUIT_FAIL(circuit, call, "%s takes %s%zu argument%s, not %zu", scope_name(circuit, call).text,
                 takes_more ? "at least " : "", wanted, wanted == 1 ? "" : "s", given);
  const bool has_result = function ? function->parts[2] != 0 : !builtin->is_statement;
  if (has_result != needs_result)
    CIRCUIT_FAIL(circuit, call, has_result ? "the result of %s is not used" : "%s returns nothing",
                 scope_name(circuit, call).text);
  Values arguments = {NEW(circuit->builder.pool, Value, given), 0, given};
  EACH_NODE (item, circuit, circuit_part(circuit, call, 0))
    arguments.at[arguments.count++] = expression_evaluate(circuit, item);
  return function ? run_function(circuit, call, function, arguments.at) : builtin->apply(circuit, call, arguments);
}
