/* Arrays as a whole. Two arrays may differ in the width and sign of their items, so they are combined item by item. */
#include "frontend/circuit/array.h"

#include "frontend/circuit/form.h"
#include "frontend/circuit/fraction.h"
#include "frontend/circuit/operator.h"
#include "frontend/circuit/signed.h"

#include <assert.h>
#include <string.h>

Value array_item(Circuit *circuit, const Syntax *node, Value array, uint32_t position) {
  assert(position < shape_size(array.shape));
  const uint32_t width = array.word.width / shape_size(array.shape);
  const Word word = {array.word.bits + position * width, width};
  if (!array.is_table) return (Value){.word = word, .is_signed = array.is_signed, .is_difference = array.is_difference};
  circuit_charge(circuit, node, width / 8);
  (array.is_signed ? signed_to_number : word_to_number)(word, circuit->result);
  Value item = value_with_number(circuit, node, array, circuit->result);
  item.imaginary = array.imaginary ? array.imaginary + position : NULL;
  return item;
}

void array_unpack(Circuit *circuit, const Syntax *node, Value value, Values *list) {
  if (value.list) {
    circuit_charge(circuit, node, 0);
    EACH (item, value.list->items) array_unpack(circuit, node, *item, list);
    return;
  }
  const uint32_t size = shape_size(value.shape);
  circuit_charge(circuit, node, 2 * (uint64_t)size);
  for (uint32_t i = 0; i < size; i++)
    PUSH(circuit->builder.pool, *list,
         value_is_array(value) ? array_item(circuit, node, value, i) : form_widen(circuit, node, value));
}

/* Makes words and numbers as wide as the widest of them, and signed if any is. */
static Value pack(Circuit *circuit, const Syntax *node, Values list, Shape shape) {
  assert(list.count == shape_size(shape));
  Value array = {.shape = shape, .is_table = true};
  EACH (item, list) {
    array.is_difference = value_inherits_difference(array, *item);
    array.is_signed = array.is_signed || value_has_sign(*item);
    array.is_table = array.is_table && value_is_number(*item);
    array.is_rounded = array.is_rounded || item->is_rounded;
  }
  if (array.is_table) array.imaginary = fraction_list_imaginary(circuit, node, list);
  if (array.is_table) array.denominator = fraction_share_denominator(circuit, node, list);
  uint32_t width = 1;
  EACH (item, list) {
    const Word word = (array.is_signed ? value_to_signed : value_to_word)(circuit, node, *item);
    *item = (Value){.word = word, .is_signed = array.is_signed};
    width = MAX(width, word.width);
  }
  array.word.width = circuit_width(circuit, node, (uint64_t)width * list.count);
  circuit_charge(circuit, node, array.word.width / 8);
  Bit *const bits = NEW_RAW(circuit->builder.pool, Bit, array.word.width);
  for (size_t i = 0; i < list.count; i++)
    memcpy(bits + i * width, value_wrap(circuit, node, list.at[i], width).bits, width * sizeof *bits);
  array.word.bits = bits;
  return array;
}

/* Fails unless the items are at least one, and of one shape. */
static void check_regular(const Circuit *circuit, const Syntax *node, Values items) {
  if (!items.count) CIRCUIT_FAIL(circuit, node, "an array needs at least one item, and this list has none");
  for (size_t i = 0; i < items.count; i++) {
    if (!shape_equal(items.at[i].shape, items.at[0].shape))
      CIRCUIT_FAIL(circuit, node, "item %zu is %s, but item 0 is %s", i, shape_name(circuit, items.at[i].shape),
                   shape_name(circuit, items.at[0].shape));
    array_refuse_list(circuit, node, items.at[i]);
  }
}

void array_refuse_list(const Circuit *circuit, const Syntax *node, Value value) {
  if (value.list) check_regular(circuit, node, value.list->items);
}

static bool makes_list(Values items) {
  bool is_irregular = !items.count;
  EACH (item, items) {
    if (!item->is_table) return false;
    is_irregular |= item->list || !shape_equal(item->shape, items.at[0].shape);
  }
  return is_irregular;
}

/* It passes for a table of one bit wherever it is only copied. */
static Value make_list(Circuit *circuit, const Syntax *node, Values items) {
  List *const list = NEW(circuit->pool, List, 1);
  EACH (item, items) {
    circuit_charge(circuit, node, 32 + item->word.width / 8);
    PUSH(circuit->pool, list->items, value_copy(circuit->pool, *item));
    list->depth = MAX(list->depth, item->list ? item->list->depth : item->shape.rank);
  }
  shape_append(circuit, node, &(Shape){.rank = list->depth++}, 1); /* checks the limit */
  return (Value){.word = word_from_bit(circuit->builder, BIT_FALSE),
                 .shape = {1, {(uint32_t)items.count}},
                 .list = list,
                 .is_table = true};
}

Value array_from_items(Circuit *circuit, const Syntax *node, Values items) {
  if (makes_list(items)) return make_list(circuit, node, items);
  check_regular(circuit, node, items);
  const Shape inner = items.at[0].shape;
  Shape shape = {1, {circuit_width(circuit, node, items.count)}};
  for (uint32_t level = 0; level < inner.rank; level++) shape_append(circuit, node, &shape, inner.lengths[level]);
  circuit_width(circuit, node, (uint64_t)items.count * shape_size(inner));
  Values list = {0};
  EACH (item, items) array_unpack(circuit, node, *item, &list);
  return pack(circuit, node, list, shape);
}

static void check_shapes(const Circuit *circuit, const Syntax *node, Value a, Value b) {
  if (!shape_equal(a.shape, b.shape))
    CIRCUIT_FAIL(circuit, node, "%s does not match %s", shape_name(circuit, a.shape), shape_name(circuit, b.shape));
}

Value array_choose(Circuit *circuit, const Syntax *node, Bit condition, Value then, Value otherwise) {
  if (!value_is_array(then) || !value_is_array(otherwise))
    return operator_choose(circuit, node, condition, then, otherwise);
  check_shapes(circuit, node, then, otherwise);
  Values list = {0};
  array_unpack(circuit, node, then, &list);
  for (uint32_t i = 0; i < list.count; i++)
    list.at[i] = value_choose(circuit, node, condition, list.at[i], array_item(circuit, node, otherwise, i));
  return pack(circuit, node, list, then.shape);
}

Bit array_equal(Circuit *circuit, const Syntax *node, Value a, Value b) {
  check_shapes(circuit, node, a, b);
  Bit equal = BIT_TRUE;
  for (uint32_t i = 0; i < shape_size(a.shape); i++) {
    const Value left = array_item(circuit, node, a, i), right = array_item(circuit, node, b, i);
    const Value same = operator_apply(circuit, node, SYNTAX_EQUAL, left, right);
    equal = logic_and(circuit->builder.logic, equal, value_to_truth(circuit, node, same));
  }
  return equal;
}

Word array_convert(Circuit *circuit, const Syntax *node, Value value, Value place) {
  if (!value_is_array(value) || !value_is_array(place)) return value_convert(circuit, node, value, place);
  check_shapes(circuit, node, value, place);
  const uint32_t size = shape_size(place.shape), width = place.word.width / size;
  const Value item_place = {.word.width = width, .is_signed = place.is_signed};
  circuit_charge(circuit, node, size + place.word.width / 8);
  Bit *const bits = NEW_RAW(circuit->builder.pool, Bit, place.word.width);
  for (uint32_t i = 0; i < size; i++) {
    const Word item = value_convert(circuit, node, array_item(circuit, node, value, i), item_place);
    memcpy(bits + i * width, item.bits, width * sizeof *bits);
  }
  return (Word){bits, place.word.width};
}
