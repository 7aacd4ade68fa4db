/* Divides the legs between a tile, which a vector kernel computes, and the loops around the tile. */
#include "solver/contract/pairing.h"

#include "solver/contract/tile.h"

#include <string.h>

/* Limits are checked, and threads share the work, in chunks of 2^CHUNK_LEGS multiply-adds: tens of microseconds. */
enum { CHUNK_LEGS = 18 };

/* The loops around the tile: a counter over the legs that c has, and inside it one over the others. */
typedef struct {
  Pool *pool;
  Pairing pairing;
  TileKernel kernel;
  Tile tile;
  Offset strides[PAIRING_LEGS];
  uint8_t kept[PAIRING_LEGS], summed[PAIRING_LEGS];
  uint32_t kept_count, summed_count, chunk_legs;
} Loops;

static uint32_t count_legs(uint64_t mask) { return (uint32_t)__builtin_popcountll(mask); }

/* Removes from `left` up to `most` of the lowest legs in `wanted`, and returns them. */
static uint64_t take_legs(uint64_t *left, uint64_t wanted, uint32_t most) {
  uint64_t taken = 0;
  for (uint64_t rest = *left & wanted; rest && most; rest &= rest - 1, most--) taken |= rest & -rest;
  *left &= ~taken;
  return taken;
}

/* Lists the offsets of all values of these legs, and returns their number. */
static uint32_t tabulate(const Loops *loops, uint64_t legs, Offset *table) {
  uint32_t count = 1;
  table[0] = (Offset){0};
  for (; legs; legs &= legs - 1, count *= 2) {
    const Offset stride = loops->strides[__builtin_ctzll(legs)];
    for (uint32_t i = 0; i < count; i++)
      table[count + i] = (Offset){table[i].a + stride.a, table[i].b + stride.b, table[i].c + stride.c};
  }
  return count;
}

static void list_legs(uint64_t legs, uint8_t *list, uint32_t *count) {
  for (; legs; legs &= legs - 1) list[(*count)++] = (uint8_t)__builtin_ctzll(legs);
}

static Offset offset_of(const Loops *loops, const uint8_t *legs, uint64_t counter, Offset offset) {
  for (; counter; counter &= counter - 1) {
    const Offset stride = loops->strides[legs[__builtin_ctzll(counter)]];
    offset = (Offset){offset.a + stride.a, offset.b + stride.b, offset.c + stride.c};
  }
  return offset;
}

static void run_chunk(void *argument, size_t chunk, uint32_t worker) {
  (void)worker;
  const Loops *loops = argument;
  const Pairing *pairing = &loops->pairing;
  for (uint64_t kept = chunk << loops->chunk_legs; kept < (chunk + 1) << loops->chunk_legs; kept++) {
    const Offset base = offset_of(loops, loops->kept, kept, (Offset){0});
    for (uint64_t summed = 0; summed < UINT64_C(1) << loops->summed_count; summed++) {
      const Offset at = offset_of(loops, loops->summed, summed, base);
      loops->kernel.run(&loops->tile, pairing->a + at.a, pairing->b + at.b, pairing->c + at.c, summed);
      if (summed % 1024 == 1023) pool_poll(loops->pool);
    }
  }
  if (chunk % 16 == 15) pool_poll(loops->pool);
}

/* Lists the vector lanes that must be added together. `summed` has a bit for each leg of the lanes that c lacks. */
static void list_folds(Tile *tile, uint32_t lanes, uint32_t summed) {
  memset(tile->folds, 0, tile->fold_count * sizeof *tile->folds);
  const uint32_t kept = (lanes - 1) & ~summed;
  for (uint32_t j = 0, term = 0; j < tile->fold_count; j++, term = (term - summed) & summed)
    for (uint32_t l = 0, lane = 0; l < lanes / tile->fold_count; l++, lane = (lane - kept) & kept)
      tile->folds[j][l].a = term | lane;
}

/* Assigns the legs in `left` to the tile and the loops. Tensor a is the larger, so the loops over b's own legs go near
 * the inside, and a is read from memory once. */
static void arrange(Loops *loops, uint64_t left) {
  const Pairing *pairing = &loops->pairing;
  Tile *tile = &loops->tile;
  const uint64_t kept = pairing->in_c, rows = kept & ~pairing->in_b, columns = kept & ~pairing->in_a;
  const uint64_t lanes = take_legs(&left, left, loops->kernel.lane_legs);
  tabulate(loops, lanes, tile->lanes);
  tile->fold_count = 1U << count_legs(lanes & ~kept);
  uint32_t summed = 0;
  for (uint64_t rest = lanes, bit = 1; rest; rest &= rest - 1, bit *= 2)
    summed |= rest & -rest & kept ? 0 : (uint32_t)bit;
  if (summed) list_folds(tile, 1U << count_legs(lanes), summed);
  tile->prime = pairing->prime;
  tile->is_tropical = pairing->is_tropical;
  tile->column_count = tabulate(loops, take_legs(&left, columns, BLOCK_LEGS), tile->columns);
  tile->row_count = tabulate(loops, take_legs(&left, rows, loops->kernel.row_legs), tile->rows);
  tile->term_count = tabulate(loops, take_legs(&left, ~kept, TERM_LEGS), tile->terms);
  uint64_t spots = take_legs(&left, kept & pairing->in_a, 2);
  spots |= take_legs(&left, columns, SPOT_LEGS - count_legs(spots));
  spots |= take_legs(&left, kept, SPOT_LEGS - count_legs(spots));
  tile->spot_count = tabulate(loops, spots, tile->spots);
  loops->kept_count = loops->summed_count = 0;
  list_legs(take_legs(&left, columns, 4), loops->kept, &loops->kept_count);
  list_legs(left & kept, loops->kept, &loops->kept_count);
  list_legs(left & ~kept, loops->summed, &loops->summed_count);
}

void pairing_run(Pool *pool, Team *team, Simd simd, Pairing pairing) {
  if (count_legs(pairing.in_a) < count_legs(pairing.in_b))
    pairing = (Pairing){pairing.in_b, pairing.in_a, pairing.in_c,  pairing.b,
                        pairing.a,    pairing.c,    pairing.prime, pairing.is_tropical};
  const uint64_t all = pairing.in_a | pairing.in_b | pairing.in_c;
  const uint32_t span = count_legs(all);
  Loops loops;

  loops.pool = pool;
  loops.pairing = pairing;
  loops.kernel = tile_kernel(span < LANE_LEGS ? SIMD_PORTABLE : simd, pairing.is_tropical);
  Offset next = {1, 1, 1};
  for (uint64_t rest = all; rest; rest &= rest - 1) {
    const uint32_t leg = (uint32_t)__builtin_ctzll(rest);
    const size_t a = pairing.in_a >> leg & 1, b = pairing.in_b >> leg & 1, c = pairing.in_c >> leg & 1;
    loops.strides[leg] = (Offset){a * next.a, b * next.b, c * next.c};
    next = (Offset){next.a << a, next.b << b, next.c << c};
  }
  arrange(&loops, all);

  const uint32_t shared_legs = MIN(loops.kept_count, span - MIN(span, CHUNK_LEGS));
  loops.chunk_legs = loops.kept_count - shared_legs;
  team_for(shared_legs > 1 ? team : NULL, (size_t)1 << shared_legs, run_chunk, &loops);
}
