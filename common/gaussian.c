#include "common/gaussian.h"

#include "common/scan.h"

#include <assert.h>
#include <ctype.h>

void gaussian_multiply(mpq_ptr number, mpq_srcptr factor) {
  assert(number != factor);
  mpq_t of_imaginary, of_real;
  mpq_inits(of_imaginary, of_real, NULL);
  mpq_mul(of_imaginary, number + 1, factor + 1);
  mpq_mul(of_real, number, factor + 1);
  for (size_t part = 0; part < 2; part++) mpq_mul(number + part, number + part, factor);
  /* Adding even 0 to a long fraction takes time. */
  if (mpq_sgn(of_imaginary)) mpq_sub(number, number, of_imaginary);
  if (mpq_sgn(of_real)) mpq_add(number + 1, number + 1, of_real);
  mpq_clears(of_imaginary, of_real, NULL);
}

void gaussian_divide(mpq_ptr number, mpq_srcptr divisor) {
  assert(!gaussian_is_zero(divisor));
  if (!mpq_sgn(divisor + 1)) {
    for (size_t part = 0; part < 2; part++) mpq_div(number + part, number + part, divisor);
    return;
  }
  __mpq_struct inverse[2];
  mpq_t norm;
  mpq_inits(inverse, inverse + 1, norm, NULL);
  mpq_mul(inverse, divisor, divisor);
  mpq_mul(norm, divisor + 1, divisor + 1);
  mpq_add(norm, norm, inverse);
  for (size_t part = 0; part < 2; part++) mpq_div(inverse + part, divisor + part, norm);
  mpq_neg(inverse + 1, inverse + 1);
  gaussian_multiply(number, inverse);
  mpq_clears(inverse, inverse + 1, norm, NULL);
}

static bool is_sign(char byte) { return byte == '+' || byte == '-'; }

bool text_is_complex(Text text) {
  return text.size && text.at[text.size - 1] == 'i' && (text.size == 1 || !isalpha((uint8_t)text.at[text.size - 2]));
}

/* Where the imaginary part starts: at the first sign that follows a digit or a point, and otherwise at 0. */
static size_t imaginary_start(Text text) {
  for (size_t at = 1; at < text.size; at++)
    if (is_sign(text.at[at]) && (isdigit((uint8_t)text.at[at - 1]) || text.at[at - 1] == '.')) return at;
  return 0;
}

size_t text_to_gaussian(Pool *pool, Text text, size_t most_digits, Place place, mpq_ptr number) {
  for (size_t part = 0; part < 2; part++) mpq_set_ui(number + part, 0, 1);
  if (!text_is_complex(text)) return text_to_rational(pool, text, most_digits, place, number);
  const size_t start = imaginary_start(text);
  const size_t digits = start ? text_to_rational(pool, (Text){text.at, start}, most_digits, place, number) : 0;
  Text rest = {text.at + start, text.size - start - 1};
  if (start && rest.size > 1 && rest.at[0] == '+' && rest.at[1] == '-') rest = (Text){rest.at + 1, rest.size - 1};
  if (!rest.size || (rest.size == 1 && is_sign(*rest.at))) rest = text_from(rest.size && *rest.at == '-' ? "-1" : "1");
  return digits + text_to_rational(pool, rest, most_digits, place, number + 1);
}

void output_gaussian(Output *output, mpq_srcptr real, mpq_srcptr imaginary) {
  output_rational(output, real);
  if (!imaginary) return;
  if (mpq_sgn(imaginary) >= 0) output_char(output, '+');
  output_rational(output, imaginary);
  output_char(output, 'i');
}
