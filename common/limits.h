/* The stated limits on input. Past one of them a reader stops with an error; docs/inputs.md lists them. */
#ifndef COMMON_LIMITS_H
#define COMMON_LIMITS_H

#include <stdint.h>

enum {
  LIMIT_LINE_BYTES = 64 << 20,
  LIMIT_TOKEN_BYTES = 1 << 20,
  LIMIT_SQUEEZED_BYTES = 256 << 20, /* beyond this size, decompression may expand by LIMIT_EXPANSION at most */
  LIMIT_EXPANSION = 500,

  LIMIT_VARIABLES = 10000000,
  LIMIT_CLAUSES = 20000000,
  LIMIT_LITERALS = 50000000,
  LIMIT_NODES = 20000000,      /* inputs and gates together */
  LIMIT_WEIGHT_DIGITS = 10000, /* the exponent counts as that many digits */
  LIMIT_ALL_WEIGHT_DIGITS = 500000000,
  LIMIT_MULTIPLIER_DIGITS = 1000000,
  LIMIT_COMMENT_BYTES = 1024, /* that are looked at; a comment may be longer */

  LIMIT_SIGNALS = 500000,           /* named inputs and outputs */
  LIMIT_TABLE_OPERANDS = 16,        /* of a LUT */
  LIMIT_INSTANCES = 1000000,        /* of BLIF models */
  LIMIT_COVER_ENTRIES = 1000000000, /* in the rows of all instances together */
  LIMIT_PROGRAM_BYTES = 16 << 20,
  LIMIT_IMPORTS = 1000, /* of one program */
  LIMIT_WORD_BITS = 1 << 20,
  LIMIT_DIMENSIONS = 4, /* of an array, not counting the bits of its words */
  LIMIT_NESTING = 1000,
  LIMIT_STEPS = 5000000, /* of unrolling a program */

  LIMIT_SUM_AREA = 1000000000, /* the terms of each sum times its bits, added up */

  LIMIT_STATES = 65536, /* of a variable of a tensor network; LIMIT_SIGNALS limits the variables */
  LIMIT_ALL_STATES = 2000000,
  LIMIT_TABLES = 5000000,
  LIMIT_SCOPE = 64, /* the variables of one table */
  LIMIT_TABLE_ENTRIES = 1 << 20,
  LIMIT_ALL_TABLE_ENTRIES = 1 << 28, /* with each number of states rounded up to a power of two */
  LIMIT_DEFAULT_DIGITS = 20000000,   /* of all entries that BIF's defaults stand for */
  LIMIT_EVIDENCE_NUMBERS = 2000000,

  LIMIT_HISTOGRAM_COSTS = 10000000,

  LIMIT_WIRES = 60000000,
  LIMIT_COLUMNS = 2000000000,
  LIMIT_RUNS = 250000000,
  LIMIT_DIAGONAL_AREA = 100000000, /* beyond it, --compact keeps to the usual construction */
  LIMIT_PLAIN_AREA = 1 << 30       /* of a layout that is spelled out vertex by vertex */
};

#define LIMIT_INPUT_BYTES (UINT64_C(4) << 30) /* after decompression */

#endif
