/* The inside of a libicd handle, which the compiler's half of the API fills and the solver's half reads. */
#ifndef COMMON_HANDLE_H
#define COMMON_HANDLE_H

#include "common/environment.h"
#include "common/handle_options.h"
#include "common/layout.h"

#include <icd/icd.h>

typedef VECTOR(int32_t) Literals;

typedef struct Prepared Prepared;

struct icd {
  Pool *root;
  atomic_bool cancelled;
  Failure failure;
  OptionValue options[HANDLE_OPTION_COUNT];
  void (*warn)(void *context, const char *message);
  void *warn_context;
  void (*progress)(void *context, const char *phase, double share);
  void *progress_context;
  void (*log)(void *context, const char *line);
  void *log_context;
  Environment host_environment; /* that the running call was made in */
  uint64_t sample_seed;         /* of the next call for samples */
  bool has_warned_of_metis;
  Texts outputs; /* as in ReadOptions; only the programs know them before reading */

  Pool *formula_pool;
  void *formula; /* the Logic that is being built, or null */
  Pool *layout_pool;
  const Layout *layout; /* null until the problem is compiled */
  Pool *prepared_pool;
  Prepared *prepared; /* what the solver keeps for this layout, or null */
  Literals assumptions;

  Pool *answer_pool;
  Pool *report_pool;
  const icd_report *report, *stop_report; /* of the last query; at most one is not null */
};

/* One call of the API. */
typedef struct {
  icd *handle;
  Pool *pool;    /* within the handle's limits; it outlives the call only in `*keep` */
  Pool *scratch; /* a child of it, closed with the call */
  Pool **keep;   /* where the body wants `pool` kept if it succeeds, in place of the pool that is there */
} Call;

/* Runs a step that takes no time to speak of. */
icd_status handle_attempt(icd *handle, void (*body)(void *), void *argument);
/* Runs a step under the handle's limits. */
icd_status handle_call(icd *handle, void (*body)(Call *call, void *argument), void *argument);

/* The library computes in the default environment, and the host's callbacks run in the host's own. These
 * four call back in that way. The context of the first is the handle. */
void handle_warn(void *context, const char *message);
void handle_report_progress(const icd *handle, const char *phase, double share);
void handle_log(const icd *handle, const char *line);
bool handle_give_model(const icd *handle, icd_model_sink sink, void *context, const icd_model *model);

/* Fails unless the problem is compiled. */
const Layout *handle_layout(const icd *handle);
/* Whether the method is the lattice, which sees only vertices, and the layout has more. Compiling it mends that. */
bool handle_needs_vertices(const icd *handle);
/* Also drops what the solver has kept for it. */
void handle_drop_layout(icd *handle);
/* Fails unless each literal is one of so many variables. */
void handle_check_literals(const int32_t *literals, size_t count, size_t variables);

#endif
