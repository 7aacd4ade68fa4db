/* Words and numbers in text, and a cursor for formats that have one record a line. */
#ifndef COMMON_SCAN_H
#define COMMON_SCAN_H

#include "common/input.h"

Text text_from(const char *string);
bool text_equal(Text a, Text b);
/* Compares without regard to case. */
bool text_is(Text text, const char *word);
bool text_is_one_of(Text text, const char *const *list, size_t count);
char *text_copy(Pool *pool, Text text);

/* The start of a text as it can stand in a message, with odd bytes spelled out. */
typedef struct {
  char text[176];
} Quoted;
Quoted text_quote(Text text);

/* The length of the well-formed UTF-8 sequence of two or more bytes that starts the string, or 0. */
size_t utf8_length(const char *string);

/* False unless the text is all decimal digits. A value that does not fit becomes UINT64_MAX. */
bool text_to_number(Text text, uint64_t *number);
/* Reads decimal, scientific or a/b notation exactly, and returns its size in digits, or fails at the place. */
size_t text_to_rational(Pool *pool, Text text, size_t most_digits, Place place, mpq_ptr value);

typedef struct {
  Input *input;
  Text line;
  size_t at;   /* within the line */
  Place place; /* of the word read last */
} Scan;

Scan scan_start(Input *input);
/* Moves to the next line; false at the end of the input. */
bool scan_line(Scan *scan);
/* Ends the line at its first `mark`. */
void scan_drop_comment(Scan *scan, char mark);
/* Skips blanks, and tells whether the line has more. */
bool scan_more(Scan *scan);
/* The next run of bytes without a blank; empty at the end of the line. */
Text scan_word(Scan *scan);
/* The rest of the line, without the blanks around it. */
Text scan_rest(Scan *scan);
/* Fails, saying what was expected and what was found at the place. */
_Noreturn void scan_fail(const Scan *scan, const char *expected, Text found);
/* `what` names the number in a message, such as "a wire". */
uint32_t scan_number(Scan *scan, const char *what, uint32_t least, uint32_t most);
/* Fails if the line has more. */
void scan_end(Scan *scan);

#endif
