/* A netlist is read once, into a logic form of its own. Each call copies its gates into the program's. */
#include "frontend/circuit/import.h"

#include "common/overwrite.h"
#include "common/signals.h"
#include "frontend/foreign.h"
#include "frontend/read.h"

#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>

/* The inputs or the outputs. */
typedef struct {
  Signals words; /* a[0], a[1], ... are one word; their wires are Bits of the netlist */
  Names names;
  Words places;   /* by name: the first word that has it */
  uint32_t width; /* of all words together */
} Ports;

enum { INPUTS, OUTPUTS, SIDES };

struct Import {
  const Syntax *statement;
  const Logic *logic;
  Ports ports[SIDES];
};

static const char *const SIDE_NAMES[] = {"input", "output"};

static const char *real_path(const Circuit *circuit, const Syntax *node, const char *path) {
  char text[128], *const real = NEW_RAW(circuit->pool, char, PATH_MAX);
  if (!realpath(path, real))
    CIRCUIT_FAIL(circuit, node, "cannot open %s: %s", text_quote(text_from(path)).text,
                 strerror_r(errno, text, sizeof text));
  return real;
}

static bool lies_within(const char *path, const char *folder) {
  const size_t size = strcmp(folder, "/") == 0 ? 0 : strlen(folder);
  return strncmp(path, folder, size) == 0 && path[size] == '/';
}

/* A program that is no file may come from anybody, so it reaches nothing outside the folder that it is given. */
static const char *find_file(const Circuit *circuit, const Syntax *node) {
  const char *const name = circuit_text(circuit, node), *const given = circuit->options->import_folder;
  if (!circuit->path && !given)
    CIRCUIT_FAIL(circuit, node,
                 "a program from a pipe or a string has no folder to import from; give it one with --import-folder");
  const char *const folder = circuit->path ? dirname(text_copy(circuit->pool, text_from(circuit->path))) : given;
  const char *const path = *name == '/' ? name : pool_print(circuit->pool, "%s/%s", folder, name);
  const char *const real = real_path(circuit, node, path);
  if (!circuit->path && !lies_within(real, real_path(circuit, node, folder)))
    CIRCUIT_FAIL(circuit, node, "this file lies outside the folder of --import-folder");
  struct stat file;
  if (stat(real, &file) != 0 || !S_ISREG(file.st_mode))
    CIRCUIT_FAIL(circuit, node, "%s is not a regular file", text_quote(text_from(path)).text);
  EACH (output, circuit->options->outputs)
    if (overwrite_would_replace(*output, real))
      CIRCUIT_FAIL(circuit, node, "the output %s would replace this file; give it another name",
                   text_quote(text_from(*output)).text);
  return path;
}

/* RevLib's constant lines are fixed inputs, which take no argument. Its lines lose their `in.` and `out.`. */
static Ports collect_ports(Pool *pool, const Logic *logic, bool is_output, bool is_revlib) {
  bool *const is_constant = NEW(pool, bool, logic->nodes.count);
  if (is_revlib && !is_output)
    EACH (bit, logic->literals) is_constant[bit_node(*bit)] = true;
  Layout side = {.bits_as_listed = logic->bits_as_listed};
  EACH (signal, logic->signals) {
    if (signal->is_output != is_output || is_constant[bit_node(*signal->wires.at)]) continue;
    PUSH(pool, side.signals, *signal);
    if (is_revlib) LAST(side.signals).name = strchr(signal->name, '.') + 1;
  }
  pool_free(is_constant);
  Ports ports = {.words = signals_in_words(pool, &side)};
  for (uint32_t i = 0; i < ports.words.count; i++) {
    if (names_add(pool, &ports.names, text_from(ports.words.at[i].name)) == ports.places.count)
      PUSH(pool, ports.places, i);
    ports.width += (uint32_t)ports.words.at[i].wires.count;
  }
  return ports;
}

static bool has_repeated_name(const Ports *ports) { return ports->places.count < ports->words.count; }

/* The ports in the order of the model's, or none unless each of those has a port of its name and width. */
static Signals in_order_of(Pool *pool, const Ports *ports, const Ports *model) {
  Signals ordered = {0};
  if (ports->words.count != model->words.count || has_repeated_name(ports) || has_repeated_name(model)) return ordered;
  EACH (wanted, model->words) {
    const uint32_t name = names_find(&ports->names, text_from(wanted->name));
    if (name == NAME_NONE || ports->words.at[ports->places.at[name]].wires.count != wanted->wires.count)
      return (Signals){0};
    PUSH(pool, ordered, ports->words.at[ports->places.at[name]]);
  }
  return ordered;
}

static void follow_order(Circuit *circuit, Import *import, const Syntax *name) {
  const Import *const model = circuit->bindings[name->name].import;
  if (!model) CIRCUIT_FAIL(circuit, name, "%s is not imported before this line", circuit_name(circuit, name).text);
  for (int side = 0; side < SIDES; side++) {
    Ports *const ports = import->ports + side;
    ports->words = in_order_of(circuit->pool, ports, model->ports + side);
    if (ports->words.count < MAX(ports->places.count, model->ports[side].words.count))
      CIRCUIT_FAIL(circuit, name, "the %ss of the two netlists do not have the same names and widths, each once",
                   SIDE_NAMES[side]);
    for (uint32_t i = 0; i < ports->words.count; i++)
      ports->places.at[names_find(&ports->names, text_from(ports->words.at[i].name))] = i;
  }
}

/* Two netlists that are compared port by port are most likely meant to be compared name by name. */
static void warn_of_order(Circuit *circuit, const Import *import, const Import *earlier) {
  for (int side = 0; side < SIDES; side++) {
    const Signals own = import->ports[side].words;
    const Signals ordered = in_order_of(circuit->pool, import->ports + side, earlier->ports + side);
    for (size_t i = 0; i < ordered.count; i++) {
      if (ordered.at[i].name == own.at[i].name) continue;
      const char *const name = circuit_text(circuit, earlier->statement);
      options_warn(circuit->options, circuit_place(circuit, import->statement),
                   "this netlist has the %ss of %.80s in another order; to match them by name, add 'like %.80s'",
                   SIDE_NAMES[side], name, name);
      return;
    }
  }
}

const Import *import_read(Circuit *circuit, const Syntax *statement) {
  const Syntax *const file = circuit_part(circuit, statement, 0), *const model = circuit_part(circuit, statement, 1);
  if (++circuit->import_count > LIMIT_IMPORTS)
    CIRCUIT_FAIL(circuit, statement, "more imports than the limit of %d", LIMIT_IMPORTS);
  const char *const path = find_file(circuit, file);
  Pool *const reading = pool_open(circuit->pool);
  Input *const input = input_open(reading, path);
  Logic *const logic = logic_create(circuit->pool);
  logic->is_imported = true;
  logic->place.file = path;
  const Format format = format_detect(input_peek(input));
  if (format != FORMAT_BENCH) foreign_refuse(input);
  if (!netlist_read(logic, input, format, circuit->options))
    CIRCUIT_FAIL(circuit, file, "this is no .bench, BLIF, AIGER or RevLib netlist");
  pool_close(reading);
  circuit_charge(circuit, statement, logic->nodes.count + logic->signals.count);

  Import *const import = COPY(circuit->pool, Import, &((Import){statement, .logic = logic}), 1);
  for (int side = 0; side < SIDES; side++) {
    import->ports[side] = collect_ports(circuit->pool, logic, side == OUTPUTS, format == FORMAT_REVLIB);
    circuit_width(circuit, statement, import->ports[side].width);
  }
  if (!import->ports[OUTPUTS].width) CIRCUIT_FAIL(circuit, file, "this netlist has no outputs");
  if (model)
    follow_order(circuit, import, model);
  else if (circuit->last_import)
    warn_of_order(circuit, import, circuit->last_import);
  return circuit->last_import = import;
}

uint32_t import_input_width(const Import *import) { return import->ports[INPUTS].width; }

/* There is an argument for each input, or else the arguments' bits fill the inputs in order. */
static Words argument_bits(Circuit *circuit, const Syntax *call, const Ports *inputs, Values arguments) {
  Words bits = {0};
  RESERVE(circuit->builder.pool, bits, inputs->width);
  size_t i = 0;
  EACH_NODE (node, circuit, circuit_part(circuit, call, 0)) {
    Value argument = arguments.at[i];
    Word word;
    if (arguments.count == inputs->words.count && !value_is_array(argument)) {
      const Value place = {.word.width = (uint32_t)inputs->words.at[i].wires.count,
                           .is_signed = value_has_sign(argument)};
      word = value_convert(circuit, node, argument, place);
    } else {
      word = value_to_sized_word(circuit, node, argument);
    }
    circuit_charge(circuit, node, word.width / 8);
    words_append(circuit->builder.pool, &bits, word.bits, word.width);
    i++;
  }
  if (bits.count != inputs->width)
    CIRCUIT_FAIL(circuit, call, "%s takes a value for each of its %zu inputs, or %u bits in all, not %zu",
                 circuit_name(circuit, call).text, inputs->words.count, inputs->width, bits.count);
  return bits;
}

static Bit copy_of(const Bit *copies, Bit bit) { return copies[bit_node(bit)] ^ (bit & 1); }

Value import_call(Circuit *circuit, const Syntax *call, const Import *import, Values arguments) {
  const Builder builder = circuit->builder;
  const Logic *const netlist = import->logic;
  const Bit *argument = argument_bits(circuit, call, import->ports + INPUTS, arguments).at;
  circuit_charge(circuit, call, netlist->nodes.count + netlist->signals.count + netlist->literals.count);
  Bit *const copies = NEW(builder.pool, Bit, netlist->nodes.count);
  /* Each constraint of a netlist is one bit. An input that takes no argument gets the value that is required of it. */
  EACH (required, netlist->literals) copies[bit_node(*required)] = bit_not(*required & 1);
  EACH (input, import->ports[INPUTS].words)
    EACH (bit, input->wires) copies[bit_node(*bit)] = *argument++;
  for (uint32_t node = 1; node < netlist->nodes.count; node++) {
    const LogicNode gate = netlist->nodes.at[node];
    if (!node_is_input(gate))
      copies[node] = (node_is_and(gate) ? logic_and : logic_xor)(builder.logic, copy_of(copies, gate.left),
                                                                 copy_of(copies, gate.right));
  }
  for (size_t number = 0, count = 0; number < netlist->constraints.count; number++) {
    const Bit *const required = logic_constraint_bits(netlist, number, &count);
    ensure(count <= 1);
    circuit_require(circuit, count ? copy_of(copies, *required) : BIT_FALSE);
  }
  Words result = {0};
  EACH (output, import->ports[OUTPUTS].words)
    EACH (bit, output->wires) PUSH(builder.pool, result, copy_of(copies, *bit));
  pool_free(copies);
  return (Value){.word = {result.at, (uint32_t)result.count}, .import = import};
}

Value import_select(Circuit *circuit, const Syntax *node, Value result) {
  if (!result.import) CIRCUIT_FAIL(circuit, node, "only the result of an imported netlist has outputs with names");
  const Ports *const outputs = result.import->ports + OUTPUTS;
  ensure(result.word.width == outputs->width);
  char *const wanted = text_copy(circuit->builder.pool, names_text(&circuit->program->names, node->name));
  signal_clean_name(wanted);
  const uint32_t name = names_find(&outputs->names, text_from(wanted));
  if (name == NAME_NONE) {
    Nearest nearest = {.wanted = text_from(wanted)};
    EACH (output, outputs->words) nearest_offer(&nearest, text_from(output->name));
    CIRCUIT_FAIL(circuit, node, "%s has no output %s%s", circuit_name(circuit, result.import->statement).text,
                 circuit_name(circuit, node).text, nearest_hint(circuit->pool, &nearest));
  }
  const Signal *const output = outputs->words.at + outputs->places.at[name];
  const Bit *bits = result.word.bits;
  circuit_charge(circuit, node, outputs->words.count / 8);
  EACH (other, outputs->words) {
    if (other < output) bits += other->wires.count;
    if (has_repeated_name(outputs) && strcmp(other->name, wanted) == 0 && *other->wires.at != *output->wires.at)
      CIRCUIT_FAIL(circuit, node, "several outputs are called %s; select one by its position",
                   circuit_name(circuit, node).text);
  }
  return value_from_word((Word){bits, (uint32_t)output->wires.count});
}
