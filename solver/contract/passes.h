/* A pass runs a contraction over a portion of its slices, either in floating point or modulo one prime. Passes use all
 * threads, and save their finished work in a section of the checkpoint. */
#ifndef SOLVER_CONTRACT_PASSES_H
#define SOLVER_CONTRACT_PASSES_H

#include "solver/contract/contract.h"
#include "solver/contract/program.h"

typedef struct {
  Pool *pool;
  const Program *program;
  const Plan *plan;
  Portion portion;
  const Settings *settings;
  Section *section;
  double expected; /* how many modular passes may follow the real one, for the progress report */
  Runner *runners; /* one for each thread, made when first needed */
} Passes;

uint64_t passes_slice_count(const Passes *passes);

/* Sums the slices in floating point, into a real and an imaginary part. Returns false if any is out of range. */
bool passes_real(Passes *passes, bool magnitudes, Real trace[2]);
/* The trace modulo each prime. */
double *passes_modular(Passes *passes, Primes primes);

#endif
