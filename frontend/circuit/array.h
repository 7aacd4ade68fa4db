/* Arrays as a whole. */
#ifndef FRONTEND_CIRCUIT_ARRAY_H
#define FRONTEND_CIRCUIT_ARRAY_H

#include "frontend/circuit/value.h"

/* The word or number at a position, counted through all dimensions. */
Value array_item(Circuit *circuit, const Syntax *node, Value array, uint32_t position);
/* Appends an array's words or numbers to a list, or any other value itself. */
void array_unpack(Circuit *circuit, const Syntax *node, Value value, Values *list);
/* The array of these items, which are words and numbers, or else arrays of one shape. No items, or tables and lists
 * that differ in shape, make a list. */
Value array_from_items(Circuit *circuit, const Syntax *node, Values items);
/* Fails on a list, and says why it is no array. */
void array_refuse_list(const Circuit *circuit, const Syntax *node, Value value);

/* Whether two arrays of the same lengths have equal items. Their widths and signs may differ. */
Bit array_equal(Circuit *circuit, const Syntax *node, Value a, Value b);
/* Like value_choose and value_convert, but two arrays are taken item by item. */
Value array_choose(Circuit *circuit, const Syntax *node, Bit condition, Value then, Value otherwise);
Word array_convert(Circuit *circuit, const Syntax *node, Value value, Value place);

#endif
