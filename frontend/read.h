/* The readers. Each fills an empty logic form from an input, or fails with the place and the cause. */
#ifndef FRONTEND_READ_H
#define FRONTEND_READ_H

#include "frontend/defines.h"
#include "frontend/logic.h"

typedef enum {
  FORMAT_DIMACS,
  FORMAT_LAYOUT,
  FORMAT_CIRCUIT,
  FORMAT_BENCH,
  FORMAT_BLIF,
  FORMAT_AIGER,
  FORMAT_REVLIB,
  FORMAT_UAI,
  FORMAT_BIF,
  FORMAT_UVL,
  FORMAT_OPB
} Format;

/* From the start of an input. What is not recognised counts as DIMACS, whose reader then says what is wrong. */
Format format_detect(Text head);

void dimacs_read(Logic *logic, Input *input, const ReadOptions *options);
void circuit_read(Logic *logic, Input *input, Defines *defines, const ReadOptions *options);
void bench_read(Logic *logic, Input *input, const ReadOptions *options);
void blif_read(Logic *logic, Input *input, const ReadOptions *options);
void aiger_read(Logic *logic, Input *input);
void revlib_read(Logic *logic, Input *input);
/* Whichever of the last four the format asks for. Returns false if it is none of them. */
bool netlist_read(Logic *logic, Input *input, Format format, const ReadOptions *options);
void uai_read(Logic *logic, Input *input);
void bif_read(Logic *logic, Input *input);
void uvl_read(Logic *logic, Input *input);
void opb_read(Logic *logic, Input *input, const ReadOptions *options);

/* The pairs 1 < p <= q with p * q = number, which is at least 2. */
void factoring_build(Logic *logic, mpz_srcptr number);

#endif
