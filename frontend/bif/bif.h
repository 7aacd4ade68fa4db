/* The state of the BIF reader, and what its grammar calls. */
#ifndef FRONTEND_BIF_BIF_H
#define FRONTEND_BIF_BIF_H

#include "common/names.h"
#include "frontend/bif/labels.h"
#include "frontend/lexing.h"
#include "frontend/read.h"
#include "frontend/uai/tally.h"

typedef struct {
  Place place;
  StateVariable code;   /* no states until its type is read */
  uint32_t first_state; /* in `states` */
  Place table_place;    /* line 0 until it has a table */
  uint32_t first_parent, parent_count;
} BifVariable;

/* The probability block that is being read. A row has the child's entries for one state of each parent. */
typedef struct {
  uint32_t child;
  StateVariable scope[LIMIT_SCOPE]; /* the parents, and then the child */
  Table table;
  uint32_t row_count;
  VECTOR(uint64_t) row_lines; /* where each row was given, or 0 */
  uint64_t default_line;      /* 0 if there is none. Its entries follow the table's */
  size_t default_digits;
  /* The list of entries that is being read. It starts at `first`, and has the order of `table` if `is_whole`. */
  Place list_place;
  uint32_t first, listed, wanted;
  bool is_whole;
} BifBlock;

typedef struct {
  Lexing lexing;
  Input *input;
  Logic *logic;

  /* The scanner's. */
  int resumed_state; /* after a comment */
  Place skip_start;  /* of a comment or a property */
  bool states_follow;

  Labels labels;
  Names names;
  VECTOR(BifVariable) variables; /* by name */
  Names states;                  /* each is the bytes of its variable's number, and then its name */
  Bytes key;                     /* scratch for one of those */
  Words parents;
  Tally tally;
  BifBlock block;
  size_t default_digits; /* of all entries that defaults have filled in */
  Place unclear_table;   /* the first `table` whose order its entries do not show; line 0 if there is none */
  bool has_clear_table;
} Bif;

/* Runs the scanner and the parser. */
void bif_parse(Bif *bif);

/* Those that need names take them from `labels`. */
void bif_open_variable(Bif *bif);
uint32_t bif_state_count(Bif *bif, Place place, Text number);
void bif_states(Bif *bif, Place place, uint32_t count);
void bif_close_variable(const Bif *bif);
/* These fail if there is no such variable or state. */
uint32_t bif_find_variable(const Bif *bif, Label label);
uint32_t bif_find_state(Bif *bif, uint32_t variable, Label label);
Text bif_state_name(const Bif *bif, uint32_t variable, uint32_t state);

/* In block.c. */
void bif_child(Bif *bif, Place place, bool has_bar);
void bif_parents(Bif *bif);
void bif_open_block(Bif *bif);
void bif_open_row(Bif *bif, Place place);
void bif_open_default(Bif *bif, Place place);
void bif_open_table(Bif *bif, Place place);
void bif_entry(Bif *bif, Place place, Text number);
void bif_close_list(Bif *bif);
void bif_close_block(Bif *bif);

#endif
