#include "solver/cli/printer.h"

#include "common/program.h"
#include "common/scan.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static char *room_for(Printer *printer, size_t size) {
  Bytes *const pending = &printer->pending;
  if (pending->count + size > pending->room) {
    pending->room = 2 * pending->count + size + 4096;
    char *moved = realloc(pending->at, pending->room);
    if (!moved) program_out_of_memory();
    pending->at = moved;
  }
  return pending->at + pending->count;
}

void put_char(Printer *printer, char byte) {
  *room_for(printer, 1) = byte;
  printer->pending.count++;
}

void put(Printer *printer, const char *text) {
  const size_t size = strlen(text);
  memcpy(room_for(printer, size + 1), text, size + 1);
  printer->pending.count += size;
}

void put_format(Printer *printer, const char *format, ...) {
  char text[256];
  va_list arguments;
  va_start(arguments, format);
  gmp_vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  put(printer, text);
}

void put_literal(Printer *printer, int32_t literal) {
  char text[16], *first = text + sizeof text;
  *--first = '\0';
  for (int32_t rest = abs(literal); rest; rest /= 10) *--first = (char)('0' + rest % 10);
  if (literal < 0) *--first = '-';
  put(printer, first);
}

void put_integer(Printer *printer, mpz_srcptr number) {
  printer->pending.count += strlen(mpz_get_str(room_for(printer, mpz_sizeinbase(number, 10) + 2), 10, number));
}

void put_whole(Printer *printer, mpq_srcptr number) { put_integer(printer, mpq_numref(number)); }

void put_fraction(Printer *printer, mpq_srcptr number) {
  put_integer(printer, mpq_numref(number));
  put_char(printer, '/');
  put_integer(printer, mpq_denref(number));
}

void put_rational(Printer *printer, mpq_srcptr number) {
  (mpz_cmp_ui(mpq_denref(number), 1) == 0 ? put_whole : put_fraction)(printer, number);
}

/* To 15 digits, with an exponent of any size. */
static void put_decimal(Printer *printer, const char *format, mpq_srcptr number) {
  mpf_t real;
  mpf_init2(real, 128);
  mpf_set_q(real, number);
  put_format(printer, format, real);
  mpf_clear(real);
}

void put_scientific(Printer *printer, mpq_srcptr number) { put_decimal(printer, "%.14Fe", number); }

void put_share(Printer *printer, mpq_srcptr share) {
  const size_t start = printer->pending.count;
  const int side = mpq_cmp_ui(share, 1, 1);
  put_decimal(printer, "%.15Fg", share);
  if (!side || printer->pending.count != start + 1 || printer->pending.at[start] != '1') return;
  printer->pending.count = start;
  put(printer, side < 0 ? "0.999999999999999" : "1.00000000000001");
}

void put_float(Printer *printer, mpq_srcptr number) {
  put_decimal(printer, "%.29Fe", number);
  Bytes *const pending = &printer->pending;
  char *const exponent = memrchr(pending->at, 'e', pending->count), *end = exponent;
  while (end[-1] == '0' && end[-2] != '.') end--;
  memmove(end, exponent, (size_t)(pending->at + pending->count - exponent));
  pending->count -= (size_t)(exponent - end);
}

void put_number(Printer *printer, Form form, mpq_srcptr real, mpq_srcptr imaginary) {
  form(printer, real);
  if (!imaginary) return;
  if (mpq_sgn(imaginary) >= 0) put_char(printer, '+');
  form(printer, imaginary);
  put_char(printer, 'i');
}

void put_json_string(Printer *printer, const char *sign, const char *text) {
  put_char(printer, '"');
  put(printer, sign);
  for (const unsigned char *at = (const unsigned char *)text; *at;) {
    size_t length = utf8_length((const char *)at);
    if (!length && (*at < ' ' || *at > '~')) {
      put_format(printer, "\\u%04x", *at++);
      continue;
    }
    if (*at == '"' || *at == '\\') put_char(printer, '\\');
    for (length += !length; length; length--) put_char(printer, (char)*at++);
  }
  put_char(printer, '"');
}

void put_name(Printer *printer, const char *sign, const char *name) {
  bool plain = !printer->json && *name != '-' && *name != '+';
  for (const char *c = name; *c; c++)
    plain &= (unsigned char)*c > ' ' && !strchr(printer->has_states ? "\"\177" : "\"=\177", *c);
  if (plain) {
    put(printer, sign);
    put(printer, name);
  } else {
    put_json_string(printer, sign, name);
  }
}

bool printer_flush(Printer *printer) {
  progress_end(&printer->progress);
  for (size_t done = 0; done < printer->pending.count && !printer->error;) {
    const ssize_t written = write(STDOUT_FILENO, printer->pending.at + done, printer->pending.count - done);
    if (written >= 0)
      done += (size_t)written;
    else if (errno == EAGAIN)
      usleep(1000);
    else if (errno != EINTR)
      printer->error = errno;
  }
  printer->pending.count = 0;
  return !printer->error;
}
