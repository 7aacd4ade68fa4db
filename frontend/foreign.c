/* Recognises a foreign format by its first words after any comments. */
#include "frontend/foreign.h"

#include "common/vector.h"
#include "frontend/opening.h"

#define BY_ABC(command, suffix)                                                                                        \
  "convert it with: berkeley-abc -c '" command " IN." suffix "; strash; write_blif OUT.blif'"
#define BY_YOSYS(command, suffix)                                                                                      \
  "convert it with: yosys -p '" command " IN." suffix "; synth -flatten -auto-top; write_blif OUT.blif'"
#define BY_EXPORT(format) "have the tool that wrote it write " format

enum { MOST_OPENINGS = 3 };

static const struct {
  const char *name, *advice, *openings[MOST_OPENINGS];
} formats[] = {{"Yosys's RTLIL", BY_YOSYS("read_rtlil", "il"), {"autoidx %", "attribute \\"}},
               {"Verilog", BY_YOSYS("read_verilog -sv", "v"), {"module ", "`", "(*"}},
               {"JSON", "if it is a netlist of Yosys, " BY_YOSYS("read_json", "json"), {"{"}},
               {"a PLA", BY_ABC("read_pla", "pla"), {".i %", ".o %", ".type f"}},
               {"ABC's equation format", BY_ABC("read_eqn", "eqn"), {"INORDER =", "INORDER="}},
               {"ABC's compact AIGER", BY_ABC("read_aiger", "aig"), {"aig2 %"}},
               {"VHDL", BY_EXPORT("BLIF or AIGER"), {"library ", "entity ", "use ieee"}},
               {"EDIF", BY_EXPORT("BLIF or AIGER"), {"(edif "}},
               {"BTOR", BY_EXPORT("BLIF or AIGER"), {"% sort "}},
               {"SMT-LIB", "bit-blast it to DIMACS or AIGER first", {"(set-", "(declare-", "(define-"}},
               {"a compiled circuit (NNF)", "give the formula that it was compiled from", {"nnf % %"}},
               {"a Bayesian network in the NET or DSC format", BY_EXPORT("BIF"), {"net {", "net{", "belief network"}},
               {"XML",
                BY_EXPORT("UVL for a feature model, or BIF for a Bayesian network"),
                {"<?xml", "<featureModel", "<feature_model"}}};

void foreign_refuse(Input *input) {
  const Text text = opening_find(input_peek(input));
  for (size_t i = 0; i < LENGTH(formats); i++)
    if (opens_with_any(text, formats[i].openings, MOST_OPENINGS))
      fail_at((Place){.file = input_name(input)}, "this is %s, which is not read; %s", formats[i].name,
              formats[i].advice);
}
