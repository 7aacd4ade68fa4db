/* Small components, by their whole truth table. */
#include "solver/network/truth_table.h"
#include "solver/engine/search/component.h"

KERNEL uint64_t fill(Splitter *splitter, uint64_t *table) {
  const Occurrences *lists = splitter->lists;
  const uint32_t size = (uint32_t)splitter->variables.count, count = table_start(table, size);
  EACH (number, splitter->clauses) {
    const Clause clause = network_clause(&lists->network, *number);
    Failing failing = EMPTY_CLAUSE;
    for (uint32_t i = 0; i < clause.count; i++)
      failing_add_literal(&failing, component_local(splitter, literal_variable(clause.at[i])),
                          literal_negated(clause.at[i]));
    table_rule_out(table, count, &failing);
  }
  for (uint32_t local = 0; local < 2 * size; local++) {
    const Set partners = sets_get(&lists->partners, literal_of(splitter->variables.at[local / 2], local % 2));
    for (uint32_t p = 0; p < partners.count && literal_variable(partners.at[p]) <= LAST(splitter->variables); p++) {
      const uint32_t other = component_local(splitter, literal_variable(partners.at[p]));
      if (other == NONE) continue;
      Failing failing = EMPTY_CLAUSE;
      failing_add_literal(&failing, local / 2, local % 2);
      failing_add_literal(&failing, other, literal_negated(partners.at[p]));
      table_rule_out(table, count, &failing);
    }
  }
  for (uint32_t local = 0; local < size; local++)
    if (bit_is_set(lists->existential, splitter->variables.at[local])) table_quantify(table, size, local);
  splitter->steps += (splitter->clauses.count + size) * (4 + count / 16);
  return table_count(table, size);
}

DEFINE_DISPATCH(uint64_t, table_fill, fill, splitter->has_popcount, (Splitter * splitter, uint64_t *table), splitter,
                table)
