/* Pushes rules on the reconstruction stack, and replays them to extend a model. */
#include "solver/simplify/reconstruction.h"

void reconstruction_record(Reconstruction *reconstruction, const uint32_t *names, Rule rule, Literal first,
                           Clause rest) {
  Words *words = &reconstruction->words;
  const size_t start = words->count;
  RESERVE(reconstruction->pool, *words, start + rest.count + 2);
  words->at[words->count++] = literal_renumber(names, first);
  for (uint32_t i = 0; i < rest.count; i++)
    if (literal_variable(rest.at[i]) != literal_variable(first))
      words->at[words->count++] = literal_renumber(names, rest.at[i]);
  words->at[words->count] = 2 * (uint32_t)(words->count - start) + rule;
  words->count++;
}

bool reconstruction_is_sound(const Reconstruction *reconstruction) {
  for (size_t end = reconstruction->words.count; end--;) {
    const uint32_t count = reconstruction->words.at[end] / 2;
    if (!count || count > end) return false;
    for (uint32_t i = 0; i < count; i++)
      if (literal_variable(reconstruction->words.at[--end]) >= reconstruction->name_count) return false;
  }
  return true;
}

void reconstruction_replay(const Reconstruction *reconstruction, uint8_t *values) {
  for (size_t end = reconstruction->words.count; end;) {
    const uint32_t tag = reconstruction->words.at[end - 1], count = tag / 2;
    end -= (size_t)count + 1;
    const Literal *literals = reconstruction->words.at + end;
    uint32_t true_count = 0;
    for (uint32_t i = 0; i < count; i++)
      true_count += values[literal_variable(literals[i])] != literal_negated(literals[i]);
    if (!(tag % 2 == RULE_PARITY ? true_count % 2 : true_count)) values[literal_variable(literals[0])] ^= 1;
  }
}

void reconstruction_replay_parities(const Reconstruction *reconstruction, size_t start, uint64_t *values) {
  for (size_t end = reconstruction->words.count; end > start;) {
    const uint32_t count = reconstruction->words.at[end - 1] / 2;
    end -= (size_t)count + 1;
    const Literal *literals = reconstruction->words.at + end;
    uint64_t holds = 0;
    for (uint32_t i = 0; i < count; i++)
      holds ^= values[literal_variable(literals[i])] ^ -(uint64_t)literal_negated(literals[i]);
    values[literal_variable(literals[0])] ^= ~holds;
  }
}
