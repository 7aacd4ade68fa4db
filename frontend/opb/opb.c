/* The meaning of OPB: which variables there are, and the sums over them. */
#include "frontend/opb/opb.h"

#include <ctype.h>
#include <inttypes.h>

#define OBJECTIVE "objective"

static Text last_digits(Text text) {
  Text digits = {text.at + text.size, 0};
  while (digits.size < text.size && isdigit((uint8_t)digits.at[-1])) digits = (Text){digits.at - 1, digits.size + 1};
  return digits;
}

void opb_declare(OpbSize *size, Place place, Text text) {
  uint64_t count = 0;
  text_to_number(last_digits(text), &count);
  if (size->place.line && count != size->count)
    fail_at(place, "a second header; the first is on line %" PRIu64, size->place.line);
  *size = (OpbSize){place, count};
}

uint32_t opb_number(Opb *opb, Text text) {
  Pool *const pool = opb->lexing.pool;
  const Text digits = last_digits(text);
  if (digits.size + 1 >= text.size) return names_add(pool, &opb->numbers, text);
  char *const joined = pool_print(pool, "%c%.*s", *text.at, (int)digits.size, digits.at);
  const uint32_t number = names_add(pool, &opb->numbers, text_from(joined));
  pool_free(joined);
  return number;
}

uint32_t opb_name(Opb *opb, Place place, Text text) {
  const uint32_t name = names_add(opb->lexing.pool, &opb->names, text);
  if (name == LIMIT_SIGNALS) fail_at(place, "more variables than the limit of %d", LIMIT_SIGNALS);
  if (name == opb->first_uses.count) PUSH(opb->lexing.pool, opb->first_uses, place);
  return name;
}

void opb_directive(const Opb *opb, Place place, Task half) {
  if (opb->options->has_task && !(opb->options->task & half)) return;
  fail_at(place, "some counters take this comment for %s, which OPB does not have; to skip it, give --type mc",
          half == TASK_WMC ? "a weight" : "a shown set");
}

void opb_term(Opb *opb, Place place, OpbTerm term) {
  if (opb->terms.count == LIMIT_LITERALS) fail_at(place, "more terms than the limit of %d", LIMIT_LITERALS);
  PUSH(opb->lexing.pool, opb->terms, term);
}

void opb_end_sum(Opb *opb, Place place, Relation relation, uint32_t bound) {
  if (bound == NAME_NONE) {
    if (opb->objective_line) fail_at(place, "a second objective; the first is on line %" PRIu64, opb->objective_line);
    opb->objective_line = place.line;
  }
  if (opb->sums.count == LIMIT_CLAUSES) fail_at(place, "more constraints than the limit of %d", LIMIT_CLAUSES);
  PUSH(opb->lexing.pool, opb->sums, (OpbSum){place, (uint32_t)opb->terms.count, bound, relation});
}

/* The 7 of x7, or 0 for a name of another form. */
static uint64_t index_of(const Opb *opb, uint32_t name) {
  const Text text = names_text(&opb->names, name);
  uint64_t index = 0;
  return *text.at == 'x' && text.at[1] != '0' && text_to_number((Text){text.at + 1, text.size - 1}, &index) ? index : 0;
}

/* The first name that is not one of x1 to x`last`, or NAME_NONE. */
static uint32_t first_outside(const Opb *opb, uint64_t last) {
  for (uint32_t name = 0; name < opb->first_uses.count; name++)
    if (!index_of(opb, name) || index_of(opb, name) > last) return name;
  return NAME_NONE;
}

/* A variable that does not occur doubles the count, so it must be plain which there are. */
static void check_variables(const Opb *opb, uint64_t count, uint32_t outside) {
  const size_t used = opb->first_uses.count;
  if (count > (uint64_t)LIMIT_SIGNALS - (opb->objective_line != 0))
    fail_at(opb->variables.place.line ? opb->variables.place : LAST(opb->first_uses),
            "more variables, the objective included, than the limit of %d", LIMIT_SIGNALS);
  if (outside == NAME_NONE) return;
  const Quoted name = text_quote(names_text(&opb->names, outside));
  if (used != count)
    fail_at(opb->first_uses.at[outside], "%s is not among the variables x1 to x%" PRIu64 " that the header declares",
            name.text, count);
  if (!opb->variables.place.line && first_outside(opb, UINT64_MAX) == NAME_NONE)
    fail_at(opb->first_uses.at[outside],
            "some variables below %s do not occur, and could be counted or not; say how many there are in a first "
            "line such as '* #variable= %zu'",
            name.text, used);
}

/* Returns the input of each name. The variables are x1 to xN, or else those that occur, in that order. */
static const Bit *add_variables(const Opb *opb, Logic *logic) {
  Pool *const pool = opb->lexing.pool;
  const uint64_t count = opb->variables.place.line ? opb->variables.count : opb->first_uses.count;
  const uint32_t outside = first_outside(opb, count);
  check_variables(opb, count, outside);
  for (uint32_t i = 0; i < count; i++) {
    char numbered[16];
    snprintf(numbered, sizeof numbered, "x%u", i + 1);
    logic_add_signal(logic, outside == NAME_NONE ? numbered : names_text(&opb->names, i).at, false,
                     &(Bit){logic_input(logic)}, 1);
  }
  Bit *const inputs = NEW_RAW(pool, Bit, opb->first_uses.count);
  for (uint32_t name = 0; name < opb->first_uses.count; name++)
    inputs[name] = bit_from_dimacs((int32_t)(outside == NAME_NONE ? index_of(opb, name) : name + 1));
  return inputs;
}

static void add_sums(const Opb *opb, Logic *logic, const Bit *inputs) {
  LinearReader linear = {.pool = opb->lexing.pool};
  size_t next = 0;
  EACH (sum, opb->sums) {
    logic->place = sum->place;
    pool_poll(linear.pool);
    for (; next < sum->end; next++) {
      const OpbTerm term = opb->terms.at[next];
      linear_add(&linear, names_text(&opb->numbers, term.coefficient), inputs[term.literal / 2] ^ term.literal % 2);
    }
    if (sum->bound == NAME_NONE)
      logic_add_sum_signal(logic, OBJECTIVE, linear.terms.at, linear.terms.count, pool_integers(linear.pool, 1));
    else
      linear_require(&linear, logic, sum->relation, names_text(&opb->numbers, sum->bound));
    linear.terms.count = 0;
  }
}

static void check_whole(const Opb *opb) {
  if (!opb->sums.count && !opb->variables.place.line)
    fail_at(opb->lexing.next, "the input ends without a constraint or the header '* #variable= N'");
  const uint32_t clash = names_find(&opb->names, text_from(OBJECTIVE));
  if (clash != NAME_NONE && opb->objective_line)
    fail_at(opb->first_uses.at[clash], "'" OBJECTIVE "' is the name of the sum after 'min:'; rename this variable");
  const size_t found = opb->sums.count - (opb->objective_line != 0);
  if (opb->constraints.place.line && opb->constraints.count != found)
    options_warn(opb->options, opb->constraints.place,
                 "the header declares %" PRIu64 " constraints, but the file has %zu", opb->constraints.count, found);
}

void opb_read(Logic *logic, Input *input, const ReadOptions *options) {
  Opb opb = {.lexing = {pool_open(logic->pool), {input_name(input), 1, 1}}, .input = input, .options = options};
  opb_parse(&opb);
  check_whole(&opb);
  logic->is_dimacs = logic->is_named = true;
  add_sums(&opb, logic, add_variables(&opb, logic));
  pool_close(opb.lexing.pool);
}
