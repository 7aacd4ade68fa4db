/* Variables lie on a stack. For each name, a Binding holds its innermost variable and its global one. */
#include "frontend/circuit/scope.h"

Scope scope_open(Circuit *circuit, bool is_call) {
  const Scope outer = {circuit->frame, circuit->scope};
  circuit->scope = (uint32_t)circuit->variables.count;
  if (is_call) circuit->frame = circuit->scope;
  circuit->blocks++;
  return outer;
}

void scope_close(Circuit *circuit, Scope outer) {
  while (circuit->variables.count > circuit->scope) {
    const Variable variable = POP(circuit->variables);
    circuit->bindings[variable.name].innermost = variable.hidden;
    value_free(variable.value);
  }
  circuit->frame = outer.frame;
  circuit->scope = outer.scope;
  circuit->blocks--;
}

Variable *scope_declare(Circuit *circuit, const Syntax *node, Value value) {
  Binding *const binding = circuit->bindings + node->name;
  if (binding->innermost >= circuit->scope)
    CIRCUIT_FAIL(circuit, node, "%s was already declared on line %u", circuit_name(circuit, node).text,
                 circuit->variables.at[binding->innermost].line);
  circuit_charge(circuit, node, value.word.width / 8 + mpz_size(value.number));
  const Variable variable = {.declared_by = node->kind,
                             .name = node->name,
                             .hidden = binding->innermost,
                             .line = node->line,
                             .guards = circuit->guards,
                             .value = value_copy(circuit->pool, value)};
  binding->innermost = (uint32_t)circuit->variables.count;
  if (!circuit->blocks) binding->global = binding->innermost;
  PUSH(circuit->pool, circuit->variables, variable);
  return &LAST(circuit->variables);
}

static uint32_t visible(const Circuit *circuit, uint32_t name) {
  const Binding binding = circuit->bindings[name];
  return binding.innermost >= circuit->frame ? binding.innermost : binding.global;
}

Variable *scope_find(const Circuit *circuit, const Syntax *node) {
  const uint32_t found = visible(circuit, node->name);
  if (found) return circuit->variables.at + found;
  const Names *const names = &circuit->program->names;
  Nearest nearest = {.wanted = names_text(names, node->name)};
  for (uint32_t name = 0; name < names->ends.count; name++)
    if (visible(circuit, name)) nearest_offer(&nearest, names_text(names, name));
  CIRCUIT_FAIL(circuit, node, "%s is not declared%s", circuit_name(circuit, node).text,
               nearest_hint(circuit->pool, &nearest));
}

Variable *scope_find_assignable(const Circuit *circuit, const Syntax *name) {
  Variable *const variable = scope_find(circuit, name);
  const char *const kind = variable->declared_by == SYNTAX_PARAM               ? "a parameter"
                           : variable->declared_by == SYNTAX_FOR               ? "a loop's counter"
                           : variable->is_signal                               ? "an input or an output"
                           : variable < circuit->variables.at + circuit->frame ? "declared outside this function"
                                                                               : NULL;
  if (kind) CIRCUIT_FAIL(circuit, name, "%s is %s, and cannot be assigned", circuit_name(circuit, name).text, kind);
  return variable;
}

Bit scope_guard(const Circuit *circuit, const Variable *variable) {
  return variable->guards == circuit->guards ? BIT_TRUE : circuit->guard;
}
