/* A checkpoint: a directory of named records that outlive the process. Any thread may call. */
#ifndef SOLVER_CHECKPOINT_CHECKPOINT_H
#define SOLVER_CHECKPOINT_CHECKPOINT_H

#include "common/layout.h"

typedef struct Checkpoint Checkpoint;

/* Creates the checkpoint, or opens it if it belongs to this layout; another problem's is an error. It closes with the
 * pool. */
Checkpoint *checkpoint_open(Pool *pool, const char *directory, const Layout *layout);

/* The version of the format in which it was begun. */
uint32_t checkpoint_format(const Checkpoint *checkpoint);
/* Whether the directory holds a checkpoint, of any problem, that was begun in this format. */
bool checkpoint_is_of_format(Pool *pool, const char *directory, uint32_t format);

/* Whether there is a file for this record, whole or not. */
bool checkpoint_has(const Checkpoint *checkpoint, const char *name);
/* Copies the newest whole record of this name and returns the version of its format, or 0 if it is absent or damaged.
 * Names are short and made of lower-case letters, digits and '-'. */
uint32_t checkpoint_load(const Checkpoint *checkpoint, Pool *pool, const char *name, Bytes *record);

/* Stores a record atomically, in place of any earlier one of that name. */
void checkpoint_save(Checkpoint *checkpoint, const char *name, Bytes record);

#endif
