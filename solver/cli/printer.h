/* Numbers and names as text for standard output. Nothing here fails while the library is calling: memory that runs out
 * ends the process, and a write that fails is kept in `error`. */
#ifndef SOLVER_CLI_PRINTER_H
#define SOLVER_CLI_PRINTER_H

#include "common/vector.h"
#include "solver/cli/progress.h"

#include <gmp.h>

/* Text gathers in `pending` and is written in one piece, so that a stop does not leave half an answer. */
typedef struct {
  bool has_states; /* marginals have names like x3=2, which need no quotes */
  bool json;
  bool as_float; /* a weighted count is printed as a decimal number, as SharpSAT-TD does */
  Progress progress;
  Bytes pending;
  uint64_t models; /* or answers to queries, printed so far */
  int error;       /* the errno value of a write that failed */
} Printer;

void put_char(Printer *printer, char byte);
void put(Printer *printer, const char *text);
/* For short texts, in gmp_printf's formats. */
void put_format(Printer *printer, const char *format, ...);
void put_literal(Printer *printer, int32_t literal);
void put_integer(Printer *printer, mpz_srcptr number);

/* The ways to write a rational. */
typedef void (*Form)(Printer *printer, mpq_srcptr number);
void put_whole(Printer *printer, mpq_srcptr number);
void put_fraction(Printer *printer, mpq_srcptr number);
/* A fraction, or a whole number if it is one. */
void put_rational(Printer *printer, mpq_srcptr number);
void put_scientific(Printer *printer, mpq_srcptr number);
/* Only a share that is exactly 1 reads "1". */
void put_share(Printer *printer, mpq_srcptr share);
/* To 30 digits, without the zeros that end them: 5.8e-01. */
void put_float(Printer *printer, mpq_srcptr number);
/* As one word: "A" if `imaginary` is null, and otherwise "A+Bi" or "A-Bi". */
void put_number(Printer *printer, Form form, mpq_srcptr real, mpq_srcptr imaginary);
/* Bytes that are no UTF-8 are taken for Latin-1. */
void put_json_string(Printer *printer, const char *sign, const char *text);
/* A name stays one word of its line. `sign` is "-" before the name of a variable that is false, and otherwise "". */
void put_name(Printer *printer, const char *sign, const char *name);

/* Writes the pending text to standard output. Returns false if it could not. */
bool printer_flush(Printer *printer);

#endif
