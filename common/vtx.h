/* Reads and writes layouts in the .vtx format, which docs/format.md defines. */
#ifndef COMMON_VTX_H
#define COMMON_VTX_H

#include "common/layout.h"
#include "common/output.h"

/* The newest version, and the first with each addition. A layout is written in the oldest that can hold it. */
enum {
  VTX_VERSION = 3,
  VTX_VERSION_OF_MULTIPLIER = 2,
  VTX_VERSION_OF_SIGNED = 2,
  VTX_VERSION_OF_COMPLEX = 2,
  VTX_VERSION_OF_STATES = 2,
  VTX_VERSION_OF_LISTED_BITS = 3,
  VTX_VERSION_OF_NAMED = 3,
  VTX_VERSION_OF_STATE_NAMES = 3,
  VTX_VERSION_OF_SUMS = 3,
  VTX_VERSION_OF_TABLES = 3
};

/* Where a run's first vertex stands in the order of the compact records: by pass, (column - window) / 3, and then by
 * window. Among vertices that do not lie across the seam, each comes after those that feed it. */
int64_t vtx_order(const Layout *layout, Run run);

Layout *vtx_read(Pool *pool, Input *input);

/* `plain` spells out every vertex. The caller finishes the output. */
void vtx_write(Pool *pool, const Layout *layout, bool plain, Output *output);

#endif
