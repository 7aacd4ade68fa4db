"""Imported netlists and list parameters."""
import gzip
import itertools
import os
import random

from cli import FolderCase, count_in, run
from cylinder import compiled, translate

# Each adds the bits a and b, and has the outputs `low` and `high`.
ADDERS = {
    "bench": "INPUT(a)\nINPUT(b)\nOUTPUT(low)\nOUTPUT(high)\nlow = XOR(a, b)\nhigh = AND(a, b)\n",
    "blif": ".model m\n.inputs a b\n.outputs low high\n.names a b low\n01 1\n10 1\n.names a b high\n11 1\n.end\n",
    "aag": "aag 5 2 0 2 3\n2\n4\n10\n6\n6 2 4\n8 3 5\n10 7 9\no0 low\no1 high\n",
    "real": ".version 1.0\n.numvars 3\n.variables high a low\n.constants 0--\n.begin\nt3 a low high\nt2 a low\n.end\n"}
GATES = {"AND": lambda a, b: a & b, "NOR": lambda a, b: 1 - (a | b), "XOR": lambda a, b: a ^ b}


def random_netlist(source):
    """A .bench text on five inputs, with its lines in any order, and its three outputs for each input."""
    gates = [(source.choice(list(GATES)), source.randrange(net), source.randrange(net)) for net in range(5, 14)]
    lines = [f"INPUT(n{i})" for i in range(5)] + [f"OUTPUT(n{i})" for i in (11, 12, 13)]
    lines += [f"n{net} = {kind}(n{a}, n{b})" for net, (kind, a, b) in enumerate(gates, 5)]
    table = []
    for nets in map(list, itertools.product((0, 1), repeat=5)):
        for kind, a, b in gates:
            nets.append(GATES[kind](nets[a], nets[b]))
        table.append(nets[11:])
    return "\n".join(source.sample(lines, len(lines))) + "\n", table


class Imports(FolderCase):
    def setUp(self):
        super().setUp()
        self.write("add.bench", ADDERS["bench"])

    def count(self, program, *words):
        return count_in(self.solve(self.write("main.circ", program), *words))

    def test_every_format_is_a_function(self):
        for suffix, text in ADDERS.items():
            (self.folder / f"my adder.{suffix}.gz").write_bytes(gzip.compress(text.encode()))
            self.assertEqual(self.count(f'''import "my adder.{suffix}.gz" as add; input x[add.inputs]; let r = add(x);
                assert r.low + 2 * r."high" == x[0] + x[1] && add(x[0], 1).high == x[0];'''), 4, suffix)

    def test_differences_of_random_netlists(self):
        for seed in range(12):
            source = random.Random(seed)
            (first, expected), (second, got) = random_netlist(source), random_netlist(source)
            self.write("f.bench", first)
            self.write("g.bench", second)
            program = 'import "f.bench" as f; import "g.bench" as g%s; input x[f.inputs]; assert f(x) != g(x);'
            self.assertEqual(self.count(program % " like f"), sum(a != b for a, b in zip(expected, got)), seed)
            self.assertIn("add 'like f'", run("icd-solve", self.write("main.circ", program % "")).stderr)

    def test_words_and_repeated_outputs(self):
        self.write("w.bench", "INPUT(a[1])\nINPUT(a[0])\nINPUT(c)\nOUTPUT(c)\nOUTPUT(7)\nOUTPUT(c)\n7 = NOT(a[1])\n")
        self.write("w.aag", "aag 1 1 0 2 0\n2\n2\n2\ni0 x\no0 x\no1 x\n")
        self.assertEqual(self.count('''import "w.bench" as w; import "w.aag" as twice; input a[2], c;
            assert w(a, c) == {c, a < 2, c} && w(a, c).c == c && w(a[0], a[1], c)."7" == (a < 2);
            assert twice(c) == 3 * c;'''), 8)

    def test_constraints_hold_where_the_call_is_reached(self):
        self.write("c.aag", "aag 3 2 0 1 1 0 1\n2\n4\n2\n7\n6 2 4\n")
        self.assertEqual(self.count('import "c.aag" as f; input a, b, c; if c { let r = f(a, b); }'), 7)

    def test_text_needs_a_folder_and_stays_within_it(self):
        program = 'import "%s" as add; input x[2]; assert add(x) == 1;'
        inner = self.folder / "inner"
        inner.mkdir()
        (inner / "link.bench").symlink_to(self.folder / "add.bench")
        self.assertEqual(count_in(self.solve("--import-folder", self.folder, text=program % "add.bench")), 2)
        self.assertEqual(count_in(self.solve(self.write("inner/main.circ", program % "../add.bench"))), 2)
        for path in ("add.bench", self.folder / "add.bench"):
            self.assert_fails(run("icd-solve", text=program % path, cwd=self.folder), 1, "with --import-folder")
        for path in ("../add.bench", "link.bench", self.folder / "add.bench"):
            self.assert_fails(run("icd-solve", "--import-folder", inner, text=program % path), 1, "outside the folder")

    def test_no_output_replaces_an_import(self):
        main = self.write("main.circ", 'import "add.bench" as add; input x[2]; assert add(x);')
        for words in (["cnf2vertex", "-o"], ["icd-solve", "--nnf"], ["icd-solve", "--trace"], ["vtx", "cnf", "-o"]):
            self.assert_fails(run(*words, "add.bench", main, cwd=self.folder), 1, "would replace this file")
            self.assertEqual((self.folder / "add.bench").read_text(), ADDERS["bench"])

    def test_errors(self):
        os.mkfifo(self.folder / "pipe")
        self.write("bad.bench", "INPUT(a)\nOUTPUT(z)\n")
        self.write("other.bench", "INPUT(a)\nINPUT(c)\nOUTPUT(a)\n")
        self.write("twins.aag", "aag 1 1 0 2 0\n2\n2\n3\no0 y\no1 y\n")
        for rest, cause in [
                ('import "none.bench" as f;', "circ:2:8: error: cannot open"), ('import "pipe" as f;', "not a regular"),
                ('import "main.circ" as f;', "no .bench, BLIF"), ('import "bad.bench" as f;', "bad.bench:2:"),
                ('import "add.bench";', "needs a name"), ("import add.bench as f;", "with the file in quotes"),
                ("import 'add.bench' as f;", "double quotes"), ('import "add.bench as f;', "not closed"),
                ('import "add.bench" as add;', "already defined"), ('import "add.bench" is f;', "expected 'as'"),
                ('import "add.bench" as f like g;', "'g' is not imported"), ("add(x);", "is not used"),
                ('import "other.bench" as f like add;', "the inputs of the two netlists do not have the same names"),
                ("assert add(x, x);", "2 bits do not fit in 1"), ("assert add({x, x});", "or 2 bits in all, not 4"),
                ("assert add(x).hihg;", "did you mean 'high'"), ("assert x.low;", "only the result"),
                ("assert add(x).22;", "stands in quotes"), ('import "twins.aag" as f; assert f(1).y;', "several"),
                ("".join(f'import "add.bench" as f{i};' for i in range(1000)), "limit of 1000")]:
            with self.subTest(rest[:80]):
                main = self.write("main.circ", 'import "add.bench" as add; input x[2];\n' + rest)
                self.assert_fails(run("icd-solve", main), 1, cause)

    def test_its_words_are_still_names(self):
        self.assertEqual(self.count("input import, as; let like = 0; like = import; assert like != as;"), 2)


class Lists(FolderCase):
    def test_a_graph_in_any_spelling(self):
        program = "param E = [[0, 1]]; input x[3]; for e in 0..length(E) { assert !(x[E[e][0]] && x[E[e][1]]); }"
        self.assertEqual(compiled(program).count(), 6)
        for edges, count in [("[[0,1],[1,2]]", 5), ("[(0, 1), (1, 2), (0x2, 0),]\n", 4), ("[ ]", 8)]:
            self.assertEqual(compiled(program, "-D", "E=" + edges).count(), count, edges)

    def test_rows_of_different_lengths(self):
        program = """param NEAR; input x[length(NEAR)]; fn around(row) = sum([x[row[i]] for i in 0..length(row)]);
            for v in 0..length(NEAR) { assert x[v] || around(NEAR[v]) > 0; } assert sum(NEAR) == 4;"""
        self.assertEqual(compiled(program, "-D", "NEAR=[[1],[0,2],[1],[]]").count(), 5)

    def test_signs_and_fractions(self):
        program = "param T, W; input x[2]; assert T[x] < 0; weight(x, W);"
        self.assertEqual(compiled(program, "-D", "T=[-1,2,-3,4]", "-D", "W=[1/4,5,0.5,7]").count() * 4, 3)

    def test_errors(self):
        for value, cause in [("[1,2", "expected ',' or ']' at character 5"), ("[1 2]", "expected ',' or ']'"),
                             ("[1,,2]", "a number or a list"), ("[1]]", "nothing more"), ("[a]", "whole number"),
                             ("[" * 9999, "nest no deeper"), ("[(1]]", "expected ',' or ')'")]:
            self.assert_fails(translate("param E;", "-D", "E=" + value), 2, cause)
        self.assert_fails(translate("param E;", "-D", "E=[1,[2]]"), 1, "item 1 is an array of 1")
        self.assert_fails(translate("param E;", "-D", "E=[1]", "-D", "E=[2]"), 1, "two values")
        self.assert_fails(translate("input x; let y = x;", "-D", "y=[1]"), 2, "-D 'y'")
