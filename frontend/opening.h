/* The first words of an input, by which its format is known. */
#ifndef FRONTEND_OPENING_H
#define FRONTEND_OPENING_H

#include "common/input.h"

/* The text after all blanks, and comments of any format, at its start. */
Text opening_find(Text text);
/* In the pattern, a blank stands for one or more, and % for a number. Case does not matter. */
bool opens_with(Text text, const char *pattern);
/* The same for any of `count` patterns, which may end early in a null. */
bool opens_with_any(Text text, const char *const *patterns, size_t count);

#endif
