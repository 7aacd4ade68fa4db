/* Whole numbers of any size, as users write them and as signals hold them. */
#ifndef COMMON_INTEGERS_H
#define COMMON_INTEGERS_H

#include "common/input.h"

/* A whole number in decimal, or after 0x or 0b, with underscores allowed between digits. */
bool number_parse(Pool *pool, Text text, mpz_ptr value);
/* The same, after an optional minus sign. */
bool integer_parse(Pool *pool, Text text, mpz_ptr value);
/* The bits that a signal needs to hold a value; SIZE_MAX if the value is negative and the signal unsigned. */
size_t integer_width(mpz_srcptr value, bool is_signed);
/* Null if a signal can hold the value, and otherwise why it cannot. A null value stands for what is no integer. */
const char *integer_misfit(Pool *pool, mpz_srcptr value, size_t width, bool is_signed);

#endif
