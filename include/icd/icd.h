/* libicd: exact model counting. Link with `pkg-config --cflags --libs icd`.
 *
 * A handle holds one problem, its options and its last answer. Handles share nothing, so threads may use different
 * ones at once; one handle serves one thread at a time, but for icd_cancel. The library never prints or exits. After a
 * call has failed, icd_error says why and the handle is as it was before.
 *
 * Answers do not depend on the caller's floating-point environment (rounding, flush to zero, traps and flags). Each
 * callback starts in the environment that the call was made in, and the call returns in it.
 *
 * Variables count from 1, and a literal is a variable or its negative. They are a formula's own variables, the bits of
 * a circuit's inputs (see icd_find_variable), or the input wires of a layout without names. A tensor network has one
 * for each state of each of its own variables, which UAI calls x0, x1, ...: it is true in that state. */
#ifndef ICD_ICD_H
#define ICD_ICD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <gmp.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

typedef struct icd icd;

typedef enum {
  ICD_OK,
  ICD_BAD_INPUT, /* or a failure to read or write */
  ICD_BAD_USAGE, /* a request that makes no sense, or that the chosen method cannot do */
  ICD_OUT_OF_TIME,
  ICD_OUT_OF_MEMORY,
  ICD_CANCELLED,
  ICD_INTERNAL_ERROR /* one of the library's own checks failed, so there is no answer */
} icd_status;

/* Handles */

const char *icd_version(void);
/* Null when memory is out. */
icd *icd_new(void);
void icd_free(icd *handle);
/* "FILE:LINE:COLUMN: error: cause" or "error: cause" if the last call failed, and "" if it did not. */
const char *icd_error(const icd *handle);

/* Sets an option by its name in icd-solve(1), without the dashes: define, type, show, weights, strict, evidence, mux,
 * import-folder, compact, flat, objective, method, field, delta, sweeps, schedule, without, cache-size, tune, verify,
 * threads, seed, time-limit, memory-limit, memory-share, checkpoint, names or costs. A flag's value is "1" or "0", and
 * null restores the default. "define", "show" and "without" add to their earlier values. The time limit holds for each
 * call. */
icd_status icd_set(icd *handle, const char *name, const char *value);

/* Makes the running call, or else the next one that has work to do, return ICD_CANCELLED. Safe in any thread, in a
 * callback and in a signal handler. */
void icd_cancel(icd *handle);

/* Callbacks must return normally, and may make no call on their own handle but icd_cancel. */
void icd_on_warning(icd *handle, void (*warn)(void *context, const char *message), void *context);
/* Called often, by any of the handle's threads but one at a time. `share` is from 0 to 1, or negative if unknown. */
void icd_on_progress(icd *handle, void (*report)(void *context, const char *phase, double share), void *context);

/* Called with each line of the log that `icd-solve -v` prints, without a newline. The wording may change. */
void icd_on_log(icd *handle, void (*log)(void *context, const char *line), void *context);

/* Reading a problem. These take whatever icd-solve reads, compile it, and replace the handle's problem. */

/* A null path or "-" is standard input. */
icd_status icd_read_file(icd *handle, const char *path);
/* `name` is for messages. */
icd_status icd_read_memory(icd *handle, const char *name, const void *bytes, size_t size);
/* The problem whose models are the pairs 1 < p <= q with p * q = number. */
icd_status icd_factor(icd *handle, const char *number);
/* Replaces the problem with a copy of another handle's compiled one. That handle may be running a query meanwhile. */
icd_status icd_copy_problem(icd *handle, const icd *source);

/* Building a formula. Start it, add to it, and compile it before a query; it can then be extended and compiled again.
 */

/* Replaces the handle's problem with a formula of so many variables and no clauses. */
icd_status icd_start_formula(icd *handle, uint32_t variables);
icd_status icd_add_variables(icd *handle, uint32_t more);
icd_status icd_add_clause(icd *handle, const int32_t *literals, size_t count);
/* An odd number of the literals is true. */
icd_status icd_add_xor(icd *handle, const int32_t *literals, size_t count);
/* Makes the count a weighted one. Other variables weigh 1 either way. */
icd_status icd_set_weights(icd *handle, int32_t variable, const mpq_t if_true, const mpq_t if_false);
/* Likewise, and makes the count a complex one. */
icd_status icd_set_complex_weights(icd *handle, int32_t variable, const mpq_t if_true_real,
                                   const mpq_t if_true_imaginary, const mpq_t if_false_real,
                                   const mpq_t if_false_imaginary);
/* Makes the count a projected one, over all the variables shown so far. */
icd_status icd_show(icd *handle, const int32_t *variables, size_t count);
icd_status icd_compile(icd *handle);

/* The compiled problem */

/* Writes the .vtx form, with `plain` vertex by vertex. A null path or "-" is standard output. */
icd_status icd_write_layout(icd *handle, const char *path, bool plain);
/* "mc", "wmc", "pmc" or "pwmc"; or "amc-complex" for a complex count, projected or not. */
const char *icd_task(const icd *handle);
uint32_t icd_variable_count(const icd *handle);
/* "formula", "circuit" (a program or a netlist), "network" (a tensor network), or "layout" for one without names. */
const char *icd_kind(const icd *handle);
/* The literals for one assumption as a line of --queries has it: "7", "-Petrol", "p[3]", "p=11", "Grip=low", or with
 * the name in quotes. They last until the next call of this function, or until the problem changes. A circuit's outputs
 * are no variables, so their bits get numbers of their own, from 2^30 on, which only icd_assume takes. */
icd_status icd_find_literals(icd *handle, const char *assumption, const int32_t **literals, size_t *count);
/* The number of one bit of what a name stands for, counted from the lowest, or 0 if there is none or the name fits
 * several. Bit 3 of "a" may also be a netlist's signal "a[3]". A variable that a DIMACS comment names is bit 0 of that
 * name. In a tensor network, `bit` is a state. */
int32_t icd_find_variable(const icd *handle, const char *name, uint32_t bit);
/* The number of states of a tensor network's variable, such as "x3", or 0 if there is no such variable. */
uint32_t icd_state_count(const icd *handle, const char *name);
/* The name of such a variable's state, or null if it has none. It lasts until the problem changes. */
const char *icd_state_name(const icd *handle, const char *name, uint32_t state);
/* Every later query holds these literals true, until they are replaced or the problem is. */
icd_status icd_assume(icd *handle, const int32_t *literals, size_t count);
/* Gives a variable of the compiled problem new weights, and makes the task a weighted one. Unlike icd_set_weights, it
 * works on any problem and needs no new compilation. The weights of a variable that is not shown are ignored. */
icd_status icd_change_weights(icd *handle, int32_t variable, const mpq_t if_true, const mpq_t if_false);

/* Queries. What they hand out by pointer lasts until the next query on the handle. Once a problem is asked about
 * repeatedly, the handle records its count as a circuit, which then answers under any assumptions and weights. */

/* For an exact count without weights. */
icd_status icd_count(icd *handle, mpz_t count);
/* For any count but a complex one. With the field "real" it is the computed floating-point number, as a fraction. */
icd_status icd_count_rational(icd *handle, mpq_t count);
/* For any count. */
icd_status icd_count_complex(icd *handle, mpq_t real, mpq_t imaginary);

typedef struct {
  const char *name;
  bool is_output;
  mpz_srcptr value; /* negative only for a signed word */
} icd_signal;

typedef struct {
  const int32_t *literals; /* one for each variable, in order; in a projected task, for each shown one */
  size_t literal_count;
  const icd_signal *signals; /* a circuit's inputs and outputs, or a tensor network's variables and their states */
  size_t signal_count;
  const char *boundary; /* '0' or '1' for each input wire, if the layout has no names; otherwise null */
  /* With the option "names", if a formula names any variable: each literal's variable, by name or else by number.
   * Otherwise null. UVL and OPB need no option. */
  const char *const *names;
  const char *const *states; /* for each signal: the name of the state that is its value, or null */
} icd_model;

/* `*model` is null if there is none. */
icd_status icd_solve(icd *handle, const icd_model **model);

/* The model lasts until the callback returns. False ends the stream, which is no failure. */
typedef bool (*icd_model_sink)(void *context, const icd_model *model);
/* Streams all models, each once. */
icd_status icd_models(icd *handle, icd_model_sink sink, void *context);
/* Streams independent exact draws, or none if there is no model. Each call gives new draws, and setting the option
 * "seed" starts them again. They depend only on the problem, that seed (0 at first) and the number of such calls since.
 */
icd_status icd_sample(icd *handle, uint64_t draws, icd_model_sink sink, void *context);
/* Likewise without replacement: each draw is from the models that are left, by weight if there are weights. The stream
 * ends early once it has had every model whose weight is not 0. */
icd_status icd_sample_distinct(icd *handle, uint64_t draws, icd_model_sink sink, void *context);

typedef struct {
  int32_t literal;
  const char *name; /* of its variable, as in icd_marginal; null where all variables go by their numbers */
} icd_literal;

/* The literals of shown variables that hold in every model, in order of variable. `*literals` is null if there is no
 * model. It takes no count, and weights play no part. */
icd_status icd_backbone(icd *handle, const icd_literal **literals, size_t *count);

typedef struct {
  int32_t variable;
  /* "7" in a layout without names or a formula (with the option "names", its name if it has one), "x" or "p[3]" in a
   * circuit, and "x3=2" in a tensor network */
  const char *name;
  mpq_srcptr share; /* of the count, in which the variable is true */
} icd_marginal;

/* The count, and a marginal for each variable that is shown; none if the count is zero. */
icd_status icd_marginals(icd *handle, mpq_t count, const icd_marginal **marginals, size_t *marginal_count);

typedef struct {
  int32_t variable;
  const char *name;
  mpq_srcptr real, imaginary; /* of the part of the count in which the variable is true, divided by the count */
} icd_complex_marginal;

/* Likewise for a complex count. */
icd_status icd_marginals_complex(icd *handle, mpq_t real, mpq_t imaginary, const icd_complex_marginal **marginals,
                                 size_t *marginal_count);

/* The same for each bit of a circuit's outputs, whose `variable` is 0. There are none in a projected task.
 * This can take far longer than a count, which ignores the free outputs. */
icd_status icd_output_marginals(icd *handle, const icd_marginal **marginals, size_t *marginal_count);

typedef struct {
  int32_t literal;
  const char *name;           /* of its variable, as in icd_marginal */
  mpq_srcptr real, imaginary; /* of the count's derivative by the literal's weight */
} icd_gradient;

/* The count, and a gradient for both literals of each variable that is shown, also where a weight or the count is 0. A
 * literal without a weight weighs 1. `imaginary` may be null unless the count is complex. */
icd_status icd_gradients(icd *handle, mpq_t real, mpq_t imaginary, const icd_gradient **gradients,
                         size_t *gradient_count);

/* Counts in doubles under each of many rows of weights, which replace the variables' own. A row has two numbers for
 * each variable: its weights if true and if false. Those of a variable that is not shown are ignored. `counts` gets a
 * number for each row. `gradients` is null, or gets the derivatives, laid out like the weights. With `logarithms` both
 * are of the count's natural logarithm; at a count of 0 that is -infinity, and its gradients are infinite or NaN.
 *
 * Nothing overflows or underflows on the way. A result beyond the range of doubles is ICD_BAD_USAGE, but for a gradient
 * that is too small, which is rounded. The report's `satisfiable` says whether some count is not 0. */
icd_status icd_count_batch(icd *handle, size_t rows, const double *weights, bool logarithms, double *counts,
                           double *gradients);

/* Questions about a cost. It is the sum of the option "objective", the option "costs" and the given costs, which may be
 * null. If none is given, it is the problem's output called "objective", as in an OPB file, or else the number of true
 * variables. It may not depend on a variable that is not shown. A model of weight 0 counts as none. */

typedef struct {
  int32_t literal; /* as for icd_assume */
  mpz_srcptr amount;
} icd_cost;

enum {
  ICD_MAXIMIZE = 1, /* the greatest cost, and not the least */
  ICD_TIES = 2      /* count the best models */
};

typedef struct {
  mpq_srcptr value;
  bool is_weight; /* the value is the greatest weight, and not a cost */
  const icd_model *model;
  mpq_srcptr ties, ties_imaginary; /* with ICD_TIES: the count of the best models, by weight if there are any */
} icd_optimum;

/* A model of least cost; or the heaviest, if there are weights and no cost is given. `*optimum` is null if there is no
 * model. */
icd_status icd_best(icd *handle, const icd_cost *costs, size_t cost_count, uint32_t flags, const icd_optimum **optimum);

typedef struct {
  mpz_srcptr cost;
  mpq_srcptr count, imaginary; /* of the models with that cost */
} icd_bin;

/* A bin for each cost whose count is not zero, in rising order. */
icd_status icd_histogram(icd *handle, const icd_cost *costs, size_t cost_count, const icd_bin **bins,
                         size_t *bin_count);
/* Those of the cost, by weight if there are any. Without a model neither is set, and the report says so. */
icd_status icd_moments(icd *handle, const icd_cost *costs, size_t cost_count, mpq_t mean, mpq_t variance);

/* Writes a decision-DNNF over the shown variables that is equivalent to the problem under its assumptions. The format
 * is "d4" (also for null) or "c2d", which is smooth. A null path or "-" is standard output; a file is written whole or
 * not at all. */
icd_status icd_write_nnf(icd *handle, const char *path, const char *format);

/* Does part `part` (from 1) of `parts`, and gives its result as one line of text. */
icd_status icd_count_part(icd *handle, uint32_t part, uint32_t parts, const char **result);
/* The count from files that hold the results of all parts. It needs no problem in the handle. */
icd_status icd_merge(icd *handle, const char *const *paths, size_t path_count, mpq_t count);
/* Likewise for any count, a complex one too. */
icd_status icd_merge_complex(icd *handle, const char *const *paths, size_t path_count, mpq_t real, mpq_t imaginary);

typedef struct {
  const char *name;
  double value;
} icd_statistic;

/* The bonds after one sweep of compression. */
typedef struct {
  uint32_t round; /* decimation steps so far */
  uint32_t tensors, largest_bond;
  double mean_bond;
} icd_sweep;

typedef struct {
  const char *task;
  bool satisfiable; /* a weighted count can be zero even so */
  bool exact;
  const icd_statistic *statistics;
  size_t statistic_count;
  const icd_sweep *sweeps;
  size_t sweep_count;
  const icd_statistic *engines; /* the seconds of each engine that has worked */
  size_t engine_count;
  const char *phase;      /* the last that was reported as progress */
  mpq_srcptr lower_bound; /* after a stop: null, or a proven lower bound on the count */
} icd_report;

/* About the last query, or null if there was none or it failed. */
const icd_report *icd_last_report(const icd *handle);
/* How far the last query had come when a limit or icd_cancel stopped it, or null if it was not stopped. */
const icd_report *icd_stop_report(const icd *handle);

/* Numbers without GMP. With these, a caller in another language can treat GMP's types as opaque pointers. A text is
 * the caller's, to be freed with icd_text_free. A base is from 2 to 36; a power of two takes linear time. */

/* Any count in base 10, as "8", "29/50" or "17/20-13/10i". */
icd_status icd_count_text(icd *handle, char **text);
/* Any count but a complex one, as by icd_number_double. */
icd_status icd_count_double(icd *handle, double *count, int64_t *exponent);

/* A rational from "A" or "A/B", for any argument of type mpq_t, or if it is whole, for the amount of a cost. Null if
 * the text is none, or memory is out. */
mpq_ptr icd_number_new(const char *text, int base);
void icd_number_free(mpq_ptr number);
/* Null if the base is none, or memory is out. */
char *icd_number_text(mpq_srcptr number, int base);
char *icd_integer_text(mpz_srcptr integer, int base);
void icd_text_free(char *text);
/* The number, cut to 53 bits, is the result times 2^*exponent, as with frexp. With a null `exponent` the result is the
 * number itself, or an infinity or 0 beyond a double's range. */
double icd_number_double(mpq_srcptr number, int64_t *exponent);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
