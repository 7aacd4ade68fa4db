/* The semirings in which the questions about costs are sums of products. An element stands for a set of models, each
 * with a cost and a weight. Adding joins two sets that share no model, and multiplying pairs each model of one with
 * each of the other. All numbers are exact. */
#ifndef SOLVER_ALGEBRA_SEMIRING_H
#define SOLVER_ALGEBRA_SEMIRING_H

#include "solver/algebra/value.h"

/* What an element keeps of its models. */
typedef enum {
  SEMIRING_CHEAPEST,  /* the least cost, and the total weight of the models that have it */
  SEMIRING_HEAVIEST,  /* the greatest weight, and the total weight of the models that have it. Weights are positive */
  SEMIRING_HISTOGRAM, /* each cost whose models' total weight is not 0, in rising order, and after each that total */
  SEMIRING_MOMENTS    /* the sums of the weights, of weight times cost, and of weight times cost squared */
} Semiring;

/* A list of numbers. An empty one stands for no model. */
typedef struct {
  Pool *pool;
  Value *at;
  size_t count, room;
} Element;

/* Keeps the numbers that it has. Further ones have any value. */
void element_resize(Element *element, size_t count);

static inline void element_swap(Element *a, Element *b) {
  const Element first = *a;
  *a = *b;
  *b = first;
}

/* One model. A null cost stands for 0, and a null weight for 1. */
void element_set(Semiring semiring, Element *element, mpz_srcptr cost, const Value *weight);
/* Overwrites `other`. In the first two semirings, it returns whether that had the better model. */
bool element_add(Semiring semiring, Element *element, Element *other);
/* Overwrites `other`, and for a histogram `room`. */
void element_multiply(Semiring semiring, Element *element, Element *other, Element *room);

/* An element in a block of the pool, and back. */
uint8_t *element_pack(Pool *pool, const Element *element);
void element_unpack(const uint8_t *packed, Element *element);

/* A histogram as one number (Kronecker's substitution): the total of cost `least + i * step` is digit i in base 2^bits.
 * Digits may be negative, and each part of one is below 2^(bits - 1) in magnitude. */
typedef struct {
  mpz_srcptr least, step;
  uint64_t bits, digits;
} Digits;

void histogram_from_digits(Element *histogram, Digits digits, const Value *number);

#endif
