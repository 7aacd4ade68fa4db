/* A probability block of BIF. Its entries come in rows, in a default for the rows that are left out, or in one `table`.
 * There the child changes slowest, and the last parent fastest. */
#include "frontend/bif/bif.h"

#include "frontend/uai/normalisation.h"

#include <inttypes.h>

static BifVariable *child_of(const Bif *bif) { return bif->variables.at + bif->block.child; }
static Quoted child_name(const Bif *bif) { return text_quote(names_text(&bif->names, bif->block.child)); }
static uint32_t parent_at(const Bif *bif, size_t i) { return bif->parents.at[child_of(bif)->first_parent + i]; }

static void take_variables(Bif *bif) {
  labels_take(&bif->labels, names_find(&bif->names, labels_joined(&bif->labels)) != NAME_NONE);
}

static void add_parent(Bif *bif, Label label) {
  const uint32_t parent = bif_find_variable(bif, label);
  BifVariable *const child = child_of(bif);
  for (size_t i = 0; i < child->parent_count; i++)
    if (parent_at(bif, i) == parent) fail_at(label.place, "the parent %s is listed twice", text_quote(label.text).text);
  if (child->parent_count + 1 == LIMIT_SCOPE)
    fail_at(label.place, "this table has more variables than the limit of %d", LIMIT_SCOPE);
  PUSH(bif->lexing.pool, bif->parents, parent);
  child->parent_count++;
}

/* Without a bar, the parents follow the child in one list. */
void bif_child(Bif *bif, Place place, bool has_bar) {
  take_variables(bif);
  const Label *const labels = bif->labels.taken.at;
  bif->block.child = bif_find_variable(bif, *labels);
  if (has_bar && bif->labels.taken.count > 1) fail_at(labels[1].place, "only one variable can stand before the '|'");
  BifVariable *const child = child_of(bif);
  if (child->table_place.line)
    fail_at(place, "%s has a probability block on line %" PRIu64 " already", child_name(bif).text,
            child->table_place.line);
  child->table_place = place;
  child->first_parent = (uint32_t)bif->parents.count;
  for (size_t i = 1; i < bif->labels.taken.count; i++) add_parent(bif, labels[i]);
}

void bif_parents(Bif *bif) {
  take_variables(bif);
  EACH (label, bif->labels.taken) add_parent(bif, *label);
}

void bif_open_block(Bif *bif) {
  BifBlock *const block = &bif->block;
  const BifVariable *const child = child_of(bif);
  uint32_t entries = 1;
  for (size_t i = 0; i <= child->parent_count; i++) {
    block->scope[i] = bif->variables.at[i < child->parent_count ? parent_at(bif, i) : block->child].code;
    entries = tally_widen(child->table_place, entries, block->scope[i].states);
  }
  block->table =
      (Table){block->scope, child->parent_count + 1, tally_room(&bif->tally, entries + child->code.states), entries};
  block->row_count = entries / child->code.states;
  RESERVE(bif->lexing.pool, block->row_lines, block->row_count);
  memset(block->row_lines.at, 0, block->row_count * sizeof *block->row_lines.at);
  block->default_line = 0;
}

/* As it stands in the file. */
static const char *row_name(const Bif *bif, uint32_t row) {
  const char *name = "";
  for (size_t i = child_of(bif)->parent_count; i--; row /= bif->block.scope[i].states) {
    const Text state = bif_state_name(bif, parent_at(bif, i), row % bif->block.scope[i].states);
    name = pool_print(bif->lexing.pool, "%s%.40s%s", i ? ", " : "", state.at, name);
  }
  return name;
}

static void claim_row(Bif *bif, Place place, uint32_t row) {
  uint64_t *const line = bif->block.row_lines.at + row;
  if (*line) fail_at(place, "the row (%s) is given on line %" PRIu64 " already", row_name(bif, row), *line);
  *line = place.line;
}

static void open_list(Bif *bif, Place place, uint32_t row, bool is_whole) {
  BifBlock *const block = &bif->block;
  block->list_place = place;
  block->is_whole = is_whole;
  block->first = row * child_of(bif)->code.states;
  block->listed = 0;
  block->wanted = is_whole ? block->table.entry_count : child_of(bif)->code.states;
}

void bif_open_row(Bif *bif, Place place) {
  const uint32_t parents = child_of(bif)->parent_count;
  labels_take(&bif->labels, parents == 1);
  if (bif->labels.taken.count != parents)
    fail_at(place, "this row names %zu states, but %s has %u parents", bif->labels.taken.count, child_name(bif).text,
            parents);
  uint32_t row = 0;
  for (size_t i = 0; i < parents; i++)
    row = row * bif->block.scope[i].states + bif_find_state(bif, parent_at(bif, i), bif->labels.taken.at[i]);
  claim_row(bif, place, row);
  open_list(bif, place, row, false);
}

void bif_open_default(Bif *bif, Place place) {
  if (bif->block.default_line)
    fail_at(place, "a second default; the first is on line %" PRIu64, bif->block.default_line);
  bif->block.default_line = place.line;
  bif->block.default_digits = 0;
  open_list(bif, place, bif->block.row_count, false);
}

void bif_open_table(Bif *bif, Place place) {
  for (uint32_t row = 0; row < bif->block.row_count; row++) claim_row(bif, place, row);
  open_list(bif, place, 0, true);
}

void bif_entry(Bif *bif, Place place, Text number) {
  BifBlock *const block = &bif->block;
  if (block->listed == block->wanted)
    fail_at(place, "the states call for %u entries, and this is one more", block->wanted);
  const uint32_t position = block->listed++;
  const size_t digits = tally_entry(&bif->tally, place, number, true, block->table.entries + block->first + position);
  if (block->first == block->table.entry_count) block->default_digits += digits;
}

/* Brings the entries of a `table` into the order of rows, and returns whether that has changed any. */
static bool transpose(Bif *bif) {
  const BifBlock *const block = &bif->block;
  const uint32_t count = block->table.entry_count, rows = block->row_count, states = count / rows;
  mpq_ptr entries = block->table.entries;
  __mpq_struct *const listed = COPY(bif->lexing.pool, __mpq_struct, entries, count);
  bool differs = false;
  for (uint32_t i = 0; i < count; i++) {
    entries[i] = listed[i % states * rows + i / states];
    differs = differs || !mpq_equal(entries + i, listed + i);
  }
  pool_free(listed);
  return differs;
}

/* Not all writers keep to BIF's order, so the sums must bear it out, here or in another table. */
static void order_table(Bif *bif) {
  const Place place = bif->block.list_place;
  const ChildOrder order = normalisation_order(bif->block.table);
  if (order == CHILD_FASTEST)
    fail_at(place, "this table adds up to 1 only if its child changes fastest, but in BIF the child changes slowest; "
                   "reorder the entries, or write a row for each state of the parents");
  bif->has_clear_table |= order == CHILD_SLOWEST;
  if (transpose(bif) && order == CHILD_UNCLEAR && !bif->unclear_table.line) bif->unclear_table = place;
}

void bif_close_list(Bif *bif) {
  const BifBlock *const block = &bif->block;
  if (block->listed < block->wanted)
    fail_at(block->list_place, "the states call for %u entries, but %u are listed", block->wanted, block->listed);
  if (block->is_whole && block->row_count > 1) order_table(bif);
}

void bif_close_block(Bif *bif) {
  const BifBlock *const block = &bif->block;
  const Place place = child_of(bif)->table_place;
  const size_t states = child_of(bif)->code.states;
  mpq_ptr entries = block->table.entries;
  for (uint32_t row = 0; row < block->row_count; row++) {
    if (block->row_lines.at[row]) continue;
    if (!child_of(bif)->parent_count && !block->default_line) fail_at(place, "%s has no table", child_name(bif).text);
    if (!block->default_line)
      fail_at(place, "%s has no row (%s), and no default", child_name(bif).text, row_name(bif, row));
    if ((bif->default_digits += block->default_digits) > LIMIT_DEFAULT_DIGITS)
      fail_at(place, "the defaults stand for more digits than the limit of %d", LIMIT_DEFAULT_DIGITS);
    for (size_t state = 0; state < states; state++)
      mpq_set(entries + row * states + state, entries + block->table.entry_count + state);
  }
  bif->logic->place = place;
  tables_add(bif->logic, block->table);
}
