/* A source of input: a file, standard input or memory. Compression is undone. Text comes out with LF line
 * ends, and as UTF-8 if a byte-order mark names its encoding. The mark is dropped. Binary AIGER is left as it is. */
#ifndef COMMON_INPUT_H
#define COMMON_INPUT_H

#include "common/pool.h"

typedef struct Input Input;

typedef struct {
  const char *at;
  size_t size;
} Text;

/* A null path or "-" is standard input. The file is closed with the pool. */
Input *input_open(Pool *pool, const char *path);
/* The bytes must outlive the input. `name` is for messages. */
Input *input_from_memory(Pool *pool, const char *name, const void *bytes, size_t size);

const char *input_name(const Input *input);
/* Null unless the input is a regular file that was opened by its path. */
const char *input_path(const Input *input);
/* The start of the input, up to about 256 KB. Only for use before anything is read. */
Text input_peek(Input *input);
/* Reads up to `room` bytes, and returns how many: 0 only at the end. */
size_t input_read(Input *input, char *buffer, size_t room);
/* The next byte, or EOF. */
int input_byte(Input *input);
/* The next line without its end, valid until the next read. Returns false at the end of the input. */
bool input_line(Input *input, Text *line);
/* Whether the line read last was ended by the end of the input, and not by a newline. */
bool input_line_was_open(const Input *input);
/* Skips what is left, so that a damaged compressed stream is noticed even by a reader that stops early. */
void input_drain(Input *input);

#endif
