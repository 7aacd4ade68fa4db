/* A stack is a search in progress, as plain data: any thread can take it up, and a checkpoint can hold it. It counts
 * one branch of one component. */
#ifndef SOLVER_ENGINE_SEARCH_STACK_H
#define SOLVER_ENGINE_SEARCH_STACK_H

#include "solver/engine/search/dnnf.h"
#include "solver/engine/search/handoff.h"

typedef struct Stack Stack;

typedef enum {
  STAGE_FRESH,  /* the branch is yet to be assumed and split */
  STAGE_OPEN,   /* its components are being counted, the last first */
  STAGE_JOINING /* the first branch is done, and the helper has the second */
} Stage;

/* A component that is being counted as the sum of two branches. Its own components follow it on the stack's stacks. */
typedef struct {
  uint32_t component;
  Literal decision; /* of the present branch, or NONE */
  Stage stage;
  bool is_second;
  Classes classes;
  uint32_t level;      /* of the SAT solver, before the decision */
  uint32_t first_node; /* on the dnnf */
  size_t items, cells; /* the heights of those stacks before the branch */
  uint64_t born, branched;
  Stack *helper;
} Frame;

/* The sum of a frame's finished branches, and the product so far of its present one. */
typedef struct {
  Value sum, product;
} Tally;

struct Stack {
  Pool *pool;
  VECTOR(Frame) frames;
  VECTOR(Tally *) tallies; /* by frame */
  Components components;
  Cells cells;
  Words items; /* the literals that lead to the first component, and then each frame's items */
  uint64_t ticks;
  uint32_t node; /* of the result, which is the first tally's sum */
  bool is_done;
  Stack *waiter; /* the stack that can go on once this one is done */
};

/* An empty stack in a pool of its own. */
Stack *stack_create(Pool *pool);
/* Pushes a frame for this component, whose tally is zero. */
Frame *stack_push(Stack *stack, uint32_t component, Literal decision);

/* A new stack for the second branch of the frame, which becomes its helper. */
Stack *stack_fork(Pool *pool, Stack *stack, Frame *frame);

/* Roughly how much of it is done. */
double stack_share(const Stack *stack);

typedef VECTOR(Stack *) Stacks;

/* A stack and all its helpers. Reading gives an empty list if the record is bad. */
void stack_write(Record *record, Stack *root);
Stacks stack_read(Pool *pool, const Occurrences *lists, Record *record);

#endif
