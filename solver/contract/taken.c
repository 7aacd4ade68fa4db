#include "solver/contract/taken.h"

#include <math.h>

enum { ROOT = 1 };

/* No part is smaller than the first. That adds so little to a whole above the second that it costs no draws. */
static const double LEAST_PART = 0x1p-900, LEAST_WHOLE = 0x1p-800;

Taken *taken_create(Pool *pool) {
  Taken taken = {.pool = pool};
  while (taken.nodes.count <= ROOT) PUSH(pool, taken.nodes, (TakenNode){.left = 1});
  return COPY(pool, Taken, &taken, 1);
}

double taken_left(const Taken *taken) { return taken->nodes.at[ROOT].left; }

bool taken_is_too_fine(const Taken *taken) { return taken_left(taken) > 0 && taken_left(taken) < LEAST_WHOLE; }

double taken_part(double share, double left) { return left > 0 ? fmax(share * left, LEAST_PART) : 0; }

void taken_start(Taken *taken) {
  taken->path.count = 0;
  taken->at = ROOT;
}

void taken_step(Taken *taken, TakenStep step, uint32_t child) {
  PUSH(taken->pool, taken->path, step);
  taken->at = child;
}

static uint32_t find_or_add_child(Taken *taken, uint32_t parent, uint64_t choice) {
  if (taken->nodes.count == UINT32_MAX) fail(STATUS_MEMORY, "the distinct samples have made more than 2^32 choices");
  RESERVE(taken->pool, taken->nodes, taken->nodes.count + 1);
  TakenNode *nodes = taken->nodes.at;
  uint32_t *link = &nodes[parent].child;
  while (*link && nodes[*link].choice < choice) link = &nodes[*link].sibling;
  if (*link && nodes[*link].choice == choice) return *link;
  nodes[taken->nodes.count] = (TakenNode){.choice = choice, .sibling = *link};
  return *link = (uint32_t)taken->nodes.count++;
}

/* Each step's `others` becomes all that is left at its node. */
void taken_add(Taken *taken) {
  double left = 0;
  for (size_t i = taken->path.count; i--;) left = taken->path.at[i].others += taken_part(taken->path.at[i].share, left);
  uint32_t node = ROOT;
  EACH (step, taken->path) {
    taken->nodes.at[node].left = step->others;
    node = find_or_add_child(taken, node, step->choice);
  }
  taken->nodes.at[node].left = 0;
}
