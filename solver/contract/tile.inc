/* One tile kernel. tile.c includes this once for each instruction set, after it defines NAMED, TARGET, LANES (the
 * doubles in a vector), MOST_ROWS (of a block), the types Vector and Shuffle, and these operations:
 *
 *   shuffle       turns the offsets of the lanes in a or in b into a Shuffle for `load`
 *   load          reads an operand's entry for each lane
 *   add_product   gives sum + a * b
 *   least         gives the smaller of two in each lane */

TARGET KERNEL NAMED(Vector) NAMED(add)(NAMED(Vector) a, NAMED(Vector) b, const bool is_tropical) {
  if (is_tropical) return NAMED(least)(a, b);
  return a + b;
}

TARGET KERNEL void NAMED(store)(Prime prime, NAMED(Vector) sum, double *c, bool accumulate, const bool is_tropical) {
  if (accumulate) {
    NAMED(Vector) before;
    memcpy(&before, c, sizeof before);
    sum = NAMED(add)(sum, before, is_tropical);
  }
  /* This is prime_reduce. In a pass in floating point p is 0, and it changes nothing. */
  if (!is_tropical) sum -= ((sum * prime.inverse + PRIME_ROUNDER) - PRIME_ROUNDER) * prime.p;
  memcpy(c, &sum, sizeof sum);
}

/* Adds up the lanes that belong to the same entry of c, and stores the sums. `count` is the tile's fold_count. */
TARGET KERNEL void NAMED(fold)(const Tile *tile, const double *lanes, double *c, bool accumulate, const size_t count,
                               const bool is_tropical) {
  const size_t entries = LANES / count;
  UNROLLED(l, entries) {
    double sum = accumulate ? c[l] : is_tropical ? (double)INFINITY : 0;
    UNROLLED(j, count) {
      const double term = lanes[count == LANES ? j : tile->folds[j][l].a];
      sum = is_tropical ? MIN(sum, term) : sum + term;
    }
    c[l] = is_tropical ? sum : prime_reduce(tile->prime, sum);
  }
}

/* The same for a block's vectors, which lie end to end. */
TARGET static void NAMED(fold_block)(const Tile *tile, const double *lanes, double *c, bool accumulate) {
  const size_t count = tile->fold_count;
  for (const Offset *row = tile->rows; row < tile->rows + tile->row_count; row++)
    for (const Offset *column = tile->columns; column < tile->columns + tile->column_count; column++, lanes += LANES) {
      double *to = c + row->c + column->c;
      if (tile->is_tropical)
        NAMED(fold)(tile, lanes, to, accumulate, count, true);
      else if (count == LANES)
        NAMED(fold)(tile, lanes, to, accumulate, LANES, false);
      else if (count == 2)
        NAMED(fold)(tile, lanes, to, accumulate, 2, false);
      else
        NAMED(fold)(tile, lanes, to, accumulate, count, false);
    }
}

/* `rows`, `columns` and `variant` are constants wherever this is inlined, so the sums stay in registers. */
TARGET KERNEL void NAMED(block)(const Tile *restrict tile, const double *a, const double *b, double *restrict c,
                                bool accumulate, const size_t rows, const size_t columns, const Variant variant) {
  const NAMED(Shuffle) of_a = NAMED(shuffle)(tile->lanes, false), of_b = NAMED(shuffle)(tile->lanes, true);
  for (const Offset *spot = tile->spots; spot < tile->spots + tile->spot_count; spot++) {
    NAMED(Vector) sums[4][4], left[4];
    UNROLLED(r, rows)
    UNROLLED(k, columns) sums[r][k] = (NAMED(Vector)){0} + (variant.is_tropical ? (double)INFINITY : 0);
    for (const Offset *term = tile->terms; term < tile->terms + tile->term_count; term++) {
      const double *from_a = a + spot->a + term->a, *from_b = b + spot->b + term->b;
      UNROLLED(r, rows) left[r] = NAMED(load)(r ? from_a + tile->rows[r].a : from_a, of_a, variant.is_a_contiguous);
      UNROLLED(k, columns) {
        const NAMED(Vector) right =
            NAMED(load)(k ? from_b + tile->columns[k].b : from_b, of_b, variant.is_b_contiguous);
        UNROLLED(r, rows)
        sums[r][k] = variant.is_tropical ? NAMED(least)(sums[r][k], left[r] + right)
                                         : NAMED(add_product)(sums[r][k], left[r], right);
      }
    }
    if (LANES > 1 && __builtin_expect(tile->fold_count > 1, false)) {
      double lanes[MOST_ROWS * 4 * LANES];
      UNROLLED(r, rows) UNROLLED(k, columns) {
        const NAMED(Vector) sum = sums[r][k];
        memcpy(lanes + (r * columns + k) * LANES, &sum, sizeof sum);
      }
      NAMED(fold_block)(tile, lanes, c + spot->c, accumulate);
      continue;
    }
    UNROLLED(r, rows) UNROLLED(k, columns) {
      double *to = c + spot->c + (r ? tile->rows[r].c : 0) + (k ? tile->columns[k].c : 0);
      NAMED(store)(tile->prime, sums[r][k], to, accumulate, variant.is_tropical);
    }
  }
}

TARGET KERNEL void NAMED(rows)(const Tile *tile, const double *a, const double *b, double *c, bool accumulate,
                               const size_t rows, const Variant variant) {
  if (tile->column_count == 1) NAMED(block)(tile, a, b, c, accumulate, rows, 1, variant);
  if (tile->column_count == 2) NAMED(block)(tile, a, b, c, accumulate, rows, 2, variant);
  if (tile->column_count == 4) NAMED(block)(tile, a, b, c, accumulate, rows, 4, variant);
}

TARGET KERNEL void NAMED(run)(const Tile *tile, const double *a, const double *b, double *c, bool accumulate,
                              const Variant variant) {
  assert(tile->row_count <= MOST_ROWS && tile->fold_count <= LANES && tile->term_count <= TILE_TERMS);
  if (tile->row_count == 1) NAMED(rows)(tile, a, b, c, accumulate, 1, variant);
  if (tile->row_count == 2) NAMED(rows)(tile, a, b, c, accumulate, 2, variant);
  if (MOST_ROWS == 4 && tile->row_count == 4) NAMED(rows)(tile, a, b, c, accumulate, 4, variant);
}

/* NEON and AVX2 load a contiguous operand differently from any other, so they get a copy of the loops for each case. */
TARGET KERNEL void NAMED(run_specialised)(const Tile *tile, const double *a, const double *b, double *c,
                                          bool accumulate, const bool is_tropical) {
  const bool has_a = (LANES == 2 || LANES == 4) && tile->lanes[LANES - 1].a == LANES - 1;
  const bool has_b = (LANES == 2 || LANES == 4) && tile->lanes[LANES - 1].b == LANES - 1;
  if (has_a && has_b)
    NAMED(run)(tile, a, b, c, accumulate, (Variant){true, true, is_tropical});
  else if (has_a)
    NAMED(run)(tile, a, b, c, accumulate, (Variant){true, false, is_tropical});
  else if (has_b)
    NAMED(run)(tile, a, b, c, accumulate, (Variant){false, true, is_tropical});
  else
    NAMED(run)(tile, a, b, c, accumulate, (Variant){false, false, is_tropical});
}

TARGET static void NAMED(tile)(const Tile *tile, const double *a, const double *b, double *c, bool accumulate) {
  NAMED(run_specialised)(tile, a, b, c, accumulate, false);
}

TARGET static void NAMED(tropical_tile)(const Tile *tile, const double *a, const double *b, double *c,
                                        bool accumulate) {
  NAMED(run_specialised)(tile, a, b, c, accumulate, true);
}

#undef NAMED
#undef TARGET
#undef LANES
#undef MOST_ROWS
