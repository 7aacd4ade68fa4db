/* Hands components to contraction or to the small search, where that is cheaper than searching them. What a search
 * costs is measured as it goes: by the size of a component, and by the cost of its plan. */
#ifndef SOLVER_ENGINE_SEARCH_HANDOFF_H
#define SOLVER_ENGINE_SEARCH_HANDOFF_H

#include "solver/contract/contract.h"
#include "solver/engine/search/small.h"

enum { HANDOFF_CLASSES = 128 };

typedef struct {
  double ticks;        /* a running mean; 0 until there was a measurement */
  uint32_t pause, due; /* components to pass over after a try that came to nothing, and how many of those are left */
  uint32_t handoffs;
} Experience;

typedef struct {
  Experience by_size[HANDOFF_CLASSES], by_cost[HANDOFF_CLASSES]; /* of the search */
  Experience small[HANDOFF_CLASSES];                             /* of the small search, by size */
  double entries;                                                /* the memory for one contraction */
  bool real;
  uint64_t ticks, count;
} Handoff;

/* The classes of a component that is searched after all. */
typedef struct {
  uint8_t size, cost; /* the cost is 0 if no plan was made */
} Classes;

/* Either contracts the component, or sets its classes and returns null. It then sets the value and the contraction, and
 * returns the pool that holds the contraction. The component is listed. */
Pool *handoff_contract(Handoff *handoff, Splitter *splitter, const Cell *cells, const Component *component,
                       Classes *classes, Contraction *contraction, Value *value);
/* Returns whether the small search has set the value. The component's siblings must have models. */
bool handoff_small(Handoff *handoff, Small *small, const Cell *cells, const Component *component, Value *value);
/* Notes what the search of a component has taken. */
void handoff_learn(Handoff *handoff, Classes classes, uint64_t ticks);

#endif
