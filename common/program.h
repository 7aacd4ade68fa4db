/* What the three programs share: the command line, signals, limits on the whole process, and the exit code. This is
 * the only code with global state, and it is no part of the library. */
#ifndef COMMON_PROGRAM_H
#define COMMON_PROGRAM_H

#include "common/options.h"

/* Parses the line and runs its command in a pool that SIGINT and SIGTERM cancel. Then flushes standard output, prints
 * any failure and ends the process. Work that does not heed a stop is cut off after half a second. */
_Noreturn void program_main(const Command *program, int count, char **words);

/* Stops the process this long after its start, and once it holds a tenth more than `bytes`. Zero means no limit. */
void program_limit(double seconds, size_t bytes);

/* Has `cancel` called on a stop, from a signal handler. */
void program_on_stop(void (*cancel)(void *context), void *context);

enum { LAST_WORDS_SIZE = 160 };

/* What standard output gets if the program ends with exit code 3; null for nothing. The text is copied. */
void program_set_last_words(const char *text);

/* Ends the process with exit code 3 at once. For allocators that may neither return nor unwind. */
_Noreturn void program_out_of_memory(void);

#endif
