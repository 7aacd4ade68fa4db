/* What a caller may ask of the solver, and what the solver reports while it works. */
#ifndef SOLVER_SETTINGS_H
#define SOLVER_SETTINGS_H

#include "common/team.h"
#include "common/vector.h"

typedef enum { METHOD_AUTO, METHOD_ICD, METHOD_LATTICE } Method;

/* What the lattice method merges next. */
typedef enum { SCHEDULE_DEFAULT, SCHEDULE_ROWS, SCHEDULE_CHEAPEST } Schedule;

/* Each can be switched off, for tests and measurements. None changes a count. */
typedef enum {
  TECHNIQUE_BACKBONE = 1 << 0,
  TECHNIQUE_EQUIVALENCE = 1 << 1,
  TECHNIQUE_PARITY = 1 << 2,
  TECHNIQUE_VIVIFY = 1 << 3,
  TECHNIQUE_ELIMINATE = 1 << 4,
  TECHNIQUE_CACHE = 1 << 5,
  TECHNIQUE_TABLE = 1 << 6,    /* small components by truth table */
  TECHNIQUE_HANDOFF = 1 << 7,  /* contraction inside the search */
  TECHNIQUE_CONTRACT = 1 << 8, /* contraction of whole components */
  TECHNIQUE_SEARCH = 1 << 9,
  TECHNIQUE_COMPRESS = 1 << 10, /* the sweeps, and bicliques */
  TECHNIQUE_LOOKAHEAD = 1 << 11,
  TECHNIQUE_FORK = 1 << 12
} Technique;

/* The bonds after one sweep. */
typedef struct {
  uint32_t round; /* decimation steps so far */
  uint32_t tensors, largest_bond;
  double mean_bond;
} SweepRecord;

typedef struct {
  uint32_t variables, clauses;               /* as traced */
  uint32_t simple_variables, simple_clauses; /* after simplification */
  uint32_t contracted, compressed, searched; /* components, by what counted them */
  uint32_t width, primes, largest_bond;      /* the largest over all components */
  uint64_t slices, decisions, cache_hits, handoffs, forks;
  double simplify_seconds, plan_seconds;
  VECTOR(SweepRecord) sweeps;
} Statistics;

typedef struct Checkpoint Checkpoint;

/* All zero is the default. */
typedef struct {
  Method method;
  Schedule schedule;
  bool real;       /* doubles instead of exact arithmetic */
  double delta;    /* singular values below this share of the largest are dropped; 0: machine precision */
  uint32_t sweeps; /* between decimations; 0: until stable */
  uint64_t seed;
  uint32_t without;       /* a set of Techniques */
  size_t cache_bytes;     /* 0: a share of the pool's room */
  size_t handoff_entries; /* of one contraction inside the search; likewise */
  bool verify;            /* recount modulo a fresh prime by a different plan */
  Team *team;
  Checkpoint *checkpoint; /* where finished work is kept, or null */
  /* Called by any thread, one at a time, as often as thousands of times a second. A negative share is unknown. */
  void (*progress)(void *context, const char *phase, double share);
  void *progress_context;
} Settings;

static inline bool settings_use(const Settings *settings, Technique technique) {
  return !(settings->without & technique);
}

static inline void settings_report(const Settings *settings, const char *phase, double share) {
  if (settings->progress) settings->progress(settings->progress_context, phase, share);
}

#endif
