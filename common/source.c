/* Reads bytes and undoes compression. xz, bzip2 and zstd go through libarchive, which is loaded on first need because
 * its own dependencies take longer to load than a small formula takes to count. gzip goes through zlib, because
 * libarchive does not check gzip's CRC and would pass a damaged file as another formula. */
#include "common/source.h"

#include "common/library.h"
#include "common/limits.h"
#include "common/vector.h"

#include <archive.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>
#define ZLIB_CONST
#include <zlib.h>

enum {
  CHUNK = 1 << 16,       /* bytes read at a time */
  MAGIC_BYTES = 10,      /* enough of the start to recognise the compression */
  POLL_MILLISECONDS = 40 /* between checks of the limits while a read waits */
};

#define ARCHIVE_FUNCTION(name) __typeof__(&archive_##name) name

typedef struct {
  ARCHIVE_FUNCTION(read_open);
  ARCHIVE_FUNCTION(read_next_header);
  ARCHIVE_FUNCTION(read_data);
  ARCHIVE_FUNCTION(read_free);
  ARCHIVE_FUNCTION(error_string);
  ARCHIVE_FUNCTION(filter_count);
  int (*error_number)(struct archive *);
} ArchiveCalls;

struct Source {
  Pool *pool;
  const char *name;
  int descriptor; /* -1 for memory */
  bool owns_descriptor, started, ended;
  uint8_t *chunk;
  const uint8_t *next; /* bytes fetched and not yet used */
  size_t left;
  uint64_t fetched, delivered;

  bool is_gzip, between_members;
  z_stream gzip;
  ArchiveCalls call;
  struct archive *archive;
  Failure failure; /* carries a failure across libarchive's frames */
};

static void release(void *block) {
  Source *source = block;
  if (source->is_gzip) inflateEnd(&source->gzip);
  if (source->archive) source->call.read_free(source->archive);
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

static _Noreturn void fail_damaged(const Source *source, const char *cause) {
  fail_at((Place){.file = source->name}, "the compressed stream is damaged or cut off (%s)", cause ? cause : "no data");
}

static size_t read_gzip(Source *source, void *buffer, size_t room) {
  z_stream *const stream = &source->gzip;
  stream->next_out = buffer;
  stream->avail_out = (uInt)room;
  while (stream->avail_out == room) {
    fetch(source, 1);
    if (source->between_members) {
      if (!source->left) return 0;
      if (*source->next == 0) { /* padding, as tapes and tar leave it */
        take(source, 1);
        continue;
      }
      inflateReset(stream);
    }
    const size_t offered = MIN(source->left, (size_t)CHUNK);
    stream->next_in = source->next;
    stream->avail_in = (uInt)offered;
    const int status = inflate(stream, Z_NO_FLUSH);
    take(source, offered - stream->avail_in);
    if (status == Z_MEM_ERROR) fail(STATUS_MEMORY, "out of memory");
    if (status != Z_OK && status != Z_STREAM_END) fail_damaged(source, stream->msg ? stream->msg : "it ends too soon");
    source->between_members = status == Z_STREAM_END;
  }
  return room - stream->avail_out;
}

static void fetch_more(void *source) { fetch(source, 1); }

static la_ssize_t feed_archive(struct archive *archive, void *argument, const void **bytes) {
  (void)archive;
  Source *source = argument;
  if (source->failure.status != STATUS_OK || attempt(fetch_more, source, &source->failure) != STATUS_OK) return -1;
  const size_t count = source->left;
  *bytes = take(source, count);
  return (la_ssize_t)count;
}

static void check_archive(const Source *source, bool ok) {
  if (source->failure.status != STATUS_OK) fail_again(&source->failure);
  if (!ok && source->call.error_number(source->archive) == ENOMEM) fail(STATUS_MEMORY, "out of memory");
  if (!ok) fail_damaged(source, source->call.error_string(source->archive));
}

static void *find_function(const Source *source, const char *name) {
  void *function = library_function("libarchive.so.13", name);
  if (!function) fail_at((Place){.file = source->name}, "cannot decompress: libarchive.so.13 is not installed");
  return function;
}

#define LOAD(name) ((__typeof__(&archive_##name))find_function(source, "archive_" #name))

static void start_archive(Source *source, const char *enable_filter) {
  source->call = (ArchiveCalls){LOAD(read_open),
                                LOAD(read_next_header),
                                LOAD(read_data),
                                LOAD(read_free),
                                LOAD(error_string),
                                LOAD(filter_count),
                                (int (*)(struct archive *))find_function(source, "archive_errno")};
  source->archive = LOAD(read_new)();
  if (!source->archive) fail(STATUS_MEMORY, "out of memory");
  /* A mere warning here would mean that libarchive is about to start an outside program. */
  int (*const enable)(struct archive *) = (int (*)(struct archive *))find_function(source, enable_filter);
  check_archive(source, enable(source->archive) == ARCHIVE_OK);
  check_archive(source, LOAD(read_support_format_raw)(source->archive) == ARCHIVE_OK);
  check_archive(source, LOAD(read_support_format_empty)(source->archive) == ARCHIVE_OK);
  check_archive(source, source->call.read_open(source->archive, source, NULL, feed_archive, NULL) == ARCHIVE_OK);
  if (source->call.filter_count(source->archive) < 2) fail_damaged(source, "its header is not whole");
  struct archive_entry *entry = NULL;
  check_archive(source, source->call.read_next_header(source->archive, &entry) == ARCHIVE_OK);
}

static bool starts_with(const Source *source, const char *magic, size_t size) {
  return source->left >= size && memcmp(source->next, magic, size) == 0;
}

static void start(Source *source) {
  source->started = true;
  fetch(source, MAGIC_BYTES);
  if (starts_with(source, "\x1f\x8b", 2)) {
    if (inflateInit2(&source->gzip, 16 + MAX_WBITS) != Z_OK) fail(STATUS_MEMORY, "out of memory");
    source->is_gzip = true;
  } else if (starts_with(source, "\xfd\x37zXZ", 5)) {
    start_archive(source, "archive_read_support_filter_xz");
  } else if (starts_with(source, "BZh", 3) && source->left > 4 && (source->next[4] == '1' || source->next[4] == 0x17)) {
    start_archive(source, "archive_read_support_filter_bzip2");
  } else if (starts_with(source, "\x28\xb5\x2f\xfd", 4) || starts_with(source, "\x50\x2a\x4d\x18", 4)) {
    start_archive(source, "archive_read_support_filter_zstd");
  } else if (starts_with(source, "PK\3\4", 4)) {
    fail_at((Place){.file = source->name}, "this is a zip archive; unpack it first");
  }
}

size_t source_read(Source *source, void *buffer, size_t room) {
  pool_poll(source->pool);
  if (!source->started) start(source);
  room = MIN(room, (size_t)CHUNK);
  size_t got = 0;
  if (source->is_gzip) {
    got = read_gzip(source, buffer, room);
  } else if (source->archive) {
    const la_ssize_t result = source->call.read_data(source->archive, buffer, room);
    check_archive(source, result >= 0);
    got = (size_t)result;
  } else {
    fetch(source, 1);
    got = MIN(room, source->left);
    if (got) memcpy(buffer, take(source, got), got);
  }
  source->delivered += got;
  if (source->delivered > LIMIT_INPUT_BYTES)
    fail_at((Place){.file = source->name}, "the input is larger than the limit of %d GB",
            (int)(LIMIT_INPUT_BYTES >> 30));
  if (source->delivered > LIMIT_SQUEEZED_BYTES && source->delivered / LIMIT_EXPANSION > source->fetched)
    fail_at((Place){.file = source->name}, "decompression passes the limit of %d MB at more than %d to 1",
            LIMIT_SQUEEZED_BYTES >> 20, LIMIT_EXPANSION);
  return got;
}
