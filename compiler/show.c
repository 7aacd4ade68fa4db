/* Only inputs can be shown. An output that is to be shown becomes a new input, which is required to equal it. */
#include "compiler/show.h"

#include "common/resolver.h"
#include "common/signals.h"
#include "compiler/trace.h"

#include <ctype.h>
#include <inttypes.h>

/* The wires that the lists have asked for so far. */
typedef struct {
  Pool *pool;
  const Layout *layout;
  const Resolver *resolver;
  size_t most_commas; /* in one name */
  bool *inputs, *outputs;
  bool has_output;
} Selection;

static void select_wires(Selection *selection, const uint32_t *wires, size_t count, bool is_output) {
  for (size_t i = 0; i < count; i++) (is_output ? selection->outputs : selection->inputs)[wires[i]] = true;
  selection->has_output |= is_output;
}

static Named find(const Selection *selection, Text name) {
  return resolver_find_written(selection->resolver, selection->pool, name);
}

static void select_name(Selection *selection, Text name) {
  const Named named = find(selection, name);
  if (!named.count) {
    resolver_read(selection->resolver, selection->pool, name, (Place){0}); /* which explains an unknown name */
    fail(STATUS_USAGE, "--show takes variables, without a sign or a value, unlike %s", text_quote(name).text);
  }
  if (selection->layout->has_states && !named.has_states)
    fail(STATUS_USAGE, "--show takes a network's variables by their names, such as %s, and %s is a state",
         text_quote(text_from(selection->layout->signals.at->name)).text, text_quote(name).text);
  select_wires(selection, named.wires, named.count, named.is_output);
}

static void select_side(Selection *selection, bool is_output) {
  bool has_any = false;
  EACH (signal, selection->layout->signals) {
    if (signal->is_output != is_output) continue;
    select_wires(selection, signal->wires.at, signal->wires.count, is_output);
    has_any = true;
  }
  if (!has_any)
    fail(STATUS_USAGE, is_output ? "--show outputs: this problem has no outputs"
                                 : "--show named: no variable of this problem has a name");
}

static bool parse_range(Text item, uint64_t *first, uint64_t *last) {
  const char *const dash = memchr(item.at, '-', item.size);
  const size_t size = dash ? (size_t)(dash - item.at) : 0;
  return size && text_to_number((Text){item.at, size}, first) &&
         text_to_number((Text){dash + 1, item.size - size - 1}, last);
}

/* It ends at the first number that is no variable, however large the last is. */
static void select_range(Selection *selection, uint64_t first, uint64_t last) {
  if (first > last) fail(STATUS_USAGE, "--show: the range %" PRIu64 "-%" PRIu64 " falls", first, last);
  for (uint64_t number = first; number <= last; number++) {
    char text[24];
    snprintf(text, sizeof text, "%" PRIu64, number);
    if (number % 4096 == 0) pool_poll(selection->pool);
    select_name(selection, text_from(text));
  }
}

static void select_item(Selection *selection, Text item) {
  if (!item.size) fail(STATUS_USAGE, "--show takes a list such as 2,5-9,F1, in which no item is empty");
  uint64_t first = 0, last = 0;
  const bool is_range = parse_range(item, &first, &last), is_outputs = text_equal(item, text_from("outputs"));
  if (!is_range && !is_outputs && !text_equal(item, text_from("named")))
    select_name(selection, item);
  else if (find(selection, item).count)
    fail(STATUS_USAGE, "--show: %s is a name, and also stands for a set; put it in double quotes, or list that set",
         text_quote(item).text);
  else if (is_range)
    select_range(selection, first, last);
  else
    select_side(selection, is_outputs);
}

static Text trimmed(const char *start, const char *end) {
  while (start < end && isspace((uint8_t)*start)) start++;
  while (start < end && isspace((uint8_t)end[-1])) end--;
  return (Text){start, (size_t)(end - start)};
}

/* An item ends at the next comma, unless that is part of a name, as in p_{2,1}. */
static const char *end_of_item(const Selection *selection, const char *start) {
  const char *const first = strchrnul(start, ','), *found = NULL, *end = first;
  for (size_t commas = 0; commas <= selection->most_commas; commas++, end = strchrnul(end + 1, ',')) {
    const bool is_name = find(selection, trimmed(start, end)).count;
    if (is_name && found)
      fail(STATUS_USAGE, "--show: %s is a name, and also a list; put each name in double quotes",
           text_quote(trimmed(start, end)).text);
    if (is_name) found = end;
    if (!*end) break;
  }
  return found ? found : first;
}

static Selection read_lists(Pool *pool, const Layout *layout, Texts lists) {
  Selection selection = {pool, layout, resolver_create(pool, layout), .inputs = NEW(pool, bool, layout_wires(layout)),
                         .outputs = NEW(pool, bool, layout_wires(layout))};
  EACH (signal, layout->signals) {
    size_t commas = 0;
    for (const char *at = signal->name; *at; at++) commas += *at == ',';
    selection.most_commas = MAX(selection.most_commas, commas);
  }
  EACH (list, lists)
    for (const char *start = *list, *end = NULL; !end || *end; start = end + 1) {
      pool_poll(pool);
      end = end_of_item(&selection, start);
      select_item(&selection, trimmed(start, end));
    }
  return selection;
}

static bool is_one(mpq_srcptr number) { return mpq_cmp_ui(number, 1, 1) == 0; }

static bool table_has_weights(const WeightTable *table) {
  for (size_t e = 0; e < table_size(table); e++)
    if (table->entries[e] && !is_one(table->entries[e])) return true;
  return false;
}

static size_t count_marked(const bool *marks, const uint32_t *wires, size_t count) {
  size_t marked = 0;
  for (size_t i = 0; i < count; i++) marked += marks[wires[i]];
  return marked;
}

/* A weight on a wire that is no variable stands for one on several, and the layout does not say which. */
static void show_weighted_wire(const Selection *selection, uint32_t wire, bool shows_all) {
  if (shows_all) selection->inputs[wire] = true;
  if (selection->inputs[wire]) return;
  if (selection->layout->has_states)
    fail(STATUS_USAGE, "--show would hide variables that the network weighs. Add --type pmc to count the combinations "
                       "of the shown states that can occur, or ask for --marginals, which sums over the others");
  fail(STATUS_USAGE, "--show would hide variables on which a weight of a word or an expression may depend. Add "
                     "--type pmc to leave the weights out, or call show in the program");
}

/* A projected model gives values to the shown variables alone, so it has only their weights. */
static void drop_hidden_weights(const Selection *selection, Layout *layout, const ReadOptions *options) {
  const Words variables = signals_variable_wires(selection->pool, layout);
  const bool shows_all = count_marked(selection->inputs, variables.at, variables.count) == variables.count;
  uint32_t *const numbers = NEW(selection->pool, uint32_t, layout_wires(layout)); /* by wire: its variable, or 0 */
  for (uint32_t i = 0; i < variables.count; i++) numbers[variables.at[i]] = i + 1;
  EACH (table, layout->tables) {
    const bool must_show = shows_all || table_has_weights(table);
    for (uint32_t i = 0; must_show && i < table->rank; i++) show_weighted_wire(selection, table->at[i], shows_all);
  }
  size_t kept = 0, lost = 0;
  EACH (weight, layout->weights) {
    const bool matters = weight->imaginary || !is_one(weight->of) || !is_one(weight->of + 1);
    if (matters && (!numbers[weight->wire] || layout->has_states))
      show_weighted_wire(selection, weight->wire, shows_all);
    if (selection->inputs[weight->wire])
      layout->weights.at[kept++] = *weight;
    else
      lost += matters;
  }
  layout->weights.count = kept;
  if (lost)
    options_warn(options, (Place){0}, "--show hides %zu weighted variable%s, whose weights are no part of the count",
                 lost, lost == 1 ? "" : "s");
}

/* Whole words change sides, so that their names keep their meaning. They come last, so no variable is renumbered. */
static void turn_outputs_into_inputs(const Selection *selection, Logic *logic) {
  const Layout *const layout = selection->layout;
  bool *const turns = NEW(logic->pool, bool, layout_wires(layout));
  const Signals words = signals_in_words(logic->pool, layout);
  EACH (word, words) {
    if (!word->is_output || !count_marked(selection->outputs, word->wires.at, word->wires.count)) continue;
    EACH (wire, word->wires) turns[*wire] = true;
  }
  Signals turned = {0};
  logic->signals.count = 0;
  for (size_t i = 0; i < layout->signals.count; i++) {
    const Words wires = layout->signals.at[i].wires;
    Signal signal = logic->signals.at[i];
    if (!signal.is_output || !count_marked(turns, wires.at, wires.count)) {
      logic->signals.at[logic->signals.count++] = signal;
      continue;
    }
    for (size_t bit = 0; bit < wires.count; bit++) {
      signal.wires.at[bit] = logic_input_equal_to(logic, signal.wires.at[bit]);
      if (selection->outputs[wires.at[bit]]) PUSH(logic->pool, logic->shown, bit_node(signal.wires.at[bit]));
    }
    signal.is_output = false;
    PUSH(logic->pool, turned, signal);
  }
  EACH (signal, turned) PUSH(logic->pool, logic->signals, *signal);
}

Logic *show_apply(Pool *pool, Pool *scratch, Layout *layout, const ReadOptions *options) {
  if (!options->show.count) return NULL;
  if (options->has_task && !task_is_projected(options->task))
    fail(STATUS_USAGE, "--show asks for a projected count, and --type %s for one that is not; --type %s is projected",
         task_name(options->task), task_name(options->task | TASK_PMC));
  const Selection selection = read_lists(scratch, layout, options->show);
  drop_hidden_weights(&selection, layout, options);
  layout->task |= TASK_PMC;
  layout->shown.count = 0;
  for (uint32_t wire = 0; wire < layout_wires(layout); wire++)
    if (selection.inputs[wire]) PUSH(pool, layout->shown, wire);
  bool hides_table = false;
  EACH (table, layout->tables) hides_table |= count_marked(selection.inputs, table->at, table->rank) < table->rank;
  if (!hides_table && !selection.has_output) return NULL;
  if (!layout->is_dimacs && !layout->signals.count)
    fail(STATUS_USAGE, "--show can hide the wires of a table only in a layout with names");
  Logic *const logic = trace_layout(scratch, layout);
  /* Of the inputs that tables have added, only those with a weight are sure to depend on shown wires alone. */
  logic->shown.count = layout->shown.count;
  EACH (weight, logic->weights) PUSH(scratch, logic->shown, weight->wire);
  turn_outputs_into_inputs(&selection, logic);
  return logic;
}

void show_split_words(Pool *pool, Layout *layout) {
  if (!task_is_projected(layout->task) || layout->is_dimacs || layout->has_states) return;
  bool *const is_shown = NEW(pool, bool, layout_wires(layout));
  EACH (wire, layout->shown) is_shown[*wire] = true;
  const Signals whole = layout->signals;
  layout->signals = (Signals){0};
  EACH (signal, whole) {
    const size_t shown = signal->is_output ? 0 : count_marked(is_shown, signal->wires.at, signal->wires.count);
    if (!shown || shown == signal->wires.count) {
      PUSH(pool, layout->signals, *signal);
      continue;
    }
    for (size_t i = 0; i < signal->wires.count; i++)
      PUSH(pool, layout->signals,
           (Signal){pool_print(pool, "%s[%zu]", signal->name, i), .wires = {signal->wires.at + i, 1, 1}});
  }
  pool_free(is_shown);
}
