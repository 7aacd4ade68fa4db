/* Reads an exported circuit as another program would, and counts it. */
#ifndef TESTS_TESTER_NNF_READER_H
#define TESTS_TESTER_NNF_READER_H

#include "common/pool.h"

/* `weights` has the weights of false and of true for each variable, as a Formula has them. A d4 file is not smooth, so
 * for that format the two must add up to 1. */
mpq_ptr nnf_count(Pool *pool, const char *path, bool is_c2d, mpq_srcptr weights);

#endif
