/* A layout: a cylinder of vertices with its boundary. It is all that the compiler hands to the solver. */
#ifndef COMMON_LAYOUT_H
#define COMMON_LAYOUT_H

#include "common/sum.h"
#include "common/weight_table.h"

typedef enum { VERTEX_ID, VERTEX_SWAP_ID, VERTEX_ID_SWAP, VERTEX_SWAP_SWAP, VERTEX_TOFFOLI, VERTEX_KINDS } VertexKind;

/* Bit 0: weighted. Bit 1: projected. */
typedef enum { TASK_MC, TASK_WMC, TASK_PMC, TASK_PWMC } Task;

/* `length` vertices of one kind in one row, from `column` on. */
typedef struct {
  uint32_t column, row;
  uint32_t length : 29, kind : 3;
} Run;

/* A named word on a boundary. */
typedef struct {
  char *name;
  bool is_output;
  Words wires;        /* bit 0 first */
  bool is_signed;     /* its value is in two's complement */
  char **state_names; /* null, or for a variable of a tensor network a name for each wire */
} Signal;

typedef VECTOR(Signal) Signals;

/* A model is multiplied by of[v] + imaginary[v] * i when this input wire, free or fixed, holds v. A wire has one weight
 * at most, and in a projected task only shown wires have any. */
typedef struct {
  uint32_t wire;
  mpq_ptr of;        /* two rationals */
  mpq_ptr imaginary; /* null, or in a complex layout two more */
} Weight;

typedef struct {
  uint32_t rows, columns; /* L and W */
  char *input, *output;   /* 3L of '0', '1' or '*' each, and a NUL */
  VECTOR(Run) runs;       /* every vertex but ID, each after those that feed it */
  VECTOR(Sum) sums;       /* the adders between the last column and the output boundary */
  Task task;
  bool is_complex;     /* the task is weighted, and the count and the multiplier are as in common/gaussian.h */
  bool is_dimacs;      /* models are told as DIMACS literals */
  bool is_named;       /* each such variable has a name, by which answers tell it unasked */
  Words variables;     /* the input wire of DIMACS variable 1, 2, ... */
  Signals signals;     /* in a formula, the names of its variables */
  bool has_states;     /* each signal is a tensor network's variable, with an input wire for each of its states */
  bool bits_as_listed; /* signals a[i] form a word in their own order, lowest first, and not by their indices */
  Words shown;         /* the input wires that a projected task counts over, without repeats */
  VECTOR(Weight) weights;
  WeightTables tables; /* over shown input wires; in a task without weights, the entries are 0 or 1 */
  mpq_ptr multiplier;  /* of the count, or null for 1; a positive integer unless the task is weighted */
} Layout;

/* One wire of a boundary, held at a value. */
typedef struct {
  uint32_t wire;
  bool is_output, value;
} Pin;

/* Fixes the wire. Returns false if it was fixed the other way. */
static inline bool layout_pin(Layout *layout, Pin pin) {
  char *const bit = (pin.is_output ? layout->output : layout->input) + pin.wire;
  const bool agrees = *bit != "10"[pin.value];
  *bit = "01"[pin.value];
  return agrees;
}

static inline uint32_t layout_wires(const Layout *layout) { return 3 * layout->rows; }
static inline bool layout_has_only_vertices(const Layout *layout) {
  return !layout->sums.count && !layout->tables.count;
}
static inline bool task_is_weighted(Task task) { return task & TASK_WMC; }
static inline bool task_is_projected(Task task) { return task & TASK_PMC; }

static inline bool is_positive_integer(mpq_srcptr number) {
  return mpq_sgn(number) > 0 && mpz_cmp_ui(mpq_denref(number), 1) == 0;
}

/* The vertices' letters, by VertexKind. */
#define VERTEX_LETTERS "IABST"

/* VERTEX_KINDS for any other letter. */
static inline VertexKind vertex_from_letter(char letter) {
  VertexKind kind = VERTEX_ID;
  while (kind < VERTEX_KINDS && VERTEX_LETTERS[kind] != letter) kind++;
  return kind;
}

/* The paper's name, such as "SWAP-ID". */
const char *vertex_name(VertexKind kind);

static inline Run run_create(uint32_t column, uint32_t row, uint32_t length, VertexKind kind) {
  return (Run){.column = column, .row = row, .length = length & ((1U << 29) - 1), .kind = kind & 7U};
}

/* A signal's name has no blanks and no control characters. */
static inline bool signal_allows(char byte) { return (uint8_t)byte > ' ' && byte != 0x7f; }

/* The wire a of a run's first vertex. Each further vertex of the run lies one wire higher. */
static inline uint32_t layout_window(const Layout *layout, Run run) {
  if (!layout_wires(layout)) __builtin_unreachable(); /* L is at least 1 */
  return (uint32_t)((3 * (uint64_t)run.row + run.column) % layout_wires(layout));
}

/* "mc", "wmc", "pmc" or "pwmc". */
const char *task_name(Task task);
/* The name under which a count is told: that of the task, or COMPLEX_TASK. */
#define COMPLEX_TASK "amc-complex"
const char *layout_task_name(const Layout *layout);
/* Takes the four tasks' names and "wpmc". */
bool task_parse(const char *name, size_t length, Task *task);

/* ID vertices only, and both boundaries free. */
Layout *layout_create(Pool *pool, uint32_t rows, uint32_t columns);
/* `letters` holds rows * columns letters, column 0 first. */
Layout *layout_from_letters(Pool *pool, uint32_t rows, uint32_t columns, const char *letters, const char *input,
                            const char *output);
/* The reverse: every vertex's letter, column 0 first, and a NUL. Fails if the area is above LIMIT_PLAIN_AREA. */
char *layout_letters(Pool *pool, const Layout *layout);
/* Copies the two numbers. */
Weight weight_create(Pool *pool, uint32_t wire, mpq_srcptr of_zero, mpq_srcptr of_one);
/* Copies the imaginary parts into the weight, unless both are 0. */
void weight_set_imaginary(Pool *pool, Weight *weight, mpq_srcptr of_zero, mpq_srcptr of_one);
Weight weight_copy(Pool *pool, uint32_t wire, const Weight *weight);
/* Copies the number, which may be null. It has two parts if the layout is complex. */
void layout_set_multiplier(Pool *pool, Layout *layout, mpq_srcptr multiplier);
/* -1 if some weight is negative or complex, or else 0 if one is zero, and otherwise 1. */
int layout_least_weight_sign(const Layout *layout);
/* These share nothing with the original. */
Signal signal_copy(Pool *pool, const Signal *signal);
Layout *layout_copy(Pool *pool, const Layout *layout);

/* The paper's random model. A vertex is a Toffoli with probability `toffoli`, and otherwise one of the other four
 * alike. The boundaries are those of a random computation, so there is a solution; then the share `free` of each
 * boundary's vertices, chosen at random, have their three wires freed. */
Layout *layout_random(Pool *pool, uint32_t rows, uint32_t columns, double toffoli, double free, uint64_t seed);

#endif
