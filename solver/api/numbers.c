/* The API's numbers as text and as doubles, for callers that do not link GMP. */
#include "common/handle.h"
#include "solver/algebra/real.h"

#include <stdlib.h>
#include <string.h>

static bool is_base(int base) { return base >= 2 && base <= 36; }

void icd_text_free(char *text) { free(text); }

mpq_ptr icd_number_new(const char *text, int base) {
  /* GMP would skip blanks, and read "1 2" as 12. */
  mpq_ptr number = is_base(base) && !strpbrk(text, " \t\n\v\f\r") ? malloc(sizeof *number) : NULL;
  if (!number) return NULL;
  mpq_init(number);
  if (mpq_set_str(number, text, base) != 0 || !mpz_sgn(mpq_denref(number))) {
    icd_number_free(number);
    return NULL;
  }
  mpq_canonicalize(number);
  return number;
}

void icd_number_free(mpq_ptr number) {
  if (number) mpq_clear(number);
  free(number);
}

/* With room for a sign, a slash and a NUL. */
static size_t text_size(mpq_srcptr number, int base) {
  return mpz_sizeinbase(mpq_numref(number), base) + mpz_sizeinbase(mpq_denref(number), base) + 3;
}

char *icd_number_text(mpq_srcptr number, int base) {
  char *text = is_base(base) ? malloc(text_size(number, base)) : NULL;
  if (text) mpq_get_str(text, base, number);
  return text;
}

char *icd_integer_text(mpz_srcptr integer, int base) {
  char *text = is_base(base) ? malloc(mpz_sizeinbase(integer, base) + 2) : NULL;
  if (text) mpz_get_str(text, base, integer);
  return text;
}

double icd_number_double(mpq_srcptr number, int64_t *exponent) {
  const int64_t shift = real_of_integer(mpq_numref(number)).exponent - real_of_integer(mpq_denref(number)).exponent;
  mpq_t scaled;
  mpq_init(scaled);
  (shift < 0 ? mpq_mul_2exp : mpq_div_2exp)(scaled, number, (mp_bitcnt_t)llabs(shift));
  const Real real = real_of(mpq_get_d(scaled), shift);
  mpq_clear(scaled);
  if (!exponent) return ldexp(real.mantissa, (int)MAX(MIN(real.exponent, 4096), -4096));
  *exponent = real.exponent;
  return real.mantissa;
}

typedef struct {
  mpq_t real, imaginary;
  bool is_complex;
  char **text;
} Count;

static void spell_count(void *argument) {
  const Count *count = argument;
  char *text = *count->text = malloc(text_size(count->real, 10) + text_size(count->imaginary, 10));
  if (!text) fail(STATUS_MEMORY, "out of memory");
  text += strlen(mpq_get_str(text, 10, count->real));
  if (!count->is_complex) return;
  if (mpq_sgn(count->imaginary) >= 0) *text++ = '+';
  text += strlen(mpq_get_str(text, 10, count->imaginary));
  memcpy(text, "i", sizeof "i");
}

icd_status icd_count_text(icd *handle, char **text) {
  Count count = {.is_complex = handle->layout && handle->layout->is_complex, .text = text};
  *text = NULL;
  mpq_inits(count.real, count.imaginary, NULL);
  icd_status status = icd_count_complex(handle, count.real, count.imaginary);
  if (status == ICD_OK) status = handle_attempt(handle, spell_count, &count);
  mpq_clears(count.real, count.imaginary, NULL);
  return status;
}

icd_status icd_count_double(icd *handle, double *count, int64_t *exponent) {
  mpq_t exact;
  mpq_init(exact);
  const icd_status status = icd_count_rational(handle, exact);
  if (status == ICD_OK) *count = icd_number_double(exact, exponent);
  mpq_clear(exact);
  return status;
}
