/* Runs statements. A function cannot assign to anything outside itself, so a variable's bits stay put for as long as
 * an expression looks at them. */
#include "frontend/circuit/circuit.h"

static void assign(Circuit *circuit, const Syntax *node) {
  const Syntax *const target = circuit_part(circuit, node, 0);
  Value value = expression_evaluate_part(circuit, node, 1);
  if (target->kind != SYNTAX_NAME || scope_find(circuit, target)->has_sizes) {
    selection_write(circuit, node, target, value);
    return;
  }
  Variable *const variable = scope_find_assignable(circuit, target);
  const Value old = variable->value;
  circuit_charge(circuit, node, value.word.width / 8 + mpz_size(value.number));
  /* Under a condition that the declaration was not under, the old value stays where the condition fails. */
  if (variable->guards != circuit->guards) value = value_choose(circuit, node, circuit->guard, value, old);
  variable->value = value_copy(circuit->pool, value);
  value_free(old);
}

static void run_block(Circuit *circuit, const Syntax *first, Bit condition, bool is_guarded) {
  const Scope outer = scope_open(circuit, false);
  const Bit guard = circuit->guard;
  circuit->guard = logic_and(circuit->builder.logic, guard, condition);
  circuit->guards += is_guarded;
  statements_run(circuit, first);
  circuit->guards -= is_guarded;
  circuit->guard = guard;
  scope_close(circuit, outer);
}

static void run_if(Circuit *circuit, const Syntax *node) {
  const Value condition = expression_evaluate_part(circuit, node, 0);
  const Bit truth = value_to_truth(circuit, node, condition);
  const bool is_word = !value_is_number(condition);
  if (is_word || truth) run_block(circuit, circuit_part(circuit, node, 1), truth, is_word);
  if (is_word || !truth) run_block(circuit, circuit_part(circuit, node, 2), bit_not(truth), is_word);
}

static int64_t loop_bound(Circuit *circuit, const Syntax *node) {
  return value_to_integer(circuit, node, expression_evaluate(circuit, node), "a loop's bound", -(INT64_C(1) << 60),
                          INT64_C(1) << 60);
}

void statement_loop(Circuit *circuit, const Syntax *node, Values *items) {
  const int64_t first = loop_bound(circuit, circuit_part(circuit, node, 0)),
                end = loop_bound(circuit, circuit_part(circuit, node, 1));
  const Syntax *const loop = circuit->loop;
  circuit->loop = node;
  /* A step for each round is paid at once, so that a loop which is far too long fails before it starts. */
  if (first < end) circuit_charge(circuit, node, 2 * (uint64_t)(end - first));
  for (int64_t counter = first; counter < end; counter++) {
    const Scope outer = scope_open(circuit, false);
    const Value value = value_from_integer(circuit, node, counter);
    scope_declare(circuit, node, value);
    value_free(value);
    Pool *const pool = circuit->builder.pool;
    if (items) {
      /* The item may be the counter itself, which ends with this round. */
      const Value item = expression_evaluate_part(circuit, node, 2);
      circuit_charge(circuit, node, item.word.width / 8 + mpz_size(item.number));
      PUSH(pool, *items, value_copy(pool, item));
    } else {
      statements_run(circuit, circuit_part(circuit, node, 2));
    }
    scope_close(circuit, outer);
  }
  circuit->loop = loop;
}

static void run(Circuit *circuit, const Syntax *node) {
  switch (node->kind) {
  case SYNTAX_PARAM: declaration_param(circuit, node); break;
  case SYNTAX_INPUT: declaration_input(circuit, node); break;
  case SYNTAX_OUTPUT: declaration_output(circuit, node); break;
  case SYNTAX_LET: declaration_let(circuit, node); break;
  case SYNTAX_ASSIGN: assign(circuit, node); break;
  case SYNTAX_ASSERT:
    circuit_require(circuit, value_to_truth(circuit, node, expression_evaluate_part(circuit, node, 0)));
    break;
  case SYNTAX_IF: run_if(circuit, node); break;
  case SYNTAX_FOR: statement_loop(circuit, node, NULL); break;
  case SYNTAX_CALL: call_evaluate(circuit, node, false); break;
  default: break; /* functions are known from the start */
  }
}

void statements_run(Circuit *circuit, const Syntax *first) {
  Pool *const pool = circuit->builder.pool;
  EACH_NODE (node, circuit, first) {
    scope_descend(circuit, node);
    circuit->builder.pool = pool_open(pool);
    run(circuit, node);
    pool_close(circuit->builder.pool);
    scope_ascend(circuit);
  }
  circuit->builder.pool = pool;
}
