/* CaDiCaL behind one C function. No C++ exception escapes from it, and its callback must not call `fail`. */
#ifndef SOLVER_SAT_CADICAL_H
#define SOLVER_SAT_CADICAL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { CADICAL_UNKNOWN = 0, CADICAL_OUT_OF_MEMORY = 1, CADICAL_SATISFIABLE = 10, CADICAL_UNSATISFIABLE = 20 };

typedef struct {
  const uint32_t *literals, *ends; /* as in a Network */
  size_t clause_count;
  uint32_t variable_count;
  int conflicts; /* the limit on conflicts, or negative for none */
  /* Called often, with an estimate of the bytes that CaDiCaL uses. True stops the search. */
  bool (*should_stop)(void *context, size_t bytes);
  void *context;
} CadicalJob;

/* Fills `model` if the answer is CADICAL_SATISFIABLE. */
int cadical_run(const CadicalJob *job, uint8_t *model);

#ifdef __cplusplus
}
#endif

#endif
