#include "solver/engine/search/dnnf.h"

#include <string.h>

Dnnf *dnnf_create(Pool *pool, const Occurrences *lists) {
  Dnnf *dnnf = COPY(pool, Dnnf, (&(Dnnf){.pool = pool, .lists = lists}), 1);
  RESERVE(pool, dnnf->words, 1);
  dnnf_close(dnnf, NODE_BRANCH, value_create(pool, 0, false));
  dnnf_close(dnnf, NODE_BRANCH, value_create(pool, 1, false));
  return dnnf;
}

void dnnf_put(Dnnf *dnnf, const void *words, size_t count) {
  RESERVE(dnnf->pool, dnnf->words, dnnf->words.count + count);
  if (count) memcpy(dnnf->words.at + dnnf->words.count, words, count * sizeof(uint32_t));
  dnnf->words.count += count;
}

uint32_t dnnf_close(Dnnf *dnnf, NodeKind kind, const Value *exact) {
  const mpz_srcptr value = exact->digits;
  if (dnnf->nodes.count >= NONE / 4) fail(STATUS_MEMORY, "the record of the count has more than 2^30 nodes");
  RESERVE(dnnf->pool, dnnf->limbs, dnnf->limbs.count + mpz_size(value) + 1);
  memcpy(dnnf->limbs.at + dnnf->limbs.count, mpz_limbs_read(value), mpz_size(value) * sizeof(mp_limb_t));
  dnnf->limbs.count += mpz_size(value);
  PUSH(dnnf->pool, dnnf->nodes, (Node){dnnf->words.count, dnnf->limbs.count, kind, mpz_sgn(value) < 0});
  return (uint32_t)dnnf->nodes.count - 1;
}

Set dnnf_words(const Dnnf *dnnf, uint32_t node) {
  const size_t start = node ? dnnf->nodes.at[node - 1].words : 0;
  return (Set){dnnf->words.at + start, (uint32_t)(dnnf->nodes.at[node].words - start)};
}

mpz_srcptr dnnf_value(const Dnnf *dnnf, uint32_t node, mpz_ptr view) {
  const size_t start = node ? dnnf->nodes.at[node - 1].limbs : 0;
  const mp_size_t size = (mp_size_t)(dnnf->nodes.at[node].limbs - start);
  return mpz_roinit_n(view, dnnf->limbs.at + start, dnnf->nodes.at[node].is_negative ? -size : size);
}

Set dnnf_component(const Dnnf *dnnf, uint32_t node, Splitter *splitter) {
  const Set words = dnnf_words(dnnf, node), variables = {words.at + 1, words.at[0]};
  if (!splitter) return variables;
  splitter->variables.count = variables.count;
  splitter->clauses.count = words.count - 1 - variables.count;
  for (uint32_t i = 0; i < variables.count; i++) splitter->locals[splitter->variables.at[i] = variables.at[i]] = i;
  memcpy(splitter->clauses.at, variables.at + variables.count, splitter->clauses.count * sizeof(uint32_t));
  return variables;
}
