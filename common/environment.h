/* The settings of a thread that change what arithmetic and the C library do: its floating-point environment and its
 * locale. A host may have set them to anything, and our code needs the defaults. */
#ifndef COMMON_ENVIRONMENT_H
#define COMMON_ENVIRONMENT_H

#include <fenv.h>
#include <locale.h>

typedef struct {
  fenv_t arithmetic;
  locale_t locale;
} Environment;

/* These three concern the calling thread alone. */
Environment environment_get(void);
void environment_set(const Environment *environment);
/* Rounding to nearest, no flush to zero and no traps, which exact arithmetic in doubles needs; and the C locale, in
 * which reals have a decimal point and letters are ASCII's. */
void environment_set_default(void);

#endif
