#include "solver/simulate/simulator.h"

#include "common/bits.h"

enum { CACHE_LINE = 64, SQUARE_ROWS = 64 };

#define EACH_VECTOR(i) _Pragma("GCC unroll 16") for (size_t i = 0; (i) < sizeof(Slot) / sizeof(Vector); (i)++)

#define VECTOR_BYTES 16
#define TARGET
#define NAMED(name) name##_portable
#include "solver/simulate/simulator.inc"

#define VECTOR_BYTES 32
#define TARGET TARGET_AVX2
#define NAMED(name) name##_avx2
#include "solver/simulate/simulator.inc"

#define VECTOR_BYTES 64
#define TARGET TARGET_AVX512
#define NAMED(name) name##_avx512
#include "solver/simulate/simulator.inc"

Simulator *simulator_create(Pool *pool, const Code *code, KeySet *seen) {
  Simulator *simulator = NEW(pool, Simulator, 1);
  char *room = NEW_RAW(pool, char, (code->slot_count + 1 + SQUARE_ROWS) * sizeof(Slot) + CACHE_LINE);
  Slot *slots = (Slot *)(room + -(uintptr_t)room % CACHE_LINE);
  *simulator = (Simulator){
      pool, code, seen, simd_best(), slots, .models = slots + code->slot_count, .square = slots + code->slot_count + 1};
  memset(slots, 0, SLOT_INPUTS * sizeof(Slot));
  for (uint32_t lane = 0; lane < BLOCK_LANES && !((uint64_t)lane >> code->inputs.count); lane++)
    bit_set(slots[SLOT_LANES].words, lane);
  for (uint32_t input = 0; input < LANE_INPUTS; input++)
    for (uint64_t w = 0; w < BLOCK_WORDS; w++)
      slots[SLOT_INPUTS + input].words[w] =
          input < FACTOR_RANK ? table_column(input) : -(w >> (input - FACTOR_RANK) & 1);
  if (!seen) return simulator;
  simulator->keys = NEW(pool, uint64_t, (size_t)seen->key_words * BLOCK_LANES + KEY_LOOKAHEAD);
  return simulator;
}

bool simulator_run(Simulator *simulator, uint64_t block) {
  const Code *code = simulator->code;
  const uint32_t levels = code->slow_count + 1;
  const uint32_t changed = block == simulator->block ? 0 : 64 - (uint32_t)__builtin_clzll(block ^ simulator->block);
  const Instruction *first = code->instructions.at + code->starts[MIN(simulator->passed, levels - changed)];
  const Instruction *end = code->instructions.at + code->instructions.count;
  const Instruction *last =
      (simulator->simd == SIMD_AVX512 ? interpret_avx512
       : simulator->simd == SIMD_AVX2 ? interpret_avx2
                                      : interpret_portable)(first, end, (char *)simulator->slots, block);
  simulator->ticks += BLOCK_TICKS + INSTRUCTION_TICKS * (uint64_t)(last - first);
  simulator->block = block;
  simulator->passed = last < end ? last->level : levels;
  return last == end;
}

/* Transposes the taps of one word of the keys, and lists that word for each model. */
KERNEL void gather_key_word(const Simulator *simulator, const Tap *taps, uint32_t bits, uint64_t *keys) {
  Slot *const square = simulator->square;
  uint32_t rows = 1;
  while (rows < bits) rows *= 2;
  for (uint32_t row = 0; row < rows; row++) square[row] = simulator->slots[row < bits ? taps[row].slot : SLOT_FALSE];
  tables_transpose((uint64_t *)square, rows, sizeof(Slot) / sizeof(TableBlock));
  const uint64_t mask = (UINT64_C(1) << bits) - 1;
  for (uint32_t w = 0; w < BLOCK_WORDS; w++)
    for (uint64_t left = simulator->models->words[w]; left; left &= left - 1) {
      const uint32_t lane = lowest_bit(0, left), row = lane & (rows - 1);
      *keys++ = square[row].words[w] >> (lane - row) & mask;
    }
}

/* Keeps the models whose keys are new. A key holds what its slots hold, since negating a bit keeps keys apart. */
KERNEL bool keep_new(Simulator *simulator) {
  const Taps taps = simulator->code->keys;
  for (size_t w = 0, first = 0; first < taps.count; w++, first += KEY_WORD_BITS)
    gather_key_word(simulator, taps.at + first, (uint32_t)MIN(taps.count - first, (size_t)KEY_WORD_BITS),
                    simulator->keys + w * BLOCK_LANES);
  simulator->ticks += simulator->seen->key_ticks * table_count(simulator->models->words, LANE_INPUTS);
  return key_set_add(simulator->seen, simulator->keys, simulator->models);
}

KERNEL bool project(Simulator *simulator) {
  const Code *code = simulator->code;
  *simulator->models = simulator->slots[code->alive];
  for (uint32_t input = 0; input < MIN(code->hidden_count, (uint32_t)LANE_INPUTS); input++)
    table_quantify(simulator->models->words, LANE_INPUTS, input);
  return !simulator->seen || keep_new(simulator);
}

static bool project_models(Simulator *simulator);
DEFINE_DISPATCH(bool, project_models, project, simulator->simd >= SIMD_AVX2, (Simulator * simulator), simulator)

bool simulator_step(Simulator *simulator, uint64_t *next) {
  const Code *code = simulator->code;
  const bool is_alive = simulator_run(simulator, *next);
  const uint64_t settled = is_alive ? code_run_length(code) : code_blocks(code) >> simulator->passed;
  *next = (*next | (settled - 1)) + 1;
  return is_alive && project_models(simulator);
}

KERNEL uint64_t count_lanes(const Simulator *simulator, const Slot *lanes) {
  (void)simulator;
  return table_count(lanes->words, LANE_INPUTS);
}

DEFINE_DISPATCH(uint64_t, simulator_count, count_lanes, simulator->simd >= SIMD_AVX2,
                (const Simulator *simulator, const Slot *lanes), simulator, lanes)

uint32_t slot_first_lane(const Slot *lanes) {
  uint32_t w = 0;
  while (!lanes->words[w]) w++;
  return lowest_bit(w, lanes->words[w]);
}
