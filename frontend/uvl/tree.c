/* Nests the lines of a feature tree by their indentation, and requires what each group says. */
#include "frontend/uvl/uvl.h"

#include <inttypes.h>

enum { ONE, OF_PARENT, BOUND, NUMBERS };

/* With its parent, a product has `least` of the children, and with `is_exact` no more. Without, it has none. */
static void require_least(Uvl *uvl, Bit parent, uint32_t least, bool is_exact) {
  mpz_set_si(uvl->numbers + OF_PARENT, -(long)least);
  mpz_set_ui(uvl->numbers + BOUND, 0);
  PUSH(uvl->lexing.pool, uvl->terms, (SumTerm){parent, uvl->numbers + OF_PARENT});
  logic_require_sum(uvl->logic, uvl->terms.at, uvl->terms.count, uvl->numbers + BOUND,
                    is_exact ? uvl->numbers + BOUND : NULL);
  uvl->terms.count--;
}

static void require_bounds(Uvl *uvl, Bit parent, const Bit *children, size_t count, UvlBounds bounds) {
  if (!uvl->numbers) mpz_set_ui((uvl->numbers = pool_integers(uvl->lexing.pool, NUMBERS)) + ONE, 1);
  uvl->terms.count = 0;
  for (size_t i = 0; i < count; i++) PUSH(uvl->lexing.pool, uvl->terms, (SumTerm){children[i], uvl->numbers + ONE});
  if (bounds.least) require_least(uvl, parent, bounds.least, bounds.least == bounds.most);
  if (bounds.most >= count || (bounds.least && bounds.least == bounds.most)) return;
  mpz_set_ui(uvl->numbers + BOUND, bounds.most);
  logic_require_sum(uvl->logic, uvl->terms.at, count, NULL, uvl->numbers + BOUND);
}

static void close_group(Uvl *uvl, UvlLevel group) {
  const size_t count = uvl->children.count - group.first_child;
  if (!count) fail_at(group.place, "this group has no features; they belong below it, indented further");
  const Bit *const children = uvl->children.at + group.first_child, parent = group.feature;
  uvl->logic->place = group.place;
  for (size_t i = 0; i < count; i++) {
    logic_add_clause(uvl->logic, (Bit[]){bit_not(children[i]), parent}, 2);
    if (group.bounds.least == UVL_ALL) logic_add_clause(uvl->logic, (Bit[]){children[i], bit_not(parent)}, 2);
  }
  if (group.bounds.least != UVL_ALL) require_bounds(uvl, parent, children, count, group.bounds);
  uvl->children.count = group.first_child;
}

/* The root is level 0. */
static bool is_group(size_t level) { return level % 2; }

static void close_level(Uvl *uvl) {
  const UvlLevel level = POP(uvl->levels);
  if (is_group(uvl->levels.count)) close_group(uvl, level);
}

/* Closes the levels that this line does not lie below. Indentations are compared byte by byte, so the width of a tab
 * never matters. */
static void find_level(Uvl *uvl, Place place) {
  const Bytes line = uvl->indentation;
  const size_t common = MIN(line.count, uvl->level_indentation.count);
  if (common && memcmp(line.at, uvl->level_indentation.at, common) != 0)
    fail_at(place, "this line and line %" PRIu64 " are indented with different mixes of tabs and spaces",
            LAST(uvl->levels).place.line);
  size_t closed = line.count;
  while (uvl->levels.count && LAST(uvl->levels).indentation >= line.count) {
    closed = LAST(uvl->levels).indentation;
    close_level(uvl);
  }
  if (closed != line.count)
    fail_at(place, "this line's indentation matches that of no line that it could stand beside");
  uvl->level_indentation.count = 0;
  bytes_append(uvl->lexing.pool, &uvl->level_indentation, line.at, line.count);
}

void uvl_feature(Uvl *uvl, Place place, uint32_t name) {
  UvlFeature *const feature = uvl->features.at + name;
  const Text text = names_text(&uvl->names, name);
  find_level(uvl, place);
  if (is_group(uvl->levels.count))
    fail_at(place, "expected mandatory, optional, or, alternative or [n..m] below a feature, but found %s",
            text_quote(text).text);
  if (!uvl->levels.count && uvl->has_root)
    fail_at(place, "%s is a second root; all other features belong below the first", text_quote(text).text);
  if (feature->is_in_tree)
    fail_at(place, "the feature %s is on line %" PRIu64 " already", text_quote(text).text, feature->place.line);
  *feature = (UvlFeature){feature->input, place, true};
  if (uvl->has_root)
    PUSH(uvl->lexing.pool, uvl->children, feature->input);
  else
    logic_require(uvl->logic, feature->input);
  uvl->has_root = true;
  PUSH(uvl->lexing.pool, uvl->levels, (UvlLevel){place, uvl->indentation.count, .feature = feature->input});
}

void uvl_group(Uvl *uvl, Place place, UvlBounds bounds) {
  find_level(uvl, place);
  if (!is_group(uvl->levels.count)) fail_at(place, "a group belongs below a feature, indented further");
  if (bounds.least > bounds.most) fail_at(place, "this group's lower bound is above its upper one");
  PUSH(uvl->lexing.pool, uvl->levels,
       (UvlLevel){place, uvl->indentation.count, LAST(uvl->levels).feature, bounds, uvl->children.count});
}

void uvl_end_tree(Uvl *uvl) {
  while (uvl->levels.count) close_level(uvl);
}
