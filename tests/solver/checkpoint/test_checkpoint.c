/* The checkpoint's store: damage, foreign problems, several writers and a full disk. */
#include "common/team.h"
#include "solver/checkpoint/checkpoint.h"
#include "tests/support/check.h"
#include "tests/support/scratch.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

static Layout *example(Pool *pool) { return layout_from_letters(pool, 2, 2, "TIII", "**0***", "**1***"); }

static Checkpoint *open_example(const Scratch *scratch) {
  return checkpoint_open(scratch->pool, scratch_path(scratch, "a/b"), example(scratch->pool));
}

static void keep(Checkpoint *checkpoint, const char *name, const char *text) {
  checkpoint_save(checkpoint, name, (Bytes){.at = (char *)text, .count = strlen(text) + 1});
}

static const char *find(Checkpoint *checkpoint, Pool *pool, const char *name) {
  Bytes record;
  return checkpoint_load(checkpoint, pool, name, &record) ? record.at : "absent";
}

static void keeps_the_newest_record(void **state) {
  const Scratch *scratch = *state;
  Checkpoint *checkpoint = open_example(scratch);
  assert_string_equal(find(checkpoint, scratch->pool, "plan"), "absent");
  keep(checkpoint, "plan", "the first");
  keep(checkpoint, "plan", "second");
  checkpoint_save(checkpoint, "empty", (Bytes){0});
  checkpoint = open_example(scratch);
  assert_string_equal(find(checkpoint, scratch->pool, "plan"), "second");
  Bytes record;
  assert_true(checkpoint_load(checkpoint, scratch->pool, "empty", &record));
  assert_int_equal(record.count, 0);
}

static void ignores_any_damage(void **state) {
  const Scratch *scratch = *state;
  Checkpoint *checkpoint = open_example(scratch);
  keep(checkpoint, "slice-1", "42");
  const char *path = scratch_path(scratch, "a/b/slice-1.record");
  assert_int_equal(link(path, scratch_path(scratch, "a/b/slice-2.record")), 0);
  assert_string_equal(find(checkpoint, scratch->pool, "slice-2"), "absent");
  const int file = open(path, O_RDWR);
  char bytes[1024];
  const ssize_t size = read(file, bytes, sizeof bytes);
  for (ssize_t at = size - 1; at >= 0; at--) {
    assert_int_equal(pwrite(file, &(char){(char)(bytes[at] ^ 4)}, 1, at), 1);
    assert_string_equal(find(checkpoint, scratch->pool, "slice-1"), "absent");
    assert_int_equal(ftruncate(file, at), 0);
    assert_string_equal(find(checkpoint, scratch->pool, "slice-1"), "absent");
    assert_int_equal(pwrite(file, bytes, (size_t)size, 0), size);
  }
  close(file);
  scratch_write(scratch, "a/b/problem.record", "damaged");
  assert_string_equal(find(open_example(scratch), scratch->pool, "slice-1"), "42");
}

typedef struct {
  const Scratch *scratch;
  const Layout *layout;
} Visit;

static void open_and_find(void *argument) {
  const Visit *visit = argument;
  Pool *pool = visit->scratch->pool;
  find(checkpoint_open(pool, scratch_path(visit->scratch, "a/b"), visit->layout), pool, "slice-1");
}

static void assert_refused(const Scratch *scratch, const Layout *layout) {
  Failure failure;
  assert_int_equal(attempt(open_and_find, &(Visit){scratch, layout}, &failure), STATUS_INPUT);
  assert_non_null(strstr(failure.message, "another problem"));
}

static void refuses_another_problem(void **state) {
  const Scratch *scratch = *state;
  Pool *pool = scratch->pool;
  keep(open_example(scratch), "slice-1", "42");
  Layout *others[6];
  for (size_t i = 0; i < LENGTH(others); i++) others[i] = example(pool);
  others[0]->input[0] = '1';
  others[1]->output[2] = '0';
  others[2]->runs.at[0].row = 1;
  others[3]->task = TASK_PMC;
  PUSH(pool, others[4]->shown, 0);
  PUSH(pool, others[5]->weights, (Weight){.of = pool_rationals(pool, 2)});
  for (size_t i = 0; i < LENGTH(others); i++) assert_refused(scratch, others[i]);
  scratch_write(scratch, "a/b/problem.record", "damaged");
  assert_refused(scratch, others[0]);
}

typedef struct {
  Pool *pool;
  Checkpoint *journals[2];
  atomic_uint torn;
} Race;

static void write_and_read(void *argument, size_t item, uint32_t worker) {
  Race *race = argument;
  static const char *const texts[] = {"short", "a good deal longer"};
  keep(race->journals[worker % 2], "shared", texts[item % 2]);
  const char *found = find(race->journals[worker % 2], race->pool, "shared");
  race->torn += strcmp(found, texts[0]) != 0 && strcmp(found, texts[1]) != 0;
}

static void writers_do_not_mix(void **state) {
  const Scratch *scratch = *state;
  Race race = {.pool = scratch->pool, .journals = {open_example(scratch), open_example(scratch)}};
  team_for(team_create(scratch->pool, 4), 200, write_and_read, &race);
  assert_int_equal(race.torn, 0);
}

static void keep_large_record(void *checkpoint) {
  checkpoint_save(checkpoint, "plan", (Bytes){(char[5000]){0}, 5000, 0});
}

static void a_failed_write_leaves_the_old_record(void **state) {
  const Scratch *scratch = *state;
  Checkpoint *checkpoint = open_example(scratch);
  keep(checkpoint, "plan", "old");
  struct rlimit before;
  getrlimit(RLIMIT_FSIZE, &before);
  signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &(struct rlimit){1000, before.rlim_max});
  Failure failure;
  const Status status = attempt(keep_large_record, checkpoint, &failure);
  setrlimit(RLIMIT_FSIZE, &before);
  assert_int_equal(status, STATUS_INPUT);
  assert_string_equal(find(checkpoint, scratch->pool, "plan"), "old");
}

static void removes_only_stale_temporaries(void **state) {
  const Scratch *scratch = *state;
  const char *stale = scratch_write(scratch, "a/b/.unfinished-1-0", ""),
             *other = scratch_write(scratch, "a/b/notes", "");
  const char *fresh = scratch_write(scratch, "a/b/.unfinished-2-0", "");
  utimensat(AT_FDCWD, stale, (struct timespec[2]){0}, 0);
  utimensat(AT_FDCWD, other, (struct timespec[2]){0}, 0);
  open_example(scratch);
  assert_true(access(stale, F_OK) != 0 && access(fresh, F_OK) == 0 && access(other, F_OK) == 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {SCRATCH_TEST(keeps_the_newest_record),
                                     SCRATCH_TEST(ignores_any_damage),
                                     SCRATCH_TEST(refuses_another_problem),
                                     SCRATCH_TEST(writers_do_not_mix),
                                     SCRATCH_TEST(a_failed_write_leaves_the_old_record),
                                     SCRATCH_TEST(removes_only_stale_temporaries)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
