#include "solver/search/piece.h"

#include "common/varint.h"
#include "solver/algebra/simd.h"

Splitter splitter_create(Pool *pool, const Atlas *atlas) {
  const size_t count = atlas->network.index_count;
  const size_t index_words = bit_words(count), clause_words = bit_words(atlas->long_count);
  Splitter splitter = {.pool = pool,
                       .atlas = atlas,
                       .has_popcount = simd_best() != SIMD_PORTABLE,
                       .open = NEW(pool, uint64_t, index_words),
                       .main = NEW(pool, uint64_t, index_words),
                       .pulls = NEW(pool, float, 2 * count),
                       .live = NEW(pool, uint64_t, clause_words),
                       .shortened = NEW(pool, uint64_t, clause_words),
                       .found_indices = NEW(pool, uint64_t, index_words),
                       .found_clauses = NEW(pool, uint64_t, clause_words),
                       .queue = NEW_RAW(pool, uint32_t, count),
                       .index_words = NEW_RAW(pool, uint32_t, index_words + 1),
                       .clause_words = NEW_RAW(pool, uint32_t, clause_words + 1),
                       .locals = NEW(pool, uint32_t, count)};
  RESERVE(pool, splitter.assigned, count);
  RESERVE(pool, splitter.free, count);
  RESERVE(pool, splitter.indices, count);
  RESERVE(pool, splitter.clauses, atlas->long_count);
  /* A cell takes a number, a byte of flags and eight bytes at most. */
  RESERVE(pool, splitter.key, 16 * (index_words + clause_words + 1));
  return splitter;
}

void piece_describe(const Atlas *atlas, const Cell *cells, Piece *piece) {
  for (const Cell *cell = cells + piece->start; cell < cells + piece->start + piece->index_cells; cell++)
    piece_note_indices(atlas, cell->word, cell->bits, piece);
}

static uint32_t add_full_cells(Pool *pool, Cells *cells, uint32_t count) {
  uint32_t word = 0;
  for (; count; count -= MIN(count, 64)) PUSH(pool, *cells, (Cell){UINT64_MAX >> (64 - MIN(count, 64)), 0, word++});
  return word;
}

Piece piece_whole(Pool *pool, const Atlas *atlas, Cells *cells) {
  Piece piece = {.start = cells->count};
  piece.index_cells = add_full_cells(pool, cells, atlas->network.index_count);
  piece.clause_cells = add_full_cells(pool, cells, atlas->long_count);
  piece_describe(atlas, cells->at, &piece);
  return piece;
}

/* A word is its distance from the last one, in groups of seven bits; a byte that says which of its bytes are not zero;
 * and those bytes. Distances are at least 1, so a zero can end the indices. */
static uint8_t *pack_word(uint8_t *to, uint32_t distance, uint64_t bits) {
  to = varint_put(to, distance);
  uint8_t *const flags = to++;
  uint32_t present = 0;
#pragma GCC unroll 8
  for (uint32_t byte = 0; byte < 8; byte++, bits >>= 8) {
    *to = (uint8_t)bits;
    to += (uint8_t)bits != 0;
    present |= (uint32_t)((uint8_t)bits != 0) << byte;
  }
  *flags = (uint8_t)present;
  return to;
}

void piece_pack(Splitter *splitter, const Cell *cells, const Piece *piece) {
  uint8_t *const start = (uint8_t *)splitter->key.at, *to = start;
  const Cell *cell = cells + piece->start, *clauses = cell + piece->index_cells;
  for (uint32_t last = NONE; cell < clauses; last = cell++->word) to = pack_word(to, cell->word - last, cell->bits);
  *to++ = 0;
  for (uint32_t last = NONE; cell < clauses + piece->clause_cells; cell++) {
    if (!cell->shortened) continue;
    to = pack_word(to, cell->word - last, cell->shortened);
    last = cell->word;
  }
  splitter->key.count = (size_t)(to - start);
  splitter->steps += splitter->key.count;
}

static void list_bits(const Cell *cells, uint32_t count, Words *list) {
  size_t listed = 0;
  for (const Cell *cell = cells; cell < cells + count; cell++)
    for (uint64_t bits = cell->bits; bits; bits &= bits - 1) list->at[listed++] = lowest_bit(cell->word, bits);
  list->count = listed;
}

void piece_list(Splitter *splitter, const Cell *cells, const Piece *piece, bool with_clauses) {
  list_bits(cells + piece->start, piece->index_cells, &splitter->indices);
  for (uint32_t i = 0; i < splitter->indices.count; i++) splitter->locals[splitter->indices.at[i]] = i;
  if (with_clauses) list_bits(cells + piece->start + piece->index_cells, piece->clause_cells, &splitter->clauses);
}

static void add_open_literals(Pool *pool, const Splitter *splitter, Clause clause, Network *network) {
  const size_t before = network->literals.count;
  for (uint32_t i = 0; i < clause.count; i++) {
    const uint32_t local = piece_local(splitter, literal_index(clause.at[i]));
    if (local != NONE) PUSH(pool, network->literals, literal_of(local, literal_negated(clause.at[i])));
  }
  /* A binary clause that reaches out of the piece holds already. */
  if (network->literals.count < before + 2)
    network->literals.count = before;
  else
    PUSH(pool, network->ends, (uint32_t)network->literals.count);
}

Network piece_network(Pool *pool, const Splitter *splitter) {
  const Atlas *atlas = splitter->atlas;
  Network network = network_create(pool, (uint32_t)splitter->indices.count);
  const mpz_srcptr *weights = atlas->network.weights;
  if (weights) network.weights = NEW(pool, mpz_srcptr, network.index_count);
  RESERVE(pool, network.literals, 4 * (splitter->clauses.count + network.index_count));
  RESERVE(pool, network.ends, splitter->clauses.count + 2 * (size_t)network.index_count);
  EACH (number, splitter->clauses)
    add_open_literals(pool, splitter, network_clause(&atlas->network, *number), &network);
  for (uint32_t i = 0; i < network.index_count; i++) {
    const uint32_t index = splitter->indices.at[i];
    network.roles[i] = atlas->network.roles[index];
    if (weights) network.weights[i] = weights[index];
    for (Literal literal = 2 * index; literal < 2 * index + 2; literal++) {
      const Set partners = sets_get(&atlas->partners, literal);
      for (uint32_t p = 0; p < partners.count; p++)
        add_open_literals(pool, splitter, (Clause){(Literal[]){literal, partners.at[p]}, 2}, &network);
    }
  }
  return network;
}
