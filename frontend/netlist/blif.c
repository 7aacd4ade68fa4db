/* Flattens the models of a BLIF file into one netlist. Each instance of a model gets nets of its own. */
#include "frontend/netlist/blif.h"

#include "common/limits.h"
#include "common/signals.h"
#include "frontend/netlist/netlist.h"
#include "frontend/read.h"

typedef struct {
  uint32_t model, number, depth; /* the circuit itself is instance 0, at depth 0 */
} Instance;

typedef struct {
  Pool *pool;
  Blif blif;
  Netlist netlist;
  VECTOR(Instance) instances;
  size_t cover_entries;
} Flattening;

static Text text_of(const Flattening *flattening, BlifName name) {
  return names_text(&flattening->blif.names, name.name);
}

/* A name in the file has no blank, so it cannot be that of a net within an instance. */
static uint32_t net_of(Flattening *flattening, Instance instance, BlifName name) {
  const Text text = text_of(flattening, name);
  if (!instance.number) return netlist_net(&flattening->netlist, text, name.place);
  char *const inner = pool_print(flattening->pool, "%s in instance %u", text.at, instance.number);
  const uint32_t net = netlist_net(&flattening->netlist, text_from(inner), name.place);
  pool_free(inner);
  return net;
}

static void add_cover(Flattening *flattening, Instance instance, const BlifStatement *statement) {
  const BlifName *const words = flattening->blif.words.at + statement->first, result = words[statement->count - 1];
  if ((flattening->cover_entries += statement->cover.text.size + statement->cover.cubes) > LIMIT_COVER_ENTRIES)
    fail_at(result.place, "the covers have more entries than the limit of %d", LIMIT_COVER_ENTRIES);
  /* Yosys writes an undefined bit as a constant 0. */
  if (!statement->cover.arity && text_is(text_of(flattening, result), "$undef")) return;
  const uint32_t net = net_of(flattening, instance, result);
  netlist_define_gate(&flattening->netlist, net, result.place, false, statement->is_negated);
  for (uint32_t i = 0; i < statement->cover.arity; i++)
    netlist_add_operand(&flattening->netlist, net, net_of(flattening, instance, words[i]), false);
  netlist_set_function(&flattening->netlist, net, statement->cover);
}

static Instance open_instance(Flattening *flattening, Instance parent, BlifName name) {
  const Blif *const blif = &flattening->blif;
  const Quoted quoted = text_quote(text_of(flattening, name));
  const uint32_t model = names_find(&blif->model_names, text_of(flattening, name));
  if (model == NAME_NONE || blif->models.at[model].is_black_box)
    fail_at(name.place,
            "the file does not say what the model %s computes; if it is a combinational cell of Yosys, run "
            "'synth -flatten' there before 'write_blif'",
            quoted.text);
  if (parent.depth + 1 >= blif->models.count)
    fail_at(name.place, "the model %s is part of a model that contains itself", quoted.text);
  if (flattening->instances.count > LIMIT_INSTANCES)
    fail_at(name.place, "more instances of models than the limit of %d", LIMIT_INSTANCES);
  PUSH(flattening->pool, flattening->instances,
       (Instance){model, (uint32_t)flattening->instances.count, parent.depth + 1});
  return LAST(flattening->instances);
}

static void add_instance(Flattening *flattening, Instance parent, const BlifStatement *statement) {
  const BlifName *const words = flattening->blif.words.at + statement->first;
  const Instance child = open_instance(flattening, parent, words[0]);
  const BlifModel *const model = flattening->blif.models.at + child.model;
  for (size_t i = 1; i < statement->count; i += 2) {
    const Text port = text_of(flattening, words[i]);
    const bool is_input = names_find(&model->input_names, port) != NAME_NONE;
    if (!is_input && names_find(&model->output_names, port) == NAME_NONE)
      fail_at(words[i].place, "the model %s has no port %s", text_quote(text_of(flattening, words[0])).text,
              text_quote(port).text);
    const uint32_t inner = net_of(flattening, child, words[i]), outer = net_of(flattening, parent, words[i + 1]);
    netlist_define_gate(&flattening->netlist, is_input ? inner : outer, words[i].place, false, false);
    netlist_add_operand(&flattening->netlist, is_input ? inner : outer, is_input ? outer : inner, false);
  }
}

/* Yosys can be told to leave its constants undefined. */
static void add_constants(Flattening *flattening, Instance instance) {
  static const char *const constants[] = {"$false", "$true"};
  for (Bit value = BIT_FALSE; value <= BIT_TRUE; value++) {
    const BlifName name = {names_find(&flattening->blif.names, text_from(constants[value])),
                           flattening->netlist.logic->place};
    if (name.name != NAME_NONE) netlist_default_value(&flattening->netlist, net_of(flattening, instance, name), value);
  }
  const BlifName undefined = {names_find(&flattening->blif.names, text_from("$undef")),
                              flattening->netlist.logic->place};
  if (undefined.name != NAME_NONE)
    netlist_default_unknown(&flattening->netlist, net_of(flattening, instance, undefined));
}

/* The circuit is the one model that is no part of another. Yosys writes models in any order. */
static uint32_t find_circuit(const Flattening *flattening) {
  const Blif *const blif = &flattening->blif;
  bool *const is_part = NEW(flattening->pool, bool, blif->models.count);
  EACH (model, blif->models) {
    EACH (statement, model->statements) {
      if (!statement->is_instance) continue;
      const uint32_t part = names_find(&blif->model_names, text_of(flattening, blif->words.at[statement->first]));
      if (part != NAME_NONE) is_part[part] = true;
    }
  }
  uint32_t circuit = NAME_NONE;
  for (uint32_t i = 0; i < blif->models.count; i++) {
    if (is_part[i] || blif->models.at[i].is_black_box) continue;
    if (circuit != NAME_NONE)
      fail_at(blif->models.at[i].place,
              "the circuit could be the model %s or the model %s, since nothing uses either; delete one, or in Yosys "
              "choose with 'hierarchy -top NAME'",
              text_quote(names_text(&blif->model_names, circuit)).text,
              text_quote(names_text(&blif->model_names, i)).text);
    circuit = i;
  }
  if (circuit == NAME_NONE)
    fail_at(blif->models.at->place, "there is no circuit to count: every model is a black box or a part of a model");
  return circuit;
}

/* Whether the bits of each word come in the order a[0], a[1], ... */
static bool indices_rise_from_zero(const Logic *logic) {
  BitName last = {0};
  EACH (signal, logic->signals) {
    const BitName name = bit_name_parse(text_from(signal->name));
    if (name.bit != (name.word.size && text_equal(name.word, last.word) ? last.bit + 1 : 0)) return false;
    last = name;
  }
  return true;
}

void blif_read(Logic *logic, Input *input, const ReadOptions *options) {
  Pool *const pool = pool_open(logic->pool);
  Flattening flattening = {pool, blif_parse(pool, input, options), .netlist = {.logic = logic, .pool = pool}};
  Netlist *const netlist = &flattening.netlist;
  const Instance top = {.model = find_circuit(&flattening)};
  const BlifModel *const circuit = flattening.blif.models.at + top.model;
  EACH (port, circuit->inputs) netlist_add_input(netlist, net_of(&flattening, top, *port), port->place);
  PUSH(pool, flattening.instances, top);
  for (size_t i = 0; i < flattening.instances.count; i++) {
    const Instance instance = flattening.instances.at[i];
    EACH (statement, flattening.blif.models.at[instance.model].statements) {
      pool_poll(pool);
      (statement->is_instance ? add_instance : add_cover)(&flattening, instance, statement);
    }
    add_constants(&flattening, instance);
  }
  /* Synthesis leaves wires behind that nothing drives and no output reads, so only the outputs are built. */
  EACH (port, circuit->outputs) netlist_add_output(netlist, net_of(&flattening, top, *port));
  /* Yosys lists a word's bits lowest first, under the indices of its declaration, such as [0:2] or [4:1]. */
  logic->bits_as_listed = flattening.blif.is_from_yosys && !indices_rise_from_zero(logic);
  pool_close(pool);
}
