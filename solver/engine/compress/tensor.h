/* A sparse tensor. Two tensors share one bond at most, so a leg is named by the neighbour that it leads to. An entry's
 * key holds the value of each leg in a field of bits. */
#ifndef SOLVER_ENGINE_COMPRESS_TENSOR_H
#define SOLVER_ENGINE_COMPRESS_TENSOR_H

#include "solver/algebra/sparse.h"

enum { KEY_BITS = 63 };

typedef struct {
  uint32_t neighbour, dimension;
  uint8_t shift, bits; /* its field in the keys, which stays as wide when the bond shrinks */
  bool settled;        /* this side of the bond has not changed since it was compressed */
} Leg;

typedef struct {
  Leg *legs; /* null once the tensor is gone */
  uint32_t degree;
  uint32_t column, row; /* its site, if it is on a lattice */
  uint32_t version;     /* goes up with every change */
  Entries entries;
} Tensor;

static inline uint64_t leg_mask(const Leg *leg) { return ((UINT64_C(1) << leg->bits) - 1) << leg->shift; }
static inline uint32_t leg_value(const Leg *leg, uint64_t key) {
  return (uint32_t)((key & leg_mask(leg)) >> leg->shift);
}

/* The bits that hold a value below `dimension`. */
static inline uint8_t bits_for(uint64_t dimension) {
  return dimension < 2 ? 0 : (uint8_t)(64 - __builtin_clzll(dimension - 1));
}

/* Gives the legs their fields, side by side. Returns false if a key cannot hold them. */
bool legs_lay_out(Leg *legs, uint32_t degree);

/* The leg to a neighbour, or null. */
Leg *tensor_leg(const Tensor *tensor, uint32_t neighbour);

/* A tensor as a matrix, with a column for each value of one leg and a row for each setting of the others that occurs.
 */
typedef struct {
  Sparse matrix;
  uint64_t *keys; /* of the rows, with 0 in the leg's field */
} Unfolding;

Unfolding tensor_unfold(Pool *pool, const Tensor *tensor, const Leg *leg);

/* Renumbers a leg's values, and drops the entries whose value has a place of `dimension` or more. */
void tensor_select(Pool *pool, const Field *field, Tensor *tensor, Leg *leg, const uint32_t *places,
                   uint32_t dimension);

/* Divides real entries by a power of two that brings the largest near 1, and returns its exponent. */
int tensor_normalise(Tensor *tensor);

#endif
