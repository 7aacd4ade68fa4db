/* A number as an index picks bits at compile time. A word as an index becomes gates that choose among all items. */
#include "frontend/circuit/selection.h"

#include "frontend/circuit/array.h"
#include "frontend/circuit/form.h"
#include "frontend/circuit/scope.h"

#include <string.h>

/* The bits of an array's outermost item, or 1. */
static uint32_t unit_of(Value whole) { return value_is_array(whole) ? whole.word.width / whole.shape.lengths[0] : 1; }

/* Counted in bits or in items. */
typedef struct {
  uint32_t start, length;
} Span;

/* What an index or a slice with numbers for bounds selects. */
static Span find_span(const Circuit *circuit, Value whole, Selector selector) {
  const Syntax *const node = selector.node;
  const Value first = selector.first, second = selector.second;
  const int64_t count = value_is_number(whole) ? LIMIT_WORD_BITS : whole.word.width / unit_of(whole);
  const int64_t bound = value_to_integer(circuit, circuit_part(circuit, node, 1), first, "this index", 0, count - 1);
  if (node->kind == SYNTAX_INDEX) return (Span){(uint32_t)bound, 1};
  const Syntax *const other = circuit_part(circuit, node, 2);
  if (node->kind == SYNTAX_FIELD)
    return (Span){(uint32_t)bound,
                  (uint32_t)value_to_integer(circuit, other, second, "this slice's width", 1, count - bound)};
  const int64_t low = value_to_integer(circuit, other, second, "the low end of a slice [HIGH:LOW]", 0, bound);
  return (Span){(uint32_t)low, (uint32_t)(bound - low + 1)};
}

/* The part of a word or an array that a span selects. An index drops the outermost dimension, and a slice keeps it. */
static Value part_of(const Syntax *node, Value whole, Span span) {
  const Word bits = {whole.word.bits + span.start * unit_of(whole), span.length * unit_of(whole)};
  if (!value_is_array(whole)) return value_from_word(bits);
  Value part = whole;
  part.word = bits;
  if (part.imaginary) part.imaginary += (size_t)span.start * (shape_size(whole.shape) / whole.shape.lengths[0]);
  if (node->kind == SYNTAX_INDEX)
    memmove(part.shape.lengths, part.shape.lengths + 1, --part.shape.rank * sizeof *part.shape.lengths);
  else
    part.shape.lengths[0] = span.length;
  return part;
}

static Bit is_below(Circuit *circuit, Word index, uint32_t count) {
  mpz_set_ui(circuit->result, count);
  return word_less(circuit->builder.logic, index, word_from_number(circuit->builder, circuit->result));
}

/* A tree of choices, with a level for each bit of the index. For a table, the logic form folds the constants and shares
 * equal subtrees. Inputs on which the index is past the end are ruled out; a number has zeros there instead. */
static Value select_by_word(Circuit *circuit, const Syntax *node, Value whole, Word index) {
  const Builder builder = circuit->builder;
  value_refuse_fraction(circuit, node, whole);
  Word items = value_is_array(whole) ? whole.word : value_to_word(circuit, node, whole);
  const uint32_t unit = unit_of(whole);
  uint32_t count = items.width / unit;
  circuit_charge(circuit, node, CHOICE_GATES * ((uint64_t)items.width + index.width));
  const Bit inside = is_below(circuit, index, count);
  if (!value_is_number(whole)) circuit_require(circuit, inside);
  for (uint32_t level = 0; count > 1; level++, count = (count + 1) / 2) {
    Bit *const halved = NEW_RAW(builder.pool, Bit, (count + 1) / 2 * unit);
    for (uint32_t i = 0; i < (count + 1) / 2 * unit; i++) {
      const uint32_t even = i + i / unit * unit;
      halved[i] = logic_choose(builder.logic, word_bit(index, level), word_bit(items, even + unit), items.bits[even]);
    }
    items = (Word){halved, (count + 1) / 2 * unit};
  }
  if (value_is_number(whole))
    return value_from_word(word_from_bit(builder, logic_and(builder.logic, inside, items.bits[0])));
  Value item = part_of(node, whole, (Span){0, 1});
  item.word = items;
  item.is_table = false;
  return item;
}

static bool selects_by_word(Selector selector) {
  return selector.node->kind == SYNTAX_INDEX && !value_is_number(selector.first);
}

Value selection_read(Circuit *circuit, Value whole, Selector selector) {
  const Syntax *const node = selector.node;
  if (whole.list && whole.list->items.count && node->kind == SYNTAX_INDEX)
    return whole.list->items.at[value_to_integer(circuit, circuit_part(circuit, node, 1), selector.first,
                                                 "the index of a list", 0, (int64_t)whole.list->items.count - 1)];
  array_refuse_list(circuit, node, whole);
  whole = form_widen(circuit, node, whole);
  if (selects_by_word(selector))
    return select_by_word(circuit, node, whole, value_to_unsigned(circuit, node, selector.first));
  const Span span = find_span(circuit, whole, selector);
  if (value_is_number(whole)) {
    value_refuse_fraction(circuit, node, whole);
    circuit_charge(circuit, node, mpz_size(whole.number));
    mpz_fdiv_q_2exp(circuit->result, whole.number, span.start);
    mpz_fdiv_r_2exp(circuit->result, circuit->result, span.length);
    return value_from_number(circuit, node, circuit->result);
  }
  if (node->kind == SYNTAX_INDEX && whole.shape.rank == 1) return array_item(circuit, node, whole, span.start);
  return part_of(node, whole, span);
}

/* Replaces each destination by one for each value of the index. */
static void spread(Circuit *circuit, const Syntax *node, Target *target, Word index) {
  const Builder builder = circuit->builder;
  const uint32_t unit = unit_of(target->place), count = target->place.word.width / unit;
  circuit_charge(circuit, node, count * (2 * (uint64_t)index.width + target->destinations.count));
  circuit_require(circuit, is_below(circuit, index, count));
  const Target before = *target;
  target->destinations = (Target){0}.destinations;
  for (uint32_t i = 0; i < count; i++) {
    mpz_set_ui(circuit->result, i);
    const Bit is_chosen = word_equal(builder.logic, index, word_from_number(builder, circuit->result));
    EACH (outer, before.destinations)
      PUSH(builder.pool, target->destinations,
           (Destination){logic_and(builder.logic, outer->when, is_chosen), outer->start + i * unit});
  }
}

void selection_narrow(Circuit *circuit, Target *target, Selector selector) {
  const Syntax *const node = selector.node;
  Span span = {0, 1};
  if (selects_by_word(selector))
    spread(circuit, node, target, value_to_unsigned(circuit, node, selector.first));
  else
    span = find_span(circuit, target->place, selector);
  circuit->steps += target->destinations.count / 8;
  EACH (destination, target->destinations) destination->start += span.start * unit_of(target->place);
  target->place = part_of(node, target->place, span);
}

Target selection_target(Circuit *circuit, const Syntax *name) {
  Variable *const variable = scope_find_assignable(circuit, name);
  if (variable->value.padding) variable->value = value_copy(circuit->pool, form_widen(circuit, name, variable->value));
  Target target = {.name = name, .place = variable->value};
  if (value_is_number(target.place))
    CIRCUIT_FAIL(circuit, name, "a number has no bits to assign; give it a width with fit(NUMBER, WIDTH)");
  if (target.place.is_table)
    CIRCUIT_FAIL(circuit, name,
                 "%s is a table of numbers, which is constant; declare an array of words with let NAME[LENGTH][WIDTH]",
                 circuit_name(circuit, name).text);
  PUSH(circuit->builder.pool, target.destinations, (Destination){BIT_TRUE, 0});
  return target;
}

void selection_write(Circuit *circuit, const Syntax *node, Target target, Value value) {
  Logic *const logic = circuit->builder.logic;
  const uint32_t width = target.place.word.width;
  circuit_charge(circuit, node, width / 8);
  /* A copy, as the value may lie among the bits that change. */
  const Bit *const fresh =
      COPY(circuit->builder.pool, Bit, array_convert(circuit, node, value, target.place).bits, width);
  const Variable *const variable = scope_find(circuit, target.name);
  EACH (destination, target.destinations) {
    const Bit when = logic_and(logic, scope_guard(circuit, variable), destination->when);
    if (when != BIT_TRUE) circuit_charge(circuit, node, (uint64_t)CHOICE_GATES * width);
    Bit *const bits = (Bit *)variable->value.word.bits + destination->start;
    Value before = target.place, after = target.place, chosen = target.place;
    after.word = (Word){fresh, width};
    before.word = (Word){bits, width};
    chosen.word = word_choose(circuit->builder, when, after.word, before.word);
    if (when != BIT_TRUE) form_note_choice(circuit, chosen, when, after, before);
    memcpy(bits, chosen.word.bits, width * sizeof *bits);
  }
}
