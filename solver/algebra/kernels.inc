/* The kernels for vectors of LANES doubles. kernels.c includes this once for each instruction set, having defined
 * LANES, TARGET, NAMED(name), and the shuffles LOW_HALVES and HIGH_HALVES that interleave two vectors. */

typedef double NAMED(Lanes) __attribute__((vector_size(8 * LANES), aligned(8), may_alias));
#define Lanes NAMED(Lanes)

TARGET KERNEL Lanes NAMED(reduced)(Prime prime, Lanes x) {
  return x - ((x * prime.inverse + PRIME_ROUNDER) - PRIME_ROUNDER) * prime.p;
}

TARGET static void NAMED(reduce)(Prime prime, double *values, size_t count) {
  size_t i = 0;
  for (; i + LANES <= count; i += LANES) *(Lanes *)(values + i) = NAMED(reduced)(prime, *(Lanes *)(values + i));
  for (; i < count; i++) values[i] = prime_reduce(prime, values[i]);
}

TARGET static void NAMED(eliminate)(Prime prime, double *row, double factor, const double *pivot, size_t count) {
  size_t i = 0;
  for (; i + LANES <= count; i += LANES)
    *(Lanes *)(row + i) = NAMED(reduced)(prime, *(Lanes *)(row + i) + factor * *(const Lanes *)(pivot + i));
  for (; i < count; i++) row[i] = prime_reduce(prime, row[i] + factor * pivot[i]);
}

/* Interleaving the first half of the rows with the second, log2(LANES) times over, transposes a square. */
TARGET KERNEL void NAMED(transpose_square)(const double *from, size_t from_stride, double *to, size_t to_stride) {
  Lanes rows[LANES], mixed[LANES];
  UNROLLED for (size_t i = 0; i < LANES; i++) rows[i] = *(const Lanes *)(from + i * from_stride);
  UNROLLED for (size_t pass = 1; pass < LANES; pass *= 2) {
    UNROLLED for (size_t i = 0; i < LANES / 2; i++) {
      mixed[2 * i] = PICK_LANES(rows[i], rows[i + LANES / 2], LOW_HALVES);
      mixed[2 * i + 1] = PICK_LANES(rows[i], rows[i + LANES / 2], HIGH_HALVES);
    }
    UNROLLED for (size_t i = 0; i < LANES; i++) rows[i] = mixed[i];
  }
  UNROLLED for (size_t i = 0; i < LANES; i++) *(Lanes *)(to + i * to_stride) = rows[i];
}

TARGET static void NAMED(transpose)(size_t rows, size_t columns, const double *from, size_t from_stride, double *to,
                                    size_t to_stride) {
  const size_t whole_rows = rows - rows % LANES, whole_columns = columns - columns % LANES;
  for (size_t top = 0; top < whole_rows; top += TRANSPOSE_BAND)
    for (size_t j = 0; j < whole_columns; j += LANES)
      for (size_t i = top; i < MIN(top + TRANSPOSE_BAND, whole_rows); i += LANES)
        NAMED(transpose_square)(from + i * from_stride + j, from_stride, to + j * to_stride + i, to_stride);
  for (size_t i = 0; i < rows; i++)
    for (size_t j = i < whole_rows ? whole_columns : 0; j < columns; j++)
      to[j * to_stride + i] = from[i * from_stride + j];
}

/* The block of c at (i, j), `height` rows by `width` vectors, stays in registers. */
TARGET KERNEL void NAMED(multiply_block)(const MatrixProduct *p, size_t i, size_t j, size_t height, size_t width) {
  Lanes sums[4][2];
  UNROLLED for (size_t y = 0; y < height; y++) {
    UNROLLED for (size_t x = 0; x < width; x++) {
      sums[y][x] = p->accumulate ? ((const Lanes *)(p->c + (i + y) * p->ldc + j))[x] : (Lanes){0};
    }
  }
  for (size_t l = 0; l < p->k; l++) {
    const Lanes *b = (const Lanes *)(p->b + l * p->ldb + j);
    UNROLLED for (size_t y = 0; y < height; y++) {
      UNROLLED for (size_t x = 0; x < width; x++) sums[y][x] += p->a[(i + y) * p->lda + l] * b[x];
    }
  }
  UNROLLED for (size_t y = 0; y < height; y++) {
    UNROLLED for (size_t x = 0; x < width; x++)((Lanes *)(p->c + (i + y) * p->ldc + j))[x] = sums[y][x];
  }
}

TARGET KERNEL void NAMED(multiply_rows)(const MatrixProduct *p, size_t i, size_t height, size_t j, size_t end) {
  for (; j + LANES + LANES <= end; j += LANES + LANES) NAMED(multiply_block)(p, i, j, height, 2);
  for (; j + LANES <= end; j += LANES) NAMED(multiply_block)(p, i, j, height, 1);
  for (; j < end; j++) {
    double sums[4];
    UNROLLED for (size_t y = 0; y < height; y++) sums[y] = p->accumulate ? p->c[(i + y) * p->ldc + j] : 0;
    for (size_t l = 0; l < p->k; l++) {
      UNROLLED for (size_t y = 0; y < height; y++) sums[y] += p->a[(i + y) * p->lda + l] * p->b[l * p->ldb + j];
    }
    UNROLLED for (size_t y = 0; y < height; y++) p->c[(i + y) * p->ldc + j] = sums[y];
  }
}

TARGET static void NAMED(multiply)(const MatrixProduct *product) {
  const MatrixProduct p = *product;
  for (size_t j = 0; j < p.n; j += MULTIPLY_BAND) {
    const size_t end = MIN(j + MULTIPLY_BAND, p.n);
    size_t i = 0;
    for (; i + 4 <= p.m; i += 4) NAMED(multiply_rows)(&p, i, 4, j, end);
    for (; i < p.m; i++) NAMED(multiply_rows)(&p, i, 1, j, end);
  }
}

static const Kernels NAMED(kernels) = {NAMED(multiply), NAMED(reduce), NAMED(eliminate), NAMED(transpose)};

#undef Lanes
#undef LANES
#undef TARGET
#undef NAMED
#undef LOW_HALVES
#undef HIGH_HALVES
