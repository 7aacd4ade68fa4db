/* Imitates a METIS that was built with indices of 64 bits. */
#include <stdint.h>
#include <stdlib.h>

int METIS_SetDefaultOptions(int64_t *options);
int METIS_ComputeVertexSeparator(void);

int METIS_SetDefaultOptions(int64_t *options) {
  for (int i = 0; i < 40; i++) options[i] = -1;
  return 1;
}

int METIS_ComputeVertexSeparator(void) { abort(); }
