/* The limits on a program's work, and its constraints. */
#include "frontend/circuit/circuit.h"

void circuit_charge(Circuit *circuit, const Syntax *node, uint64_t gates) {
  const uint64_t before = circuit->steps;
  circuit->builder.logic->place = circuit_place(circuit, node);
  circuit->steps += 1 + gates / 2;
  if (circuit->steps > LIMIT_STEPS) {
    const bool is_alone = !circuit->loop || gates / 2 > LIMIT_STEPS;
    CIRCUIT_FAIL(circuit, is_alone ? node : circuit->loop, "the program unrolls past the limit of %d steps",
                 LIMIT_STEPS);
  }
  if (before / 4096 != circuit->steps / 4096) pool_poll(circuit->pool);
}

uint32_t circuit_width(const Circuit *circuit, const Syntax *node, uint64_t width) {
  if (width > LIMIT_WORD_BITS)
    CIRCUIT_FAIL(circuit, node, "the result is wider than the limit of %d bits", LIMIT_WORD_BITS);
  return (uint32_t)width;
}

void circuit_require(Circuit *circuit, Bit bit) {
  PUSH(circuit->pool, circuit->required, logic_or(circuit->builder.logic, bit_not(circuit->guard), bit));
}
