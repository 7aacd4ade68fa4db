/* A gate graph as a straight-line program, whose every instruction works on a block of 2,048 assignments.
 *
 * The assignments of a block are its lanes. They take all values of the lane inputs, and the block's number gives the
 * values of the others, the slow inputs. Level 0 has the gates that read only lane inputs, and each further level those
 * that need one more slow input. So from one block to the next, only the last levels have to be run again. */
#ifndef SOLVER_SIMULATE_CODE_H
#define SOLVER_SIMULATE_CODE_H

#include "solver/network/truth_table.h"
#include "solver/simulate/gate_graph.h"

/* With more lanes the values of a few hundred gates would no longer fit in the first cache. */
enum { LANE_INPUTS = 11, BLOCK_LANES = 1 << LANE_INPUTS, BLOCK_WORDS = BLOCK_LANES / 64 };

/* A bit for each lane: a truth table over the lane inputs. */
typedef struct {
  uint64_t words[BLOCK_WORDS];
} Slot;

/* The first slots hold false, the lanes that exist, and each lane input. */
enum { SLOT_FALSE, SLOT_LANES, SLOT_INPUTS, FIXED_SLOTS = SLOT_INPUTS + LANE_INPUTS };

typedef enum {
  OP_AND,
  OP_AND_NOT, /* a and not b */
  OP_OR,
  OP_XOR,
  OP_CHECK,     /* like OP_AND, but the block ends if the result is empty */
  OP_CHECK_NOT, /* likewise for OP_AND_NOT */
  OP_INPUT      /* all lanes get bit `a` of the block's number */
} Operation;

/* It names slots by their offsets in bytes. */
typedef struct {
  uint16_t operation, level;
  uint32_t to, a, b;
} Instruction;

/* Where a variable's value is once all levels have run. */
typedef struct {
  uint32_t variable, slot;
  bool is_negated;
  bool is_uniform; /* all lanes of a block agree on it */
} Tap;

typedef VECTOR(Tap) Taps;

typedef struct {
  const Network *network; /* for its roles and weights */
  /* Their variables: first the lane inputs, and then the slow ones by their bits in a block's number. */
  Words inputs;
  uint32_t slow_count;
  VECTOR(Instruction) instructions;
  uint32_t starts[MOST_INPUTS + 2]; /* of each level, and the end */
  uint32_t slot_count, alive;       /* the slot of the lanes that pass all checks */
  Taps taps;                        /* of the weighted variables and those that were asked for, in their order */

  /* Projection. If a projected variable depends on an existential input, lanes count as one where they agree on all of
   * `keys`, which start with the other inputs. Otherwise the first `hidden_count` inputs are the existential ones. */
  Taps keys;
  uint32_t hidden_count;
} Code;

/* It has taps for the variables whose role is below `tapped`. Of the network it reads no clause. */
Code code_compile(Pool *pool, const GateGraph *graph, const Network *network, Role tapped);

static inline uint64_t code_blocks(const Code *code) { return UINT64_C(1) << code->slow_count; }

/* The blocks come in runs of this length that differ only in existential inputs. One thread must take a run whole. */
static inline uint64_t code_run_length(const Code *code) {
  return UINT64_C(1) << (MAX(code->hidden_count, (uint32_t)LANE_INPUTS) - LANE_INPUTS);
}

#endif
