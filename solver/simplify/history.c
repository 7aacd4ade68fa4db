#include "solver/simplify/history.h"

static Literal named(const uint32_t *names, Literal literal) {
  return literal_of(names[literal_variable(literal)], literal_negated(literal));
}

void history_record(History *history, const uint32_t *names, Rule rule, Literal first, Clause rest) {
  Words *words = &history->words;
  const size_t start = words->count;
  RESERVE(history->pool, *words, start + rest.count + 2);
  words->at[words->count++] = named(names, first);
  for (uint32_t i = 0; i < rest.count; i++)
    if (literal_variable(rest.at[i]) != literal_variable(first)) words->at[words->count++] = named(names, rest.at[i]);
  words->at[words->count] = 2 * (uint32_t)(words->count - start) + rule;
  words->count++;
}

void history_replay(const History *history, uint8_t *values) {
  for (size_t end = history->words.count; end;) {
    const uint32_t tag = history->words.at[end - 1], count = tag / 2;
    end -= (size_t)count + 1;
    const Literal *literals = history->words.at + end;
    uint32_t true_count = 0;
    for (uint32_t i = 0; i < count; i++)
      true_count += values[literal_variable(literals[i])] != literal_negated(literals[i]);
    if (!(tag % 2 == RULE_PARITY ? true_count % 2 : true_count)) values[literal_variable(literals[0])] ^= 1;
  }
}

void history_replay_parities(const History *history, size_t start, uint64_t *values) {
  for (size_t end = history->words.count; end > start;) {
    const uint32_t count = history->words.at[end - 1] / 2;
    end -= (size_t)count + 1;
    const Literal *literals = history->words.at + end;
    uint64_t holds = 0;
    for (uint32_t i = 0; i < count; i++)
      holds ^= values[literal_variable(literals[i])] ^ -(uint64_t)literal_negated(literals[i]);
    values[literal_variable(literals[0])] ^= ~holds;
  }
}
