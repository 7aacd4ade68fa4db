/* The truth tables of the five vertices. */
#include "solver/engine/lattice/vertex.h"

VertexBonds vertex_bonds(VertexKind kind, uint32_t state) {
  const uint32_t a = state & 1, b = state >> 1 & 1, c = state >> 2;
  const uint32_t outputs[VERTEX_KINDS][3] = {[VERTEX_ID] = {a, b, c},
                                             [VERTEX_SWAP_ID] = {b, a, c},
                                             [VERTEX_ID_SWAP] = {a, c, b},
                                             [VERTEX_SWAP_SWAP] = {b, c, a},
                                             [VERTEX_TOFFOLI] = {a, b, c ^ (a & b)}};
  const uint32_t *output = outputs[kind];
  return (VertexBonds){(uint8_t)(a + 2 * b), (uint8_t)c, (uint8_t)output[0], (uint8_t)(output[1] + 2 * output[2])};
}

bool vertex_boundary(const Layout *layout, const char *boundary, uint64_t first, uint32_t bits) {
  for (uint32_t i = 0; i < 3; i++)
    if (boundary[(first + i) % layout_wires(layout)] == (bits >> i & 1 ? '0' : '1')) return false;
  return true;
}
