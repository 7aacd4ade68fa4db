/* Variables of several states, and tables over them, in the logic form.
 *
 * A variable's state is a binary number on a few inputs, its code. Clauses define an input for each state from the
 * code, so each assignment of states is one model. A table weighs the codes of its variables. */
#ifndef FRONTEND_UAI_TABLES_H
#define FRONTEND_UAI_TABLES_H

#include "frontend/logic.h"

typedef struct {
  uint32_t states;
  uint32_t width; /* of the code, in bits */
  Bit first;      /* the code's lowest bit; the others are the inputs that follow it */
} StateVariable;

/* The variable also becomes a signal, with an input for each state that is true in that state alone. The names of
 * the states, which may be null, are copied. */
StateVariable tables_add_variable(Logic *logic, const char *name, uint32_t states, const char *const *state_names);

/* A table has an entry for each assignment of its variables, of which the last changes fastest. */
typedef struct {
  const StateVariable *scope;
  size_t scope_size;
  mpq_ptr entries;
  uint32_t entry_count;
} Table;

/* Multiplies each model by its entry, and rules out those whose entry is 0. Overwrites the entries. */
void tables_add(Logic *logic, Table table);

#endif
