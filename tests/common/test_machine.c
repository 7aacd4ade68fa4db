/* The default memory limit and number of threads, read from imitations of /proc and /sys. */
#include "common/machine.h"
#include "tests/support/check.h"
#include "tests/support/scratch.h"

#include <sched.h>

static void takes_the_least_of_machine_and_groups(void **state) {
  const Scratch *scratch = *state;
  assert_int_equal(machine_memory(scratch->path), SIZE_MAX);
  scratch_write(scratch, "proc/meminfo", "MemTotal:     1000 kB\nMemFree: 1 kB\n");
  assert_int_equal(machine_memory(scratch->path), 1024000);
  scratch_write(scratch, "proc/self/cgroup", "0::/jobs/7\n");
  scratch_write(scratch, "sys/fs/cgroup/jobs/7/memory.max", "max\n");
  assert_int_equal(machine_memory(scratch->path), 1024000);
  scratch_write(scratch, "sys/fs/cgroup/jobs/memory.max", "900000\n");
  assert_int_equal(machine_memory(scratch->path), 900000);
  scratch_write(scratch, "sys/fs/cgroup/memory.max", "800000\n");
  scratch_write(scratch, "sys/fs/cgroup/memory.high", "max\n");
  assert_int_equal(machine_memory(scratch->path), 800000);
  scratch_write(scratch, "sys/fs/cgroup/jobs/memory.high", "700000\n");
  assert_int_equal(machine_memory(scratch->path), 700000);
}

static void reads_groups_of_the_first_version(void **state) {
  const Scratch *scratch = *state;
  scratch_write(scratch, "proc/self/cgroup", "5:cpu:/other\n4:memory:/jobs/7\n0::/\n");
  scratch_write(scratch, "sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n");
  scratch_write(scratch, "sys/fs/cgroup/memory/other/memory.limit_in_bytes", "1\n");
  scratch_write(scratch, "sys/fs/cgroup/memory/jobs/7/memory.limit_in_bytes", "700000\n");
  assert_int_equal(machine_memory(scratch->path), 700000);
}

static void cores_follow_the_least_quota_rounded_up(void **state) {
  const Scratch *scratch = *state;
  cpu_set_t mask;
  assert_int_equal(sched_getaffinity(0, sizeof mask, &mask), 0);
  const uint32_t cores = (uint32_t)CPU_COUNT(&mask);
  scratch_write(scratch, "proc/self/cgroup", "0::/jobs/7\n");
  scratch_write(scratch, "sys/fs/cgroup/jobs/7/cpu.max", "max 100000\n");
  assert_int_equal(machine_cores(scratch->path), cores);
  scratch_write(scratch, "sys/fs/cgroup/jobs/7/cpu.max", "900000000 100000\n");
  assert_int_equal(machine_cores(scratch->path), cores);
  scratch_write(scratch, "sys/fs/cgroup/jobs/cpu.max", "110000 100000\n");
  assert_int_equal(machine_cores(scratch->path), cores > 1 ? 2 : 1);
  scratch_write(scratch, "sys/fs/cgroup/cpu.max", "5000 50000\n");
  assert_int_equal(machine_cores(scratch->path), 1);
}

static void cores_follow_a_quota_of_the_first_version(void **state) {
  const Scratch *scratch = *state;
  const uint32_t cores = machine_cores(scratch->path);
  scratch_write(scratch, "proc/self/cgroup", "6:cpuset:/other\n5:cpuacct,cpu:/jobs\n0::/\n");
  scratch_write(scratch, "sys/fs/cgroup/cpu/other/cpu.cfs_quota_us", "1000\n");
  scratch_write(scratch, "sys/fs/cgroup/cpu/other/cpu.cfs_period_us", "100000\n");
  scratch_write(scratch, "sys/fs/cgroup/cpu/jobs/cpu.cfs_quota_us", "-1\n");
  scratch_write(scratch, "sys/fs/cgroup/cpu/jobs/cpu.cfs_period_us", "100000\n");
  assert_int_equal(machine_cores(scratch->path), cores);
  scratch_write(scratch, "sys/fs/cgroup/cpu/jobs/cpu.cfs_quota_us", "100000\n");
  assert_int_equal(machine_cores(scratch->path), 1);
}

static void sees_the_process_grow(void **state) {
  const size_t before = machine_resident_bytes(), size = 40 << 20;
  memset(NEW_RAW(((Scratch *)*state)->pool, char, size), 1, size);
  assert_true(machine_resident_bytes() > before + size / 2);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      SCRATCH_TEST(takes_the_least_of_machine_and_groups), SCRATCH_TEST(reads_groups_of_the_first_version),
      SCRATCH_TEST(cores_follow_the_least_quota_rounded_up), SCRATCH_TEST(cores_follow_a_quota_of_the_first_version),
      SCRATCH_TEST(sees_the_process_grow)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
