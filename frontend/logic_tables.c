/* Tables in the logic form: kept whole, or lowered to clauses and weighted inputs. */
#include "frontend/logic.h"

#include "common/limits.h"

typedef struct {
  Logic *logic;
  mpq_ptr scale;   /* the part of every entry that no weight has taken yet */
  mpq_ptr weights; /* two, for scratch */
} Sink;

static uint32_t add_input(void *context) { return bit_node(logic_input(((Sink *)context)->logic)); }

static void add_clause(void *context, const uint32_t *bits, size_t count) {
  logic_add_clause(((Sink *)context)->logic, bits, count);
}

/* The table's first weight takes its scale. */
static void add_weight(void *context, uint32_t node, mpq_srcptr if_false, mpq_srcptr if_true) {
  const Sink *const sink = context;
  mpq_set(sink->weights, sink->scale);
  if (if_false) mpq_mul(sink->weights, if_false, sink->scale);
  mpq_mul(sink->weights + 1, if_true, sink->scale);
  logic_add_weight(sink->logic, node, sink->weights, sink->weights + 1);
  mpq_set_ui(sink->scale, 1, 1);
}

static bool is_natural(const WeightTable *table) {
  for (size_t e = 0; e < table_size(table); e++)
    if (table->entries[e] && !is_positive_integer(table->entries[e])) return false;
  return true;
}

void logic_add_table(Logic *logic, const WeightTable *table, const bool *is_spare, mpq_srcptr scale) {
  Pool *const scratch = pool_open(logic->pool);
  Sink sink = {logic, pool_rationals(scratch, 1), pool_rationals(scratch, 2)};
  mpq_set_ui(sink.scale, 1, 1);
  if (scale) mpq_set(sink.scale, scale);
  if (logic->is_flat || !is_natural(table)) {
    table_lower(scratch, table, is_spare, (TableSink){&sink, add_input, add_clause, add_weight});
  } else {
    if ((logic->table_entries += table_size(table)) > LIMIT_ALL_TABLE_ENTRIES)
      fail_at(logic->place, "the tables have more entries together than the limit of %d", LIMIT_ALL_TABLE_ENTRIES);
    PUSH(logic->pool, logic->tables, table_copy(logic->pool, table));
  }
  if (mpq_cmp_ui(sink.scale, 1, 1) != 0) {
    const Bit constant = logic_input(logic);
    logic_require(logic, constant);
    logic_add_weight(logic, bit_node(constant), sink.scale, sink.scale);
  }
  pool_close(scratch);
}
