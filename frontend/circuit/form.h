/* Linear forms: what the program has shown about a word, such as that it is 3 times one word plus another. A word's
 * bits determine its value, so forms are found by those bits, wherever the word has been copied to. */
#ifndef FRONTEND_CIRCUIT_FORM_H
#define FRONTEND_CIRCUIT_FORM_H

#include "frontend/circuit/value.h"

typedef struct Form Form;

typedef struct {
  Form *form;
  mpz_srcptr factor;
} Addend;

typedef VECTOR(Addend) Addends;

struct Form {
  uint32_t number; /* higher than those of its addends */
  Word word;       /* its value in two's complement */
  Addends addends; /* none in a leaf, which is known only by its bits */
  mpz_ptr least, most;
  VECTOR(Form *) choices; /* none, or the words of which it is the least or the greatest */
  bool is_greatest;       /* which of those two */
  bool is_examined;       /* it is compared, or it is an output */

  bool is_reached; /* these three serve the search for its leaves */
  mpz_ptr share;
  uint32_t depth; /* the most examined sums that lie within one another below it */
};

static inline Value form_value(const Form *form) { return (Value){.word = form->word, .is_signed = true}; }

/* 1 or -1. */
mpz_srcptr form_unit(bool is_negative);

/* The form of a word or a whole number. Null for one that is too wide, for any other value, and in a flat
 * layout, whose gates must stay as stored checkpoints know them. */
Form *form_of(Circuit *circuit, Value value);
/* Notes that a word equals the sum of the addends, modulo 2 to its width. Returns its form, or null if the sum may not
 * fit or an addend has no form. */
Form *form_note(Circuit *circuit, Value word, const Addend *addends, size_t count);
/* Notes that a word has the lowest bits of another value. */
Value form_note_wrapped(Circuit *circuit, Value word, Value whole);
/* Notes that a word is `condition ? then : otherwise`, which is linear if one of those was made by adding to the
 * other. */
void form_note_choice(Circuit *circuit, Value word, Bit condition, Value then, Value otherwise);

/* The same value with all of its bits. */
Value form_widen(Circuit *circuit, const Syntax *node, Value value);
/* The same value as a word of `width` bits, of which those far above its range are only counted as its padding. */
Value form_shorten(Circuit *circuit, const Syntax *node, Value value, uint64_t width);

/* A sum of forms, written with its leaves. */
typedef struct {
  Addends leaves; /* none is constant */
  SumTerms terms; /* the same, bit by bit */
  mpz_ptr constant;
} Expansion;

/* Its memory is in the builder's pool. Returns false where partial sums are examined again and again, since those are
 * better left to share their adders. */
bool form_expand(Circuit *circuit, const Addend *addends, size_t count, Expansion *expansion);
/* Whether the solver gains from having this sum whole. A few wide words are added best by adders. */
bool form_is_worth_keeping(const Circuit *circuit, const Expansion *expansion);

#endif
