/* A mesh: tensors joined by bonds of any dimension, times a scalar. Compression and decimation change it and keep its
 * trace, until the scalar is all that is left. */
#ifndef SOLVER_ENGINE_COMPRESS_MESH_H
#define SOLVER_ENGINE_COMPRESS_MESH_H

#include "solver/engine/compress/guide.h"
#include "solver/engine/compress/tensor.h"
#include "solver/settings.h"

/* In the real field: lanes[0] * 2^exponent. */
typedef struct {
  double lanes[FIELD_LANES];
  int64_t exponent;
} Scalar;

/* What stays the same while a mesh is traced. */
typedef struct {
  Field field;
  const Settings *settings;
  uint64_t seed;
  size_t limit; /* the entries that a tensor may have */
  Pool *results;
  Statistics *statistics; /* grows in `results`; null if none are wanted */
  double *patience;       /* null, or the entries that merges may still make before they fail with STATUS_TIME */
  size_t wide_limit;      /* 0, or the entries of a tensor that is not uniform */
} Job;

typedef struct {
  Pool *pool; /* its own */
  const Job *job;
  Tensor *tensors;
  uint32_t size, alive;
  uint32_t columns, rows; /* of the lattice, while it is decimated by whole lines; otherwise 0 */
  uint32_t round;         /* decimation steps so far */
  uint32_t recorded;      /* the tensors alive at the last record of a sweep */
  bool sliced;            /* it is a slice of the whole */
  const Guide *guide;     /* or null */
  Scalar scalar;
  bool zero;           /* the trace is known to be 0 */
  uint64_t *unsettled; /* a bit for each tensor that the next sweep must visit, from `low` up to `high` */
  uint32_t low, high;
  Words changed; /* the tensors that changed since this was last emptied, maybe with repeats */
} Mesh;

/* One end of a strand. The strands between two tensors make up their bond. */
typedef struct {
  uint32_t neighbour, dimension;
  uint32_t name; /* the same at both ends, and different for the strands of one bond */
} Port;

/* The tensors are numbered below `size`. The mesh lives in a child of `pool`. */
Mesh *mesh_create(Pool *pool, const Job *job, uint32_t size);
Mesh *mesh_copy(Pool *pool, const Mesh *mesh);

/* Adds a tensor with `count` entries of 1, whose keys the caller fills in: a key is the sum over the ports of value
 * times stride. Once all have been added and filled in, mesh_start makes the mesh ready. */
Tensor *mesh_add(Mesh *mesh, uint32_t number, const Port *ports, uint32_t port_count, size_t count, uint64_t *strides);
/* Sets the values of a tensor's entries to integers, one each. */
void mesh_set_integers(Mesh *mesh, Tensor *tensor, mpz_srcptr integers);
void mesh_start(Mesh *mesh);

/* Notes that a tensor changed in a way that may lower the rank of any bond but `kept`, which may be null. */
void mesh_unsettle(Mesh *mesh, uint32_t number, const Leg *kept);
void mesh_unsettle_leg(Mesh *mesh, uint32_t number, Leg *leg);
/* To be called after any change to a tensor: cuts its bonds of dimension 1, and moves a tensor without bonds into the
 * scalar. */
void mesh_tidy(Mesh *mesh, uint32_t number);

static inline bool mesh_is_traced(const Mesh *mesh) { return mesh->zero || !mesh->alive; }

/* The team for work on so many entries: small work is not worth waking it. */
static inline Team *mesh_team(const Mesh *mesh, size_t entries) {
  return entries >= 4096 ? mesh->job->settings->team : NULL;
}

#endif
