/* Local search from the order of the file: two variables change places unless that raises the cost by more than a
 * threshold, which falls to 0. The cost is the sum over the constraints of a high power of their arcs, since the
 * longest arc decides the length of the layout. */
#include "compiler/variable_order.h"

#include "common/random.h"
#include "common/sort.h"

#include <assert.h>

enum {
  SWAPS_PER_VARIABLE = 400,
  MOST_LITERAL_VISITS = 1 << 23, /* ends the search on a large formula */
  FIRST_THRESHOLD = 6            /* times the mean cost of a constraint */
};

typedef struct {
  const Logic *logic;
  VariableOrder order;
  Words *occurrences; /* by node: its constraints */
  uint32_t *sorted;   /* room for any constraint */
  uint64_t visits;    /* of literals, so far */
} Search;

size_t variable_order_arc(const VariableOrder *order, const Bit *bits, size_t count, uint32_t *sorted) {
  for (size_t i = 0; i < count; i++) sorted[i] = 2 * order->ranks[bit_node(bits[i])] + (bits[i] & 1);
  words_sort(sorted, count);
  size_t start = 0;
  uint32_t widest_gap = 0;
  for (size_t i = 0, before = count - 1; i < count; before = i++) {
    const uint32_t gap = variable_order_distance(order, sorted[before] / 2, sorted[i] / 2);
    if (gap > widest_gap) widest_gap = gap, start = i;
  }
  return start;
}

/* The eighth power of the arc, in units of a 256th of the ring. Whole numbers keep the choices alike on all machines.
 */
static uint64_t constraint_cost(Search *search, uint32_t number) {
  size_t count;
  const Bit *bits = logic_constraint_bits(search->logic, number, &count);
  if (count < 2) return 0;
  assert(search->order.count >= count);
  search->visits += count;
  const size_t start = variable_order_arc(&search->order, bits, count, search->sorted);
  const uint32_t first = search->sorted[start] / 2, last = search->sorted[(start ? start : count) - 1] / 2;
  const uint64_t arc = 256 * (uint64_t)variable_order_distance(&search->order, first, last) / search->order.count;
  const uint64_t fourth_power = arc * arc * arc * arc;
  return fourth_power * fourth_power >> 26; /* so that the sum over LIMIT_CLAUSES fits */
}

static uint64_t variable_cost(Search *search, uint32_t node) {
  uint64_t cost = 0;
  EACH (number, search->occurrences[node]) cost += constraint_cost(search, *number);
  return cost;
}

static void swap_variables(VariableOrder *order, uint32_t a, uint32_t b) {
  const uint32_t rank = order->ranks[a];
  order->nodes[order->ranks[a] = order->ranks[b]] = a;
  order->nodes[order->ranks[b] = rank] = b;
}

static void improve(Pool *pool, Search *search) {
  const uint32_t variables = search->order.count, constraints = (uint32_t)search->logic->constraints.count;
  uint64_t total = 0;
  for (uint32_t number = 0; number < constraints; number++) total += constraint_cost(search, number);
  if (!total) return;
  const uint64_t visits_per_swap = 4 * search->visits * search->visits / constraints / variables + 1;
  const uint64_t swaps = MIN((uint64_t)SWAPS_PER_VARIABLE * variables, MOST_LITERAL_VISITS / visits_per_swap);
  Random random = {1};
  for (uint64_t left = swaps; left > 0 && search->visits < 2 * MOST_LITERAL_VISITS; left--) {
    if (left % 256 == 0) pool_poll(pool);
    const uint32_t a = 1 + random_below(&random, variables), b = 1 + random_below(&random, variables);
    /* A constraint on both variables is counted twice, but its arc does not change. */
    const uint64_t before = variable_cost(search, a) + variable_cost(search, b);
    swap_variables(&search->order, a, b);
    const uint64_t after = variable_cost(search, a) + variable_cost(search, b);
    if (after <= before + FIRST_THRESHOLD * (total / constraints) / swaps * left)
      total += after - before;
    else
      swap_variables(&search->order, a, b);
  }
}

VariableOrder variable_order_find(Pool *pool, const Logic *logic) {
  Pool *const scratch = pool_open(pool);
  const uint32_t count = (uint32_t)logic->nodes.count - 1;
  Search search = {.logic = logic,
                   .order = {count, NEW(pool, uint32_t, count + 1), NEW(pool, uint32_t, count)},
                   .occurrences = NEW(scratch, Words, count + 1),
                   .sorted = NEW(scratch, uint32_t, count)};
  for (uint32_t rank = 0; rank < count; rank++) search.order.ranks[search.order.nodes[rank] = rank + 1] = rank;
  for (uint32_t number = 0; number < logic->constraints.count; number++) {
    size_t size;
    const Bit *bits = logic_constraint_bits(logic, number, &size);
    for (size_t i = 0; size > 1 && i < size; i++) PUSH(scratch, search.occurrences[bit_node(bits[i])], number);
  }
  improve(scratch, &search);
  pool_close(scratch);
  return search.order;
}
