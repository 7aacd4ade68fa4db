/* Reads the limits on memory and processor time that Linux puts on a process. */
#include "common/machine.h"

#include "common/vector.h"

#include <fcntl.h>
#include <limits.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

enum { TEXT_SIZE = 4096 };

/* The start of a file; empty if it cannot be read. */
static void read_start(const char *path, char text[TEXT_SIZE]) {
  const int file = open(path, O_RDONLY | O_CLOEXEC);
  const ssize_t length = file < 0 ? 0 : read(file, text, TEXT_SIZE - 1);
  text[MAX(length, 0)] = '\0';
  if (file >= 0) close(file);
}

/* The kilobytes that follow a label, converted to bytes; `absent` if the label is not there. */
static size_t bytes_after(const char *text, const char *label, size_t absent) {
  const char *digit = strstr(text, label);
  if (!digit) return absent;
  digit += strlen(label);
  size_t kilobytes = 0;
  for (digit += strspn(digit, " \t"); *digit >= '0' && *digit <= '9'; digit++)
    kilobytes = 10 * kilobytes + (size_t)(*digit - '0');
  return kilobytes << 10;
}

static size_t own_bytes(const char *label) {
  char text[TEXT_SIZE];
  read_start("/proc/self/status", text);
  return bytes_after(text, label, 0);
}

size_t machine_resident_bytes(void) { return own_bytes("\nVmRSS:"); }

/* Reads up to two positive numbers from a file. "max", -1 and a missing file mean "no limit", and give 0. */
static void read_numbers(const char *folder, const char *file, size_t numbers[2]) {
  char path[PATH_MAX], text[TEXT_SIZE] = "", *rest = text;
  if (snprintf(path, sizeof path, "%s/%s", folder, file) < (int)sizeof path) read_start(path, text);
  for (size_t i = 0; i < 2; i++) {
    const long long number = strtoll(rest, &rest, 10);
    numbers[i] = number > 0 ? (size_t)number : 0;
  }
}

/* The limit that one control group sets, or SIZE_MAX. Versions 1 and 2 of control groups have different files. */
typedef size_t (*GroupLimit)(const char *folder, int version);

static size_t bytes_in(const char *folder, const char *file) {
  size_t bytes[2];
  read_numbers(folder, file, bytes);
  return bytes[0] ? bytes[0] : SIZE_MAX;
}

/* Linux kills a process above memory.max, and nearly halts one above memory.high. */
static size_t group_bytes(const char *folder, int version) {
  if (version == 1) return bytes_in(folder, "memory.limit_in_bytes");
  const size_t most = bytes_in(folder, "memory.max"), high = bytes_in(folder, "memory.high");
  return MIN(most, high);
}

/* A group may use `quota` microseconds of processor time in each `period`. A part of a core counts as a core. */
static size_t group_cores(const char *folder, int version) {
  size_t first[2], second[2] = {0};
  read_numbers(folder, version == 1 ? "cpu.cfs_quota_us" : "cpu.max", first);
  if (version == 1) read_numbers(folder, "cpu.cfs_period_us", second);
  const size_t quota = first[0], period = version == 1 ? second[0] : first[1];
  return quota && period ? (quota + period - 1) / period : SIZE_MAX;
}

/* The least limit of a group and of its ancestors. Inside a container the group's own folder may be missing, and then
 * the top one holds its limit. `controller` is empty in version 2, which has one tree for all of them. */
static size_t least_up_to_top(const char *root, const char *controller, const char *group, GroupLimit limit_of) {
  size_t least = SIZE_MAX;
  for (size_t length = strlen(group);;) {
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%s/sys/fs/cgroup/%s%.*s", root, controller, (int)length, group);
    const size_t limit = limit_of(folder, *controller ? 1 : 2);
    least = MIN(least, limit);
    if (length <= 1) return least;
    do length--;
    while (length && group[length] != '/');
  }
}

/* The least limit of this process's control groups. A line of /proc/self/cgroup is NUMBER:CONTROLLER,...:GROUP. */
static size_t least_of_groups(const char *root, const char *controller, GroupLimit limit_of) {
  char path[PATH_MAX], text[TEXT_SIZE];
  snprintf(path, sizeof path, "%s/proc/self/cgroup", root);
  read_start(path, text);
  size_t least = SIZE_MAX;
  for (char *lines = text; lines;) {
    char *fields = strsep(&lines, "\n");
    strsep(&fields, ":");
    for (char *controllers = strsep(&fields, ":"); fields && controllers;) {
      const char *name = strsep(&controllers, ",");
      if (*name && strcmp(name, controller) != 0) continue;
      const size_t limit = least_up_to_top(root, name, fields, limit_of);
      least = MIN(least, limit);
    }
  }
  return least;
}

size_t machine_memory(const char *root) {
  char path[PATH_MAX], text[TEXT_SIZE];
  snprintf(path, sizeof path, "%s/proc/meminfo", root);
  read_start(path, text);
  const size_t installed = bytes_after(text, "MemTotal:", SIZE_MAX);
  const size_t allowed = least_of_groups(root, "memory", group_bytes);
  return MIN(installed, allowed);
}

uint32_t machine_cores(const char *root) {
  cpu_set_t mask[8]; /* one set holds 1024 cores, and Linux supports 8192 */
  const size_t usable = sched_getaffinity(0, sizeof mask, mask) ? 1 : (size_t)CPU_COUNT_S(sizeof mask, mask);
  const size_t allowed = least_of_groups(root, "cpu", group_cores);
  return (uint32_t)MIN(usable, allowed);
}

/* What a resource limit leaves, given the line of /proc/self/status that says how much of it is used. */
static size_t room_under(struct rlimit limit, const char *label) {
  if (limit.rlim_cur == RLIM_INFINITY) return SIZE_MAX;
  const size_t used = own_bytes(label);
  return limit.rlim_cur > used ? limit.rlim_cur - used : 0;
}

size_t machine_address_room(void) {
  struct rlimit space_limit, data_limit;
  if (getrlimit(RLIMIT_AS, &space_limit) || getrlimit(RLIMIT_DATA, &data_limit)) return SIZE_MAX;
  const size_t space = room_under(space_limit, "\nVmSize:"), data = room_under(data_limit, "\nVmData:");
  return MIN(space, data);
}
