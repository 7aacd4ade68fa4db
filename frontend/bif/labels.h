/* A list of names in BIF. Some writers put commas between names, which may then have blanks. Others put only blanks. So
 * the words are collected, and are joined once it is known how many names there should be. */
#ifndef FRONTEND_BIF_LABELS_H
#define FRONTEND_BIF_LABELS_H

#include "common/input.h"
#include "common/vector.h"

typedef struct {
  Text text; /* with underscores for blanks, and ended by a NUL */
  Place place;
} Label;

typedef struct {
  size_t start; /* in `text` */
  Place place;
  bool follows_comma;
} LabelWord;

/* Start with `pool` set and the rest zero. */
typedef struct {
  Pool *pool;
  Bytes text; /* the words, with an underscore after each */
  VECTOR(LabelWord) words;
  Place end; /* where a piece would continue the last word */
  bool has_comma, ends_in_comma;
  VECTOR(Label) taken;
} Labels;

/* A piece that touches the one before it continues that word, unless either is quoted. */
void labels_add(Labels *labels, Place place, Text piece);
void labels_add_comma(Labels *labels);
/* All words as one name. There is at least one. */
Text labels_joined(const Labels *labels);
/* Moves the names to `taken`, where they last until the next piece is added. With no comma, the words are one name if
 * `may_be_one`, and otherwise a name each. */
void labels_take(Labels *labels, bool may_be_one);

#endif
