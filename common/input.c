/* Turns a source's bytes into clean text, a block at a time, and hands it out. */
#include "common/input.h"

#include "common/limits.h"
#include "common/source.h"
#include "common/vector.h"

#include <string.h>

enum {
  BLOCK = 1 << 16,      /* bytes read at a time */
  PEEK_BYTES = 1 << 18, /* how much input_peek shows, to recognise the format by */
  MARK_BYTES = 8        /* enough of the start to recognise the encoding */
};

typedef enum { ENCODING_UNKNOWN, ENCODING_BINARY, ENCODING_BYTES, ENCODING_UTF16_LE, ENCODING_UTF16_BE } Encoding;

struct Input {
  Pool *pool;
  const char *name;
  Source *source;
  Encoding encoding;
  uint8_t *block; /* bytes not yet decoded: fewer than a character, between reads */
  size_t block_size;
  Bytes text;
  size_t used; /* of `text` */
  bool ended, after_cr, line_was_open;
  uint64_t line, line_size; /* at the end of `text` */
};

static Input *create(Pool *pool, const char *name) {
  Input *input = NEW(pool, Input, 1);
  *input = (Input){.pool = pool, .name = pool_print(pool, "%s", name), .line = 1};
  input->block = NEW_RAW(pool, uint8_t, BLOCK);
  RESERVE(pool, input->text, 1);
  return input;
}

Input *input_open(Pool *pool, const char *path) {
  if (path && strcmp(path, "-") == 0) path = NULL;
  Input *input = create(pool, path ? path : "<stdin>");
  input->source = source_open(pool, input->name, path);
  return input;
}

Input *input_from_memory(Pool *pool, const char *name, const void *bytes, size_t size) {
  Input *input = create(pool, name);
  input->source = source_from_memory(pool, input->name, bytes, size);
  return input;
}

const char *input_name(const Input *input) { return input->name; }

/* Sets the encoding from the first bytes, and returns the size of the byte-order mark. */
static size_t choose_encoding(Input *input) {
  uint8_t head[4] = {1, 1, 1, 1};
  memcpy(head, input->block, MIN(input->block_size, sizeof head));
  if (memcmp(head, "\xff\xfe\0\0", 4) == 0 || memcmp(head, "\0\0\xfe\xff", 4) == 0)
    fail_at((Place){.file = input->name}, "the text is in UTF-32; save it as UTF-8");
  const bool little = memcmp(head, "\xff\xfe", 2) == 0, big = memcmp(head, "\xfe\xff", 2) == 0;
  if (little || (head[0] && !head[1] && head[2] && !head[3]))
    input->encoding = ENCODING_UTF16_LE;
  else if (big || (!head[0] && head[1] && !head[2] && head[3]))
    input->encoding = ENCODING_UTF16_BE;
  else
    input->encoding = memcmp(head, "aig ", 4) == 0 ? ENCODING_BINARY : ENCODING_BYTES;
  return little || big ? 2 : memcmp(head, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
}

static uint32_t utf16_unit(const Input *input, size_t at) {
  const bool big = input->encoding == ENCODING_UTF16_BE;
  return (uint32_t)input->block[at + !big] << 8 | input->block[at + big];
}

/* Appends the block's whole characters from `at` on as UTF-8, and returns where they end. */
static size_t decode_utf16(Input *input, size_t at) {
  char *out = input->text.at + input->text.count;
  while (at + 2 <= input->block_size) {
    uint32_t code = utf16_unit(input, at);
    if (code >> 10 == 0xd800 >> 10) {
      if (at + 4 > input->block_size) break;
      if (utf16_unit(input, at + 2) >> 10 == 0xdc00 >> 10) {
        at += 2;
        code = 0x10000 + ((code & 0x3ff) << 10 | (utf16_unit(input, at) & 0x3ff));
      }
    }
    at += 2;
    const int tail = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    *out++ = (char)(tail ? (0xff80U >> tail) | code >> 6 * tail : code);
    for (int i = tail - 1; i >= 0; i--) *out++ = (char)(0x80 | (code >> 6 * i & 0x3f));
  }
  input->text.count = (size_t)(out - input->text.at);
  return at;
}

static void unify_line_ends(Input *input, size_t from) {
  char *const text = input->text.at;
  if (!input->after_cr && !memchr(text + from, '\r', input->text.count - from)) return;
  size_t kept = from;
  for (size_t i = from; i < input->text.count; i++) {
    const char byte = text[i];
    if (byte != '\n' || !input->after_cr) text[kept++] = (char)(byte == '\r' ? '\n' : byte);
    input->after_cr = byte == '\r';
  }
  input->text.count = kept;
}

static void measure_lines(Input *input, size_t from) {
  const char *at = input->text.at + from, *const end = input->text.at + input->text.count;
  while (at < end) {
    const char *stop = memchr(at, '\n', (size_t)(end - at));
    input->line_size += (size_t)((stop ? stop : end) - at);
    if (input->line_size > LIMIT_LINE_BYTES)
      fail_at((Place){input->name, input->line, 1}, "this line is longer than the limit of %d MB",
              LIMIT_LINE_BYTES >> 20);
    if (!stop) break;
    input->line++;
    input->line_size = 0;
    at = stop + 1;
  }
}

/* Drops the text that has been read and decodes one more block, which may give no text. */
static void refill(Input *input) {
  Bytes *const text = &input->text;
  if (input->used) memmove(text->at, text->at + input->used, text->count - input->used);
  text->count -= input->used;
  input->used = 0;
  do {
    const size_t got = source_read(input->source, input->block + input->block_size, BLOCK - input->block_size);
    input->block_size += got;
    input->ended = got == 0;
  } while (!input->ended && input->block_size < MARK_BYTES);

  const size_t from = text->count;
  size_t at = input->encoding == ENCODING_UNKNOWN ? choose_encoding(input) : 0;
  RESERVE(input->pool, *text, from + 2 * input->block_size);
  if (input->encoding >= ENCODING_UTF16_LE) {
    at = decode_utf16(input, at);
  } else {
    memcpy(text->at + from, input->block + at, input->block_size - at);
    text->count += input->block_size - at;
    at = input->block_size;
  }
  memmove(input->block, input->block + at, input->block_size - at);
  input->block_size -= at;
  if (input->ended && input->block_size)
    fail_at((Place){.file = input->name}, "the UTF-16 text is cut off in the middle of a character");
  if (input->encoding == ENCODING_BINARY) return;
  unify_line_ends(input, from);
  measure_lines(input, from);
}

static size_t available(Input *input) {
  while (input->used == input->text.count && !input->ended) refill(input);
  return input->text.count - input->used;
}

Text input_peek(Input *input) {
  while (input->text.count < PEEK_BYTES && !input->ended) refill(input);
  return (Text){input->text.at, input->text.count};
}

size_t input_read(Input *input, char *buffer, size_t room) {
  const size_t ready = available(input), count = MIN(room, ready);
  memcpy(buffer, input->text.at + input->used, count);
  input->used += count;
  return count;
}

int input_byte(Input *input) { return available(input) ? (uint8_t)input->text.at[input->used++] : EOF; }

bool input_line(Input *input, Text *line) {
  for (size_t searched = 0;; refill(input)) {
    const char *const start = input->text.at + input->used;
    const size_t size = input->text.count - input->used;
    const char *const stop = memchr(start + searched, '\n', size - searched);
    if (stop || input->ended) {
      *line = (Text){start, stop ? (size_t)(stop - start) : size};
      input->used += line->size + (stop != NULL);
      input->line_was_open = !stop;
      return size > 0;
    }
    if (size > LIMIT_LINE_BYTES)
      fail_at((Place){.file = input->name}, "a line is longer than the limit of %d MB", LIMIT_LINE_BYTES >> 20);
    searched = size;
  }
}

bool input_line_was_open(const Input *input) { return input->line_was_open; }

void input_drain(Input *input) {
  while (available(input)) input->used = input->text.count;
}
