/* Reads the evidence that goes with a UAI file: the variables whose states were observed. */
#ifndef FRONTEND_UAI_EVIDENCE_H
#define FRONTEND_UAI_EVIDENCE_H

#include "common/input.h"
#include "frontend/options.h"

/* The input wires of the observed states. The layout's signals are the variables, in order. */
Words evidence_read(Pool *pool, Input *input, const Layout *layout, const ReadOptions *options);

#endif
