/* Conflict analysis: learns the clause (the lemma) at the first unique implication point, and minimises it. */
#include "solver/sat/internal.h"

#include <assert.h>

/* The marks of variables during analysis. */
enum { UNSEEN, SEEN, REDUNDANT, NEEDED };

enum { MINIMISE_DEPTH = 100 }; /* bounds the recursion */

/* Only clauses of up to so many literals are exported, and only while the list is this short. */
enum { LONGEST_EXPORT = 8, MOST_EXPORTED_WORDS = 1 << 16 };

static const double DECAY = 0.95; /* the factor by which all activities fade at each conflict */

static void mark(Sat *sat, uint32_t variable, uint8_t how) {
  sat->marks[variable] = how;
  PUSH(sat->pool, sat->marked, variable);
}

/* The literals of a reason, with or without the one that it implies. */
static Clause reason_literals(const Sat *sat, uint32_t reason, Literal *buffer) {
  *buffer = reason ^ BINARY;
  if (reason >= BINARY) return (Clause){buffer, 1};
  ArenaClause *clause = sat_clause(sat, reason);
  return (Clause){clause->at, clause->count};
}

static void note_use(const Sat *sat, uint32_t reason) {
  if (reason >= BINARY) return;
  ArenaClause *clause = sat_clause(sat, reason);
  clause->life = clause->glue <= MIDDLE_GLUE ? 2 : 1;
}

/* Resolves until one literal of `level` is left, which comes first in the lemma. */
static void resolve(Sat *sat, Clause clause, uint32_t level) {
  sat->lemma.count = 0;
  PUSH(sat->pool, sat->lemma, 0);
  uint32_t open = 0, position = level < sat_level(sat) ? sat->starts.at[level] : sat->trail_count;
  Literal buffer = 0;
  for (;;) {
    sat->steps += 2 + clause.count / 2;
    for (uint32_t i = 0; i < clause.count; i++) {
      const uint32_t variable = literal_variable(clause.at[i]), its_level = sat->causes[variable].level;
      if (sat->marks[variable] || !its_level) continue;
      mark(sat, variable, SEEN);
      sat_bump(sat, variable);
      open += its_level == level;
      if (its_level != level) PUSH(sat->pool, sat->lemma, clause.at[i]);
    }
    do position--;
    while (!sat->marks[literal_variable(sat->trail[position])]);
    assert(open);
    if (!--open) break;
    const uint32_t reason = sat->causes[literal_variable(sat->trail[position])].reason;
    note_use(sat, reason);
    clause = reason_literals(sat, reason, &buffer);
  }
  sat->lemma.at[0] = sat->trail[position] ^ 1;
}

/* Whether the other literals of the lemma imply this variable's value. */
static bool is_implied(Sat *sat, uint32_t variable, uint32_t depth) {
  const Cause cause = sat->causes[variable];
  if (!cause.level) return true;
  if (depth && sat->marks[variable]) return sat->marks[variable] != NEEDED;
  if (cause.reason == NONE || depth > MINIMISE_DEPTH || sat->level_stamps.at[cause.level] != sat->stamp) return false;
  Literal buffer = 0;
  const Clause clause = reason_literals(sat, cause.reason, &buffer);
  bool implied = true;
  sat->steps++;
  for (uint32_t i = 0; implied && i < clause.count; i++)
    implied = literal_variable(clause.at[i]) == variable || is_implied(sat, literal_variable(clause.at[i]), depth + 1);
  if (depth) mark(sat, variable, implied ? REDUNDANT : NEEDED);
  return implied;
}

/* Stamps the levels of the lemma's literals after the first, and returns the number of those levels: the glue. */
static uint32_t stamp_levels(Sat *sat) {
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

/* Drops implied literals, and puts the one of the highest level second. Returns that level. */
static uint32_t minimise(Sat *sat) {
  Literal *lemma = sat->lemma.at;
  uint32_t kept = 1, highest = 0;
  stamp_levels(sat);
  for (size_t i = 1; i < sat->lemma.count; i++) {
    const Literal literal = lemma[i];
    if (is_implied(sat, literal_variable(literal), 0)) continue;
    const uint32_t level = sat->causes[literal_variable(literal)].level;
    lemma[kept] = literal;
    if (level > highest) highest = level, lemma[kept] = lemma[1], lemma[1] = literal;
    kept++;
  }
  sat->lemma.count = kept;
  return highest;
}

uint32_t sat_learn(Sat *sat, uint32_t conflict) {
  Literal buffer = 0;
  const Clause clause =
      conflict == BINARY ? (Clause){sat->binary_conflict, 2} : reason_literals(sat, conflict, &buffer);
  uint32_t level = 0;
  for (uint32_t i = 0; i < clause.count; i++) level = MAX(level, sat->causes[literal_variable(clause.at[i])].level);
  sat->conflicts++;
  sat->failed_level = level;
  if (!level) return 0;
  note_use(sat, conflict);
  resolve(sat, clause, level);
  const uint32_t asserting = minimise(sat), count = (uint32_t)sat->lemma.count;
  while (sat->marked.count) sat->marks[POP(sat->marked)] = UNSEEN;
  sat->increment /= DECAY;
  const bool crowded = sat->learned_words * sizeof(uint32_t) > sat->learned_bytes;
  if (!sat->forgetful && (crowded || sat->conflicts >= sat->next_reduction)) sat_reduce(sat);
  const uint32_t glue = count > 1 ? stamp_levels(sat) : 0;
  const uint32_t reason = count > 1 ? sat_attach(sat, sat->lemma.at, count, glue) : NONE;
  if (sat->exports && count <= LONGEST_EXPORT && sat->exported.count < MOST_EXPORTED_WORDS) {
    words_append(sat->pool, &sat->exported, sat->lemma.at, count);
    PUSH(sat->pool, sat->exported, NONE);
  }
  PUSH(sat->pool, sat->pending, (LateLiteral){sat->lemma.at[0], reason, asserting, 0});
  return asserting;
}
