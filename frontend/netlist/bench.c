/* ISCAS .bench: lines INPUT(a), OUTPUT(y) and y = GATE(a, b, ...) in any order, with # for comments. ABC
 * adds y = LUT 0x8 (a, b), y = MUX(s, a, b) and the constants vdd and gnd. */
#include "common/limits.h"
#include "frontend/netlist/netlist.h"
#include "frontend/read.h"

#include <ctype.h>

/* Each of these gates is an AND or an XOR, with its operands or its result negated. */
typedef struct {
  const char *name;
  bool is_xor, negates_operands, negates_result;
  uint32_t most; /* operands */
} GateKind;

static const GateKind gate_kinds[] = {
    {"AND", false, false, false, UINT32_MAX}, {"NAND", false, false, true, UINT32_MAX},
    {"OR", false, true, true, UINT32_MAX},    {"NOR", false, true, false, UINT32_MAX},
    {"XOR", true, false, false, UINT32_MAX},  {"XNOR", true, false, true, UINT32_MAX},
    {"NXOR", true, false, true, UINT32_MAX},  {"NOT", false, false, true, 1},
    {"BUFF", false, false, false, 1},         {"BUF", false, false, false, 1},
    {"VDD", false, false, false, 0},          {"GND", false, false, true, 0}};

typedef struct {
  Scan scan;
  Netlist netlist;
  Words outputs; /* nets */
  MuxOrder mux;
  Place mux_place; /* of the first MUX; line 0 if there is none */
  bool has_key;    /* an input is named as logic-locking tools name theirs */
} Bench;

static bool is_mark(char byte) { return byte == '(' || byte == ')' || byte == ',' || byte == '='; }

/* A name or one mark; empty at the end of the line. */
static Text next_token(Scan *scan) {
  scan_more(scan);
  const size_t start = scan->at;
  scan->place.column = start + 1;
  while (scan->at < scan->line.size && signal_allows(scan->line.at[scan->at]) && !is_mark(scan->line.at[scan->at]))
    scan->at++;
  if (scan->at == start && start < scan->line.size) scan->at++;
  return (Text){scan->line.at + start, scan->at - start};
}

static Text expect_name(Scan *scan, const char *what) {
  const Text name = next_token(scan);
  if (!name.size || is_mark(*name.at) || !signal_allows(*name.at)) scan_fail(scan, what, name);
  return name;
}

static void expect_mark(Scan *scan, const char *mark, const char *what) {
  const Text token = next_token(scan);
  if (!text_is(token, mark)) scan_fail(scan, what, token);
}

static void read_port(Bench *bench, bool is_output) {
  Scan *const scan = &bench->scan;
  Netlist *const netlist = &bench->netlist;
  const Text name = expect_name(scan, "a signal's name");
  const uint32_t net = netlist_net(netlist, name, scan->place);
  if (netlist->logic->signals.count + bench->outputs.count == LIMIT_SIGNALS)
    fail_at(scan->place, "more inputs and outputs than the limit of %d", LIMIT_SIGNALS);
  if (is_output)
    PUSH(netlist->pool, bench->outputs, net);
  else
    netlist_add_input(netlist, net, scan->place);
  bench->has_key |= !is_output && text_is((Text){name.at, MIN(name.size, strlen("keyinput"))}, "keyinput");
  expect_mark(scan, ")", "')'");
}

static const GateKind *find_kind(const Scan *scan, Text name) {
  for (size_t i = 0; i < LENGTH(gate_kinds); i++)
    if (text_is(name, gate_kinds[i].name)) return gate_kinds + i;
  if (text_is((Text){name.at, MIN(name.size, (size_t)3)}, "DFF") || text_is(name, "LATCH"))
    fail_at(scan->place, "%s is a latch (a flip-flop), and only combinational circuits can be counted",
            text_quote(name).text);
  scan_fail(scan, "one of the gates AND, NAND, OR, NOR, XOR, XNOR, NOT, BUFF, MUX and LUT", name);
}

/* Returns their number. */
static uint32_t read_operands(Bench *bench, uint32_t net, bool are_negated) {
  Scan *const scan = &bench->scan;
  expect_mark(scan, "(", "'('");
  for (uint32_t count = 1;; count++) {
    const Text name = expect_name(scan, "a signal's name");
    netlist_add_operand(&bench->netlist, net, netlist_net(&bench->netlist, name, scan->place), are_negated);
    const Text mark = next_token(scan);
    if (text_is(mark, ")")) return count;
    if (!text_is(mark, ",")) scan_fail(scan, "',' or ')'", mark);
  }
}

static Function read_table(Bench *bench, uint32_t net) {
  const Text word = next_token(&bench->scan);
  const Place place = bench->scan.place;
  bool is_hexadecimal = word.size > 2 && text_is((Text){word.at, 2}, "0x");
  for (size_t i = 2; i < word.size; i++) is_hexadecimal = is_hexadecimal && isxdigit((uint8_t)word.at[i]);
  if (!is_hexadecimal) scan_fail(&bench->scan, "a truth table such as 0x8", word);
  Function table = {FUNCTION_TABLE, .text = {text_copy(bench->netlist.pool, word) + 2, word.size - 2}};
  table.arity = read_operands(bench, net, false);
  if (table.arity > LIMIT_TABLE_OPERANDS)
    fail_at(place, "this LUT has more operands than the limit of %d", LIMIT_TABLE_OPERANDS);
  if (!function_table_fits(&table))
    fail_at(place, "the truth table %s is too long for %u operands", text_quote(word).text, table.arity);
  return table;
}

static Function read_mux(Bench *bench, uint32_t net) {
  const Place place = bench->scan.place;
  if (read_operands(bench, net, false) != 3) fail_at(place, "MUX takes three operands");
  if (!bench->mux_place.line) bench->mux_place = place;
  /* To negate the select is to exchange the other two. */
  bench->netlist.operands.at[bench->netlist.nets.at[net].first] ^= bench->mux == MUX_LOCKING;
  return (Function){FUNCTION_MUX, .arity = 3};
}

static void read_gate(Bench *bench, uint32_t net, Place place) {
  const Text name = expect_name(&bench->scan, "a gate");
  if (text_is(name, "LUT") || text_is(name, "MUX")) {
    netlist_define_gate(&bench->netlist, net, place, false, false);
    netlist_set_function(&bench->netlist, net, (text_is(name, "LUT") ? read_table : read_mux)(bench, net));
    return;
  }
  const Place place_of_kind = bench->scan.place;
  const GateKind *const kind = find_kind(&bench->scan, name);
  netlist_define_gate(&bench->netlist, net, place, kind->is_xor, kind->negates_result);
  if (kind->most && read_operands(bench, net, kind->negates_operands) > kind->most)
    fail_at(place_of_kind, "%s takes one operand", kind->name);
}

/* vdd and gnd may be used as signals without being defined. */
static void define_constants(Netlist *netlist) {
  static const char *const constants[] = {"gnd", "vdd", "GND", "VDD"};
  for (uint32_t i = 0; i < LENGTH(constants); i++) {
    const uint32_t net = names_find(&netlist->names, text_from(constants[i]));
    if (net != NAME_NONE) netlist_default_value(netlist, net, i % 2);
  }
}

static void read_line(Bench *bench) {
  Scan *const scan = &bench->scan;
  const Text name = expect_name(scan, "INPUT, OUTPUT or a signal's name");
  const Place place = scan->place;
  const Text mark = next_token(scan);
  const bool is_port = text_is(name, "INPUT") || text_is(name, "OUTPUT");
  if (text_is(mark, "="))
    read_gate(bench, netlist_net(&bench->netlist, name, place), place);
  else if (is_port && text_is(mark, "("))
    read_port(bench, text_is(name, "OUTPUT"));
  else
    scan_fail(scan, is_port ? "'('" : "'='", mark);
  scan_end(scan);
}

void bench_read(Logic *logic, Input *input, const ReadOptions *options) {
  Bench bench = {
      .scan = scan_start(input), .mux = options->mux, .netlist = {.logic = logic, .pool = pool_open(logic->pool)}};
  Netlist *const netlist = &bench.netlist;
  while (scan_line(&bench.scan)) {
    scan_drop_comment(&bench.scan, '#');
    if (scan_more(&bench.scan)) read_line(&bench);
  }
  if (bench.mux_place.line && bench.has_key && bench.mux == MUX_UNSTATED)
    fail_at(bench.mux_place, "where s is 1, MUX(s, a, b) is a for ABC and b for logic-locking tools, and this file has "
                             "their key inputs; choose with --mux abc or --mux locking");
  define_constants(netlist);
  netlist_build(netlist);
  EACH (net, bench.outputs) netlist_add_output(netlist, *net);
  pool_close(netlist->pool);
}
