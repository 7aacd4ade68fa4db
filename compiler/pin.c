/* Pins signals by fixing their wires on the boundary. */
#include "compiler/pin.h"

#include "common/resolver.h"
#include "common/walk.h"
#include "frontend/uai/evidence.h"

/* A wire cannot be fixed both ways. The same is said by fixing the whole input, and one output against it. */
static void rule_out_everything(Pool *pool, Layout *layout) {
  for (char *wire = layout->input; *wire; wire++) *wire = *wire == '1' ? '1' : '0';
  char *const result = text_copy(pool, text_from(layout->input));
  layout_run(pool, layout, false, result);
  layout->output[0] = result[0] == '0' ? '1' : '0';
}

static void apply_pins(Pool *pool, Layout *layout, Pins pins) {
  bool agree = true;
  EACH (pin, pins) agree &= layout_pin(layout, *pin);
  if (!agree) rule_out_everything(pool, layout);
}

/* A state's name may have an equals sign, or look like a number, so only the resolver can tell that two defines give
 * one variable two states. */
static Pins read_states(Pool *pool, const Layout *layout, const ReadOptions *options) {
  const Resolver *const resolver = resolver_create(pool, layout);
  uint32_t *const variables = NEW(pool, uint32_t, layout_wires(layout)); /* by wire */
  for (uint32_t i = 0; i < layout->signals.count; i++)
    EACH (wire, layout->signals.at[i].wires) variables[*wire] = i;
  uint32_t *const givers = NEW(pool, uint32_t, layout->signals.count); /* by variable: a define's number plus 1 */
  Pins all = {0};
  for (uint32_t i = 0; i < options->define_count; i++) {
    PUSH(pool, all, *resolver_read(resolver, pool, text_from(options->defines[i]), (Place){0}).at);
    if (!LAST(all).value) continue;
    uint32_t *const giver = givers + variables[LAST(all).wire];
    if (*giver && all.at[*giver - 1].wire != LAST(all).wire)
      defines_refuse_two(text_from(layout->signals.at[giver - givers].name), options->defines[*giver - 1],
                         options->defines[i]);
    *giver = i + 1;
  }
  return all;
}

static Pins read_defines(Pool *pool, const Layout *layout, const Defines *defines) {
  Pins all = {0};
  if (!defines->names.ends.count) return all;
  Resolver *const resolver = resolver_create(pool, layout);
  for (uint32_t i = 0; i < defines->parameters.ends.count; i++)
    resolver_suggest(resolver, names_text(&defines->parameters, i));
  for (uint32_t i = 0; i < defines->names.ends.count; i++) {
    if (defines->at[i].is_taken) continue;
    const Pins pins = resolver_read(resolver, pool, text_from(defines->at[i].text), (Place){0});
    EACH (pin, pins) PUSH(pool, all, *pin);
  }
  return all;
}

void pin_signals(Pool *pool, Layout *layout, const Defines *defines, const ReadOptions *options) {
  const char *const evidence = options->evidence;
  if (evidence && !layout->has_states)
    fail(STATUS_USAGE, "--evidence goes with a UAI or BIF file, or its layout; -D pins other inputs");
  Pool *const scratch = pool_open(pool);
  Pins pins = layout->has_states && options->define_count ? read_states(scratch, layout, options)
                                                          : read_defines(scratch, layout, defines);
  const Words observed = evidence ? evidence_read(scratch, input_open(scratch, evidence), layout, options) : (Words){0};
  EACH (wire, observed) PUSH(scratch, pins, (Pin){*wire, false, true});
  apply_pins(scratch, layout, pins);
  pool_close(scratch);
}

/* A multiplier that is no natural number is a product of weights, and goes with them. One of zero leaves no model. */
static void drop_weights(Pool *pool, Layout *layout) {
  layout->weights.count = 0;
  EACH (table, layout->tables) *table = table_support(pool, table);
  if (layout->is_complex && layout->multiplier && mpq_sgn(layout->multiplier + 1)) layout->multiplier = NULL;
  layout->is_complex = false;
  if (layout->multiplier && !mpq_sgn(layout->multiplier)) rule_out_everything(pool, layout);
  if (layout->multiplier && !is_positive_integer(layout->multiplier)) layout->multiplier = NULL;
}

void pin_task(Pool *pool, Layout *layout, Task task) {
  if (!task_is_weighted(task)) drop_weights(pool, layout);
  if (!task_is_projected(task)) layout->shown.count = 0;
  if (task_is_projected(task) && !task_is_projected(layout->task)) {
    bool *const named = NEW(pool, bool, layout_wires(layout));
    EACH (wire, layout->variables) named[*wire] = true;
    EACH (weight, layout->weights) named[weight->wire] = true;
    EACH (table, layout->tables)
      for (uint32_t i = 0; i < table->rank; i++) named[table->at[i]] = true;
    EACH (signal, layout->signals) {
      if (!signal->is_output)
        EACH (wire, signal->wires) named[*wire] = true;
    }
    for (uint32_t wire = 0; wire < layout_wires(layout); wire++)
      if (named[wire] || layout->input[wire] == '*') PUSH(pool, layout->shown, wire);
    pool_free(named);
  }
  layout->task = task;
}
