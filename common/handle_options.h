/* The options of a libicd handle. The programs start their own tables with these rows, so that icd_set and the command
 * line agree on names, ranges and defaults. */
#ifndef COMMON_HANDLE_OPTIONS_H
#define COMMON_HANDLE_OPTIONS_H

#include "common/options.h"

enum {
  SET_DEFINE,
  SET_TYPE,
  SET_SHOW,
  SET_WEIGHTS,
  SET_STRICT,
  SET_EVIDENCE,
  SET_MUX,
  SET_IMPORT_FOLDER,
  SET_COMPACT,
  SET_FLAT,
  SET_OBJECTIVE,
  READING_OPTION_COUNT
};

enum {
  SET_METHOD = READING_OPTION_COUNT,
  SET_FIELD,
  SET_DELTA,
  SET_SWEEPS,
  SET_SCHEDULE,
  SET_WITHOUT,
  SET_CACHE_SIZE,
  SET_TUNE,
  SET_VERIFY,
  SET_THREADS,
  SET_SEED,
  SET_TIME_LIMIT,
  SET_MEMORY_LIMIT,
  SET_MEMORY_SHARE,
  SET_CHECKPOINT,
  SET_NAMES,
  SET_COSTS,
  HANDLE_OPTION_COUNT
};

/* Choices stand in the order of Task, MuxOrder, Method, Schedule and Technique. */
// clang-format off
#define READING_OPTIONS \
  [SET_DEFINE] = {"define", 'D', OPTION_TEXT, "NAME=VALUE", .heading = "Reading", \
    .help = "set a circuit's parameter, or pin a signal or a variable; may be repeated"}, \
  [SET_TYPE] = {"type", 0, OPTION_CHOICE, .choices = "mc|wmc|pmc|pwmc", \
    .help = "the task, whatever the file says: plain, weighted, projected, or both"}, \
  [SET_SHOW] = {"show", 0, OPTION_TEXT, "LIST", \
    .help = "count over these variables or outputs alone: numbers, ranges and names (2,5-9,F1), 'named' or " \
            "'outputs'; may be repeated"}, \
  [SET_WEIGHTS] = {"weights", 0, OPTION_FILE, "FILE", \
    .help = "multiply the weights by those in FILE, whose lines have a literal, a name or NAME=VALUE, and a number"}, \
  [SET_STRICT] = {"strict", .help = "make warnings errors"}, \
  [SET_EVIDENCE] = {"evidence", 0, OPTION_FILE, "FILE", \
    .help = "fix variables of a tensor network to the states that this UAI evidence file gives"}, \
  [SET_MUX] = {"mux", 0, OPTION_CHOICE, .choices = "abc|locking", \
    .help = "where s is 1, a .bench file's MUX(s, a, b) is a, as for ABC, or b, as for logic-locking tools"}, \
  [SET_IMPORT_FOLDER] = {"import-folder", 0, OPTION_DIRECTORY, "DIR", \
    .help = "let a program that comes from a pipe or a string import the netlists within DIR"}, \
  [SET_COMPACT] = {"compact", \
    .help = "lay a formula out in the least area; the time and the layout's size then follow that area"}, \
  [SET_FLAT] = {"flat", .help = "compile sums and tables to vertices, which is slower to count but can be drawn"}, \
  [SET_OBJECTIVE] = {"objective", 0, OPTION_TEXT, "NAME", \
    .help = "a model's cost is this word of a circuit: an input, an output, or a let, which becomes an output"}

#define SOLVING_OPTIONS \
  [SET_METHOD] = {"method", 0, OPTION_CHOICE, .choices = "auto|icd|lattice", .preset = "auto", .heading = "Method", \
    .help = "whatever is fastest; compression and decimation of the traced network; or the same on the grid itself"}, \
  [SET_FIELD] = {"field", 0, OPTION_CHOICE, .choices = "exact|real", .preset = "exact", \
    .help = "exact arithmetic, or floating point"}, \
  [SET_DELTA] = {"delta", 0, OPTION_REAL, "D", .most = 1, \
    .help = "with --field real, drop singular values below this share of the largest (default: machine precision)"}, \
  [SET_SWEEPS] = {"sweeps", 0, OPTION_INTEGER, "N", .most = 1e6, \
    .help = "sweeps between decimations (default, or 0: until the bonds are stable)"}, \
  [SET_SCHEDULE] = {"schedule", 0, OPTION_CHOICE, .choices = "auto|rows|cheapest", .preset = "auto", \
    .help = "what --method lattice merges next: whole columns and rows, or the cheapest neighbours"}, \
  [SET_WITHOUT] = {"without", 0, OPTION_SET, "NAME,...", \
    .choices = "backbone|equivalence|parity|vivify|eliminate|cache|table|handoff|contract|search|compress|" \
               "lookahead|fork|blocked|autarky|transfer|dissection|sharing|deepen|determinize|enumerate|retention|" \
               "shrink|forward|simulate|sums", \
    .help = "switch techniques off, which never changes a count"}, \
  [SET_CACHE_SIZE] = {"cache-size", 0, OPTION_REAL, "MB", .least = 0.001, .most = 1e9, \
    .help = "the size of the search's cache (default: a share of the memory limit)"}, \
  [SET_TUNE] = {"tune", 0, OPTION_TEXT, "NAME=VALUE,...", \
    .help = "for benchmarks: set constants that steer the choice of an engine, which never changes a count"}, \
  [SET_VERIFY] = {"verify", .help = "count again, by another engine and from a differently simplified formula"}, \
  [SET_THREADS] = {"threads", 0, OPTION_INTEGER, "N", .most = 4096, .heading = "Running", \
    .help = "threads to use (default, or 0: one for each core, within the cgroup's CPU quota)"}, \
  [SET_SEED] = {"seed", 0, OPTION_INTEGER, "N", .preset = "0", .help = "the seed of plans and samples"}, \
  [SET_TIME_LIMIT] = {"time-limit", 0, OPTION_REAL, "SECONDS", .most = 1e9, \
    .help = "stop after this much wall-clock time (default, or 0: never)"}, \
  [SET_MEMORY_LIMIT] = {"memory-limit", 0, OPTION_INTEGER, "MB", .most = 1e9, \
    .help = "slice and evict to stay within this much memory (default, or 0: what the machine, its cgroup and its " \
            "rlimits allow)"}, \
  [SET_MEMORY_SHARE] = {"memory-share", 0, OPTION_REAL, "SHARE", .least = 1e-6, .most = 1, \
    .help = "take only this share of the machine's or its cgroup's memory, such as 0.25 for each of four processes " \
            "(default: 1)"}, \
  [SET_CHECKPOINT] = {"checkpoint", 0, OPTION_DIRECTORY, "DIR", .help = "keep finished work in DIR, and resume from it"}, \
  [SET_NAMES] = {"names", .heading = "Models and marginals", \
    .help = "call variables by the names that the file gives them, and join a netlist's bits into words"}, \
  [SET_COSTS] = {"costs", 0, OPTION_FILE, "FILE", \
    .help = "a model's cost is a sum: each line of FILE has a literal, a name or a state, and its whole cost"}
// clang-format on

#endif
