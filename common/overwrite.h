/* Keeps a program from replacing a file that it reads. */
#ifndef COMMON_OVERWRITE_H
#define COMMON_OVERWRITE_H

#include "common/options.h"

/* Fails if the option names a regular file that an operand or another option names too, under any path, or that is
 * being read as standard input. */
void overwrite_refuse(const Arguments *arguments, size_t output_option);
/* Whether `output` names a regular file, which is also at `path`. Standard output never does. */
bool overwrite_would_replace(const char *output, const char *path);

#endif
