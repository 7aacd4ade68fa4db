/* The variables of a Bayesian network in BIF, their states, and the checks of the network as a whole. */
#include "frontend/bif/bif.h"

#include <inttypes.h>

static Quoted name_of(const Bif *bif, size_t variable) {
  return text_quote(names_text(&bif->names, (uint32_t)variable));
}

void bif_open_variable(Bif *bif) {
  labels_take(&bif->labels, true);
  const Label label = *bif->labels.taken.at;
  const uint32_t variable = names_add(bif->lexing.pool, &bif->names, label.text);
  if (variable < bif->variables.count)
    fail_at(label.place, "the variable %s is declared on line %" PRIu64 " already", name_of(bif, variable).text,
            bif->variables.at[variable].place.line);
  if (variable == LIMIT_SIGNALS) fail_at(label.place, "more variables than the limit of %d", LIMIT_SIGNALS);
  PUSH(bif->lexing.pool, bif->variables, (BifVariable){.place = label.place});
}

uint32_t bif_state_count(Bif *bif, Place place, Text number) {
  uint64_t count = 0;
  if (!text_to_number(number, &count) || !count || count > LIMIT_STATES)
    fail_at(place, "expected a number of states from 1 to the limit of %d, but found %s", LIMIT_STATES,
            text_quote(number).text);
  tally_states(&bif->tally, place, (uint32_t)count);
  return (uint32_t)count;
}

static Text state_key(Bif *bif, uint32_t variable, Text name) {
  bif->key.count = 0;
  bytes_append(bif->lexing.pool, &bif->key, &variable, sizeof variable);
  bytes_append(bif->lexing.pool, &bif->key, name.at, name.size);
  return (Text){bif->key.at, bif->key.count};
}

Text bif_state_name(const Bif *bif, uint32_t variable, uint32_t state) {
  const Text key = names_text(&bif->states, bif->variables.at[variable].first_state + state);
  return (Text){key.at + sizeof variable, key.size - sizeof variable};
}

void bif_states(Bif *bif, Place place, uint32_t count) {
  Pool *const pool = bif->lexing.pool;
  const uint32_t number = (uint32_t)bif->variables.count - 1;
  BifVariable *const variable = bif->variables.at + number;
  if (variable->code.states) fail_at(place, "%s has a type already", name_of(bif, number).text);
  labels_take(&bif->labels, count == 1);
  if (bif->labels.taken.count != count)
    fail_at(place, "%s is declared with %u states, but %zu are listed", name_of(bif, number).text, count,
            bif->labels.taken.count);
  variable->first_state = (uint32_t)bif->states.ends.count;
  const char **const names = NEW_RAW(pool, const char *, count);
  for (uint32_t state = 0; state < count; state++) {
    const Label label = bif->labels.taken.at[state];
    if (names_add(pool, &bif->states, state_key(bif, number, label.text)) != variable->first_state + state)
      fail_at(label.place, "%s has two states called %s", name_of(bif, number).text, text_quote(label.text).text);
    names[state] = label.text.at;
  }
  bif->logic->place = place;
  variable->code = tables_add_variable(bif->logic, names_text(&bif->names, number).at, count, names);
  pool_free((void *)names);
}

void bif_close_variable(const Bif *bif) {
  if (!LAST(bif->variables).code.states)
    fail_at(LAST(bif->variables).place, "%s has no line such as 'type discrete [ 2 ] { yes, no };'",
            name_of(bif, bif->variables.count - 1).text);
}

uint32_t bif_find_variable(const Bif *bif, Label label) {
  const uint32_t variable = names_find(&bif->names, label.text);
  if (variable != NAME_NONE) return variable;
  Nearest nearest = {.wanted = label.text};
  for (uint32_t other = 0; other < bif->variables.count; other++)
    nearest_offer(&nearest, names_text(&bif->names, other));
  fail_at(label.place, "no variable %s is declared before this line%s", text_quote(label.text).text,
          nearest_hint(bif->lexing.pool, &nearest));
}

uint32_t bif_find_state(Bif *bif, uint32_t variable, Label label) {
  const uint32_t number = names_find(&bif->states, state_key(bif, variable, label.text));
  if (number != NAME_NONE) return number - bif->variables.at[variable].first_state;
  Nearest nearest = {.wanted = label.text};
  for (uint32_t state = 0; state < bif->variables.at[variable].code.states; state++)
    nearest_offer(&nearest, bif_state_name(bif, variable, state));
  fail_at(label.place, "%s has no state %s%s", name_of(bif, variable).text, text_quote(label.text).text,
          nearest_hint(bif->lexing.pool, &nearest));
}

/* A depth-first search through the parents, which meets a variable of its own path only in a cycle. */
static void refuse_cycles(const Bif *bif) {
  Pool *const pool = bif->lexing.pool;
  uint32_t *const parents_seen = NEW(pool, uint32_t, bif->variables.count);
  bool *const is_on_path = NEW(pool, bool, bif->variables.count);
  Words path = {0};
  for (uint32_t start = 0; start < bif->variables.count; start++) {
    for (PUSH(pool, path, start); path.count;) {
      const uint32_t child = LAST(path);
      const BifVariable *const variable = bif->variables.at + child;
      is_on_path[child] = parents_seen[child] < variable->parent_count;
      if (!is_on_path[child]) {
        path.count--;
        continue;
      }
      const uint32_t parent = bif->parents.at[variable->first_parent + parents_seen[child]++];
      if (is_on_path[parent])
        fail_at(variable->table_place,
                "%s depends on itself through its parent %s, but a Bayesian network has no cycle",
                name_of(bif, child).text, name_of(bif, parent).text);
      PUSH(pool, path, parent);
    }
  }
}

static void check_whole(const Bif *bif) {
  if (!bif->variables.count) fail_at(bif->lexing.next, "the network has no variables");
  for (size_t i = 0; i < bif->variables.count; i++)
    if (!bif->variables.at[i].table_place.line)
      fail_at(bif->variables.at[i].place, "%s has no probability block; is the file cut off?", name_of(bif, i).text);
  if (bif->unclear_table.line && !bif->has_clear_table)
    fail_at(bif->unclear_table, "in this table the child could change slowest, as BIF has it, or fastest, and no "
                                "table's sums show which; write a row for each state of the parents");
  refuse_cycles(bif);
}

void bif_read(Logic *logic, Input *input) {
  Pool *const scratch = pool_open(logic->pool);
  Bif bif = {.lexing = {scratch, {input_name(input), 1, 1}}, .input = input, .logic = logic};
  bif.labels.pool = bif.tally.pool = scratch;
  logic->task = TASK_WMC;
  logic->has_states = true;
  bif_parse(&bif);
  check_whole(&bif);
  pool_close(scratch);
}
