/* Combinational AIGER, ASCII and binary. Of version 1.9's sections, bad states are read as further outputs and
 * invariant constraints as requirements. */
#include "common/limits.h"
#include "frontend/netlist/netlist.h"
#include "frontend/read.h"

#include <ctype.h>
#include <string.h>

/* In the order of the file, with their letters in the symbol table. */
enum { INPUTS, OUTPUTS, BAD_STATES, CONSTRAINTS, SECTIONS };
static const char section_letters[] = "iobc";

typedef struct {
  Logic *logic;
  Pool *pool;
  Scan scan;
  bool is_binary;
  uint32_t largest, gates, counts[SECTIONS];
  uint32_t last_literal; /* that was read as text */
  Words literals[SECTIONS];
  const char **names[SECTIONS];
  Netlist netlist; /* ASCII: a net for each variable, named by its literal */
  Words values;    /* binary: the Bit of each variable */
} Aiger;

static void next_line(Aiger *aiger, const char *what) {
  if (!scan_line(&aiger->scan)) fail_at(aiger->scan.place, "the file is cut off: the header calls for more %s", what);
}

static uint32_t optional_number(Scan *scan, const char *what) {
  return scan_more(scan) ? scan_number(scan, what, 0, LIMIT_SIGNALS) : 0;
}

static void read_header(Aiger *aiger) {
  Scan *const scan = &aiger->scan;
  next_line(aiger, "lines");
  const Text format = scan_word(scan);
  aiger->is_binary = text_equal(format, text_from("aig"));
  if (!aiger->is_binary && !text_equal(format, text_from("aag")))
    scan_fail(scan, "the header 'aag M I L O A' on the first line", format);
  aiger->largest = scan_number(scan, "the largest variable M", 0, INT32_MAX - 1);
  aiger->counts[INPUTS] = scan_number(scan, "the number of inputs I", 0, LIMIT_SIGNALS);
  if (scan_number(scan, "the number of latches L", 0, UINT32_MAX))
    fail_at(scan->place, "the circuit has latches, and only combinational circuits can be counted");
  aiger->counts[OUTPUTS] = scan_number(scan, "the number of outputs O", 0, LIMIT_SIGNALS);
  aiger->gates = scan_number(scan, "the number of AND gates A", 0, LIMIT_NODES);
  const uint32_t defined = aiger->counts[INPUTS] + aiger->gates;
  if (aiger->is_binary ? defined != aiger->largest : defined > aiger->largest)
    fail_at(scan->place, "the header's M must be %sI + L + A, which is %u", aiger->is_binary ? "" : "at least ",
            defined);
  aiger->counts[BAD_STATES] = optional_number(scan, "the number of bad states B");
  aiger->counts[CONSTRAINTS] = optional_number(scan, "the number of constraints C");
  if (optional_number(scan, "the number of justice properties J") ||
      optional_number(scan, "the number of fairness constraints F"))
    fail_at(scan->place,
            "justice and fairness properties speak of time, and only combinational circuits can be counted");
  scan_end(scan);
}

static uint32_t read_literal(Aiger *aiger) {
  return aiger->last_literal = scan_number(&aiger->scan, "a literal", 0, 2 * aiger->largest + 1);
}

static uint32_t net_of(Aiger *aiger, uint32_t literal) {
  char digits[12], *first = digits + sizeof digits;
  for (literal &= ~1U; literal || first == digits + sizeof digits; literal /= 10) *--first = (char)('0' + literal % 10);
  return netlist_net(&aiger->netlist, (Text){first, (size_t)(digits + sizeof digits - first)}, aiger->scan.place);
}

static uint32_t read_defined_literal(Aiger *aiger) {
  const uint32_t literal = read_literal(aiger);
  if (literal < 2 || literal % 2)
    fail_at(aiger->scan.place, "an input or a gate must be an even literal of 2 or more, not %u", literal);
  return literal;
}

static void read_ports(Aiger *aiger) {
  for (uint32_t i = 0; i < aiger->counts[INPUTS]; i++) {
    uint32_t literal = 2 * i + 2;
    if (aiger->is_binary) {
      PUSH(aiger->pool, aiger->values, logic_input(aiger->logic));
    } else {
      next_line(aiger, "inputs");
      literal = read_defined_literal(aiger);
      netlist_define_value(&aiger->netlist, net_of(aiger, literal), aiger->scan.place, logic_input(aiger->logic));
      scan_end(&aiger->scan);
    }
    PUSH(aiger->pool, aiger->literals[INPUTS], literal);
  }
  for (int section = OUTPUTS; section < SECTIONS; section++)
    for (uint32_t i = 0; i < aiger->counts[section]; i++) {
      next_line(aiger, "outputs");
      const uint32_t literal = read_literal(aiger);
      if (!aiger->is_binary) net_of(aiger, literal);
      PUSH(aiger->pool, aiger->literals[section], literal);
      scan_end(&aiger->scan);
    }
}

static void read_ascii_gates(Aiger *aiger) {
  for (uint32_t i = 0; i < aiger->gates; i++) {
    next_line(aiger, "AND gates");
    const uint32_t net = net_of(aiger, read_defined_literal(aiger));
    netlist_define_gate(&aiger->netlist, net, aiger->scan.place, false, false);
    for (int side = 0; side < 2; side++) {
      const uint32_t literal = read_literal(aiger);
      netlist_add_operand(&aiger->netlist, net, net_of(aiger, literal), literal & 1);
    }
    scan_end(&aiger->scan);
  }
  netlist_build(&aiger->netlist);
}

/* A difference comes in groups of seven bits, the lowest first. Returns the literal that lies so far below `from`. */
static uint32_t read_lower_literal(Aiger *aiger, uint32_t gate, uint32_t from, uint32_t least_difference) {
  const Place place = {.file = aiger->scan.place.file};
  uint64_t difference = 0;
  for (int shift = 0; shift < 35; shift += 7) {
    const int byte = input_byte(aiger->scan.input);
    if (byte == EOF) fail_at(place, "the file is cut off in AND gate %u of %u", gate + 1, aiger->gates);
    aiger->scan.place.line += byte == '\n';
    difference |= (uint64_t)(byte & 0x7f) << shift;
    if (byte < 0x80 && difference >= least_difference && difference <= from) return from - (uint32_t)difference;
    if (byte < 0x80) break;
  }
  fail_at(place, "AND gate %u is damaged: its operands are not earlier literals", gate + 1);
}

static Bit value_of(Aiger *aiger, uint32_t literal) {
  const uint32_t index = aiger->is_binary ? literal / 2 : net_of(aiger, literal);
  return (aiger->is_binary ? aiger->values.at[index] : aiger->netlist.nets.at[index].value) ^ (literal & 1);
}

static void read_binary_gates(Aiger *aiger) {
  for (uint32_t i = 0; i < aiger->gates; i++) {
    const uint32_t left = read_lower_literal(aiger, i, 2 * (uint32_t)aiger->values.count, 1);
    const uint32_t right = read_lower_literal(aiger, i, left, 0);
    const Bit value = logic_and(aiger->logic, value_of(aiger, left), value_of(aiger, right));
    PUSH(aiger->pool, aiger->values, value);
  }
}

/* The next byte of the comment section, which starts within the current line. */
static int comment_byte(Scan *scan) {
  if (scan->at > scan->line.size) return input_byte(scan->input);
  return scan->at++ < scan->line.size ? (uint8_t)scan->line.at[scan->at - 1] : '\n';
}

/* Four bytes, the highest first; 0 if the file ends in them. */
static uint32_t comment_number(Scan *scan) {
  uint32_t number = 0;
  for (int i = 0; i < 4; i++) {
    const int byte = comment_byte(scan);
    if (byte == EOF) return 0;
    number = number << 8 | (uint32_t)byte;
  }
  return number;
}

/* ABC and Yosys put records right after the 'c' that starts the comments: a letter, a size, and so many bytes. Most
 * only annotate the gates. Those that say that some inputs and outputs belong to boxes or latches are refused, since
 * the gates alone would then give a wrong count. */
static void check_extensions(Scan *scan) {
  enum { BOXES_AT = 5 }; /* after the version and four counts of inputs and outputs */
  const Place place = {.file = scan->place.file};
  for (int letter; islower(letter = comment_byte(scan));) {
    uint32_t size = comment_number(scan), count = 0;
    if (size >> 24 >= '\t') return; /* this is text */
    for (int i = 0; i <= (letter == 'h' ? BOXES_AT : 0) && size >= 4; i++, size -= 4) count = comment_number(scan);
    if (count && letter == 'h')
      fail_at(place, "the circuit has boxes, whose gates are not in the file; flatten it first");
    if (count && letter == 'r')
      fail_at(place, "the circuit has latches, and only combinational circuits can be counted");
    while (size && comment_byte(scan) != EOF) size--;
  }
}

static void read_symbols(Aiger *aiger) {
  Scan *const scan = &aiger->scan;
  while (scan_line(scan)) {
    const Text word = scan_word(scan);
    if (!word.size) continue;
    if (text_is(word, "c")) break;
    if (*word.at == 'c' && !isdigit((uint8_t)word.at[1])) {
      scan->at = (size_t)(word.at - scan->line.at) + 1;
      check_extensions(scan);
      break;
    }
    const size_t section = strcspn(section_letters, (char[]){*word.at, '\0'});
    uint64_t index = 0;
    if (section == SECTIONS || !text_to_number((Text){word.at + 1, word.size - 1}, &index))
      scan_fail(scan, "a symbol such as 'i0 name', or 'c' before comments", word);
    if (index >= aiger->counts[section]) fail_at(scan->place, "the header declares no %s", text_quote(word).text);
    if (aiger->names[section][index]) fail_at(scan->place, "%s has a symbol already", text_quote(word).text);
    const Text name = scan_rest(scan);
    if (!name.size || !*name.at) scan_fail(scan, "a name", name);
    if (name.size > LIMIT_TOKEN_BYTES)
      fail_at(scan->place, "this name is longer than the limit of %d MB", LIMIT_TOKEN_BYTES >> 20);
    aiger->names[section][index] = text_copy(aiger->pool, name);
  }
  input_drain(scan->input);
}

/* An output with the name and the value of an earlier input or output is that same signal. */
static void add_ports(Aiger *aiger) {
  Names names = {0};
  Words values = {0}; /* by name */
  for (int section = 0; section < SECTIONS; section++)
    for (uint32_t i = 0; i < aiger->literals[section].count; i++) {
      const Bit bit = value_of(aiger, aiger->literals[section].at[i]);
      if (section == CONSTRAINTS) {
        logic_require(aiger->logic, bit);
        continue;
      }
      char plain_name[16];
      snprintf(plain_name, sizeof plain_name, "%c%u", section_letters[section], i);
      const char *const name = aiger->names[section][i] ? aiger->names[section][i] : plain_name;
      const uint32_t number = names_add(aiger->pool, &names, text_from(name));
      if (number < values.count && values.at[number] == bit && !aiger->logic->is_imported) continue;
      if (number == values.count) PUSH(aiger->pool, values, bit);
      logic_add_signal(aiger->logic, name, section != INPUTS, &bit, 1);
    }
}

void aiger_read(Logic *logic, Input *input) {
  Pool *const pool = pool_open(logic->pool);
  Aiger aiger = {.logic = logic, .pool = pool, .scan = scan_start(input), .netlist = {.logic = logic, .pool = pool}};
  read_header(&aiger);
  PUSH(pool, aiger.values, BIT_FALSE);
  netlist_define_value(&aiger.netlist, net_of(&aiger, 0), aiger.scan.place, BIT_FALSE);
  read_ports(&aiger);
  (aiger.is_binary ? read_binary_gates : read_ascii_gates)(&aiger);
  if (input_line_was_open(input) && aiger.last_literal && 5 * (uint64_t)aiger.last_literal <= aiger.largest)
    fail_at(aiger.scan.place, "the file may be cut off within its last literal; if %u is all of it, end the line",
            aiger.last_literal);
  for (int section = 0; section < SECTIONS; section++)
    aiger.names[section] = NEW(pool, const char *, aiger.counts[section]);
  read_symbols(&aiger);
  add_ports(&aiger);
  pool_close(pool);
}
