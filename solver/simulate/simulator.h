/* Runs some code block by block, on one thread. */
#ifndef SOLVER_SIMULATE_SIMULATOR_H
#define SOLVER_SIMULATE_SIMULATOR_H

#include "solver/simulate/key_set.h"

/* What one instruction takes, and a block besides its instructions. */
enum { INSTRUCTION_TICKS = 4, BLOCK_TICKS = 30 };

typedef struct {
  Pool *pool;
  const Code *code;
  KeySet *seen; /* null if the code has no keys */
  Simd simd;
  Slot *slots;
  uint64_t block;  /* that was run last, */
  uint32_t passed; /* and the number of levels that some of its lanes have passed */
  /* The models of that block. Of those that agree on the projected variables, in whichever block, just one is here.
   * Only the taps of projected variables hold in these lanes. */
  Slot *models;
  uint64_t ticks, next_poll;

  /* For the keys of a block. */
  Slot *square;
  uint64_t *keys;
} Simulator;

Simulator *simulator_create(Pool *pool, const Code *code, KeySet *seen);

/* Checks the limits, unless it did a moment ago. */
static inline void simulator_poll(Simulator *simulator) {
  enum { POLL_TICKS = 100000 };
  if (simulator->ticks < simulator->next_poll) return;
  simulator->next_poll = simulator->ticks + POLL_TICKS;
  pool_poll(simulator->pool);
}

/* Runs a block, and returns whether some lanes pass all checks. Those are then in the code's slot `alive`. */
bool simulator_run(Simulator *simulator, uint64_t block);

/* Runs block *next, and returns whether it has set `models`. Moves *next on, past the blocks that it has shown to add
 * nothing. */
bool simulator_step(Simulator *simulator, uint64_t *next);

static inline bool simulator_value(const Simulator *simulator, Tap tap, uint32_t lane) {
  return (simulator->slots[tap.slot].words[lane / 64] >> lane % 64 & 1) != tap.is_negated;
}

/* Sets `part` to those of the lanes in which the tap has this value, and returns whether there are any. */
static inline bool simulator_select(const Simulator *simulator, const Slot *lanes, Tap tap, bool value, Slot *part) {
  const uint64_t flip = value == tap.is_negated ? UINT64_MAX : 0;
  TableBlock any = {0};
  for (size_t i = 0; i < sizeof(Slot) / sizeof(TableBlock); i++)
    any |= ((TableBlock *)part)[i] =
        ((const TableBlock *)lanes)[i] & (((const TableBlock *)(simulator->slots + tap.slot))[i] ^ flip);
  return any[0] | any[1] | any[2] | any[3];
}

uint64_t simulator_count(const Simulator *simulator, const Slot *lanes);

/* The first of some lanes. */
uint32_t slot_first_lane(const Slot *lanes);

#endif
