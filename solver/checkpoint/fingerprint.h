/* What binds checkpoints and parts to their problem, and what tells a damaged one from a whole one. */
#ifndef SOLVER_CHECKPOINT_FINGERPRINT_H
#define SOLVER_CHECKPOINT_FINGERPRINT_H

#include "common/layout.h"

/* 128 bits of XXH3, most significant byte first. */
typedef struct {
  unsigned char bytes[16];
} Fingerprint;

Fingerprint fingerprint_of(const void *bytes, size_t size);

/* Appends all that a count depends on, the same on every machine. Names are left out. */
void layout_describe(Pool *pool, const Layout *layout, Bytes *description);

#endif
