/* Notices tables that were meant in another way than the format's, or cut off, by what their entries add up to. */
#ifndef FRONTEND_UAI_NORMALISATION_H
#define FRONTEND_UAI_NORMALISATION_H

#include "common/scan.h"
#include "frontend/uai/tables.h"

/* What the tables so far have shown. Zeroed, it has seen none. */
typedef struct {
  Place transposed;  /* of a table that adds up to 1 only if its child changes slowest; line 0 if there is none */
  bool is_telling;   /* such a table has an entry between 0 and 1 */
  bool has_regular;  /* some table adds up to 1 only if its child changes fastest */
  bool has_negative; /* some entry is below 0 */
  bool has_plain;    /* the exponentials of some table's entries do not add up to 1 */
  double worst;      /* how far a row is from adding up to 1, at most */
  size_t rows;
  /* Whether the entries are all written with the same number of decimals. */
  size_t decimals, entries;
  bool is_ragged;
} Normalisation;

typedef enum { CHILD_UNCLEAR, CHILD_FASTEST, CHILD_SLOWEST } ChildOrder;

/* In these, the child is the last variable of the table. */
/* The one order in which the table adds up to 1, if there is just one. */
ChildOrder normalisation_order(Table table);
void normalisation_note_word(Normalisation *seen, Text entry);
void normalisation_note(Normalisation *seen, Table table, Place place);
/* Fails if the tables are a Bayesian network's in pgmpy's order, or logarithms of probabilities. */
void normalisation_check(const Normalisation *seen, bool is_bayesian, const char *file);
/* For a last entry that the input ends in, with not even a newline after it. Fails if the other entries show that it
 * has lost digits. The table has not been noted yet. */
void normalisation_check_end(const Normalisation *seen, Table table, Text last, Place place);
/* Fails if the name is that of a file of logarithms. */
void normalisation_check_name(const char *file);

#endif
