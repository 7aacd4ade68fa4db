/* Turns a source's bytes into clean text, a block at a time, and hands it out. */
#include "common/input.h"

#include "common/limits.h"
#include "common/source.h"
#include "common/vector.h"

#include <errno.h>
#include <iconv.h>
#include <string.h>
#include <sys/stat.h>

enum {
  BLOCK = 1 << 16,      /* bytes read at a time */
  PEEK_BYTES = 1 << 18, /* how much input_peek shows, to recognise the format by */
  MARK_BYTES = 8        /* enough of the start to recognise the encoding */
};

/* The byte-order marks. That of UTF-32LE starts with that of UTF-16LE, and so comes first. */
static const struct {
  Text bytes;
  const char *encoding; /* iconv's name; null for UTF-8, which needs no conversion */
} marks[] = {{{"\xef\xbb\xbf", 3}, NULL},
             {{"\xff\xfe\0\0", 4}, "UTF-32LE"},
             {{"\0\0\xfe\xff", 4}, "UTF-32BE"},
             {{"\xff\xfe", 2}, "UTF-16LE"},
             {{"\xfe\xff", 2}, "UTF-16BE"}};

struct Input {
  Pool *pool;
  const char *name;
  Source *source;
  const char *encoding; /* as in `marks` */
  iconv_t converter;    /* from that encoding to UTF-8 */
  char *block;          /* bytes not yet decoded: fewer than a character, between reads */
  size_t block_size;
  Bytes text;
  size_t used; /* of `text` */
  bool is_file, started, is_binary, ended, after_cr, line_was_open;
  uint64_t line, line_size; /* at the end of `text` */
};

static void release(void *block) {
  const Input *input = block;
  if (input->encoding) iconv_close(input->converter);
}

static Input *create(Pool *pool, const char *name) {
  Input *input = pool_resource(pool, sizeof *input, release);
  *input = (Input){.pool = pool, .name = pool_print(pool, "%s", name), .line = 1};
  input->block = NEW_RAW(pool, char, BLOCK);
  RESERVE(pool, input->text, 1);
  return input;
}

Input *input_open(Pool *pool, const char *path) {
  if (path && strcmp(path, "-") == 0) path = NULL;
  Input *input = create(pool, path ? path : "<stdin>");
  input->source = source_open(pool, input->name, path);
  struct stat file;
  input->is_file = path && stat(path, &file) == 0 && S_ISREG(file.st_mode);
  return input;
}

Input *input_from_memory(Pool *pool, const char *name, const void *bytes, size_t size) {
  Input *input = create(pool, name);
  input->source = source_from_memory(pool, input->name, bytes, size);
  return input;
}

const char *input_name(const Input *input) { return input->name; }

const char *input_path(const Input *input) { return input->is_file ? input->name : NULL; }

static bool block_starts_with(const Input *input, Text start) {
  return input->block_size >= start.size && memcmp(input->block, start.at, start.size) == 0;
}

/* Takes the encoding from the byte-order mark, if there is one, and returns the mark's size. */
static size_t start(Input *input) {
  input->started = true;
  input->is_binary = block_starts_with(input, (Text){"aig ", 4});
  for (size_t i = 0; i < LENGTH(marks); i++) {
    if (!block_starts_with(input, marks[i].bytes)) continue;
    if (marks[i].encoding) input->converter = iconv_open("UTF-8", marks[i].encoding);
    if ((intptr_t)input->converter == -1)
      fail_at((Place){.file = input->name}, "this system cannot read %s; save the text as UTF-8", marks[i].encoding);
    input->encoding = marks[i].encoding;
    return marks[i].bytes.size;
  }
  if (memchr(input->block, 0, MIN(input->block_size, (size_t)2)))
    fail_at((Place){input->name, 1, 1},
            "this is a NUL byte, so the file is binary, or UTF-16 without its byte-order mark");
  return 0;
}

/* Moves the block's whole characters, from byte `first` on, to the end of the text. */
static void decode(Input *input, size_t first) {
  char *in = input->block + first;
  size_t left = input->block_size - first;
  if (!input->encoding) {
    bytes_append(input->pool, &input->text, in, left);
    input->block_size = 0;
    return;
  }
  size_t room = 2 * left; /* two bytes of UTF-16 become three at most */
  RESERVE(input->pool, input->text, input->text.count + room);
  char *out = input->text.at + input->text.count;
  if (iconv(input->converter, &in, &left, &out, &room) == (size_t)-1 && (errno != EINVAL || input->ended))
    fail_at((Place){.file = input->name}, "the %s text is %s", input->encoding,
            errno == EINVAL ? "cut off in the middle of a character" : "damaged");
  input->text.count = (size_t)(out - input->text.at);
  memmove(input->block, in, left);
  input->block_size = left;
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
  decode(input, input->started ? 0 : start(input));
  if (input->is_binary) return;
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
