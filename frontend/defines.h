/* The -D options. A program takes those that name its parameters; the rest pin signals of the layout. */
#ifndef FRONTEND_DEFINES_H
#define FRONTEND_DEFINES_H

#include "frontend/names.h"
#include "frontend/options.h"

typedef struct {
  Pool *pool;
  Names names;
  mpz_ptr values; /* by the name's number */
  bool *taken;
  Names parameters; /* further names that could have been given, for suggestions */
} Defines;

/* Of two values for one name, the later holds, with a warning. Fails with STATUS_USAGE. */
Defines *defines_parse(Pool *pool, const ReadOptions *options);
/* The value for a name, or null. */
mpz_srcptr defines_take(Defines *defines, Text name);

/* Fails with STATUS_USAGE if a value does not fit the signal that it pins. */
void defines_check_width(Text name, mpz_srcptr value, size_t width);

/* A whole number in decimal, or after 0x or 0b, with underscores allowed between digits. */
bool number_parse(Pool *pool, Text text, mpz_ptr value);

#endif
