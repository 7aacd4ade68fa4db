/* Builds gates after their operands, by a depth-first search with a stack of its own. */
#include "frontend/netlist/netlist.h"

#include "common/limits.h"

#include <inttypes.h>

uint32_t netlist_net(Netlist *netlist, Text name, Place place) {
  if (name.size > LIMIT_TOKEN_BYTES)
    fail_at(place, "this name is longer than the limit of %d MB", LIMIT_TOKEN_BYTES >> 20);
  const uint32_t net = names_add(netlist->pool, &netlist->names, name);
  if (net > LIMIT_NODES) fail_at(place, "more signals than the limit of %d", LIMIT_NODES);
  if (net == netlist->nets.count) PUSH(netlist->pool, netlist->nets, (Net){.place = place});
  netlist->logic->place = place;
  return net;
}

static Quoted name_of(const Netlist *netlist, uint32_t net) { return text_quote(names_text(&netlist->names, net)); }

static void define(Netlist *netlist, uint32_t net, Net definition) {
  Net *const old = netlist->nets.at + net;
  if (old->state != NET_UNDEFINED)
    fail_at(definition.place, "signal %s was already defined on line %" PRIu64, name_of(netlist, net).text,
            old->place.line);
  *old = definition;
}

void netlist_define_value(Netlist *netlist, uint32_t net, Place place, Bit value) {
  define(netlist, net, (Net){.place = place, .value = value, .state = NET_BUILT});
}

void netlist_default_value(Netlist *netlist, uint32_t net, Bit value) {
  const Net *const old = netlist->nets.at + net;
  if (old->state == NET_UNDEFINED) netlist_define_value(netlist, net, old->place, value);
}

void netlist_default_unknown(Netlist *netlist, uint32_t net) {
  if (netlist->nets.at[net].state == NET_UNDEFINED) netlist->nets.at[net].state = NET_UNKNOWN;
}

void netlist_define_gate(Netlist *netlist, uint32_t net, Place place, bool is_xor, bool is_negated) {
  define(netlist, net,
         (Net){.place = place,
               .first = (uint32_t)netlist->operands.count,
               .value = is_xor ? BIT_FALSE : BIT_TRUE,
               .state = NET_DEFINED,
               .is_xor = is_xor,
               .is_negated = is_negated});
}

void netlist_add_operand(Netlist *netlist, uint32_t net, uint32_t operand, bool is_negated) {
  if (netlist->operands.count == LIMIT_LITERALS)
    fail_at(netlist->logic->place, "more operands than the limit of %d", LIMIT_LITERALS);
  PUSH(netlist->pool, netlist->operands, 2 * operand + is_negated);
  netlist->nets.at[net].count++;
}

void netlist_set_function(Netlist *netlist, uint32_t net, Function function) {
  PUSH(netlist->pool, netlist->functions, function);
  netlist->nets.at[net].function = (uint32_t)netlist->functions.count;
}

static _Noreturn void fail_undefined(const Netlist *netlist, uint32_t net) {
  Nearest nearest = {.wanted = names_text(&netlist->names, net)};
  uint64_t number = 0;
  const bool is_number = text_to_number(nearest.wanted, &number);
  for (uint32_t other = 0; !is_number && other < netlist->nets.count; other++) {
    if (other % 4096 == 0) pool_poll(netlist->pool);
    if (netlist->nets.at[other].state != NET_UNDEFINED) nearest_offer(&nearest, names_text(&netlist->names, other));
  }
  fail_at(netlist->nets.at[net].place, "signal %s is never defined%s", name_of(netlist, net).text,
          nearest_hint(netlist->pool, &nearest));
}

/* The gate has taken in all its operands, so they lie just before `first`. */
static Bit apply_function(Netlist *netlist, const Net *gate) {
  const Function *const function = netlist->functions.at + gate->function - 1;
  RESERVE(netlist->pool, netlist->values, function->arity);
  for (uint32_t i = 0; i < function->arity; i++) {
    const uint32_t operand = netlist->operands.at[gate->first - function->arity + i];
    netlist->values.at[i] = netlist->nets.at[operand / 2].value ^ (operand & 1);
  }
  netlist->logic->place = gate->place;
  pool_poll(netlist->pool);
  return function_build(netlist->logic, function, netlist->values.at);
}

/* Takes in the next operand of the gate on top of the stack, or finishes that gate. */
static void advance(Netlist *netlist) {
  Words *const stack = &netlist->stack;
  Net *const gate = netlist->nets.at + LAST(*stack);
  if (gate->state == NET_UNDEFINED) fail_undefined(netlist, LAST(*stack));
  if (gate->state == NET_UNKNOWN)
    fail_at(netlist->nets.at[*stack->at].place,
            "the output %s depends on $undef, a bit that may be 0 or 1; in Yosys, choose with 'setundef -zero' or "
            "'setundef -one' before 'write_blif'",
            name_of(netlist, *stack->at).text);
  gate->state = NET_OPEN;
  if (!gate->count) {
    if (gate->function) gate->value = apply_function(netlist, gate);
    gate->value ^= gate->is_negated;
    gate->state = NET_BUILT;
    stack->count--;
    return;
  }
  const uint32_t operand = netlist->operands.at[gate->first];
  const Net *const source = netlist->nets.at + operand / 2;
  if (source->state == NET_OPEN)
    fail_at(source->place, "signal %s depends on itself, and a loop cannot be counted",
            name_of(netlist, operand / 2).text);
  if (source->state != NET_BUILT) {
    PUSH(netlist->pool, *stack, operand / 2);
    return;
  }
  netlist->logic->place = gate->place;
  if (!gate->function)
    gate->value = (gate->is_xor ? logic_xor : logic_and)(netlist->logic, gate->value, source->value ^ (operand & 1));
  gate->first++;
  gate->count--;
}

static void build_net(Netlist *netlist, uint32_t net) {
  if (netlist->nets.at[net].state != NET_BUILT) PUSH(netlist->pool, netlist->stack, net);
  for (uint32_t steps = net; netlist->stack.count; advance(netlist))
    if (++steps % 65536 == 0) pool_poll(netlist->pool);
}

void netlist_build(Netlist *netlist) {
  for (uint32_t net = 0; net < netlist->nets.count; net++)
    if (netlist->nets.at[net].state == NET_UNDEFINED) fail_undefined(netlist, net);
  for (uint32_t net = 0; net < netlist->nets.count; net++) build_net(netlist, net);
}

static void add_port(Netlist *netlist, uint32_t net, bool is_output) {
  Net *const port = netlist->nets.at + net;
  if (!port->is_port || netlist->logic->is_imported)
    logic_add_signal(netlist->logic, names_text(&netlist->names, net).at, is_output, &port->value, 1);
  port->is_port = true;
}

void netlist_add_input(Netlist *netlist, uint32_t net, Place place) {
  netlist_define_value(netlist, net, place, logic_input(netlist->logic));
  add_port(netlist, net, false);
}

void netlist_add_output(Netlist *netlist, uint32_t net) {
  build_net(netlist, net);
  add_port(netlist, net, true);
}
