/* A BLIF file as it is written: models, each a list of covers and of instances of other models. */
#ifndef FRONTEND_NETLIST_BLIF_H
#define FRONTEND_NETLIST_BLIF_H

#include "common/names.h"
#include "frontend/netlist/function.h"
#include "frontend/options.h"

typedef struct {
  uint32_t name; /* in `names` */
  Place place;
} BlifName;

typedef VECTOR(BlifName) BlifNames;

/* The words of a cover are its operands and then its result. Those of an instance are the model's name, and then pairs
 * of a port and the signal that is connected to it. */
typedef struct {
  bool is_instance;
  size_t first, count; /* in `words` */
  Function cover;
  bool is_negated; /* the rows say where the result is 0 */
} BlifStatement;

typedef struct {
  Place place;
  BlifNames inputs, outputs;
  Names input_names, output_names;
  VECTOR(BlifStatement) statements;
  bool is_black_box;
} BlifModel;

typedef struct {
  Names names;
  BlifNames words;
  Names model_names;
  VECTOR(BlifModel) models; /* by name */
  bool is_from_yosys;
} Blif;

/* The result has at least one model. */
Blif blif_parse(Pool *pool, Input *input, const ReadOptions *options);

#endif
