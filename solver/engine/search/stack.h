/* A stack is a search in progress, which counts one branch of one component. It is plain data, so any thread can take
 * it up and a checkpoint can hold it. A root counts a whole cube, and a helper counts a branch for its parent. */
#ifndef SOLVER_ENGINE_SEARCH_STACK_H
#define SOLVER_ENGINE_SEARCH_STACK_H

#include "solver/engine/search/handoff.h"
#include "solver/engine/work.h"

typedef struct Stack Stack;

typedef enum {
  STAGE_FRESH,  /* the branch is yet to be assumed and split */
  STAGE_OPEN,   /* its components are being counted, the last first */
  STAGE_JOINING /* the first branch is done, and the helper has the second */
} Stage;

/* A component that is being counted as the sum of two branches. The components of its present branch come after it in
 * the stack's list. */
typedef struct {
  uint32_t component;
  Literal decision; /* of the present branch, or NONE */
  Stage stage;
  bool is_second;
  Classes classes;
  uint32_t level;          /* of the SAT solver, before the decision */
  uint32_t first_node;     /* the first branch in the d-DNNF */
  size_t items, cells;     /* the lengths of those lists before the branch */
  uint64_t born, branched; /* the stack's ticks when the frame, and its present branch, began */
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
  Words items;    /* the literals that lead to the first component, and then each frame's items */
  uint64_t ticks; /* its own, and those of the helpers that it has joined */
  uint32_t node;  /* of the result, in the d-DNNF */
  bool is_done;
  Stack *parent;           /* null for a root */
  atomic_bool has_arrival; /* the helper or its parent has reached their join */
};

typedef VECTOR(Stack *) Stacks;

/* An empty stack in a pool of its own. */
Stack *stack_create(Pool *pool, Stack *parent);
/* A root for a cube of the given network, in which each existential literal follows from the others. */
Stack *stack_of_cube(Pool *pool, const Occurrences *lists, Cube cube);
/* A helper for the second branch of the frame. */
Stack *stack_add_helper(Pool *pool, Stack *stack, Frame *frame);

/* Pushes a frame for this component, whose tally is zero. */
Frame *stack_push(Stack *stack, uint32_t component, Literal decision);

/* The result, once it is done. */
static inline const Value *stack_value(const Stack *stack) { return &stack->tallies.at[0]->sum; }

/* Pushes an open cube whose state is the stack. */
void stack_offer(Worker *worker, Stack *stack);
/* The roots above the stacks of the open cubes, each once. */
Stacks stack_roots(Pool *pool, const Work *work);

/* How far a search has come: an estimate of the time that it still needs, and a lower bound on its result.
 *
 * Counting each branch as half of its frame would be far off, since the cache makes second branches much cheaper than
 * first ones. So the search measures by what factor frames grow from the end of their first branch to their own end,
 * and the frames that are still in their first branch are expected to grow alike. */
enum { GROWTH_CLASSES = 64 };

/* Finished frames, in classes by the logarithm of their first branch's ticks. */
typedef struct {
  double frames[GROWTH_CLASSES], log_growth[GROWTH_CLASSES]; /* their number, and the sum over them */
} Growth;

void growth_note(Growth *growth, uint64_t first_branch_ticks, uint64_t frame_ticks);
void growth_merge(Growth *growth, const Growth *other);

Ticks stack_ticks_left(const Stack *stack, const Growth *growth);

/* Adds a lower bound on the stack's result, provided that no weight is negative. */
void stack_add_finished(Pool *pool, const Stack *stack, Value *sum);

/* search_record.c: the stacks in a checkpoint. */
void search_record_write(Record *record, const Occurrences *lists, const Work *work);
/* Offers the unfinished stacks to the worker, unless the record is bad. They are made in `pool`, for these lists,
 * whatever lists the record was written with. */
void search_record_read(Record *record, Pool *pool, const Occurrences *lists, Worker *worker);

#endif
