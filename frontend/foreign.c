/* Recognises a foreign format by its first words after any comments. */
#include "frontend/foreign.h"

#include "common/scan.h"
#include "common/vector.h"

#include <ctype.h>
#include <string.h>

#define BY_ABC(command, suffix)                                                                                        \
  "convert it with: berkeley-abc -c '" command " IN." suffix "; strash; write_blif OUT.blif'"
#define BY_YOSYS(command, suffix)                                                                                      \
  "convert it with: yosys -p '" command " IN." suffix "; synth -flatten -auto-top; write_blif OUT.blif'"
#define BY_EXPORT(format) "have the tool that wrote it write " format

enum { MOST_OPENINGS = 3 };

/* In an opening, a blank stands for one or more, and % for a number. */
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
               {"a pseudo-Boolean formula (OPB)", "encode it as DIMACS first", {"* #variable="}},
               {"a compiled circuit (NNF)", "give the formula that it was compiled from", {"nnf % %"}},
               {"a feature model (UVL)", BY_EXPORT("DIMACS"), {"namespace ", "features "}},
               {"XML", "if it is a feature model, " BY_EXPORT("DIMACS"), {"<?xml", "<featureModel", "<feature_model"}}};

/* Moves past a run of bytes of one class, and tells whether there was any. */
static bool skip_all(Text *text, int (*is_in_class)(int)) {
  const size_t before = text->size;
  while (text->size && is_in_class((uint8_t)*text->at)) *text = (Text){text->at + 1, text->size - 1};
  return text->size < before;
}

static bool opens_with(Text text, const char *opening) {
  for (; *opening; opening++) {
    if (*opening == ' ' || *opening == '%') {
      if (!skip_all(&text, *opening == ' ' ? isspace : isdigit)) return false;
    } else {
      if (!text.size || tolower((uint8_t)*text.at) != tolower((uint8_t)*opening)) return false;
      text = (Text){text.at + 1, text.size - 1};
    }
  }
  return true;
}

/* The text after one comment of any of the formats, or the same text if it starts with none. */
static Text after_comment(Text text) {
  const bool is_block = opens_with(text, "/*");
  if (!is_block && !opens_with(text, "//") && !opens_with(text, "#") && !opens_with(text, ";") &&
      !opens_with(text, "--"))
    return text;
  const char *const mark = is_block ? "*/" : "\n", *const end = memmem(text.at, text.size, mark, strlen(mark));
  const size_t size = end ? (size_t)(end - text.at) + strlen(mark) : text.size;
  return (Text){text.at + size, text.size - size};
}

void foreign_refuse(Input *input) {
  Text text = input_peek(input);
  for (size_t before = SIZE_MAX; text.size < before; text = after_comment(text)) {
    before = text.size;
    skip_all(&text, isspace);
  }
  for (size_t i = 0; i < LENGTH(formats); i++)
    for (size_t k = 0; k < MOST_OPENINGS && formats[i].openings[k]; k++)
      if (opens_with(text, formats[i].openings[k]))
        fail_at((Place){.file = input_name(input)}, "this is %s, which is not read; %s", formats[i].name,
                formats[i].advice);
}
