/* A team of threads for parallel loops. A null team is the calling thread alone. */
#ifndef COMMON_TEAM_H
#define COMMON_TEAM_H

#include "common/pool.h"

typedef struct Team Team;

/* `size` counts the caller; 0 means machine_cores. Threads start with the first loop and end
 * with the pool. */
Team *team_create(Pool *pool, uint32_t size);
uint32_t team_size(const Team *team);

/* Calls body(argument, item, worker) for each item below `count`, where worker < team_size tells the threads of this
 * loop apart. After a failure no further item starts, and the first failure is raised again in the caller. A loop
 * inside a loop runs in its caller's thread, as worker 0. Fewer threads than team_size may take part, so items must not
 * wait for each other to start. */
void team_for(Team *team, size_t count, void (*body)(void *, size_t, uint32_t), void *argument);

#endif
