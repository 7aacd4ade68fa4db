#include "frontend/read.h"

bool netlist_read(Logic *logic, Input *input, Format format, const ReadOptions *options) {
  switch (format) {
  case FORMAT_BENCH: bench_read(logic, input, options); return true;
  case FORMAT_BLIF: blif_read(logic, input, options); return true;
  case FORMAT_AIGER: aiger_read(logic, input); return true;
  case FORMAT_REVLIB: revlib_read(logic, input); return true;
  default: return false;
  }
}
