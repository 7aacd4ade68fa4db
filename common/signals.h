/* What the names of signals mean. Netlists have only bits, and call those of a word a[0], a[1], ... */
#ifndef COMMON_SIGNALS_H
#define COMMON_SIGNALS_H

#include "common/layout.h"
#include "common/scan.h"

/* A name such as p[3], taken apart. */
typedef struct {
  Text word; /* empty if the name has another form */
  uint64_t bit;
} BitName;

BitName bit_name_parse(Text name);

/* Turns blanks and control characters into underscores. */
void signal_clean_name(char *name);
/* The form in which names are compared: cleaned, and in UTF-8, where a byte that is no UTF-8 is taken for Latin-1, as
 * in JSON. The caller may free it. */
char *signal_key(Pool *pool, Text name);
/* Whether a name could be taken for a literal: it starts with a sign, or is a number. */
bool signal_looks_like_literal(Text name);
/* False for such a name in a formula that is told by numbers. */
bool signal_can_name_variable(const Layout *layout, Text name);

/* The layout's signals in their order, but with each word in place of its bits. One-bit signals a[0] to a[n] form the
 * word `a` if none is missing, they lie on one boundary, and no other signal is called `a` or a[i]. With
 * `bits_as_listed`, the indices may start anywhere and rise or fall. The result shares memory with the layout. */
Signals signals_in_words(Pool *pool, const Layout *layout);

/* The input wire of variable 1, 2, ...: a formula's own variables, or else the bits of the inputs in order or the
 * states of a tensor network's variables, or else all input wires. */
Words signals_variable_wires(Pool *pool, const Layout *layout);

/* The wires of all output signals, in order. */
Words signals_output_wires(Pool *pool, const Layout *layout);

#endif
