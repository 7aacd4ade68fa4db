/* A program is a plan compiled to a list of steps over one block of memory. A runner executes it on one slice. */
#ifndef SOLVER_CONTRACT_PROGRAM_H
#define SOLVER_CONTRACT_PROGRAM_H

#include "solver/algebra/real.h"
#include "solver/contract/pairing.h"
#include "solver/plan/plan.h"

/* One node of the tree. The legs that are summed over last have the smallest strides. */
typedef struct {
  uint32_t rank;
  uint32_t bound_bits; /* of a leaf that is a whole table */
  size_t offset;
  union {
    struct {
      uint64_t in[2], out; /* as in a Pairing; `out` has the lowest legs */
    };
    /* For each index of a leaf's factor: its leg, or TABLE_RANK plus its bit in the number of the slice. */
    uint8_t places[TABLE_RANK];
  };
} Step;

typedef struct Loop Loop;

typedef struct {
  const Factors *factors;
  Tree tree;
  Step *steps;
  uint32_t sliced_count;
  bool is_complex;       /* some weight is */
  size_t doubles;        /* of memory */
  double roundings;      /* the most that one term of a slice's trace can go through in floating point */
  Loop **loops;          /* for a plan in stages: by node, the loop that makes it or fills it in, if any */
  double loop_roundings; /* that the loops add */
} Program;

/* A whole tensor that a loop reads or writes, one slice at a time. */
typedef struct {
  uint32_t node;  /* in the outer program; NONE for a factor */
  uint64_t open;  /* its legs that the loop does not slice */
  uint64_t *legs; /* for each index that the loop slices: the bit of that leg, or 0 */
} LoopTensor;

/* The code for a stage: a program of its own, which runs once for each of the stage's slices. In the number of a slice
 * of the body, the loop's bits lie above those of the outer program. */
struct Loop {
  Program body;
  uint32_t sliced_count;
  size_t offset;      /* of the body's memory */
  LoopTensor *inputs; /* by leaf of the body */
  LoopTensor output;
};

/* The tree has two leaves or more. With `keeps_all`, no tensor is overwritten by a later one, and the plan has no
 * stages. */
Program program_create(Pool *pool, const Factors *factors, const Sets *leaves, const Plan *plan, bool keeps_all);

/* The entry of a leaf's factor that an entry of its tensor stands for. */
static inline uint32_t program_factor_entry(const Program *program, uint32_t leaf, uint64_t slice, uint32_t entry) {
  uint32_t result = 0;
  for (uint32_t i = 0; i < program->factors->list.at[leaf].rank; i++) {
    const uint32_t place = program->steps[leaf].places[i];
    result |= (uint32_t)((place < TABLE_RANK ? entry >> place : slice >> (place - TABLE_RANK)) & 1) << i;
  }
  return result;
}

/* Goes through a leaf's tensor in Gray code order, in which each step flips one bit of the factor's entry. */
typedef struct {
  uint32_t flips[TABLE_RANK], rank, steps;
  uint32_t at, entry; /* in the tensor, and in the factor */
} LeafWalk;

static inline void leaf_walk_start(LeafWalk *walk, const Program *program, uint32_t leaf, uint64_t slice) {
  const Step *step = &program->steps[leaf];
  for (uint32_t i = 0; i < program->factors->list.at[leaf].rank; i++)
    if (step->places[i] < TABLE_RANK) walk->flips[step->places[i]] = 1U << i;
  walk->rank = step->rank;
  walk->steps = walk->at = 0;
  walk->entry = program_factor_entry(program, leaf, slice, 0);
}

static inline bool leaf_walk_next(LeafWalk *walk) {
  if (++walk->steps >> walk->rank) return false;
  walk->at ^= walk->steps & -walk->steps;
  walk->entry ^= walk->flips[__builtin_ctz(walk->steps)];
  return true;
}

/* A tensor of doubles is its entries times 2^exponent. Those that are not 0 lie between 2^low and 2^high. */
typedef struct {
  int64_t exponent;
  int32_t low, high;
  bool is_complex; /* its imaginary parts are in use, and the bounds are on the larger part of each entry */
} Scale;

/* What one thread needs to run a program. */
typedef struct {
  Pool *pool;
  Team *team; /* for large steps, or null */
  const Program *program;
  double *memory;
  Scale *scales; /* by node */
  /* For complex numbers in floating point: the imaginary parts, laid out like `memory`, and as much room again. */
  double *imaginary, *spare;
} Runner;

/* What a complex trace in floating point takes, as a multiple of the program's memory. */
enum { COMPLEX_MEMORY = 3 };

Runner runner_create(Pool *pool, Team *team, const Program *program);

static inline double *runner_tensor(const Runner *runner, uint32_t node) {
  return runner->memory + runner->program->steps[node].offset;
}

/* Fills in a leaf's tensor modulo a prime. */
void runner_fill_leaf(const Runner *runner, Prime prime, uint32_t leaf, uint64_t slice);

/* The slice's trace modulo a prime. */
double runner_modular(const Runner *runner, Prime prime, uint64_t slice);

/* The slice's trace in floating point, as a real and an imaginary part, with the weights or with their magnitudes.
 * Nothing overflows or underflows: false means that the entries of some tensor lie too far apart for that. */
bool runner_real(Runner *runner, bool magnitudes, uint64_t slice, Real trace[2]);

/* Sets the scale of a node that is the product of two tensors, summed over `summed` legs, and keeps its entries in
 * range. Returns false if it cannot. */
bool runner_scale(const Runner *runner, uint32_t node, Scale a, Scale b, uint32_t summed);

/* The most roundings for which the bound of runner_enclose is proven. */
#define MOST_ROUNDINGS 0x1p48

/* The true value of a real pass over magnitudes is within `error` of `middle`.
 *
 * Such a pass adds and multiplies numbers that are not negative, so its result is the sum of the true terms, each times
 * at most n factors within 2^-53 of 1. With n at most MOST_ROUNDINGS, the true sum is within n 2^-52 of the result, in
 * proportion. Rounding is monotonic and every term is whole, so a result below 2^53 was never rounded at all. */
void runner_enclose(Real result, double roundings, mpz_ptr middle, mpz_ptr error);

#endif
