/* What a tensor's entries are: real numbers, or residues modulo several primes at once. Each prime has a lane, and an
 * entry is `lanes` doubles side by side, so that the work on indices is done once for all primes. */
#ifndef SOLVER_ALGEBRA_FIELD_H
#define SOLVER_ALGEBRA_FIELD_H

#include "solver/algebra/prime.h"

enum { FIELD_LANES = 32 };

/* A real result below this share of its operands counts as "zero within machine precision". Errors build up over many
 * steps, so the share is 4096 times that of one rounding error. */
#define FIELD_NOISE 0x1p-40

typedef struct {
  bool real; /* then there is one lane, and no prime */
  uint32_t lanes;
  double p[FIELD_LANES], inverse[FIELD_LANES], root[FIELD_LANES];
} Field;

static inline Field field_real(void) { return (Field){.real = true, .lanes = 1}; }

static inline Field field_modular(const Prime *primes, uint32_t count) {
  ensure(count >= 1 && count <= FIELD_LANES);
  Field field = {.lanes = count};
  for (uint32_t lane = 0; lane < count; lane++) {
    field.p[lane] = primes[lane].p;
    field.inverse[lane] = primes[lane].inverse;
    field.root[lane] = primes[lane].root;
  }
  return field;
}

/* Plain integers in one lane. Its p is 0, so reducing changes nothing. They are exact up to FIELD_WHOLE. */
#define FIELD_WHOLE 0x1p52
static const Field FIELD_INTEGERS = {.lanes = 1};

static inline Prime field_prime(const Field *field, uint32_t lane) {
  return (Prime){field->p[lane], field->inverse[lane], field->root[lane]};
}

static inline double field_reduce(const Field *field, uint32_t lane, double x) {
  return field->real ? x : prime_reduce(field_prime(field, lane), x);
}

static inline bool field_is_zero(const Field *field, const double *entry) {
  for (uint32_t lane = 0; lane < field->lanes; lane++)
    if (entry[lane] != 0) return false;
  return true;
}

#endif
