#include "common/team.h"

#include "common/environment.h"
#include "common/machine.h"

#include <assert.h>
#include <pthread.h>
#include <signal.h>

typedef struct {
  Team *team;
  pthread_t thread;
  uint32_t number;
} Member;

struct Team {
  uint32_t size, started; /* member 0 is the caller of the loop, and members 1 to `started` have threads */
  bool tried_to_start;
  atomic_bool busy;     /* a loop is running */
  pthread_mutex_t lock; /* guards the fields from here to `failure` */
  pthread_cond_t wake, done;
  uint64_t loop_number;
  uint32_t working; /* threads inside the loop, without its caller */
  bool is_joinable; /* a thread that wakes now may still take part in the loop */
  bool closing;
  Failure failure; /* the loop's first */
  void (*body)(void *, size_t, uint32_t);
  void *argument;
  size_t count;
  atomic_size_t next; /* the first item that nobody has taken */
  Member members[];
};

/* Nothing recurses as deep as its input, and a small stack leaves room under an address-space limit. */
enum { STACK_BYTES = 1 << 20 };

static void take_items(void *argument) {
  const Member *member = argument;
  Team *team = member->team;
  for (size_t item = 0; (item = atomic_fetch_add(&team->next, 1)) < team->count;)
    team->body(team->argument, item, member->number);
}

/* Runs items until none is left. A failure is kept for the caller, and leaves no item for the other threads. */
static void work(Member *member) {
  Team *team = member->team;
  Failure failure;
  if (attempt(take_items, member, &failure) == STATUS_OK) return;
  atomic_store(&team->next, team->count);
  pthread_mutex_lock(&team->lock);
  if (team->failure.status == STATUS_OK) team->failure = failure;
  pthread_mutex_unlock(&team->lock);
}

/* A thread takes part in each loop at most once, and sleeps in between. */
static void *serve(void *argument) {
  Member *member = argument;
  Team *team = member->team;
  environment_set_default();
  pthread_mutex_lock(&team->lock);
  for (uint64_t seen = 0; !team->closing;) {
    if (!team->is_joinable || team->loop_number == seen) {
      pthread_cond_wait(&team->wake, &team->lock);
      continue;
    }
    seen = team->loop_number;
    team->working++;
    pthread_mutex_unlock(&team->lock);
    work(member);
    pthread_mutex_lock(&team->lock);
    if (--team->working == 0) pthread_cond_signal(&team->done);
  }
  pthread_mutex_unlock(&team->lock);
  return NULL;
}

/* The new threads block all signals, so that the host's threads get them. If the system refuses a thread, the team
 * works with those that it has. */
static void start_members(Team *team) {
  team->tried_to_start = true;
  pthread_attr_t attributes;
  if (pthread_attr_init(&attributes)) return;
  pthread_attr_setstacksize(&attributes, STACK_BYTES);
  sigset_t all, before;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  while (team->started + 1 < team->size) {
    Member *member = &team->members[team->started + 1];
    if (pthread_create(&member->thread, &attributes, serve, member)) break;
    team->started++;
  }
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  pthread_attr_destroy(&attributes);
}

static void stop_members(void *block) {
  Team *team = block;
  assert(!team->busy);
  pthread_mutex_lock(&team->lock);
  team->closing = true;
  pthread_cond_broadcast(&team->wake);
  pthread_mutex_unlock(&team->lock);
  for (uint32_t i = 1; i <= team->started; i++) pthread_join(team->members[i].thread, NULL);
  pthread_cond_destroy(&team->wake);
  pthread_cond_destroy(&team->done);
  pthread_mutex_destroy(&team->lock);
}

Team *team_create(Pool *pool, uint32_t size) {
  if (size == 0) size = machine_cores("");
  Team *team = pool_resource(pool, sizeof *team + size * sizeof(Member), stop_members);
  team->size = size;
  pthread_mutex_init(&team->lock, NULL);
  pthread_cond_init(&team->wake, NULL);
  pthread_cond_init(&team->done, NULL);
  for (uint32_t i = 0; i < size; i++) team->members[i] = (Member){.team = team, .number = i};
  return team;
}

uint32_t team_size(const Team *team) { return team ? team->size : 1; }

void team_for(Team *team, size_t count, void (*body)(void *, size_t, uint32_t), void *argument) {
  if (count < 2 || team_size(team) == 1 || atomic_exchange(&team->busy, true)) {
    for (size_t item = 0; item < count; item++) body(argument, item, 0);
    return;
  }
  if (!team->tried_to_start) start_members(team);
  pthread_mutex_lock(&team->lock);
  assert(team->working == 0 && !team->is_joinable);
  team->body = body;
  team->argument = argument;
  team->count = count;
  atomic_store(&team->next, 0);
  team->failure.status = STATUS_OK;
  team->loop_number++;
  team->is_joinable = true;
  pthread_cond_broadcast(&team->wake);
  pthread_mutex_unlock(&team->lock);
  work(&team->members[0]);
  pthread_mutex_lock(&team->lock);
  team->is_joinable = false;
  while (team->working) pthread_cond_wait(&team->done, &team->lock);
  pthread_mutex_unlock(&team->lock);
  atomic_store(&team->busy, false);
  if (team->failure.status != STATUS_OK) fail_again(&team->failure);
}
