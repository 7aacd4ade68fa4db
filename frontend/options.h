/* What a user can ask of the readers. */
#ifndef FRONTEND_OPTIONS_H
#define FRONTEND_OPTIONS_H

#include "common/handle_options.h"
#include "common/layout.h"

/* Which of a and b a .bench file's MUX(s, a, b) gives where s is 1: ABC's a, and logic-locking tools' b. */
typedef enum { MUX_UNSTATED, MUX_ABC, MUX_LOCKING } MuxOrder;

/* All zero gives the defaults. */
typedef struct {
  const char *const *defines; /* -D, each "NAME=VALUE" */
  size_t define_count;
  bool has_task; /* --type */
  Task task;
  const char *evidence;  /* the path of --evidence, or null */
  Texts show;            /* the lists of --show */
  const char *weights;   /* the path of --weights, or null */
  bool compact;          /* --compact */
  bool flat;             /* --flat */
  const char *objective; /* --objective, or null */
  MuxOrder mux;
  const char *import_folder; /* for a program that is no file, or null */
  Texts outputs;             /* the paths that the run will write, none of which may be imported; each may be null */
  bool strict;               /* warnings are errors */
  /* Gets "FILE:LINE:COLUMN: warning: cause", without a newline. May be null. */
  void (*warn)(void *context, const char *message);
  void *warn_context;
} ReadOptions;

/* From the values of READING_OPTIONS. */
ReadOptions options_from_values(const OptionValue *values, void (*warn)(void *, const char *), void *warn_context);

/* Passes a warning on, or fails with it if the options are strict. */
void options_warn(const ReadOptions *options, Place place, const char *format, ...) PRINTF_LIKE(3);

#endif
