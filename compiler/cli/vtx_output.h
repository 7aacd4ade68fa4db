/* The option that every command of vtx has. */
#ifndef COMPILER_CLI_VTX_OUTPUT_H
#define COMPILER_CLI_VTX_OUTPUT_H

#include "common/options.h"

#define OUTPUT_OPTION                                                                                                  \
  {                                                                                                                    \
    "output", 'o', OPTION_FILE, "OUT",                                                                                 \
        .heading = "Writing",                                                                                          \
        .help = "write to OUT, which is replaced only once the result is whole (default: standard output)"             \
  }

#endif
