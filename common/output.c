/* Buffered output to memory, to a device, or to a file that appears whole or not at all. */
#include "common/output.h"

#include "common/vector.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
  FLUSH_BYTES = 1 << 16, /* buffered before a write */
  NAME_TRIES = 1000,     /* to find an unused temporary name */
  MOST_LINKS = 40,       /* symbolic links in a row, as in Linux */
  POLL_MILLISECONDS = 40 /* between checks of the limits while a write waits */
};

struct Output {
  Pool *pool;
  const char *name; /* for messages; null for memory */
  int descriptor;
  bool owns_descriptor;
  const char *target;       /* the file to replace, or null when writing directly */
  char temporary[PATH_MAX]; /* empty while the file has no name */
  Bytes buffer;
};

static void release(void *block) {
  const Output *output = block;
  if (output->owns_descriptor) close(output->descriptor);
  if (output->temporary[0]) unlink(output->temporary);
}

static _Noreturn void fail_writing(const Output *output) {
  char text[128];
  fail_at((Place){.file = output->name}, "cannot write: %s", strerror_r(errno, text, sizeof text));
}

Output *output_to_memory(Pool *pool) {
  Output *output = pool_resource(pool, sizeof *output, release);
  output->pool = pool;
  return output;
}

/* The length of a path's folder, with its last slash. */
static int folder_size(const char *path) {
  const char *slash = strrchr(path, '/');
  return slash ? (int)(slash - path) + 1 : 0;
}

/* Replacing a symbolic link would cut it, so the file that it points at is replaced. */
static const char *follow_links(Pool *pool, const char *path) {
  char link[PATH_MAX];
  for (int i = 0; i < MOST_LINKS; i++) {
    const ssize_t size = readlink(path, link, sizeof link);
    if (size <= 0) break;
    path = pool_print(pool, "%.*s%.*s", link[0] == '/' ? 0 : folder_size(path), path, (int)size, link);
  }
  return path;
}

typedef struct {
  char text[32];
} DescriptorPath;

static DescriptorPath descriptor_path(int descriptor) {
  DescriptorPath path;
  snprintf(path.text, sizeof path.text, "/proc/self/fd/%d", descriptor);
  return path;
}

/* Takes an unused name beside the target: for the open file if there is one, and otherwise for a new file. */
static void take_temporary_name(Output *output) {
  for (int i = 0; i < NAME_TRIES; i++) {
    char name[PATH_MAX];
    const int size =
        snprintf(name, sizeof name, "%.*s.vtx-%d-%d.tmp", folder_size(output->target), output->target, getpid(), i);
    errno = ENAMETOOLONG;
    if (size >= PATH_MAX) break;
    bool done = false;
    if (output->owns_descriptor) {
      done = linkat(AT_FDCWD, descriptor_path(output->descriptor).text, AT_FDCWD, name, AT_SYMLINK_FOLLOW) == 0;
    } else {
      output->descriptor = open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
      done = output->owns_descriptor = output->descriptor >= 0;
    }
    if (done) {
      memcpy(output->temporary, name, (size_t)size + 1);
      return;
    }
    if (errno != EEXIST) break;
  }
  fail_writing(output);
}

/* A file without a name leaves nothing behind, even if the process is killed. Not every file system has them. */
static void open_temporary(Output *output) {
  const char *folder = pool_print(output->pool, "%.*s.", folder_size(output->target), output->target);
  output->descriptor = open(folder, O_WRONLY | O_TMPFILE | O_CLOEXEC, 0666);
  output->owns_descriptor = output->descriptor >= 0;
  if (output->owns_descriptor && access(descriptor_path(output->descriptor).text, F_OK) == 0) return;
  if (output->owns_descriptor) close(output->descriptor);
  output->owns_descriptor = false;
  take_temporary_name(output);
}

Output *output_open(Pool *pool, const char *path) {
  Output *output = output_to_memory(pool);
  if (!path || strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0) {
    output->name = "<stdout>";
    output->descriptor = STDOUT_FILENO;
    return output;
  }
  output->name = pool_print(pool, "%s", path);
  struct stat old;
  const bool exists = stat(path, &old) == 0;
  if (!exists && errno != ENOENT) fail_writing(output);
  if (exists && (!S_ISREG(old.st_mode) || old.st_nlink == 0)) {
    output->descriptor = open(path, O_WRONLY | O_CLOEXEC);
    if (output->descriptor < 0) fail_writing(output);
    output->owns_descriptor = true;
    return output;
  }
  if (exists && access(path, W_OK) != 0) fail_writing(output);
  output->target = follow_links(pool, output->name);
  open_temporary(output);
  if (exists) (void)fchmod(output->descriptor, old.st_mode & 0777); /* some file systems have no modes */
  return output;
}

static void flush(Output *output) {
  for (size_t done = 0; done < output->buffer.count;) {
    pool_poll(output->pool);
    const ssize_t count = write(output->descriptor, output->buffer.at + done, output->buffer.count - done);
    if (count >= 0)
      done += (size_t)count;
    else if (errno == EAGAIN)
      poll(&(struct pollfd){.fd = output->descriptor, .events = POLLOUT}, 1, POLL_MILLISECONDS);
    else if (errno != EINTR)
      fail_writing(output);
  }
  output->buffer.count = 0;
}

/* Room for `size` more bytes. */
static char *make_room(Output *output, size_t size) {
  if (output->name && output->buffer.count >= FLUSH_BYTES) flush(output);
  RESERVE(output->pool, output->buffer, output->buffer.count + size);
  return output->buffer.at + output->buffer.count;
}

void output_write(Output *output, const void *bytes, size_t size) {
  if (size) memcpy(make_room(output, size), bytes, size);
  output->buffer.count += size;
}

void output_text(Output *output, const char *text) { output_write(output, text, strlen(text)); }

void output_char(Output *output, char byte) {
  *make_room(output, 1) = byte;
  output->buffer.count++;
}

void output_number(Output *output, uint64_t number) {
  char digits[20];
  size_t first = sizeof digits;
  do {
    digits[--first] = (char)('0' + number % 10);
    number /= 10;
  } while (number);
  output_write(output, digits + first, sizeof digits - first);
}

void output_print(Output *output, const char *format, ...) {
  for (size_t room = 256;;) {
    char *const at = make_room(output, room);
    va_list arguments;
    va_start(arguments, format);
    const int size = vsnprintf(at, room, format, arguments);
    va_end(arguments);
    if (size < 0) fail(STATUS_MEMORY, "out of memory");
    if ((size_t)size < room) {
      output->buffer.count += (size_t)size;
      return;
    }
    room = (size_t)size + 1;
  }
}

void output_integer(Output *output, mpz_srcptr number) {
  char *const at = make_room(output, mpz_sizeinbase(number, 10) + 2);
  output->buffer.count += strlen(mpz_get_str(at, 10, number));
}

void output_rational(Output *output, mpq_srcptr number) {
  char *const at =
      make_room(output, mpz_sizeinbase(mpq_numref(number), 10) + mpz_sizeinbase(mpq_denref(number), 10) + 3);
  output->buffer.count += strlen(mpq_get_str(at, 10, number));
}

Text output_finish(Output *output) {
  if (!output->name) {
    *make_room(output, 1) = '\0';
    return (Text){output->buffer.at, output->buffer.count};
  }
  flush(output);
  if (output->target && !output->temporary[0]) take_temporary_name(output);
  if (output->owns_descriptor) {
    output->owns_descriptor = false;
    if (close(output->descriptor) != 0) fail_writing(output);
  }
  if (output->target && rename(output->temporary, output->target) != 0) fail_writing(output);
  output->temporary[0] = '\0';
  return (Text){0};
}
