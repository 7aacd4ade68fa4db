#include "compiler/cli/vtx_lattices.h"

#include "common/limits.h"
#include "common/scan.h"
#include "compiler/cli/vtx_output.h"
#include "compiler/tools/lattice_models.h"

/* The boundaries stand in the order of Boundary. */
// clang-format off
#define LATTICE_OPTIONS(boundaries) \
  [LATTICE_ROWS] = {"rows", 'L', OPTION_INTEGER, "L", .least = 1, .most = LIMIT_SIGNALS, .required = true, \
    .help = "rows of sites"}, \
  [LATTICE_COLUMNS] = {"columns", 'W', OPTION_INTEGER, "W", .least = 1, .most = LIMIT_SIGNALS, \
    .help = "columns of sites (default: L)"}, \
  [LATTICE_BOUNDARY] = {"boundary", 0, OPTION_CHOICE, .choices = (boundaries), .preset = "open", \
    .help = "periodic is a torus, and a cylinder has L sites round it"}, \
  [LATTICE_OUTPUT] = OUTPUT_OPTION
// clang-format on

enum { COUPLINGS_SIGNS, COUPLINGS_GAUSSIAN, COUPLINGS_FERROMAGNETIC };

const Option ising_options[] = {
    LATTICE_OPTIONS("open|periodic|cylinder"),
    [ISING_BETA] = {"beta", 0, OPTION_REAL, "BETA", .most = 100, .preset = "1", .heading = "The model",
                    .help = "the inverse temperature"},
    [ISING_COUPLINGS] = {"couplings", 0, OPTION_CHOICE, .choices = "signs|gaussian|ferromagnetic", .preset = "signs",
                         .help = "each J is 1 or -1 at random; or normal, with mean 0 and variance 1; or 1"},
    [ISING_NEGATIVE] = {"negative", 0, OPTION_REAL, "SHARE", .most = 1, .preset = "0.5",
                        .help = "with --couplings signs, the chance that J is -1"},
    [ISING_FIELD] = {"magnetic-field", 0, OPTION_REAL, "H", .least = -10, .most = 10, .preset = "0",
                     .help = "the uniform field h"},
    [ISING_SEED] = {"seed", 0, OPTION_INTEGER, "N", .preset = "1", .help = "the seed of the couplings"},
    [ISING_DIGITS] = {"digits", 0, OPTION_INTEGER, "N", .least = 1, .most = 17, .preset = "15",
                      .help = "round each Boltzmann weight to so many digits; fewer make an exact count faster"}};

const Option vertex_options[] = {
    LATTICE_OPTIONS("open|periodic|cylinder|domain-wall"),
    [VERTEX_A] = {"weight-a", 'a', OPTION_TEXT, "A", .preset = "1", .heading = "Weights, such as 0.25 or 1/3",
                  .help = "all arrows point right and up, or all left and down"},
    [VERTEX_B] = {"weight-b", 'b', OPTION_TEXT, "B", .preset = "1",
                  .help = "all arrows point right and down, or all left and up"},
    [VERTEX_C] = {"weight-c", 'c', OPTION_TEXT, "C", .preset = "1",
                  .help = "the horizontal arrows point in and the vertical ones out, or the reverse"},
    [VERTEX_D] = {"weight-d", 'd', OPTION_TEXT, "D", .preset = "1", .help = "all arrows point in, or all out"}};

static SquareLattice lattice_of(const OptionValue *values) {
  const uint32_t rows = (uint32_t)values[LATTICE_ROWS].integer;
  return (SquareLattice){rows, values[LATTICE_COLUMNS].given ? (uint32_t)values[LATTICE_COLUMNS].integer : rows,
                         (Boundary)values[LATTICE_BOUNDARY].integer};
}

void run_ising(Pool *pool, const Arguments *arguments) {
  const OptionValue *const values = arguments->values;
  const uint64_t couplings = values[ISING_COUPLINGS].integer;
  if (values[ISING_NEGATIVE].given && couplings != COUPLINGS_SIGNS)
    fail(STATUS_USAGE, "--negative goes with --couplings signs");
  const IsingModel model = {.beta = values[ISING_BETA].real,
                            .field = values[ISING_FIELD].real,
                            .is_gaussian = couplings == COUPLINGS_GAUSSIAN,
                            .negative_share = couplings == COUPLINGS_SIGNS ? values[ISING_NEGATIVE].real : 0,
                            .seed = values[ISING_SEED].integer,
                            .digits = (int)values[ISING_DIGITS].integer};
  Output *output = output_open(pool, values[LATTICE_OUTPUT].text);
  ising_write(lattice_of(values), model, output);
  output_finish(output);
}

typedef struct {
  Pool *pool;
  const char *text;
} WeightText;

static void parse_weight(void *argument) {
  const WeightText *weight = argument;
  text_to_rational(weight->pool, text_from(weight->text), LIMIT_WEIGHT_DIGITS, (Place){0},
                   pool_rationals(weight->pool, 1));
}

void run_vertex_model(Pool *pool, const Arguments *arguments) {
  const OptionValue *const values = arguments->values;
  const char *weights[] = {"0", "0", "0", "0"};
  for (size_t option = VERTEX_A; option < arguments->command->option_count; option++) {
    const char *const text = weights[option - VERTEX_A] = values[option].text;
    Failure failure;
    if (attempt(parse_weight, &(WeightText){pool, text}, &failure) != STATUS_OK)
      fail(STATUS_USAGE, "-%c takes a number such as 0.25, 2.5e-1 or 1/4, not %s", vertex_options[option].letter,
           text_quote(text_from(text)).text);
  }
  Output *output = output_open(pool, values[LATTICE_OUTPUT].text);
  eight_vertex_write(lattice_of(values), weights, output);
  output_finish(output);
}
