/* The state of the OPB reader, and what its grammar calls. The variables are numbered only when all their names are
 * known, so the sums are collected first. */
#ifndef FRONTEND_OPB_OPB_H
#define FRONTEND_OPB_OPB_H

#include "common/names.h"
#include "frontend/lexing.h"
#include "frontend/linear.h"
#include "frontend/read.h"

typedef struct {
  uint32_t coefficient; /* in `numbers` */
  uint32_t literal;     /* twice a number in `names`, plus 1 if it is negated */
} OpbTerm;

/* Its terms start where those of the sum before it end. */
typedef struct {
  Place place;
  uint32_t end;
  uint32_t bound; /* in `numbers`, or NAME_NONE for the objective */
  Relation relation;
} OpbSum;

/* A number that the header declares. */
typedef struct {
  Place place; /* line 0 if there is none */
  uint64_t count;
} OpbSize;

typedef struct {
  Lexing lexing;
  Input *input;
  const ReadOptions *options;
  OpbSize variables, constraints;
  Names names, numbers;
  VECTOR(Place) first_uses; /* by name */
  VECTOR(OpbTerm) terms;
  VECTOR(OpbSum) sums;
  uint64_t objective_line; /* 0 if there is none */
} Opb;

/* Runs the scanner and the parser. */
void opb_parse(Opb *opb);

/* These take the text of a token, such as "#variable= 5", "- 12" or "x3". */
void opb_declare(OpbSize *size, Place place, Text text);
uint32_t opb_number(Opb *opb, Text text);
uint32_t opb_name(Opb *opb, Place place, Text text);
/* A comment in which another counter would find weights or a shown set, whichever `half` of the task says. */
void opb_directive(const Opb *opb, Place place, Task half);

void opb_term(Opb *opb, Place place, OpbTerm term);
void opb_end_sum(Opb *opb, Place place, Relation relation, uint32_t bound);

#endif
