#include "solver/engine/search/probe.h"

#include <string.h>

struct Probe {
  Splitter splitter;
  Sat blank; /* has values, and has seen no conflict */
  Cells cells;
  Components components;
};

Probe *probe_create(Pool *pool, const Occurrences *lists, const Parameters *parameters) {
  const size_t variables = lists->network.variable_count;
  Probe *probe = NEW(pool, Probe, 1);
  probe->splitter = splitter_create(pool, lists);
  probe->splitter.parameters = parameters;
  probe->blank =
      (Sat){.values = NEW(pool, int8_t, 2 * variables), .activity = NEW(pool, double, variables), .increment = 1};
  const Component whole = component_whole(pool, lists, &probe->cells);
  PUSH(pool, probe->components, whole);
  return probe;
}

Choice probe_choose(Probe *probe, Cube cube) {
  const Occurrences *lists = probe->splitter.lists;
  int8_t *values = probe->blank.values;
  memset(values, 0, 2 * (size_t)lists->network.variable_count);
  for (uint32_t i = 0; i < cube.count; i++) {
    const Literal own = occurrences_literal(lists, cube.at[i]);
    values[own] = 1;
    values[own ^ 1] = -1;
  }
  probe->components.count = 1;
  probe->cells.count = component_end(probe->components.at);
  component_split(&probe->splitter, values, probe->components.at[0], &probe->cells, &probe->components);
  const Component *largest = NULL;
  for (const Component *component = probe->components.at + 1; component <= &LAST(probe->components); component++)
    if (component->has_projected && (!largest || component->size > largest->size)) largest = component;
  if (!largest) return (Choice){NONE, 0};
  const uint32_t variable = component_choose(&probe->splitter, &probe->blank, probe->cells.at, largest);
  return (Choice){literal_of(lists->origin[variable], false), 0.5};
}
