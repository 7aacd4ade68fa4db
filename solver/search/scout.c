#include "solver/search/scout.h"

#include "solver/search/piece.h"

#include <string.h>

struct Scout {
  Splitter splitter;
  Sat blank; /* has values, and has seen no conflict */
  Cells cells;
  Pieces pieces;
};

Scout *scout_create(Pool *pool, const Atlas *atlas) {
  const size_t indices = atlas->network.index_count;
  Scout *scout = NEW(pool, Scout, 1);
  scout->splitter = splitter_create(pool, atlas);
  scout->blank =
      (Sat){.values = NEW(pool, int8_t, 2 * indices), .activity = NEW(pool, double, indices), .increment = 1};
  const Piece whole = piece_whole(pool, atlas, &scout->cells);
  PUSH(pool, scout->pieces, whole);
  return scout;
}

Choice scout_choose(Scout *scout, Cube cube) {
  const Atlas *atlas = scout->splitter.atlas;
  int8_t *values = scout->blank.values;
  memset(values, 0, 2 * (size_t)atlas->network.index_count);
  for (uint32_t i = 0; i < cube.count; i++) {
    const Literal own = atlas_literal(atlas, cube.at[i]);
    values[own] = 1;
    values[own ^ 1] = -1;
  }
  scout->pieces.count = 1;
  scout->cells.count = piece_end(scout->pieces.at);
  piece_split(&scout->splitter, values, scout->pieces.at[0], &scout->cells, &scout->pieces);
  const Piece *largest = NULL;
  for (const Piece *piece = scout->pieces.at + 1; piece <= &LAST(scout->pieces); piece++)
    if (piece->has_shown && (!largest || piece->size > largest->size)) largest = piece;
  if (!largest) return (Choice){NONE, 0};
  const uint32_t index = piece_choose(&scout->splitter, &scout->blank, scout->cells.at, largest);
  return (Choice){literal_of(atlas->origin[index], false), 0.5};
}
