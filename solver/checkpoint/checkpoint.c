/* A checkpoint is a directory with a file a record. A file is written under a temporary name and then renamed, so a
 * kill leaves the old record or the new one, and two processes cannot mix their bytes. Each file is
 *
 *   signature and version | digest of the problem | the record's name | the record | digest of all before it
 *
 * The record named "problem" is the layout itself, which is compared byte by byte. */
#include "solver/checkpoint/checkpoint.h"

#include "solver/checkpoint/fingerprint.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

enum { NAME_SIZE = 96, PATH_SIZE = NAME_SIZE + 16, STALE_SECONDS = 600 };

typedef struct {
  char signature[32];
  Fingerprint problem;
  char name[NAME_SIZE];
} Header;

/* It ends in the format's version, which is not the program's. A record of an earlier format is read too: where the
 * form of a record has changed, so has its name. */
static const char SIGNATURE[] = "icd-checkpoint 2\n";
enum { VERSION_PLACE = sizeof SIGNATURE - 3 };
static const char PROBLEM[] = "problem", TEMPORARY[] = ".unfinished-";

/* A flush to the disk guards against a power cut, but a record that misses it is at worst recomputed. So flushes get
 * this share of the time and no more. */
static const double FLUSH_SHARE = 0.01;

struct Checkpoint {
  Pool *pool;
  const char *path;
  int directory;
  Fingerprint problem;
  uint32_t format;
  atomic_uint temporaries;
  _Atomic double next_flush;
};

static _Noreturn void fail_to(const Checkpoint *checkpoint, const char *verb, int error) {
  char cause[128];
  fail_at((Place){.file = checkpoint->path}, "cannot %s the checkpoint: %s", verb,
          strerror_r(error, cause, sizeof cause));
}

static void close_file(void *block) {
  if (*(int *)block >= 0) close(*(int *)block);
}

/* A descriptor that is closed with its block. */
static int *open_file(Pool *pool, int directory, const char *path, int flags) {
  int *file = pool_resource(pool, sizeof *file, close_file);
  *file = openat(directory, path, flags | O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  return file;
}

/* `path` has PATH_SIZE bytes. */
static Header header_of(const Checkpoint *checkpoint, const char *name, char *path) {
  Header header = {.problem = checkpoint->problem};
  _Static_assert(sizeof SIGNATURE <= sizeof header.signature, "the signature fits");
  memcpy(header.signature, SIGNATURE, sizeof SIGNATURE);
  if (snprintf(header.name, NAME_SIZE, "%s", name) >= NAME_SIZE) fail(STATUS_INTERNAL, "a record's name is too long");
  snprintf(path, PATH_SIZE, "%s.record", header.name);
  return header;
}

/* As much of a file as can be read. */
static Bytes read_file(const Checkpoint *checkpoint, Pool *pool, const char *path) {
  Bytes bytes = {0};
  int *file = open_file(pool, checkpoint->directory, path, 0);
  if (*file < 0 && errno != ENOENT) fail_to(checkpoint, "read", errno);
  struct stat status;
  if (*file >= 0 && fstat(*file, &status) == 0) {
    const size_t size = (size_t)status.st_size;
    RESERVE(pool, bytes, size);
    for (ssize_t got = 0; (got = read(*file, bytes.at + bytes.count, size - bytes.count)) > 0;)
      bytes.count += (size_t)got;
  }
  pool_free(file);
  return bytes;
}

static bool is_whole(Bytes file) {
  if (file.count < sizeof(Header) + sizeof(Fingerprint)) return false;
  const Fingerprint digest = fingerprint_of(file.at, file.count - sizeof digest);
  return memcmp(&digest, file.at + file.count - sizeof digest, sizeof digest) == 0;
}

static _Noreturn void refuse(const Checkpoint *checkpoint, const char *whose) {
  fail_at((Place){.file = checkpoint->path},
          "this checkpoint belongs to %s; name another directory, or remove this one", whose);
}

bool checkpoint_has(const Checkpoint *checkpoint, const char *name) {
  char path[PATH_SIZE];
  header_of(checkpoint, name, path);
  return faccessat(checkpoint->directory, path, F_OK, 0) == 0;
}

uint32_t checkpoint_load(const Checkpoint *checkpoint, Pool *pool, const char *name, Bytes *record) {
  char path[PATH_SIZE];
  const Header wanted = header_of(checkpoint, name, path);
  Bytes file = read_file(checkpoint, pool, path);
  if (is_whole(file)) {
    Header found;
    memcpy(&found, file.at, sizeof found);
    const char version = found.signature[VERSION_PLACE];
    found.signature[VERSION_PLACE] = SIGNATURE[VERSION_PLACE];
    if (version < '1' || version > SIGNATURE[VERSION_PLACE] ||
        memcmp(found.signature, wanted.signature, sizeof found.signature) != 0)
      refuse(checkpoint, "a later version");
    if (memcmp(&found.problem, &wanted.problem, sizeof found.problem) != 0)
      refuse(checkpoint, version == '1' ? "another problem, or to this one as --flat compiles it" : "another problem");
    if (memcmp(found.name, wanted.name, sizeof found.name) == 0) {
      file.count -= sizeof(Header) + sizeof(Fingerprint);
      memmove(file.at, file.at + sizeof(Header), file.count);
      *record = file;
      return (uint32_t)(version - '0');
    }
  }
  pool_free(file.at);
  return 0;
}

static bool write_all(int file, const char *bytes, size_t size) {
  while (size) {
    const ssize_t written = write(file, bytes, size);
    if (written < 0 && errno == EINTR) continue;
    if (written < 0) return false;
    bytes += written;
    size -= (size_t)written;
  }
  return true;
}

static bool flush_if_due(Checkpoint *checkpoint, int file) {
  const double start = clock_seconds();
  if (start < checkpoint->next_flush) return true;
  const bool flushed = fdatasync(file) == 0 || errno == EINVAL;
  checkpoint->next_flush = start + (clock_seconds() - start) / FLUSH_SHARE;
  return flushed;
}

/* Processes on different machines may share a process id, hence the exclusive open. */
static int create_temporary(Checkpoint *checkpoint, char path[PATH_SIZE]) {
  for (;;) {
    snprintf(path, PATH_SIZE, "%s%d-%u", TEMPORARY, getpid(), checkpoint->temporaries++);
    const int file = openat(checkpoint->directory, path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (file >= 0 || errno != EEXIST) return file;
  }
}

/* Returns an errno value. */
static int replace_file(Checkpoint *checkpoint, const char *path, const char *bytes, size_t size) {
  char temporary[PATH_SIZE];
  const int file = create_temporary(checkpoint, temporary);
  if (file < 0) return errno;
  int error = write_all(file, bytes, size) && flush_if_due(checkpoint, file) ? 0 : errno;
  if (close(file) && !error) error = errno;
  if (!error && renameat(checkpoint->directory, temporary, checkpoint->directory, path)) error = errno;
  if (error) unlinkat(checkpoint->directory, temporary, 0);
  return error;
}

void checkpoint_save(Checkpoint *checkpoint, const char *name, Bytes record) {
  char path[PATH_SIZE];
  const Header header = header_of(checkpoint, name, path);
  const size_t size = sizeof header + record.count;
  char *bytes = NEW_RAW(checkpoint->pool, char, size + sizeof(Fingerprint));
  memcpy(bytes, &header, sizeof header);
  if (record.count) memcpy(bytes + sizeof header, record.at, record.count);
  const Fingerprint digest = fingerprint_of(bytes, size);
  memcpy(bytes + size, &digest, sizeof digest);
  const int error = replace_file(checkpoint, path, bytes, size + sizeof digest);
  pool_free(bytes);
  if (error) fail_to(checkpoint, "write", error);
}

/* Removes what killed writers left behind. A young file may belong to a live one. */
static void remove_stale_files(const Checkpoint *checkpoint) {
  DIR *listing = opendir(checkpoint->path);
  if (!listing) return;
  for (const struct dirent *entry = NULL; (entry = readdir(listing));) {
    struct stat status;
    if (strncmp(entry->d_name, TEMPORARY, strlen(TEMPORARY)) == 0 &&
        fstatat(checkpoint->directory, entry->d_name, &status, 0) == 0 && status.st_mtime + STALE_SECONDS < time(NULL))
      unlinkat(checkpoint->directory, entry->d_name, 0);
  }
  closedir(listing);
}

/* Creates the directory and those above it. */
static void make_directories(const Checkpoint *checkpoint, char *path) {
  for (char *slash = path; *slash && (slash = strchr(slash + 1, '/'));) {
    *slash = '\0';
    mkdir(path, 0777);
    *slash = '/';
  }
  if (mkdir(path, 0777) && errno != EEXIST) fail_to(checkpoint, "create", errno);
}

Checkpoint *checkpoint_open(Pool *pool, const char *directory, const Layout *layout) {
  Checkpoint *checkpoint = NEW(pool, Checkpoint, 1);
  char *path = pool_print(pool, "%s", directory);
  checkpoint->pool = pool;
  checkpoint->path = path;
  checkpoint->next_flush = clock_seconds() + 1;
  Pool *scratch = pool_open(pool);
  Bytes problem = {0}, kept = {0};
  layout_describe(scratch, layout, &problem);
  checkpoint->problem = fingerprint_of(problem.at, problem.count);
  make_directories(checkpoint, path);
  checkpoint->directory = *open_file(pool, AT_FDCWD, path, O_DIRECTORY);
  if (checkpoint->directory < 0) fail_to(checkpoint, "open", errno);
  checkpoint->format = checkpoint_load(checkpoint, scratch, PROBLEM, &kept);
  if (!checkpoint->format) {
    checkpoint_save(checkpoint, PROBLEM, problem);
    checkpoint->format = (uint32_t)(SIGNATURE[VERSION_PLACE] - '0');
  } else if (kept.count != problem.count || memcmp(kept.at, problem.at, kept.count) != 0) {
    refuse(checkpoint, "another problem");
  }
  remove_stale_files(checkpoint);
  pool_close(scratch);
  return checkpoint;
}

bool checkpoint_is_of_format(Pool *pool, const char *directory, uint32_t format) {
  Pool *scratch = pool_open(pool);
  const Checkpoint checkpoint = {.path = directory, .directory = *open_file(scratch, AT_FDCWD, directory, O_DIRECTORY)};
  char path[PATH_SIZE];
  header_of(&checkpoint, PROBLEM, path);
  const Bytes file = checkpoint.directory < 0 ? (Bytes){0} : read_file(&checkpoint, scratch, path);
  const bool is_same = is_whole(file) && file.at[VERSION_PLACE] == (char)('0' + format);
  pool_close(scratch);
  return is_same;
}

uint32_t checkpoint_format(const Checkpoint *checkpoint) { return checkpoint->format; }
