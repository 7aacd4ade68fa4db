/* Reads the entries of a tensor network's tables, and holds the network to its limits. UAI and BIF share it. */
#ifndef FRONTEND_UAI_TALLY_H
#define FRONTEND_UAI_TALLY_H

#include "common/scan.h"
#include "frontend/uai/tables.h"

/* Start with `pool` set and the rest zero. */
typedef struct {
  Pool *pool;
  size_t states, digits; /* so far */
  mpq_ptr numbers;       /* they serve every table */
  size_t room;
} Tally;

void tally_states(Tally *tally, Place place, uint32_t states);
/* The entries of a table once it has one more variable. */
uint32_t tally_widen(Place place, uint32_t entries, uint32_t states);
/* Room for so many entries, until the next call. */
mpq_ptr tally_room(Tally *tally, size_t wanted);
/* Returns the entry's digits. A probability is not negative. */
size_t tally_entry(Tally *tally, Place place, Text word, bool is_probability, mpq_ptr entry);

#endif
