#include "solver/migration/old_layout.h"

#include "solver/checkpoint/checkpoint.h"

bool migration_needs_flat_layout(Pool *pool, const char *directory) {
  return checkpoint_is_of_format(pool, directory, 1);
}
