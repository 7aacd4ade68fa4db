/* The words of a UAI file or an evidence file, in which line ends mean nothing and # starts a comment. A line that
 * starts with c is a comment too. */
#ifndef FRONTEND_UAI_WORDS_H
#define FRONTEND_UAI_WORDS_H

#include "common/scan.h"

/* Moves to the next word; false at the end of the input. */
bool uai_more(Scan *scan);
/* Fails if the input has ended. `what` names the word in that message, such as "an entry". */
void uai_expect(Scan *scan, const char *what);
/* Whether the rest of the line, its comment included, starts with exactly this text. */
bool uai_goes_on_with(const Scan *scan, const char *text);
uint32_t uai_number(Scan *scan, const char *what, uint32_t least, uint32_t most);

#endif
