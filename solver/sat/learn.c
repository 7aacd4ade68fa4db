/* Conflict analysis: learns the clause (the lemma) at the first unique implication point. */
#include "solver/sat/internal.h"

#include <assert.h>

/* Only clauses of up to so many literals are exported, and only while the list is this short. */
enum { LONGEST_EXPORT = 8, MOST_EXPORTED_WORDS = 1 << 16 };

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
      sat_mark(sat, variable, SEEN);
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
    clause = sat_reason_literals(sat, reason, &buffer);
  }
  sat->lemma.at[0] = sat->trail[position] ^ 1;
}

/* The variables that forced the lemma's literals were close to the conflict too. */
static void bump_reasons(Sat *sat) {
  EACH (literal, sat->lemma) {
    const uint32_t reason = sat->causes[literal_variable(*literal)].reason;
    Literal buffer = 0;
    const Clause clause = reason == NONE ? (Clause){0} : sat_reason_literals(sat, reason, &buffer);
    for (uint32_t i = 0; i < clause.count; i++) {
      const uint32_t variable = literal_variable(clause.at[i]);
      if (sat->marks[variable] == SEEN || !sat->causes[variable].level) continue;
      sat_mark(sat, variable, SEEN);
      sat_bump(sat, variable);
    }
  }
}

uint32_t sat_learn(Sat *sat, uint32_t conflict) {
  Literal buffer = 0;
  const Clause clause =
      conflict == BINARY ? (Clause){sat->binary_conflict, 2} : sat_reason_literals(sat, conflict, &buffer);
  uint32_t level = 0;
  for (uint32_t i = 0; i < clause.count; i++) level = MAX(level, sat->causes[literal_variable(clause.at[i])].level);
  sat->conflicts++;
  sat->failed_level = level;
  if (!level) return 0;
  note_use(sat, conflict);
  resolve(sat, clause, level);
  const uint32_t asserting = sat_minimise(sat), count = (uint32_t)sat->lemma.count;
  if (sat->style.is_thorough) bump_reasons(sat);
  while (sat->marked.count) sat->marks[POP(sat->marked)] = UNSEEN;
  sat->increment /= sat->style.decay;
  const bool crowded = sat->learned_words * sizeof(uint32_t) > sat->learned_bytes;
  if (!sat->forgetful && (crowded || sat->conflicts >= sat->next_reduction)) sat_reduce(sat);
  const uint32_t glue = count > 1 ? sat_stamp_levels(sat) : 0;
  const uint32_t reason = count > 1 ? sat_attach(sat, sat->lemma.at, count, glue) : NONE;
  if (sat->exports && count <= LONGEST_EXPORT && sat->exported.count < MOST_EXPORTED_WORDS) {
    words_append(sat->pool, &sat->exported, sat->lemma.at, count);
    PUSH(sat->pool, sat->exported, NONE);
  }
  PUSH(sat->pool, sat->pending, (LateLiteral){sat->lemma.at[0], reason, asserting, 0});
  return asserting;
}
