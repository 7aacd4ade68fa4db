/* Reads queries, one a line: literals or names, and a last 0. */
#ifndef SOLVER_CLI_QUERIES_H
#define SOLVER_CLI_QUERIES_H

#include "common/scan.h"
#include "common/vector.h"

#include <icd/icd.h>

typedef struct {
  Pool *pool;
  Scan scan;
  FILE *stream; /* a pipe or a terminal, which is read no further than the line's end; or else null */
  Bytes line;   /* from the stream */
  bool after_return;
  VECTOR(int32_t) literals; /* of the query that was read last */
} Queries;

/* "-" is standard input. */
Queries queries_open(Pool *pool, const char *path);
/* Moves to the next line that is neither blank nor a comment. Returns false at the end. */
bool queries_next(Queries *queries);
/* Sets `literals` from that line, or fails with STATUS_INPUT if it is no query about the handle's problem. */
void queries_parse(Queries *queries, icd *handle);

#endif
