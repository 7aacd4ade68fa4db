/* A sparse tensor network: tensors joined by bonds of any dimension, times a scalar. Its trace is the number that
 * results from summing over all bonds. Compression and decimation keep the trace, until only the scalar is left.
 *
 * A leg may be *open*: it leads to no tensor, and is neither summed over nor compressed. The trace is then a table over
 * the values of the open legs, and the scalar that is left is the first entry of that table that is not 0. */
#ifndef SOLVER_ENGINE_COMPRESS_SPARSE_NETWORK_H
#define SOLVER_ENGINE_COMPRESS_SPARSE_NETWORK_H

#include "solver/engine/compress/merge_order.h"
#include "solver/engine/compress/tensor.h"
#include "solver/settings.h"

/* A residue for each prime of the pass (a "lane"), or the real number lanes[0] * 2^exponent. */
typedef struct {
  double lanes[FIELD_LANES];
  int64_t exponent;
} Scalar;

/* The parameters of one pass, which takes the trace once: modulo a batch of primes, or in real numbers. */
typedef struct {
  Field field;
  const Settings *settings;
  size_t limit;           /* the most entries that a tensor may have */
  Statistics *statistics; /* null if none are wanted */
  double *entries_left;   /* null, or how many more merges may make before STATUS_TIME */
  size_t wide_limit;      /* 0, or `limit` for a tensor that stores a value for each prime */
} SparsePass;

typedef struct {
  Pool *pool; /* its own */
  const SparsePass *pass;
  Tensor *tensors;
  uint32_t size, alive;    /* the tensors at the start, and those that are left */
  uint32_t columns, rows;  /* of the lattice, while it is decimated by whole lines; otherwise 0 */
  uint32_t round;          /* decimation steps so far */
  uint32_t recorded;       /* the tensors alive at the last record of a sweep */
  bool sliced;             /* this is a slice of a larger network */
  bool is_weighted;        /* entries may differ in size by any factor */
  const MergeOrder *order; /* the planned order of merges, or null */
  Scalar scalar;
  uint32_t open_values; /* of the open legs at the scalar's entry: open leg i has bit i */
  bool zero;            /* the trace is known to be 0 */
  uint64_t *unsettled;  /* a bit for each tensor that the next sweep must visit, from `low` up to `high` */
  uint32_t low, high;
  Words changed; /* the tensors that changed since this was last emptied, maybe with repeats */
} SparseNetwork;

/* One end of an edge. The edges between two tensors make up their bond. */
typedef struct {
  uint32_t neighbour, dimension;
  uint32_t name; /* the same at both ends, and different for the edges of one bond */
} Port;

enum { MOST_OPEN_LEGS = 32 };

/* Open leg i has the values 0 and 1, and leads to the number `size + i`. The table over the open legs is ordered with
 * the highest i as the most significant bit. */
static inline Port open_port(const SparseNetwork *network, uint32_t i) { return (Port){network->size + i, 2, 0}; }
static inline bool leg_is_open(const SparseNetwork *network, const Leg *leg) { return leg->neighbour >= network->size; }

/* The tensors are numbered below `size`. The network lives in a child of `pool`. */
SparseNetwork *sparse_network_create(Pool *pool, const SparsePass *pass, uint32_t size);
SparseNetwork *sparse_network_copy(Pool *pool, const SparseNetwork *network);

/* Adds a tensor with `count` entries of 1, whose keys the caller fills in: a key is the sum over the ports of value
 * times stride. Call sparse_network_start once all tensors have been added and filled in. */
Tensor *sparse_network_add(SparseNetwork *network, uint32_t number, const Port *ports, uint32_t port_count,
                           size_t count, uint64_t *strides);
/* Sets the values of a tensor's entries to exact values, one each. Complex ones need a modular field. */
void sparse_network_set_integers(SparseNetwork *network, Tensor *tensor, const Value *integers);
void sparse_network_start(SparseNetwork *network);

/* Notes that a tensor changed in a way that may lower the rank of any bond but `kept`, which may be null. */
void unsettle_tensor(SparseNetwork *network, uint32_t number, const Leg *kept);
void unsettle_leg(SparseNetwork *network, uint32_t number, Leg *leg);
/* To be called after any change to a tensor: cuts its bonds of dimension 1, and moves a tensor without bonds into the
 * scalar. */
void tidy_tensor(SparseNetwork *network, uint32_t number);

static inline bool sparse_network_is_scalar(const SparseNetwork *network) { return network->zero || !network->alive; }

#endif
