/* Makes a network smaller and narrower, and keeps its trace. The result depends on the network, the techniques in use
 * and the calls made, never on time, threads or the seed, so that every machine splits a count the same way. */
#ifndef SOLVER_SIMPLIFY_SIMPLIFY_H
#define SOLVER_SIMPLIFY_SIMPLIFY_H

#include "solver/settings.h"
#include "solver/simplify/reconstruction.h"

typedef struct Simplifier Simplifier;

typedef enum {
  EFFORT_LIGHT, /* a few passes over the clauses, and no search */
  EFFORT_MEDIUM,
  EFFORT_FULL
} Effort;

/* A given variable's image says what became of it: a literal of the simplified network, or one of these. A balanced
 * variable is eliminated too, but is known to be 1 in exactly half of the trace. */
enum { IMAGE_TRUE = NONE - 3, IMAGE_FALSE = NONE - 2, IMAGE_BALANCED = NONE - 1, IMAGE_ELIMINATED = NONE };

/* The image of a literal, from that of its variable. */
static inline Literal image_with_sign(Literal image, bool negated) {
  if (image < IMAGE_TRUE) return image ^ negated;
  return negated && image <= IMAGE_FALSE ? IMAGE_TRUE + (image == IMAGE_TRUE) : image;
}

/* The given network's trace is `factor` times this one's, whose models match the given one's one to one on the
 * variables that are not existential. Variables in no clause remain, as free ones. */
typedef struct {
  bool unsatisfiable; /* then nothing else is set */
  Network network;    /* without empty or unit clauses */
  Value *factor;
  Words images;     /* for each given variable */
  bool satisfiable; /* false: not known */
  uint8_t *guess;   /* for each variable, 0 or 1: if satisfiable, a model or close to one */
  Reconstruction reconstruction;
  Words names;    /* for each variable: its name there */
  bool is_narrow; /* its existential variables are kept for the transfer engine. A checkpoint forgets this */
} Simplified;

/* It ignores the tables: see tables.h. */
Simplifier *simplifier_create(Pool *pool, const Network *network, const Settings *settings);

/* What must stay known of a variable: its share of the trace, or its value in each model. A variable whose value is
 * kept has a literal or a constant as its image, so weights and assumptions can be applied after simplification. */
typedef enum { KEEP_SHARE = 1, KEEP_VALUE = 2 } Keeping;

/* Keeps a variable, which is not existential. It must be called before the first run. */
void simplifier_keep(Simplifier *simplifier, uint32_t variable, Keeping keeping);

/* Simplifies further, from where the last call ended. The result is allocated in `results`. */
Simplified simplifier_run(Simplifier *simplifier, Pool *results, Effort effort);

/* About what an effort takes on a network of so many components. */
Ticks effort_ticks(Effort effort, const Network *network, size_t components);

/* Like a full run, but with `depth` times its budget, and the square of that for each single question. */
Simplified simplifier_deepen(Simplifier *simplifier, Pool *results, uint32_t depth);

/* Extends a model of the simplified network (0 or 1 for each variable, existential ones too) to the given one. The
 * result, in `pool`, starts with the values of the given variables. */
uint8_t *simplified_extend(Pool *pool, const Simplified *simple, const uint8_t *values);

#endif
