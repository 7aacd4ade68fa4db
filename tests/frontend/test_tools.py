"""Files as other tools write them: small samples, and what ABC and Yosys make of one design."""
import re
import shlex
import subprocess
from fractions import Fraction
from pathlib import Path

from cli import FolderCase, count_in, run
from cylinder import translate

SAMPLES = Path(__file__).parent / "tools"
COUNTS = {"multiplier.cnf": 24, "optshow.cnf": "13/5", "upper-case-directive.cnf": "3/5", "named.cnf -DEngine=1": 2,
          "comment-like-a-name.cnf": 2, "wire-through.aag -Den=1": 2, "lut.bench -Dr=1": 3, "cover.blif -Dr=1": 3,
          "extensions.aig -Do0=1": 3, "mux-and-constant.bench -Dy=1": 2, "words.aag -Dn=3 -Dy=1": 1}
COUNTS_WITH_WARNING = {"task-against-directives.cnf": 6}

DESIGN = """`timescale 1ns/1ps
module choose(input s, input a, input b, output y); assign y = s ? a : b; endmodule
module top(input [2:0] a, input [1:0] b, input s, output [3:0] y, output z, output one, output zero, output copy);
  assign y = a + 3 * b; assign one = 1; assign zero = 0; assign copy = s;
  choose chooser(s, a[0], b[1], z);
endmodule
"""
MODELS = sorted(sorted({"a": a, "b": b, "s": s, "y": (a + 3 * b) % 16, "z": a & 1 if s else b >> 1, "one": 1, "zero": 0,
                        "copy": s}.items()) for a in range(8) for b in range(4) for s in range(2))

YOSYS = ("read_verilog design.v; synth -top top; write_blif nested.blif; flatten; write_blif -cname -attr flat.blif; "
         "write_blif -conn -impltf bare.blif; write_json foreign.json; write_rtlil foreign.il; aigmap; "
         "write_aiger -symbols yosys.aig; write_aiger -ascii -symbols yosys.aag")
ABC = ("read yosys.aig; write_bench lut.bench; write_bench -l plain.bench; write_aiger -s abc.aig; "
       "write_aiger -s -c foreign.aig; write_eqn foreign.eqn; write_verilog foreign.v; &get -n; &w gia.aig; "
       "&if -K 6; &w mapped.aig; &put; write_bench mapped.bench; write_blif mapped.blif; "
       "collapse; write_blif collapsed.blif; write_pla foreign.pla")


class Samples(FolderCase):
    def test_counts(self):
        for line, count in {**COUNTS, **COUNTS_WITH_WARNING}.items():
            name, *words = line.split()
            result = run("icd-solve", SAMPLES / name, *words)
            self.assertEqual((count_in(result.stdout), "warning" in result.stderr),
                             (Fraction(count), line in COUNTS_WITH_WARNING), line)

    def test_what_has_two_readings(self):
        for name in ("max-sharp.cnf", "misspelt-directive.cnf"):
            self.assert_fails(run("icd-solve", SAMPLES / name), 1, "a directive or a comment")

    def test_no_output_replaces_an_input(self):
        problem, other = self.write("problem", "MARKOV 1 2 0"), self.write("other", "0\n")
        (self.folder / "link").symlink_to(problem)
        for words in (["cnf2vertex", problem, "-o", self.folder / "link"], ["vtx", "cnf", problem, "-o", problem],
                      ["cnf2vertex", problem, "--evidence", other, "-o", other],
                      ["icd-solve", problem, "--trace", problem],
                      ["icd-solve", problem, "--queries", other, "--nnf", other]):
            self.assert_fails(run(*words), 1, "would replace")
        with problem.open() as source:
            self.assert_fails(run("cnf2vertex", "-o", problem, text=None, stdin=source), 1, "would replace")
        self.assertEqual((problem.read_text(), other.read_text()), ("MARKOV 1 2 0", "0\n"))
        self.assertEqual(run("cnf2vertex", problem, "-o", other).returncode, 0)

    def test_complex_weights(self):
        self.assertIn("frac 3/2-4/1i\n", self.solve(text="p cnf 1 0\nc p weight 1 0.5+ 2i 0\nc p weight -1 1 - 6i 0\n"))
        for name, count in (("complex.cnf", "17/20+13/10i"), ("complex-two-numbers.cnf", "5/2+1/1i")):
            self.assertIn(f"c s exact arb frac {count}\n", self.solve(SAMPLES / name))

    def test_foreign_formats_are_named(self):
        for text, name in (("/* a\nb */ // c\nmodule m(a);", "Verilog"), ("-- x\nLIBRARY ieee;", "VHDL"),
                           ("(edif m", "EDIF"), ("; x\n1 sort bitvec 2", "BTOR"), ("(set-logic QF_BV)", "SMT-LIB"),
                           ("nnf 3 2 1", "NNF"), ("net {", "NET"),
                           ("<?xml version", "XML"), (".model m\n.table a y", "BLIF-MV")):
            self.assert_fails(translate(text), 1, name)
        for gate in ("module", "network", "features", "3x1"):
            self.assertEqual(count_in(self.solve(text=f"{gate} = NOT(a)\nINPUT(a)")), 2)


class Written(FolderCase):
    def call(self, *command):
        subprocess.run(command, cwd=self.folder, check=True, stdout=subprocess.DEVNULL)

    def assert_is_the_design(self, path):
        lines = self.solve(path, "--models", 0, "--names", "--strict").splitlines()[1:]
        self.assertEqual(sorted(sorted((name, int(value)) for name, value in re.findall(r"(\S+)=(\d+)", line))
                                for line in lines), MODELS, path.name)

    def test_files_are_read_or_convert_by_the_command_in_the_message(self):
        self.write("design.v", DESIGN)
        self.call("yosys", "-q", "-p", YOSYS)
        self.call("berkeley-abc", "-c", ABC)
        paths = sorted(self.folder.iterdir())
        self.assertEqual(len(paths), 20)
        for path in paths:
            if path.stem in ("design", "foreign"):
                result = run("icd-solve", path)
                self.assert_fails(result, 1, "convert")
                command = result.stderr.split(" with: ")[1].replace("IN" + path.suffix, path.name)
                (self.folder / "OUT.blif").unlink(missing_ok=True)
                self.call(*shlex.split(command))
                path = self.folder / "OUT.blif"
            self.assert_is_the_design(path)

    def test_buses_have_their_values_from_the_verilog(self):
        self.write("bus.v", "module top(input [0:2] u, input [4:1] v, output [3:7] y); assign y = u + v; endmodule")
        self.call("yosys", "-q", "-p", "read_verilog bus.v; synth; write_blif bus.blif")
        self.assertCountEqual(self.solve(self.folder / "bus.blif", "--models", 0, "--names").splitlines()[1:],
                              [f"v u={u} v={v} y={u + v}" for u in range(8) for v in range(16)])

    def test_mux_is_read_as_abc_reads_it(self):
        bench = self.write("mux.bench", "INPUT(s)\nINPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = MUX(s, a, b)\n")
        self.call("berkeley-abc", "-c", "read mux.bench; write_blif mux.blif")
        self.assertEqual(*(sorted(self.solve(path, "--models", 0).splitlines())
                           for path in (bench, self.folder / "mux.blif")))
