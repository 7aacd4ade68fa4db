/* Buffered output that fails loudly. A regular file is written under a temporary name and takes its place only in
 * output_finish, so closing the pool before that leaves an earlier file whole. Devices and pipes are written directly;
 * a program that wants a closed pipe to be an error rather than a signal ignores SIGPIPE. */
#ifndef COMMON_OUTPUT_H
#define COMMON_OUTPUT_H

#include "common/input.h"

typedef struct Output Output;

/* A null path or "-" is standard output. */
Output *output_open(Pool *pool, const char *path);
Output *output_to_memory(Pool *pool);

void output_write(Output *output, const void *bytes, size_t size);
void output_text(Output *output, const char *text);
void output_char(Output *output, char byte);
void output_number(Output *output, uint64_t number);
void output_print(Output *output, const char *format, ...) PRINTF_LIKE(2);
void output_integer(Output *output, mpz_srcptr number);
/* As "a" or "a/b". */
void output_rational(Output *output, mpq_srcptr number);

/* Ends the output. For memory, returns what was written, with a NUL after it; it lives in the pool. */
Text output_finish(Output *output);

#endif
