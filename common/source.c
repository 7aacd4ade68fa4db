/* Reads bytes and undoes compression. Every byte of a compressed file must belong to a whole stream, so that a damaged
 * file is never taken for a shorter formula. */
#include "common/source.h"

#include "common/decoder.h"
#include "common/limits.h"
#include "common/vector.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

enum {
  CHUNK = 1 << 16,       /* bytes read at a time */
  POLL_MILLISECONDS = 40 /* between checks of the limits while a read waits */
};

struct Source {
  Pool *pool;
  const char *name;
  int descriptor; /* -1 for memory */
  bool owns_descriptor, started, ended;
  uint8_t *chunk;
  const uint8_t *next; /* bytes fetched and not yet used */
  size_t left;
  uint64_t fetched, delivered;
  Compression compression;
  Decoder *decoder; /* null between streams */
};

static void release(void *block) {
  const Source *source = block;
  if (source->owns_descriptor) close(source->descriptor);
}

static Source *create(Pool *pool, const char *name) {
  Source *source = pool_resource(pool, sizeof *source, release);
  source->pool = pool;
  source->name = name;
  source->descriptor = -1;
  return source;
}

static _Noreturn void fail_system(const Source *source, const char *action) {
  char text[128];
  fail_at((Place){.file = source->name}, "cannot %s: %s", action, strerror_r(errno, text, sizeof text));
}

Source *source_open(Pool *pool, const char *name, const char *path) {
  Source *source = create(pool, name);
  source->chunk = NEW_RAW(pool, uint8_t, CHUNK);
  source->descriptor = path ? open(path, O_RDONLY | O_CLOEXEC) : STDIN_FILENO;
  if (source->descriptor < 0) fail_system(source, "open");
  source->owns_descriptor = path != NULL;
  return source;
}

Source *source_from_memory(Pool *pool, const char *name, const void *bytes, size_t size) {
  Source *source = create(pool, name);
  source->next = bytes;
  source->fetched = source->left = size;
  source->ended = true;
  return source;
}

/* Waits only briefly at a time, so that a time limit holds while a pipe is silent. */
static size_t read_descriptor(Source *source, uint8_t *buffer, size_t room) {
  for (;;) {
    pool_poll(source->pool);
    struct pollfd request = {.fd = source->descriptor, .events = POLLIN};
    const int ready = poll(&request, 1, POLL_MILLISECONDS);
    if (ready == 0) continue;
    const ssize_t got = ready < 0 ? -1 : read(source->descriptor, buffer, room);
    if (got >= 0) return (size_t)got;
    if (errno != EINTR && errno != EAGAIN) fail_system(source, "read");
  }
}

/* If nothing is left, fetches at least `wanted` bytes or all that there are. */
static void fetch(Source *source, size_t wanted) {
  if (source->left) return;
  while (!source->ended && source->left < wanted) {
    const size_t got = read_descriptor(source, source->chunk + source->left, CHUNK - source->left);
    source->next = source->chunk;
    source->left += got;
    source->fetched += got;
    source->ended = got == 0;
  }
}

static const uint8_t *take(Source *source, size_t count) {
  const uint8_t *bytes = source->next;
  if (count) source->next += count;
  source->left -= count;
  return bytes;
}

static _Noreturn void fail_stream(const Source *source, const char *cause) {
  fail_at((Place){.file = source->name}, "the %s data %s", compression_name(source->compression), cause);
}

/* Whether another stream starts here. Like gzip itself, this lets a gzip file end in zeros. */
static bool find_stream(Source *source) {
  bool is_padded = false;
  for (fetch(source, 1); source->left && source->compression == COMPRESSION_GZIP && !*source->next; fetch(source, 1)) {
    take(source, 1);
    is_padded = true;
  }
  if (is_padded && source->left) fail_stream(source, "is damaged");
  return source->left > 0;
}

static size_t read_compressed(Source *source, uint8_t *buffer, size_t room) {
  while (source->decoder || find_stream(source)) {
    pool_poll(source->pool);
    if (!source->decoder) source->decoder = decoder_create(source->pool, source->compression);
    fetch(source, 1);
    DecoderStep step = {.input_size = (uint32_t)MIN(source->left, (size_t)CHUNK), .output_room = (uint32_t)room};
    step.input = source->next;
    step.output = buffer;
    const StreamState state = decoder_run(source->decoder, &step);
    take(source, step.consumed);
    if (state == STREAM_ENDED) {
      pool_free(source->decoder);
      source->decoder = NULL;
    } else if (!step.input_size && !step.produced) {
      fail_stream(source, "is cut off");
    } else if (state == STREAM_UNSUPPORTED) {
      fail_stream(source, "needs a dictionary, filter or checksum that is not available; unpack it first");
    } else if (state == STREAM_DAMAGED) {
      fail_stream(source, "is damaged");
    }
    if (step.produced) return step.produced;
  }
  return 0;
}

static size_t read_plain(Source *source, uint8_t *buffer, size_t room) {
  fetch(source, 1);
  const size_t count = MIN(room, source->left);
  if (count) memcpy(buffer, take(source, count), count);
  return count;
}

static void start(Source *source) {
  source->started = true;
  fetch(source, COMPRESSION_MAGIC_BYTES);
  source->compression = compression_detect(source->next, source->left);
  if (source->left >= 4 && memcmp(source->next, "PK\3\4", 4) == 0)
    fail_at((Place){.file = source->name}, "this is a zip archive; unpack it first");
}

size_t source_read(Source *source, void *buffer, size_t room) {
  pool_poll(source->pool);
  if (!source->started) start(source);
  room = MIN(room, (size_t)CHUNK);
  const size_t got = (source->compression == COMPRESSION_NONE ? read_plain : read_compressed)(source, buffer, room);
  source->delivered += got;
  if (source->delivered > LIMIT_INPUT_BYTES)
    fail_at((Place){.file = source->name}, "the input is larger than the limit of %d GB",
            (int)(LIMIT_INPUT_BYTES >> 30));
  if (source->delivered > LIMIT_SQUEEZED_BYTES && source->delivered / LIMIT_EXPANSION > source->fetched)
    fail_at((Place){.file = source->name}, "decompression passes the limit of %d MB at more than %d to 1",
            LIMIT_SQUEEZED_BYTES >> 20, LIMIT_EXPANSION);
  return got;
}
