/* CaDiCaL behind C functions. No C++ exception escapes from them, and their callback must not call `fail`. */
#ifndef SOLVER_SAT_CADICAL_H
#define SOLVER_SAT_CADICAL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { CADICAL_UNKNOWN = 0, CADICAL_OUT_OF_MEMORY = 1, CADICAL_SATISFIABLE = 10, CADICAL_UNSATISFIABLE = 20 };

/* A solver that keeps its clauses, and what it has learned, from one call to the next. */
typedef struct Cadical Cadical;

typedef struct {
  const uint32_t *literals, *ends; /* as in a Network; each call has the clauses of the one before, and maybe more */
  size_t clause_count;
  uint32_t variable_count;
  int conflicts; /* the limit on conflicts in this call, or negative for none */
  /* Called often, with an estimate of the bytes that CaDiCaL uses. True stops the search. */
  bool (*should_stop)(void *context, size_t bytes);
  void *context;
} CadicalJob;

/* Creates the solver if it is null. Fills `model` if the answer is CADICAL_SATISFIABLE. After CADICAL_OUT_OF_MEMORY the
 * solver is null again. */
int cadical_run(Cadical **solver, const CadicalJob *job, uint8_t *model);
/* Its conflicts in all calls. Both functions accept null. */
uint64_t cadical_conflicts(const Cadical *solver);
void cadical_free(Cadical *solver);

#ifdef __cplusplus
}
#endif

#endif
