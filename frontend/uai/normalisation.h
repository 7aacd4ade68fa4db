/* Notices UAI files whose tables were meant in another way than the format's, by what their entries add up to. */
#ifndef FRONTEND_UAI_NORMALISATION_H
#define FRONTEND_UAI_NORMALISATION_H

#include "frontend/uai/tables.h"

/* What the tables so far have shown. Zeroed, it has seen none. */
typedef struct {
  Place transposed;  /* of a table that adds up to 1 only if its child changes slowest; line 0 if there is none */
  bool is_telling;   /* such a table has an entry between 0 and 1 */
  bool has_regular;  /* some table adds up to 1 only if its child changes fastest */
  bool has_negative; /* some entry is below 0 */
  bool has_plain;    /* the exponentials of some table's entries do not add up to 1 */
} Normalisation;

/* The child is the last variable of the table. */
void normalisation_note(Normalisation *seen, Table table, Place place);
/* Fails if the tables are a Bayesian network's in pgmpy's order, or logarithms of probabilities. */
void normalisation_check(const Normalisation *seen, bool is_bayesian, const char *file);
/* Fails if the name is that of a file of logarithms. */
void normalisation_check_name(const char *file);

#endif
