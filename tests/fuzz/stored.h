/* The fuzzer's way to the readers of what the solver itself has written. Checksums would turn nearly every input away,
 * so they are put right first. */
#ifndef TESTS_FUZZ_STORED_H
#define TESTS_FUZZ_STORED_H

#include "common/input.h"

/* Merges lines of parts. One that ends with a space gets its checksum. */
void stored_merge(Pool *pool, Text lines);

/* Resumes a small count from one record: its name, a newline and its bytes. A count that comes out wrong is bad input,
 * since only a forged checksum lets such a record through. */
void stored_resume(Pool *pool, Text named);

#endif
