/* Turns a layout into a network. ID and SWAP vertices only rename wires, constants are folded, equal gates are shared,
 * gates that no fixed output reads are dropped, and a compiled clause comes back as one clause. */
#ifndef SOLVER_NETWORK_TRANSLATE_H
#define SOLVER_NETWORK_TRANSLATE_H

#include "common/layout.h"
#include "solver/network/network.h"

/* The layout's count is `scale` times the network's trace. */
typedef struct {
  Network network; /* may hold the empty clause */
  mpq_ptr scale;   /* two parts, as in common/gaussian.h */
  Words wires;     /* the free input wires: variable i stands for wires.at[i], and later variables for gates */
  Words outputs;   /* for each observed output wire: a literal that has its value, or OUTPUT_FALSE or OUTPUT_TRUE */
} Translation;

enum { OUTPUT_FALSE = NONE - 1, OUTPUT_TRUE = NONE };

/* The network has no tables: they are lowered to clauses. */
Translation translate_layout(Pool *pool, const Layout *layout);
/* The same with the tables whole, which share the layout's entries, and with a variable for each of these output wires
 * even if the boundary leaves it free. */
Translation translate_observing(Pool *pool, const Layout *layout, Words observed);

/* Writes a wire's weights at 0 and at 1 as two exact values over one denominator. */
void weight_to_integers(const Weight *weight, Value *numerators, mpz_ptr denominator);

/* The input boundary in which each free wire has its variable's value (0 or 1). It is run through the layout, and one
 * that misses the output boundary fails with STATUS_INTERNAL. */
char *translation_model(Pool *pool, const Layout *layout, const Translation *translation, const uint8_t *values);

#endif
