/* The meaning of DIMACS: the header and the clauses. */
#include "frontend/dimacs/dimacs.h"

#include <inttypes.h>

#define NOT_MAXSAT "MaxSAT input cannot be counted"

size_t dimacs_fill(Dimacs *dimacs, char *buffer, size_t room) {
  size_t count = input_read(dimacs->input, buffer, room);
  if (!count && dimacs->line_is_open) buffer[count++] = '\n';
  if (count) dimacs->line_is_open = buffer[count - 1] != '\n';
  return count;
}

_Noreturn void dimacs_refuse_after_percent(const Dimacs *dimacs, Place place) {
  fail_at(place,
          "this follows the '%%' on line %" PRIu64 ", which ends the formula for some tools and starts a comment for "
          "others; delete that line, or all from there on",
          dimacs->percent_line);
}

_Noreturn void dimacs_refuse(const Dimacs *dimacs, Place place, Text word) {
  if (dimacs->percent_line) dimacs_refuse_after_percent(dimacs, place);
  if (dimacs->header_place.line) fail_at(place, "expected an integer, but found %s", text_quote(word).text);
  fail_at(place, "expected the header 'p cnf VARIABLES CLAUSES' or another known format, but found %s",
          text_quote(word).text);
}

DimacsHeader dimacs_header_kind(Place place, Text word) {
  const bool both = text_is(word, "wpcnf") || text_is(word, "pwcnf");
  const DimacsHeader header = {.is_weighted = both || text_is(word, "wcnf"),
                               .is_projected = both || text_is(word, "pcnf"),
                               .has_sums = text_is(word, "cnf+")};
  if (text_is(word, "wcnf+")) fail_at(place, NOT_MAXSAT);
  if (!header.is_weighted && !header.is_projected && !header.has_sums && !text_is(word, "cnf"))
    fail_at(place, "expected cnf, cnf+, wcnf, pcnf or wpcnf after 'p', but found %s", text_quote(word).text);
  return header;
}

uint64_t dimacs_header_number(Place place, Text word) {
  uint64_t number = 0;
  if (!text_to_number(word, &number))
    fail_at(place, "expected a whole number in the header, but found %s", text_quote(word).text);
  return number;
}

void dimacs_header(Dimacs *dimacs, Place place, DimacsHeader header, bool has_more) {
  if (dimacs->header_place.line) {
    const DimacsHeader first = dimacs->header;
    const bool same = first.is_weighted == header.is_weighted && first.is_projected == header.is_projected &&
                      first.has_sums == header.has_sums && first.variables == header.variables &&
                      first.clauses == header.clauses;
    if (same && !dimacs->clause_count && !dimacs->parity_count) return;
    fail_at(place, "a second header; the first is on line %" PRIu64, dimacs->header_place.line);
  }
  if (header.variables > LIMIT_VARIABLES)
    fail_at(place, "the header declares more variables than the limit of %d", LIMIT_VARIABLES);
  if (header.clauses > LIMIT_CLAUSES)
    fail_at(place, "the header declares more clauses than the limit of %d", LIMIT_CLAUSES);
  dimacs->header = header;
  dimacs->header_place = place;
  dimacs->has_top_weight = header.is_weighted && !header.is_projected && has_more;
  for (uint32_t variable = 1; variable <= header.variables; variable++) logic_input(dimacs->logic);
}

int32_t dimacs_integer(Place place, Text word) {
  const bool negative = word.at[0] == '-', has_sign = negative || word.at[0] == '+';
  uint64_t size = 0;
  if (!text_to_number((Text){word.at + has_sign, word.size - has_sign}, &size) || (negative && !size))
    fail_at(place, "expected a literal, but found %s", text_quote(word).text);
  if (size > LIMIT_VARIABLES)
    fail_at(place, "%s is above the limit of %d variables", text_quote(word).text, LIMIT_VARIABLES);
  return negative ? -(int32_t)size : (int32_t)size;
}

void dimacs_check_variable(const Dimacs *dimacs, Place place, uint32_t variable) {
  if (variable <= dimacs->header.variables) return;
  const bool may_be_maxsat = dimacs->header.is_weighted && !dimacs->weights_place.line;
  fail_at(place, "variable %u is above the %" PRIu64 " that the header declares%s", variable, dimacs->header.variables,
          may_be_maxsat ? "; if it is the weight of a clause, " NOT_MAXSAT : "");
}

void dimacs_open_clause(Dimacs *dimacs, Place place, bool is_parity) {
  if (!dimacs->header_place.line) fail_at(place, "a clause comes before any header 'p cnf VARIABLES CLAUSES'");
  if (dimacs->has_top_weight && !dimacs->weights_place.line)
    fail_at(dimacs->header_place, "this header has a top weight: " NOT_MAXSAT);
  dimacs->logic->place = place;
  dimacs->clause_is_parity = is_parity;
  dimacs->clause.count = 0;
  ++*(is_parity ? &dimacs->parity_count : &dimacs->clause_count);
}

void dimacs_literal(Dimacs *dimacs, Place place, int32_t literal) {
  const Bit bit = bit_from_dimacs(literal);
  dimacs_check_variable(dimacs, place, bit_node(bit));
  if (dimacs->clause.count == LIMIT_LITERALS) fail_at(place, "more literals than the limit of %d", LIMIT_LITERALS);
  PUSH(dimacs->lexing.pool, dimacs->clause, bit);
}

void dimacs_close_clause(Dimacs *dimacs) {
  (dimacs->clause_is_parity ? logic_add_parity : logic_add_clause)(dimacs->logic, dimacs->clause.at,
                                                                   dimacs->clause.count);
}

static void check_whole(const Dimacs *dimacs) {
  const Place place = dimacs->header_place;
  if (!place.line)
    fail_at(dimacs->lexing.next,
            "the input %s: expected a formula with the header 'p cnf VARIABLES CLAUSES', a circuit, "
            "a netlist, a network, a feature model, linear constraints or a layout",
            dimacs->lexing.next.line == 1 ? "is empty" : "ends without a problem");
  const DimacsHeader header = dimacs->header;
  if (header.is_weighted && !header.is_projected && !dimacs->weights_place.line && !dimacs->task_place.line &&
      dimacs->clause_count)
    fail_at(place, "'p wcnf' without weight lines means that each clause starts with a weight: " NOT_MAXSAT
                   " (if these are plain clauses, write 'p cnf')");
  /* Files differ on whether XOR lines count as clauses. */
  const uint64_t found = dimacs->clause_count + dimacs->parity_count;
  if (dimacs->unended_place.line && found < header.clauses)
    fail_at(dimacs->unended_place,
            "the file is cut off: this clause does not end in 0, and it is number %" PRIu64 " of the %" PRIu64
            " that the header declares; if nothing is missing, add the 0",
            found, header.clauses);
  if (dimacs->unended_place.line)
    options_warn(dimacs->options, dimacs->unended_place, "the last clause does not end in 0");
  if (header.clauses != found && header.clauses != dimacs->clause_count)
    options_warn(dimacs->options, place, "the header declares %" PRIu64 " clauses, but the file has %" PRIu64,
                 header.clauses, found);
}

void dimacs_read(Logic *logic, Input *input, const ReadOptions *options) {
  Pool *scratch = pool_open(logic->pool);
  Dimacs dimacs = {.lexing = {scratch, {input_name(input), 1, 1}}, .input = input, .options = options, .logic = logic};
  dimacs.sum.pool = scratch;
  dimacs_parse(&dimacs);
  input_drain(input);
  check_whole(&dimacs);
  dimacs_refuse_unknown(&dimacs);

  logic->is_dimacs = true;
  dimacs_apply_task(&dimacs);
  dimacs_apply_names(&dimacs);
  pool_close(scratch);
}
