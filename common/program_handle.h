/* How a program uses libicd. */
#ifndef COMMON_PROGRAM_HANDLE_H
#define COMMON_PROGRAM_HANDLE_H

#include "common/handle_options.h"
#include "common/program.h"

#include <icd/icd.h>

/* A handle with the first `option_count` options of the command line. It warns on standard error, a stop cancels it,
 * and it lasts as long as the process. */
icd *program_open_handle(const Arguments *arguments, size_t option_count);

/* Fails as the handle's last call did, if it did. */
void program_check(const icd *handle, icd_status status);
/* Keeps a program from importing the file at this path, which may be null. */
void program_will_write(icd *handle, const char *path);

#endif
