/* What a caller may ask of the solver, and what the solver reports while it works. */
#ifndef SOLVER_SETTINGS_H
#define SOLVER_SETTINGS_H

#include "common/team.h"
#include "solver/statistics.h"

typedef enum { METHOD_AUTO, METHOD_ICD, METHOD_LATTICE } Method;

/* What the lattice method merges next. */
typedef enum { SCHEDULE_DEFAULT, SCHEDULE_ROWS, SCHEDULE_CHEAPEST } MergeSchedule;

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
  TECHNIQUE_COMPRESS = 1 << 10, /* compression and decimation, and bicliques */
  TECHNIQUE_LOOKAHEAD = 1 << 11,
  TECHNIQUE_FORK = 1 << 12,    /* dynamic slicing */
  TECHNIQUE_BLOCKED = 1 << 13, /* blocked clauses inside the search */
  TECHNIQUE_AUTARKY = 1 << 14,
  TECHNIQUE_TRANSFER = 1 << 15,
  TECHNIQUE_DISSECTION = 1 << 16, /* elimination orders from separators */
  TECHNIQUE_SHARING = 1 << 17,    /* of learned clauses between threads */
  TECHNIQUE_DEEPEN = 1 << 18,     /* simplification with growing budgets during a long count */
  TECHNIQUE_DETERMINIZE = 1 << 19,
  TECHNIQUE_ENUMERATE = 1 << 20,
  TECHNIQUE_RETENTION = 1 << 21, /* of dear entries in a full cache */
  TECHNIQUE_SHRINK = 1 << 22,    /* elimination as the first step of the full effort */
  TECHNIQUE_FORWARD = 1 << 23,   /* forward checking */
  TECHNIQUE_SIMULATE = 1 << 24,
  TECHNIQUE_SUMS = 1 << 25, /* anything but adders for a layout's sums */
  LAST_TECHNIQUE = TECHNIQUE_SUMS
} Technique;

enum {
  SIMPLIFICATION_TECHNIQUES =
      TECHNIQUE_BACKBONE | TECHNIQUE_EQUIVALENCE | TECHNIQUE_PARITY | TECHNIQUE_VIVIFY | TECHNIQUE_ELIMINATE
};

/* Work, in nanoseconds of one core. It is counted from what the code does, not read from a clock, so that the same
 * choices are made on every machine. */
typedef double Ticks;

#define TICKS_PER_SECOND 1e9

typedef struct {
#define PARAMETER(name, preset, least, most) double name;
#include "solver/parameters.inc"
#undef PARAMETER
} Parameters;

typedef struct Engine Engine;
typedef struct Checkpoint Checkpoint;

/* The wires whose values a recording for costs must keep known. They may repeat. */
typedef struct {
  Words inputs, outputs;
  double passes;        /* how often a recorded contraction will be run again */
  uint64_t block_ticks; /* what the question will add to each block of a recorded simulation */
} Watched;

/* All zero is the default. */
typedef struct {
  Method method;
  MergeSchedule schedule;
  bool real;       /* doubles instead of exact arithmetic */
  double delta;    /* singular values below this share of the largest are dropped; 0: machine precision */
  uint32_t sweeps; /* between decimations; 0: until stable */
  uint64_t seed;
  uint32_t without;       /* a set of Techniques */
  size_t cache_bytes;     /* 0: a share of the pool's room */
  size_t handoff_entries; /* of one contraction inside the search; likewise */
  bool verify;            /* count again, sharing as little as possible with the first count */
  bool shuffles;          /* the clauses and the signs of the traced network, by the seed */
  const Watched *watched; /* for PURPOSE_COSTS */
  bool is_for_draws;      /* a component that is contracted whole counts as 1 if it has a model: see PURPOSE_SAMPLES */
  Team *team;
  Checkpoint *checkpoint;       /* where finished work is kept, or null */
  const Parameters *parameters; /* null: the defaults */
  const Engine *const *engines; /* a table that ends with null; null: ENGINES */
  Statistics *statistics;       /* to be filled in, or null */
  /* Both are called by any thread, one at a time. Progress comes as often as thousands of times a second, with a
   * negative share if that is unknown. */
  void (*progress)(void *context, const char *phase, double share);
  void (*log)(void *context, const char *line);
  void *context;
} Settings;

const Parameters *settings_parameters(const Settings *settings);
/* The defaults, changed by a text of the form NAME=VALUE,NAME=VALUE. */
const Parameters *parameters_parse(Pool *pool, const char *text);

/* A copy in `pool`, which gets statistics there unless it has some. */
const Settings *settings_with_statistics(Pool *pool, const Settings *settings);

void settings_log(const Settings *settings, const char *format, ...) PRINTF_LIKE(2);

static inline bool settings_use(const Settings *settings, Technique technique) {
  return !(settings->without & technique);
}

/* Whether a whole component is contracted in doubles alone. */
static inline bool settings_contract_in_doubles(const Settings *settings) {
  return settings->real || settings->is_for_draws;
}

static inline void settings_report(const Settings *settings, const char *phase, double share) {
  if (settings->progress) settings->progress(settings->context, phase, share);
}

#endif
