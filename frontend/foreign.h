/* Formats that users have and that no reader here takes. */
#ifndef FRONTEND_FOREIGN_H
#define FRONTEND_FOREIGN_H

#include "common/input.h"

/* If the input starts like such a format, fails with its name and the way to convert it. */
void foreign_refuse(Input *input);

#endif
