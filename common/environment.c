#include "common/environment.h"

#include <pthread.h>

static pthread_once_t once = PTHREAD_ONCE_INIT;
static locale_t c_locale;

static void create_c_locale(void) { c_locale = newlocale(LC_ALL_MASK, "C", NULL); }

Environment environment_get(void) {
  Environment environment = {.locale = uselocale(NULL)};
  fegetenv(&environment.arithmetic);
  return environment;
}

void environment_set(const Environment *environment) {
  fesetenv(&environment->arithmetic);
  uselocale(environment->locale);
}

void environment_set_default(void) {
  fesetenv(FE_DFL_ENV);
  pthread_once(&once, create_c_locale);
  uselocale(c_locale);
}
