/* The -D options. A program takes those that name its parameters; the rest pin signals of the layout. */
#ifndef FRONTEND_DEFINES_H
#define FRONTEND_DEFINES_H

#include "common/integers.h"
#include "common/names.h"
#include "frontend/options.h"

typedef struct Define {
  const char *text; /* NAME=VALUE */
  Pool *pool;
  mpq_ptr value;    /* null if it is no number, but perhaps the name of a state */
  bool is_fraction; /* it was written like 0.5 or 1/2, which only a parameter takes */
  bool is_list;     /* it was written like [1, 2], which only a parameter takes */
  bool is_taken;
  VECTOR(struct Define) items; /* of a list that is taken */
} Define;

typedef struct {
  Pool *pool;
  Names names;
  Define *at;       /* by the name's number */
  Names parameters; /* further names that could have been given, for suggestions */
} Defines;

/* Fails with STATUS_USAGE on a define that is malformed, and with STATUS_INPUT on two values for one name. */
Defines *defines_parse(Pool *pool, const ReadOptions *options);
_Noreturn void defines_refuse_two(Text name, const char *first, const char *second);
/* The value for a name, or null. Fails with STATUS_USAGE if it is neither a number nor a list of numbers. */
const Define *defines_take(Defines *defines, Text name);

/* The value that pins a signal. Fails with STATUS_USAGE if it does not fit. */
mpz_srcptr define_for_signal(const Define *define, Text name, size_t width, bool is_signed);

#endif
