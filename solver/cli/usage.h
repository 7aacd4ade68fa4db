/* The options of icd-solve, its help, and which options go together. */
#ifndef SOLVER_CLI_USAGE_H
#define SOLVER_CLI_USAGE_H

#include "common/program_handle.h"

/* SOLVE to MERGE are the queries, of which a run has one at most. */
enum {
  SOLVE = HANDLE_OPTION_COUNT,
  MODELS,
  SAMPLE,
  BACKBONE,
  MARGINALS,
  GRADIENTS,
  BEST,
  HISTOGRAM,
  MOMENTS,
  QUERIES,
  PART,
  MERGE,
  OUTPUTS,
  MAXIMIZE,
  TIES,
  DISTINCT,
  NNF,
  NNF_FORMAT,
  JSON,
  NOTATION,
  TRACE,
  VERBOSE
};

/* The whole command but for `run`. */
extern const Command SOLVER_USAGE;

/* Fails on options that exclude or need each other. */
void usage_check(const Arguments *arguments);

#endif
