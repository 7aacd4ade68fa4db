/* The names of a feature model, and its constraints. */
#include "frontend/uvl/uvl.h"

uint32_t uvl_name(Uvl *uvl, Text text) {
  const uint32_t name = names_add(uvl->lexing.pool, &uvl->names, text);
  if (name == LIMIT_VARIABLES) fail_at(uvl->lexing.next, "more names and values than the limit of %d", LIMIT_VARIABLES);
  if (name == uvl->features.count) PUSH(uvl->lexing.pool, uvl->features, (UvlFeature){0});
  return name;
}

Bit uvl_mention(Uvl *uvl, Place place, uint32_t name) {
  UvlFeature *const feature = uvl->features.at + name;
  uvl->logic->place = place;
  if (feature->input) return feature->input;
  if (uvl->logic->signals.count == LIMIT_SIGNALS) fail_at(place, "more features than the limit of %d", LIMIT_SIGNALS);
  *feature = (UvlFeature){logic_input(uvl->logic), place, false};
  logic_add_signal(uvl->logic, names_text(&uvl->names, name).at, false, &feature->input, 1);
  return feature->input;
}

void uvl_check_type(const Uvl *uvl, Place place, uint32_t type, uint32_t name) {
  static const char *const refused[] = {"Integer", "Real", "String"};
  const Text text = names_text(&uvl->names, type);
  if (text_is(text, "Boolean")) return;
  if (text_is_one_of(text, refused, LENGTH(refused)))
    fail_at(place, "typed features are not read, and this one has the type %s", text.at);
  fail_at(place, "a line of the tree has one feature, but %s follows %s; a name with a blank needs double quotes",
          text_quote(names_text(&uvl->names, name)).text, text_quote(text).text);
}

uint32_t uvl_bound(const Uvl *uvl, Place place, uint32_t number) {
  const Text text = names_text(&uvl->names, number);
  uint64_t bound = 0;
  if (!text_to_number(text, &bound))
    fail_at(place, "expected a number of features, but found %s", text_quote(text).text);
  /* No group is as large as this. */
  return (uint32_t)MIN(bound, (uint64_t)LIMIT_SIGNALS);
}

/* Takes bits off a stack until one is no AND, or with `negated` no OR. The operands of the others take their place. */
static bool next_operand(const Uvl *uvl, Words *stack, bool negated, Bit *operand) {
  while (stack->count) {
    *operand = POP(*stack);
    const LogicNode gate = uvl->logic->nodes.at[bit_node(*operand)];
    if (!node_is_and(gate) || (*operand & 1) != negated) return true;
    PUSH(uvl->lexing.pool, *stack, gate.right ^ negated);
    PUSH(uvl->lexing.pool, *stack, gate.left ^ negated);
  }
  return false;
}

/* The two outer levels of a formula become clauses, so most constraints need no gate. */
void uvl_constrain(Uvl *uvl, Bit formula) {
  Pool *const pool = uvl->lexing.pool;
  PUSH(pool, uvl->conjuncts, formula);
  for (Bit bit = 0; next_operand(uvl, &uvl->conjuncts, false, &bit);) {
    PUSH(pool, uvl->disjuncts, bit);
    for (uvl->clause.count = 0; next_operand(uvl, &uvl->disjuncts, true, &bit);) PUSH(pool, uvl->clause, bit);
    logic_add_clause(uvl->logic, uvl->clause.at, uvl->clause.count);
  }
}

static void check_mentions(const Uvl *uvl) {
  for (uint32_t name = 0; name < uvl->features.count; name++) {
    if (!uvl->features.at[name].input || uvl->features.at[name].is_in_tree) continue;
    Nearest nearest = {.wanted = names_text(&uvl->names, name)};
    for (uint32_t other = 0; other < uvl->features.count; other++)
      if (uvl->features.at[other].is_in_tree) nearest_offer(&nearest, names_text(&uvl->names, other));
    fail_at(uvl->features.at[name].place, "there is no feature %s%s", text_quote(nearest.wanted).text,
            nearest_hint(uvl->lexing.pool, &nearest));
  }
}

void uvl_read(Logic *logic, Input *input) {
  Pool *const scratch = pool_open(logic->pool);
  Uvl uvl = {.lexing = {scratch, {input_name(input), 1, 1}}, .input = input, .logic = logic};
  logic->is_dimacs = logic->is_named = true;
  uvl_parse(&uvl);
  check_mentions(&uvl);
  pool_close(scratch);
}
