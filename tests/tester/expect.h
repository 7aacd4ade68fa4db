/* The tester's checks. One that does not hold fails like an error of the product, so the case can be reported. */
#ifndef TESTS_TESTER_EXPECT_H
#define TESTS_TESTER_EXPECT_H

#include "common/failure.h"

#include <icd/icd.h>

#define EXPECT(condition)                                                                                              \
  ((condition) ? (void)0 : fail(STATUS_INTERNAL, "%s:%d: expected %s", __FILE__, __LINE__, #condition))

#define EXPECT_OK(handle, call)                                                                                        \
  ((call) == ICD_OK ? (void)0 : fail(STATUS_INTERNAL, "%s:%d: %s", __FILE__, __LINE__, icd_error(handle)))

#endif
