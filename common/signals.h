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
/* False for a name that could be taken for a literal: one that starts with a sign, or is a number. */
bool signal_can_name_variable(Text name);

/* The layout's signals in their order, but with each word in place of its bits. One-bit signals a[0] to a[n] form the
 * word `a` if none is missing, they lie on one boundary, and no other signal is called `a` or a[i]. The result shares
 * memory with the layout. */
Signals signals_in_words(Pool *pool, const Layout *layout);

/* The wires of all output signals, in order. */
Words signals_output_wires(Pool *pool, const Layout *layout);

#endif
