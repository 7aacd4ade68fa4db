#include "solver/simplify/bdd.h"

#include "common/random.h"

#include <assert.h>

enum { FIRST_SLOTS = 256, SLOTS_PER_MEMO = 4, POLL_STEPS = 1 << 16 };

/* A step takes so many ticks while the tables fit in the processor's cache. Each doubling beyond that adds as much. */
enum { STEP_TICKS = 40, CACHED_SLOTS = 1 << 15 };

/* An empty memo has no operation. */
enum { OPERATION_AND = 1, OPERATION_OR, OPERATION_EXISTS };

static uint64_t hash(uint32_t tag, Bdd a, Bdd b) { return scramble(((uint64_t)a << 32 | b) + ((uint64_t)tag << 52)); }

/* The slot that holds this node, or the empty one where it belongs. */
static Bdd *slot_of(const Bdds *bdds, BddNode node) {
  for (uint64_t at = hash(node.level, node.children[0], node.children[1]);; at++) {
    Bdd *slot = &bdds->slots[at & (bdds->slot_count - 1)];
    if (!*slot || !memcmp(&bdds->nodes.at[*slot], &node, sizeof node)) return slot;
  }
}

/* Builds the hash table again, with room for as many nodes more, and forgets all results. */
static void rebuild_tables(Bdds *bdds) {
  pool_free(bdds->slots);
  pool_free(bdds->memos);
  for (bdds->slot_count = FIRST_SLOTS; bdds->slot_count < 4 * bdds->nodes.count;) bdds->slot_count *= 2;
  bdds->step_ticks = STEP_TICKS;
  for (size_t slots = CACHED_SLOTS; slots < bdds->slot_count; slots *= 2) bdds->step_ticks += STEP_TICKS;
  bdds->ticks += bdds->nodes.count * bdds->step_ticks / 4;
  bdds->slots = NEW(bdds->pool, Bdd, bdds->slot_count);
  bdds->memos = NEW(bdds->pool, BddMemo, bdds->slot_count / SLOTS_PER_MEMO);
  for (Bdd node = BDD_TRUE + 1; node < bdds->nodes.count; node++) *slot_of(bdds, bdds->nodes.at[node]) = node;
}

Bdd bdd_node(Bdds *bdds, uint32_t level, Bdd low, Bdd high) {
  assert(level <= BDD_MOST_LEVELS && level > bdds->nodes.at[low].level && level > bdds->nodes.at[high].level);
  if (low == high) return low;
  if (2 * bdds->nodes.count >= bdds->slot_count) rebuild_tables(bdds);
  const BddNode node = {level, {low, high}};
  Bdd *slot = slot_of(bdds, node);
  if (*slot) return *slot;
  PUSH(bdds->pool, bdds->nodes, node);
  return *slot = (Bdd)bdds->nodes.count - 1;
}

static BddMemo *memo_of(const Bdds *bdds, uint32_t operation, Bdd a, Bdd b) {
  return &bdds->memos[hash(operation, a, b) & (bdds->slot_count / SLOTS_PER_MEMO - 1)];
}

/* Sets `result` and returns true if the operation needs no work: it has a memo, or the ticks are used up. */
static bool recall(Bdds *bdds, uint32_t operation, Bdd a, Bdd b, Bdd *result) {
  const BddMemo *memo = memo_of(bdds, operation, a, b);
  bdds->ticks += bdds->step_ticks;
  if (++bdds->steps % POLL_STEPS == 0) pool_poll(bdds->pool);
  *result = bdd_is_exhausted(bdds) ? BDD_FALSE : memo->result;
  return bdd_is_exhausted(bdds) || (memo->operation == operation && memo->operands[0] == a && memo->operands[1] == b);
}

static Bdd remember(const Bdds *bdds, uint32_t operation, Bdd a, Bdd b, Bdd result) {
  *memo_of(bdds, operation, a, b) = (BddMemo){{a, b}, result, operation};
  return result;
}

static Bdd combine(Bdds *bdds, uint32_t operation, Bdd first, Bdd second) { // NOLINT(misc-no-recursion)
  const Bdd a = MIN(first, second), b = MAX(first, second);
  if (a == b) return a;
  if (a <= BDD_TRUE) return (a == BDD_TRUE) == (operation == OPERATION_AND) ? b : a;
  Bdd sides[2];
  if (recall(bdds, operation, a, b, sides)) return sides[0];
  const BddNode of_a = bdds->nodes.at[a], of_b = bdds->nodes.at[b];
  const uint32_t level = MAX(of_a.level, of_b.level);
  for (uint32_t side = 0; side < 2; side++)
    sides[side] = combine(bdds, operation, of_a.level == level ? of_a.children[side] : a,
                          of_b.level == level ? of_b.children[side] : b);
  return remember(bdds, operation, a, b, bdd_node(bdds, level, sides[0], sides[1]));
}

Bdd bdd_and(Bdds *bdds, Bdd a, Bdd b) { return combine(bdds, OPERATION_AND, a, b); }

Bdd bdd_or(Bdds *bdds, Bdd a, Bdd b) { return combine(bdds, OPERATION_OR, a, b); }

Bdd bdd_exists(Bdds *bdds, Bdd function, uint32_t level) { // NOLINT(misc-no-recursion)
  const BddNode node = bdds->nodes.at[function];
  if (node.level < level) return function;
  if (node.level == level) return combine(bdds, OPERATION_OR, node.children[0], node.children[1]);
  Bdd sides[2];
  if (recall(bdds, OPERATION_EXISTS, function, level, sides)) return sides[0];
  for (uint32_t side = 0; side < 2; side++) sides[side] = bdd_exists(bdds, node.children[side], level);
  return remember(bdds, OPERATION_EXISTS, function, level, bdd_node(bdds, node.level, sides[0], sides[1]));
}

Bdd bdd_collect(Bdds *bdds, Bdd function) {
  while (bdds->nodes.count <= BDD_TRUE) PUSH(bdds->pool, bdds->nodes, (BddNode){0});
  BddNode *nodes = bdds->nodes.at;
  Bdd *numbers = NEW(bdds->pool, Bdd, bdds->nodes.count); /* first 1 for the nodes that stay, then their new numbers */
  numbers[function] = 1;
  for (Bdd node = function; node > BDD_TRUE; node--)
    if (numbers[node]) numbers[nodes[node].children[0]] = numbers[nodes[node].children[1]] = 1;
  numbers[BDD_FALSE] = BDD_FALSE, numbers[BDD_TRUE] = BDD_TRUE;
  Bdd kept = BDD_TRUE + 1;
  for (Bdd node = kept; node <= function; node++) {
    if (!numbers[node]) continue;
    nodes[kept] = (BddNode){nodes[node].level, {numbers[nodes[node].children[0]], numbers[nodes[node].children[1]]}};
    numbers[node] = kept++;
  }
  const Bdd result = numbers[function];
  bdds->nodes.count = kept;
  pool_free(numbers);
  rebuild_tables(bdds);
  return result;
}
