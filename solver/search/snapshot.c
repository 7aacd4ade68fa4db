/* Strands in a checkpoint. A helper is named by its place in the list, and comes after the strand that it helps. */
#include "solver/search/strand.h"

static void write_one(Record *record, const Strand *strand, Strands *list) {
  record_put(record, strand->is_done);
  record_put_words(record, strand->items.at, strand->items.count);
  record_put(record, strand->cells.count);
  EACH (cell, strand->cells) {
    const uint64_t fields[] = {cell->bits, cell->shortened, cell->word};
    for (size_t i = 0; i < LENGTH(fields); i++) record_put(record, fields[i]);
  }
  record_put(record, strand->pieces.count);
  EACH (piece, strand->pieces) {
    const uint64_t fields[] = {piece->start, piece->index_cells, piece->clause_cells};
    for (size_t i = 0; i < LENGTH(fields); i++) record_put(record, fields[i]);
  }
  record_put(record, strand->frames.count);
  EACH (frame, strand->frames) {
    const uint64_t fields[] = {frame->piece, frame->decision + 1, frame->stage,         frame->is_second,
                               frame->items, frame->cells,        frame->helper != NULL};
    for (size_t i = 0; i < LENGTH(fields); i++) record_put(record, fields[i]);
    if (frame->helper) PUSH(record->pool, *list, frame->helper);
    record_put_value(record, &strand->tallies.at[frame - strand->frames.at]->sum);
    record_put_value(record, &strand->tallies.at[frame - strand->frames.at]->product);
  }
}

void strand_write(Record *record, Strand *root) {
  Strands list = {0};
  PUSH(record->pool, list, root);
  for (size_t i = 0; i < list.count; i++) write_one(record, list.at[i], &list);
}

/* Whether the cells are ascending words, none empty, of a set of `limit` bits. */
static bool cells_fit(const Cell *cells, uint32_t count, uint32_t limit) {
  for (uint32_t i = 0; i < count; i++) {
    if (!cells[i].bits || (i && cells[i].word <= cells[i - 1].word)) return false;
    if (64 * (uint64_t)cells[i].word + 63 - (uint64_t)__builtin_clzll(cells[i].bits) >= limit) return false;
  }
  return true;
}

static void read_pieces(const Atlas *atlas, Record *record, Strand *strand) {
  for (uint32_t left = record_get_below(record, record->bytes.count); left; left--) {
    Cell cell = {.bits = record_get(record)};
    cell.shortened = record_get(record);
    cell.word = record_get_below(record, NONE);
    PUSH(strand->pool, strand->cells, cell);
  }
  for (uint32_t left = record_get_below(record, record->bytes.count); left; left--) {
    Piece piece = {.start = record_get_below(record, strand->cells.count + 1)};
    piece.index_cells = record_get_below(record, strand->cells.count + 1 - piece.start);
    piece.clause_cells = record_get_below(record, strand->cells.count + 1 - piece.start - piece.index_cells);
    const Cell *cells = strand->cells.at + piece.start;
    record->is_bad |= !cells_fit(cells, piece.index_cells, atlas->network.index_count) ||
                      !cells_fit(cells + piece.index_cells, piece.clause_cells, atlas->long_count);
    for (uint32_t i = piece.index_cells; i < piece.index_cells + piece.clause_cells; i++)
      record->is_bad |= (cells[i].shortened & ~cells[i].bits) != 0;
    if (record->is_bad) return;
    piece_describe(atlas, strand->cells.at, &piece);
    PUSH(strand->pool, strand->pieces, piece);
  }
}

/* Whether the frames rest on one another, and on the stacks, as a search leaves them. */
static bool frames_fit(const Strand *strand) {
  size_t piece = 0;
  EACH (frame, strand->frames) {
    const bool is_first = frame == strand->frames.at, is_last = frame == &LAST(strand->frames);
    if (is_first ? frame->piece != 0 || !frame->is_second
                 : frame->piece <= frame[-1].piece || frame->items < frame[-1].items ||
                       frame->cells < frame[-1].cells || frame->decision == NONE)
      return false;
    if (frame->helper ? frame->is_second : frame->stage == STAGE_JOINING) return false;
    if (frame->stage != STAGE_OPEN && (!is_last || strand->pieces.count != frame->piece + 1)) return false;
    for (; piece <= frame->piece; piece++)
      if (piece_end(&strand->pieces.at[piece]) > frame->cells) return false;
  }
  return strand->frames.count;
}

static void read_one(Pool *pool, const Atlas *atlas, Record *record, Strand *strand, Strands *list) {
  const uint64_t literals = 2 * (uint64_t)atlas->network.index_count;
  strand->is_done = record_get(record);
  strand->items = record_get_words(record, strand->pool, 4 * literals);
  read_pieces(atlas, record, strand);
  for (uint32_t left = record_get_below(record, record->bytes.count); left && !record->is_bad; left--) {
    Frame *frame = strand_push(strand, record_get_below(record, strand->pieces.count), NONE);
    frame->decision = record_get_below(record, literals + 1) - 1;
    frame->stage = record_get_below(record, STAGE_JOINING + 1);
    frame->is_second = record_get(record);
    frame->items = record_get_below(record, strand->items.count + 1);
    frame->cells = record_get_below(record, strand->cells.count + 1);
    if (record_get(record)) PUSH(pool, *list, frame->helper = strand_create(pool));
    record_get_value(record, &strand->tallies.at[strand->frames.count - 1]->sum);
    record_get_value(record, &strand->tallies.at[strand->frames.count - 1]->product);
  }
  record->is_bad = record->is_bad || !frames_fit(strand);
}

Strands strand_read(Pool *pool, const Atlas *atlas, Record *record) {
  Strands list = {0};
  Strand *root = strand_create(pool);
  PUSH(pool, list, root);
  for (size_t i = 0; i < list.count && !record->is_bad; i++) read_one(pool, atlas, record, list.at[i], &list);
  if (record->is_bad) list.count = 0;
  return list;
}
