/* Named gates that may be listed in any order, as in .bench, BLIF and ASCII AIGER files. */
#ifndef FRONTEND_NETLIST_NETLIST_H
#define FRONTEND_NETLIST_NETLIST_H

#include "common/names.h"
#include "frontend/logic.h"
#include "frontend/netlist/function.h"

typedef enum { NET_UNDEFINED, NET_UNKNOWN, NET_DEFINED, NET_OPEN, NET_BUILT } NetState;

typedef struct {
  Place place;           /* of its definition, or else of its first use */
  uint32_t first, count; /* in `operands` */
  Bit value;             /* once it is built */
  NetState state;
  uint32_t function; /* 1 plus its number in `functions`; 0 for an AND or an XOR of the operands */
  bool is_xor, is_negated;
  bool is_port; /* it is an input or an output of the logic form */
} Net;

/* Start with `logic` and `pool` set and the rest zero. */
typedef struct {
  Logic *logic;
  Pool *pool;
  Names names;
  VECTOR(Net) nets; /* by name */
  Words operands;   /* twice a net, plus 1 if it is negated */
  VECTOR(Function) functions;
  Words stack, values; /* room for building */
} Netlist;

uint32_t netlist_net(Netlist *netlist, Text name, Place place);
void netlist_define_value(Netlist *netlist, uint32_t net, Place place, Bit value);
/* Does nothing if the net is defined. */
void netlist_default_value(Netlist *netlist, uint32_t net, Bit value);
/* Likewise for Yosys's $undef, which may be 0 or 1. No output may depend on it. */
void netlist_default_unknown(Netlist *netlist, uint32_t net);
/* The gate's operands are those that are added next. */
void netlist_define_gate(Netlist *netlist, uint32_t net, Place place, bool is_xor, bool is_negated);
void netlist_add_operand(Netlist *netlist, uint32_t net, uint32_t operand, bool is_negated);
/* Makes the gate this function of its operands, which have all been added. The function's text is not copied. */
void netlist_set_function(Netlist *netlist, uint32_t net, Function function);
/* Gives every net its value. Fails on one that is never defined, and on a loop. */
void netlist_build(Netlist *netlist);

/* Defines the net as a new input of the logic form, under its name. */
void netlist_add_input(Netlist *netlist, uint32_t net, Place place);
/* Builds the net and makes it an output. One that is an input too, or is listed twice, is one signal,
 * unless the logic is imported. */
void netlist_add_output(Netlist *netlist, uint32_t net);

#endif
