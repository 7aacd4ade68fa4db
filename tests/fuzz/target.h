/* What the fuzzer and the replay of its corpus do with one input. */
#ifndef TESTS_FUZZ_TARGET_H
#define TESTS_FUZZ_TARGET_H

#include "common/input.h"

/* Gives the bytes to a reader, named as its folder in the corpus is. A problem that it accepts must then survive every
 * later stage and come back the same from a file; if not, the status is STATUS_INTERNAL. */
Status fuzz_target(const char *reader, Text bytes, Limits limits, Failure *failure);

#endif
