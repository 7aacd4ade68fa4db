/* Makes a lemma shorter. It drops the literals that the others imply. A thorough solver then shrinks it: its literals
 * of one level give way to a single one that implies them all, where that needs no more of the lower levels. */
#include "solver/sat/internal.h"

enum { MINIMISE_DEPTH = 100 }; /* bounds the recursion */

/* Whether the other literals of the lemma imply this variable's value. */
static bool is_implied(Sat *sat, uint32_t variable, uint32_t depth) {
  const Cause cause = sat->causes[variable];
  if (!cause.level) return true;
  if (depth && sat->marks[variable]) return sat->marks[variable] != NEEDED;
  if (cause.reason == NONE || depth > MINIMISE_DEPTH || sat->level_stamps.at[cause.level] != sat->stamp) return false;
  Literal buffer = 0;
  const Clause clause = sat_reason_literals(sat, cause.reason, &buffer);
  bool implied = true;
  sat->steps++;
  for (uint32_t i = 0; implied && i < clause.count; i++)
    implied = literal_variable(clause.at[i]) == variable || is_implied(sat, literal_variable(clause.at[i]), depth + 1);
  if (depth) sat_mark(sat, variable, implied ? REDUNDANT : NEEDED);
  return implied;
}

uint32_t sat_stamp_levels(Sat *sat) {
  if (!++sat->stamp) sat->stamp = 1, sat->level_stamps.count = 0;
  while (sat->level_stamps.count <= sat_level(sat)) PUSH(sat->pool, sat->level_stamps, 0);
  uint32_t glue = 0;
  for (size_t i = 1; i < sat->lemma.count; i++) {
    uint32_t *stamp = &sat->level_stamps.at[sat->causes[literal_variable(sat->lemma.at[i])].level];
    glue += *stamp != sat->stamp;
    *stamp = sat->stamp;
  }
  return glue;
}

static uint32_t level_of(const Sat *sat, Literal literal) { return sat->causes[literal_variable(literal)].level; }

static void await(Sat *sat, uint32_t variable) {
  sat->is_awaited[variable] = true;
  PUSH(sat->pool, sat->awaited, variable);
}

/* Awaits the variables of the level that the variable's reason has. Returns false if the reason has a literal of a
 * lower level that the lemma does not imply. */
static bool resolve_within(Sat *sat, uint32_t variable, uint32_t level) {
  Literal buffer = 0;
  const Clause clause = sat_reason_literals(sat, sat->causes[variable].reason, &buffer);
  sat->steps++;
  for (uint32_t i = 0; i < clause.count; i++) {
    const uint32_t other = literal_variable(clause.at[i]);
    if (sat->causes[other].level != level) {
      if (!is_implied(sat, other, 1)) return false;
    } else if (!sat->is_awaited[other]) {
      await(sat, other);
    }
  }
  return true;
}

/* The one literal that can stand for these, which share a level below the present one, or NONE. */
static Literal dominator(Sat *sat, Clause literals) {
  const uint32_t level = level_of(sat, literals.at[0]);
  for (uint32_t i = 0; i < literals.count; i++) await(sat, literal_variable(literals.at[i]));
  Literal found = NONE;
  for (uint32_t position = sat->starts.at[level], passed = 0; found == NONE;) {
    const Literal literal = sat->trail[--position];
    if (!sat->is_awaited[literal_variable(literal)]) continue;
    if (++passed == sat->awaited.count)
      found = literal ^ 1;
    else if (!resolve_within(sat, literal_variable(literal), level))
      break;
  }
  while (sat->awaited.count) sat->is_awaited[POP(sat->awaited)] = false;
  return found;
}

/* Moves the lemma's later literals that share a level with the one at `start` next to it, and returns their end. */
static uint32_t gather_level(Sat *sat, uint32_t start) {
  Literal *const lemma = sat->lemma.at;
  const uint32_t level = level_of(sat, lemma[start]);
  uint32_t end = start + 1;
  for (size_t i = end; i < sat->lemma.count; i++) {
    const Literal literal = lemma[i];
    if (level_of(sat, literal) == level) lemma[i] = lemma[end], lemma[end++] = literal;
  }
  sat->steps += (sat->lemma.count - start) / 8;
  return end;
}

static void shrink(Sat *sat) {
  Literal *const lemma = sat->lemma.at;
  uint32_t kept = 1;
  for (uint32_t start = 1, end = 1; start < sat->lemma.count; start = end) {
    end = gather_level(sat, start);
    const Literal one = end - start > 1 ? dominator(sat, (Clause){lemma + start, end - start}) : NONE;
    if (one != NONE) lemma[kept++] = one;
    for (uint32_t i = start; one == NONE && i < end; i++) lemma[kept++] = lemma[i];
  }
  sat->lemma.count = kept;
}

uint32_t sat_minimise(Sat *sat) {
  Literal *const lemma = sat->lemma.at;
  uint32_t kept = 1, highest = 0;
  sat_stamp_levels(sat);
  for (size_t i = 1; i < sat->lemma.count; i++)
    if (!is_implied(sat, literal_variable(lemma[i]), 0)) lemma[kept++] = lemma[i];
  sat->lemma.count = kept;
  if (sat->style.is_thorough) shrink(sat);
  for (size_t i = 1; i < sat->lemma.count; i++) {
    const Literal literal = lemma[i];
    if (level_of(sat, literal) > highest) highest = level_of(sat, literal), lemma[i] = lemma[1], lemma[1] = literal;
  }
  return highest;
}
