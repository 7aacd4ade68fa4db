/* Walks the syntax tree. Expressions, calls and statements contain one another, so they share this file; what they do
 * with their values is in the others.
 *
 * A number as a condition picks its branch, and the other is never looked at. A word as a condition has both branches
 * built, each under its own guard. A function cannot assign to anything outside itself, so a variable's bits do not
 * change while an expression uses them. */
#include "frontend/circuit/interpret.h"

#include "frontend/circuit/array.h"
#include "frontend/circuit/brackets.h"
#include "frontend/circuit/builtin.h"
#include "frontend/circuit/declaration.h"
#include "frontend/circuit/form.h"
#include "frontend/circuit/fraction.h"
#include "frontend/circuit/import.h"
#include "frontend/circuit/operator.h"
#include "frontend/circuit/selection.h"

#include <string.h>

/* The result may be a list, or have padding. Only a few places take those. */
static Value evaluate_any(Circuit *circuit, const Syntax *node);

/* The result may have padding. */
static Value evaluate_padded(Circuit *circuit, const Syntax *node) {
  const Value value = evaluate_any(circuit, node);
  array_refuse_list(circuit, node, value);
  return value;
}

static Value evaluate(Circuit *circuit, const Syntax *node) {
  return form_widen(circuit, node, evaluate_padded(circuit, node));
}

/* Whatever recurses does so between these two. */
static void descend(Circuit *circuit, const Syntax *node) {
  if (++circuit->depth > LIMIT_NESTING)
    CIRCUIT_FAIL(circuit, node, "expressions, blocks and calls nest deeper than the limit of %d", LIMIT_NESTING);
  circuit_charge(circuit, node, 0);
}

static void ascend(Circuit *circuit) { circuit->depth--; }

static Value evaluate_part(Circuit *circuit, const Syntax *node, int part) {
  return evaluate(circuit, circuit_part(circuit, node, part));
}

static Value evaluate_any_part(Circuit *circuit, const Syntax *node, int part) {
  return evaluate_any(circuit, circuit_part(circuit, node, part));
}

static Values evaluate_each(Circuit *circuit, const Syntax *first, bool takes_lists) {
  Values values = {0};
  EACH_NODE (item, circuit, first) {
    const Value value = (takes_lists ? evaluate_any : evaluate)(circuit, item);
    PUSH(circuit->builder.pool, values, value);
  }
  return values;
}

static Value evaluate_guarded(Circuit *circuit, const Syntax *node, int part, Bit condition) {
  const Bit outer = circuit->guard;
  circuit->guard = logic_and(circuit->builder.logic, outer, condition);
  const Value value = evaluate_padded(circuit, circuit_part(circuit, node, part));
  circuit->guard = outer;
  return value;
}

static Value evaluate_connective(Circuit *circuit, const Syntax *node, Value left) {
  const Bit is_or = node->kind == SYNTAX_EITHER, goes_on = value_to_truth(circuit, node, left) ^ is_or;
  if (value_is_number(left) && !goes_on) return value_from_integer(circuit, node, is_or);
  const Value right = evaluate_guarded(circuit, node, 1, goes_on);
  const Bit truth = logic_and(circuit->builder.logic, goes_on, value_to_truth(circuit, node, right) ^ is_or) ^ is_or;
  return value_from_truth(circuit, node, truth, value_is_number(left) && value_is_number(right));
}

/* `negated` is the operand of a `!` that stands right before the left operand, or null. */
static Value evaluate_operator(Circuit *circuit, const Syntax *node, Value left, const Value *negated) {
  const SyntaxKind kind = node->kind;
  if (kind == SYNTAX_BOTH || kind == SYNTAX_EITHER) return evaluate_connective(circuit, node, left);
  const Value right = evaluate_padded(circuit, circuit_part(circuit, node, 1));
  if (negated) brackets_check_negation(circuit, node, *negated, right);
  if ((kind == SYNTAX_EQUAL || kind == SYNTAX_UNEQUAL) && value_is_array(left) && value_is_array(right))
    return value_from_truth(circuit, node, array_equal(circuit, node, left, right) ^ (kind == SYNTAX_UNEQUAL),
                            left.is_table && right.is_table);
  return operator_apply(circuit, node, kind, left, right);
}

/* The tree of a + b + c + ... is as deep as the sum is long, so a loop walks down its left side. The loop stops at a
 * node that `evaluate` has to check. */
static Value evaluate_chain(Circuit *circuit, const Syntax *node) {
  const size_t base = circuit->chain.count;
  do {
    PUSH(circuit->pool, circuit->chain, circuit_index(circuit, node));
    node = circuit_part(circuit, node, 0);
  } while (syntax_is_binary(node->kind) && !node->follows_caret);
  const bool negates = node->kind == SYNTAX_NOT && !node->is_bracketed;
  const Value first = negates ? evaluate_part(circuit, node, 0) : evaluate_padded(circuit, node);
  Value value = negates ? operator_apply_unary(circuit, node, first) : first;
  for (const Value *negated = negates ? &first : NULL; circuit->chain.count > base; negated = NULL)
    value = evaluate_operator(circuit, circuit->program->nodes.at + POP(circuit->chain), value, negated);
  return value;
}

static Selector evaluate_selector(Circuit *circuit, const Syntax *node) {
  Selector selector = {.node = node, .first = evaluate_part(circuit, node, 1)};
  if (node->kind != SYNTAX_INDEX) selector.second = evaluate_part(circuit, node, 2);
  return selector;
}

static Value evaluate_selection(Circuit *circuit, const Syntax *node) {
  const Value whole = evaluate_any_part(circuit, node, 0);
  return selection_read(circuit, whole, evaluate_selector(circuit, node));
}

static Value evaluate_port(Circuit *circuit, const Syntax *node) {
  const Syntax *const before = circuit_part(circuit, node, 0);
  const Import *const import = before->kind == SYNTAX_NAME ? circuit->bindings[before->name].import : NULL;
  if (import && strcmp(circuit_text(circuit, node), "inputs") == 0)
    return value_from_integer(circuit, node, import_input_width(import));
  return import_select(circuit, node, evaluate(circuit, before));
}

static Value evaluate_choice(Circuit *circuit, const Syntax *node) {
  const Value condition = evaluate_part(circuit, node, 0);
  const Bit truth = value_to_truth(circuit, node, condition);
  if (value_is_number(condition)) return evaluate_any_part(circuit, node, truth ? 1 : 2);
  const Value then = evaluate_guarded(circuit, node, 1, truth);
  return array_choose(circuit, node, truth, then, evaluate_guarded(circuit, node, 2, bit_not(truth)));
}

static Value evaluate_join(Circuit *circuit, const Syntax *node) {
  Pool *const pool = circuit->builder.pool;
  VECTOR(Word) items = {0};
  uint32_t width = 0;
  EACH_NODE (item, circuit, circuit_part(circuit, node, 0)) {
    const Word word = value_to_sized_word(circuit, item, evaluate(circuit, item));
    width = circuit_width(circuit, node, width + word.width);
    PUSH(pool, items, word);
  }
  circuit_charge(circuit, node, width / 8);
  Bit *const bits = NEW_RAW(pool, Bit, width), *low = bits + width;
  EACH (item, items) memcpy(low -= item->width, item->bits, item->width * sizeof *bits);
  return value_from_word((Word){bits, width});
}

static int64_t loop_bound(Circuit *circuit, const Syntax *node) {
  return value_to_integer(circuit, node, evaluate(circuit, node), "a loop's bound", -(INT64_C(1) << 60),
                          INT64_C(1) << 60);
}

/* Runs a `for` statement, or a comprehension, whose items it appends to `items`. */
static void run_loop(Circuit *circuit, const Syntax *node, Values *items) {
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
      const Value item = evaluate_any_part(circuit, node, 2);
      circuit_charge(circuit, node, item.word.width / 8 + mpz_size(item.number));
      PUSH(pool, *items, value_copy(pool, item));
    } else {
      interpret_statements(circuit, circuit_part(circuit, node, 2));
    }
    scope_close(circuit, outer);
  }
  circuit->loop = loop;
}

static Value evaluate_array(Circuit *circuit, const Syntax *node) {
  Values items = {0};
  if (node->kind == SYNTAX_COMPREHENSION)
    run_loop(circuit, node, &items);
  else
    items = evaluate_each(circuit, circuit_part(circuit, node, 0), true);
  return array_from_items(circuit, node, items);
}

static Value evaluate_literal(Circuit *circuit, const Syntax *node) {
  const Text digits = names_text(&circuit->program->names, node->name);
  circuit->steps += digits.size / 16;
  if (!number_parse(circuit->pool, digits, circuit->result))
    CIRCUIT_FAIL(circuit, node, "%s is not a number such as 12, 0xc or 0b1100", circuit_name(circuit, node).text);
  return value_from_number(circuit, node, circuit->result);
}

static size_t list_length(const Circuit *circuit, const Syntax *first) {
  size_t length = 0;
  EACH_NODE (item, circuit, first) length++;
  return length;
}

static Value run_function(Circuit *circuit, const Syntax *call, const Syntax *function, const Value *arguments) {
  const Scope outer = scope_open(circuit, true);
  const Syntax *const loop = circuit->loop;
  circuit->loop = call;
  PUSH(circuit->pool, circuit->calls, circuit_index(circuit, call));
  Pool *const pool = circuit->builder.pool;
  circuit->builder.pool = pool_open(pool);
  EACH_NODE (name, circuit, circuit_part(circuit, function, 0)) scope_declare(circuit, name, *arguments++);
  interpret_statements(circuit, circuit_part(circuit, function, 1));
  const Value result =
      function->parts[2] ? evaluate_any_part(circuit, function, 2) : value_from_integer(circuit, call, 0);
  circuit_charge(circuit, call, result.word.width / 8 + mpz_size(result.number));
  const Value kept = value_copy(pool, result);
  pool_close(circuit->builder.pool);
  circuit->builder.pool = pool;
  circuit->calls.count--;
  circuit->loop = loop;
  scope_close(circuit, outer);
  return kept;
}

/* A program's own function hides a built-in function of its name. */
static Value evaluate_call(Circuit *circuit, const Syntax *call, bool needs_result) {
  const Import *const import = circuit->bindings[call->name].import;
  if (import && !needs_result)
    CIRCUIT_FAIL(circuit, call, "the result of %s is not used", circuit_name(circuit, call).text);
  if (import) return import_call(circuit, call, import, evaluate_each(circuit, circuit_part(circuit, call, 0), false));
  const Syntax *const function = circuit_node(circuit, circuit->bindings[call->name].function);
  const Builtin *const builtin = function ? NULL : builtin_find(circuit, call);
  const size_t wanted = function ? list_length(circuit, circuit_part(circuit, function, 0)) : builtin->arguments;
  const size_t given = list_length(circuit, circuit_part(circuit, call, 0));
  const bool takes_more = builtin && builtin->takes_more;
  if (given < wanted || (given > wanted && !takes_more))
    CIRCUIT_FAIL(circuit, call, "%s takes %s%zu argument%s, not %zu", circuit_name(circuit, call).text,
                 takes_more ? "at least " : "", wanted, wanted == 1 ? "" : "s", given);
  const bool has_result = function ? function->parts[2] != 0 : !builtin->is_statement;
  if (has_result != needs_result)
    CIRCUIT_FAIL(circuit, call, has_result ? "the result of %s is not used" : "%s returns nothing",
                 circuit_name(circuit, call).text);
  const Values arguments = evaluate_each(circuit, circuit_part(circuit, call, 0), function || builtin->takes_lists);
  return function ? run_function(circuit, call, function, arguments.at) : builtin->apply(circuit, call, arguments);
}

static Value evaluate_any(Circuit *circuit, const Syntax *node) {
  descend(circuit, node);
  Value value;
  switch (node->kind) {
  case SYNTAX_NUMBER: value = evaluate_literal(circuit, node); break;
  case SYNTAX_FRACTION: value = fraction_evaluate_literal(circuit, node); break;
  case SYNTAX_NAME: value = scope_find(circuit, node)->value; break;
  case SYNTAX_CALL: value = evaluate_call(circuit, node, true); break;
  case SYNTAX_JOIN: value = evaluate_join(circuit, node); break;
  case SYNTAX_ARRAY:
  case SYNTAX_COMPREHENSION: value = evaluate_array(circuit, node); break;
  case SYNTAX_INDEX:
  case SYNTAX_SLICE:
  case SYNTAX_FIELD: value = evaluate_selection(circuit, node); break;
  case SYNTAX_PORT: value = evaluate_port(circuit, node); break;
  case SYNTAX_CHOICE: value = evaluate_choice(circuit, node); break;
  case SYNTAX_NOT:
  case SYNTAX_INVERT:
  case SYNTAX_NEGATE: value = operator_apply_unary(circuit, node, evaluate_part(circuit, node, 0)); break;
  default: value = evaluate_chain(circuit, node); break;
  }
  if (node->follows_caret) brackets_check_caret(circuit, node, value);
  ascend(circuit);
  return value;
}

/* `node` is a variable's name with any indices and slices after it. */
static Target find_target(Circuit *circuit, const Syntax *node) {
  const size_t base = circuit->chain.count;
  for (; node->kind != SYNTAX_NAME; node = circuit_part(circuit, node, 0))
    PUSH(circuit->pool, circuit->chain, circuit_index(circuit, node));
  Target target = selection_target(circuit, node);
  while (circuit->chain.count > base)
    selection_narrow(circuit, &target, evaluate_selector(circuit, circuit->program->nodes.at + POP(circuit->chain)));
  return target;
}

static void assign(Circuit *circuit, const Syntax *node) {
  const Syntax *const target = circuit_part(circuit, node, 0);
  Value value = evaluate_padded(circuit, circuit_part(circuit, node, 1));
  if (target->kind != SYNTAX_NAME || scope_find(circuit, target)->has_sizes) {
    selection_write(circuit, node, find_target(circuit, target), form_widen(circuit, node, value));
    return;
  }
  Variable *const variable = scope_find_assignable(circuit, target);
  const Value old = variable->value;
  array_refuse_list(circuit, target, old);
  circuit_charge(circuit, node, value.word.width / 8 + mpz_size(value.number));
  /* Under a condition that the declaration was not under, the old value stays where the condition fails. */
  if (variable->guards != circuit->guards) value = array_choose(circuit, node, circuit->guard, value, old);
  variable->value = value_copy(circuit->pool, value);
  value_free(old);
}

static void run_block(Circuit *circuit, const Syntax *first, Bit condition, bool is_guarded) {
  const Scope outer = scope_open(circuit, false);
  const Bit guard = circuit->guard;
  circuit->guard = logic_and(circuit->builder.logic, guard, condition);
  circuit->guards += is_guarded;
  interpret_statements(circuit, first);
  circuit->guards -= is_guarded;
  circuit->guard = guard;
  scope_close(circuit, outer);
}

static void run_if(Circuit *circuit, const Syntax *node) {
  const Value condition = evaluate_part(circuit, node, 0);
  const Bit truth = value_to_truth(circuit, node, condition);
  const bool is_word = !value_is_number(condition);
  if (is_word || truth) run_block(circuit, circuit_part(circuit, node, 1), truth, is_word);
  if (is_word || !truth) run_block(circuit, circuit_part(circuit, node, 2), bit_not(truth), is_word);
}

static void run_param(Circuit *circuit, const Syntax *node) {
  Value value;
  if (!declaration_find_define(circuit, node, &value)) value = evaluate_any_part(circuit, node, 0);
  declaration_param(circuit, node, value);
}

static void run_let(Circuit *circuit, const Syntax *node) {
  const Values sizes = evaluate_each(circuit, circuit_part(circuit, node, 1), false);
  declaration_let(circuit, node, sizes,
                  node->parts[0] ? evaluate_any_part(circuit, node, 0) : value_from_integer(circuit, node, 0));
}

static void run_output(Circuit *circuit, const Syntax *node) {
  if (node->parts[0]) scope_declare(circuit, node, evaluate_part(circuit, node, 0));
  declaration_output(circuit, node, scope_find(circuit, node));
}

static void run(Circuit *circuit, const Syntax *node) {
  switch (node->kind) {
  case SYNTAX_PARAM: run_param(circuit, node); break;
  case SYNTAX_INPUT:
    declaration_input(circuit, node, evaluate_each(circuit, circuit_part(circuit, node, 0), false));
    break;
  case SYNTAX_OUTPUT: run_output(circuit, node); break;
  case SYNTAX_LET: run_let(circuit, node); break;
  case SYNTAX_ASSIGN: assign(circuit, node); break;
  case SYNTAX_ASSERT: circuit_require(circuit, value_to_truth(circuit, node, evaluate_part(circuit, node, 0))); break;
  case SYNTAX_IF: run_if(circuit, node); break;
  case SYNTAX_FOR: run_loop(circuit, node, NULL); break;
  case SYNTAX_CALL: evaluate_call(circuit, node, false); break;
  default: break; /* functions and imports are known from the start */
  }
}

void interpret_statements(Circuit *circuit, const Syntax *first) {
  Pool *const pool = circuit->builder.pool;
  EACH_NODE (node, circuit, first) {
    descend(circuit, node);
    circuit->builder.pool = pool_open(pool);
    run(circuit, node);
    pool_close(circuit->builder.pool);
    ascend(circuit);
  }
  circuit->builder.pool = pool;
}
