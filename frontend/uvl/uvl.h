/* The state of the UVL reader, and what its grammar calls. Each feature is an input, and a model is a product. */
#ifndef FRONTEND_UVL_UVL_H
#define FRONTEND_UVL_UVL_H

#include "common/names.h"
#include "frontend/lexing.h"
#include "frontend/read.h"

/* How many of a group's features a product has if it has the group's parent. */
typedef struct {
  uint32_t least, most;
} UvlBounds;

enum { UVL_ALL = INT32_MAX }; /* as a bound */

typedef struct {
  Bit input;
  Place place; /* in the tree, or until then of the first mention */
  bool is_in_tree;
} UvlFeature;

/* A line of the tree below which further lines may follow. From the root down, features and groups take turns. */
typedef struct {
  Place place;
  size_t indentation; /* in bytes */
  Bit feature;        /* of a group, its parent */
  UvlBounds bounds;   /* of a group */
  size_t first_child; /* of a group, in `children` */
} UvlLevel;

typedef struct {
  Lexing lexing;
  Input *input;
  Logic *logic;

  /* The scanner's. */
  Bytes indentation; /* of this line */
  bool line_has_token;
  uint32_t open_brackets;
  Place bracket_start, comment_start;

  Names names;
  VECTOR(UvlFeature) features; /* by name; an attribute's name has no input */
  VECTOR(UvlLevel) levels;
  Bytes level_indentation; /* of the last level; that of each other level is a start of it */
  Words children;          /* of all open groups */
  bool has_root;
  Words conjuncts, disjuncts, clause; /* scratch */
  VECTOR(SumTerm) terms;
  mpz_ptr numbers;
} Uvl;

/* Runs the scanner and the parser. */
void uvl_parse(Uvl *uvl);

uint32_t uvl_name(Uvl *uvl, Text text);
/* The input of a feature, which need not be in the tree yet. */
Bit uvl_mention(Uvl *uvl, Place place, uint32_t name);
void uvl_check_type(const Uvl *uvl, Place place, uint32_t type, uint32_t name);
uint32_t uvl_bound(const Uvl *uvl, Place place, uint32_t number);
void uvl_constrain(Uvl *uvl, Bit formula);

/* In tree.c. These take the line's indentation from the scanner. */
void uvl_feature(Uvl *uvl, Place place, uint32_t name);
void uvl_group(Uvl *uvl, Place place, UvlBounds bounds);
void uvl_end_tree(Uvl *uvl);

#endif
