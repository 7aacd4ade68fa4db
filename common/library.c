#include "common/library.h"

#include <dlfcn.h>
#include <fenv.h>
#include <stddef.h>

void *library_function(const char *library, const char *name) {
  fenv_t environment;
  fegetenv(&environment);
  void *loaded = dlopen(library, RTLD_LAZY | RTLD_LOCAL);
  fesetenv(&environment); /* loading a library that was linked with -ffast-math turns on flush to zero */
  return loaded ? dlsym(loaded, name) : NULL;
}
