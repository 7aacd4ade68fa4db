/* One component's section of a checkpoint. The names of its records start with a hash of the component. One record
 * holds the component itself, so two components with the same hash never share their work. */
#ifndef SOLVER_CHECKPOINT_SECTION_H
#define SOLVER_CHECKPOINT_SECTION_H

#include "solver/checkpoint/checkpoint.h"
#include "solver/checkpoint/record.h"
#include "solver/settings.h"

/* A null section is allowed everywhere, and keeps nothing. */
typedef struct Section Section;

/* `label` and `detail`, which may be null, tell apart different work on one component. Null if the checkpoint is. */
Section *section_open(Pool *pool, Checkpoint *checkpoint, const Network *network, const char *label,
                      const Record *detail);
/* The same, but null unless the checkpoint has that section already. */
Section *section_find(Pool *pool, Checkpoint *checkpoint, const Network *network, const char *label);

bool section_has(const Section *section, const char *name);
bool section_load(const Section *section, Pool *pool, const char *name, Record *record);
void section_save(const Section *section, const char *name, const Record *record);

/* Calls save(argument), unless work in progress was saved a moment ago: saving takes only a small share of the time,
 * however slow the disk is. One thread may call at a time. */
void section_save_if_due(Section *section, const Settings *settings, void (*save)(void *), void *argument);

#endif
