"""--show and --weights, for each kind of input, against brute force."""
import itertools
import json
import math
import random
import unittest
from fractions import Fraction

from cli import FolderCase, count_in, dimacs, run

CIRCUIT = "input a[3], b[3], c;\nassert a != 5;\noutput gap = a - b;\noutput odd = (a ^ b) & c;\n"
POINTS = [{"a": a, "b": b, "c": c, "gap": a - b, "odd": (a ^ b) & c}
          for a in range(8) for b in range(8) for c in range(2) if a != 5]


def network(seed):
    """The text, and each assignment with its weight. A table has 7 bits, so it is lowered in two levels."""
    source, states, scopes = random.Random(seed), [3, 5, 4, 2], [(0, 1, 2), (2, 3), (1,)]
    tables = [{key: source.choice([0] * (5 if len(scope) > 2 else 1) + [1, 2, 3])
               for key in itertools.product(*(range(states[v]) for v in scope))} for scope in scopes]
    lines = [["MARKOV"], [4], states, [3], *([len(s), *s] for s in scopes), *([len(t), *t.values()] for t in tables)]
    weights = {x: math.prod(table[tuple(x[v] for v in scope)] for scope, table in zip(scopes, tables))
               for x in itertools.product(*map(range, states))}
    return "".join(" ".join(map(str, line)) + "\n" for line in lines), weights


class Options(FolderCase):
    def count(self, text, *words):
        """Also through cnf2vertex and vtx cnf, and from a layout that was compiled without the options."""
        found = count_in(self.solve(*words, text=text))
        self.assertEqual(count_in(self.solve(text=run("cnf2vertex", *words, text=text).stdout)), found)
        self.assertEqual(count_in(self.solve(text=run("vtx", "cnf", "-", *words, text=text).stdout)), found)
        self.assertEqual(count_in(self.solve(*words, text=run("cnf2vertex", text=text).stdout)), found)
        return found

    def refuses(self, text, words, cause, code=2):
        self.assert_fails(run("icd-solve", *words, text=text), code, cause)


class Show(Options):
    def test_formula(self):
        source = random.Random(1)
        clauses = [[v * source.choice((1, -1)) for v in source.sample(range(1, 10), 3)] for _ in range(20)]
        models = [x for x in itertools.product((0, 1), repeat=9)
                  if all(any(x[abs(v) - 1] == (v > 0) for v in clause) for clause in clauses)]
        text = "c 1 p_{2,1}\nc 2 Alloy Wheels\nc 9 F\n" + dimacs(9, clauses)
        for lists, shown in [(["2,5-7, F"], [2, 5, 6, 7, 9]), (["named"], [1, 2, 9]), (["p_{2,1},3"], [1, 3]),
                             (['"Alloy Wheels",4', "8,8"], [2, 4, 8])]:
            right = len({tuple(x[v - 1] for v in shown) for x in models})
            self.assertEqual(self.count(text, *(f"--show={item}" for item in lists)), right)

    def test_takes_the_place_of_the_files_own_set(self):
        text = "c t pwmc\np cnf 3 1\nc p show 1 0\nc p weight 2 0.25 0\nc p weight -2 2 0\n1 2 3 0\n"
        self.assertEqual(count_in(self.solve("--show", "2,3", "--strict", text=text)), Fraction(9, 2))
        hidden = run("icd-solve", "--show", "1,3", text=text)
        self.assertEqual(count_in(hidden.stdout), 4)
        self.assertIn("hides 1 weighted variable", hidden.stderr)
        program = "input x, y, z; show(x); weight(y, 2, 0.25); assert x | y | z;"
        self.assertEqual(count_in(self.solve("--show", "y,z", text=program)), Fraction(9, 2))

    def test_outputs(self):
        for shown, names in [("outputs", ["gap", "odd"]), ("gap", ["gap"]), ("odd,a", ["a", "odd"])]:
            right = {tuple(point[name] for name in names) for point in POINTS}
            self.assertEqual(self.count(CIRCUIT, "--show", shown), len(right))
            listed = json.loads(self.solve("--show", shown, "--models", 0, "--json", text=CIRCUIT))["models"]
            self.assertCountEqual([tuple(int(model[name]) for name in names) for model in listed], right)
        self.assertEqual(self.count(CIRCUIT, "--show", "gap", "-D", "b=2", "-D", "odd=1"), 3)

    def test_part_of_a_word(self):
        lines = self.solve("--show", "a[0],gap[0]", "-D", "b=1", "--models", 0, text=CIRCUIT).splitlines()
        self.assertCountEqual(lines[1:], ["v a[0]=0 gap[0]=1", "v a[0]=1 gap[0]=0"])

    def test_objective_of_linear_constraints(self):
        text = "min: +2 x1 -3 x2 +2 x3;\n+1 x1 +1 x2 >= 1;\n"
        self.assertEqual(self.count(text, "--show", "outputs"), 5)
        self.assertIn("\no -3\n", self.solve("--show", "outputs", "--best", text=text))

    def test_network(self):
        for seed in range(4):
            text, weights = network(seed)
            right = len({(x[0], x[3]) for x, weight in weights.items() if weight})
            self.assertEqual(self.count(text, "--show", "x0,x3", "--type", "pmc"), right)
            self.assertEqual(self.count(text, "--show", "named"), sum(weights.values()))
        self.refuses(text, ["--show", "x0"], "--type pmc")
        self.refuses(text, ["--show", "2"], "is a state")

    def test_errors(self):
        text = "c 1 a\nc 2 b\nc 3 a,b\nc 4 named\np cnf 4 0\n"
        for shown, cause in [(" ", "empty"), ("1,,2", "empty"), ("3-2", "falls"), ("1-99999999999999999999", "1 to 4"),
                             ("-1", "without a sign"), ("outputs", "no outputs"), ("a,b", "also a list"),
                             ("named", "also stands for a set"), ("c", "no variable")]:
            self.refuses(text, [f"--show={shown}"], cause)
        self.assertEqual(self.count(text, "--show", '"a,b","named"'), 4)
        self.refuses(text, ["--show", "1", "--type", "mc"], "--type pmc")
        self.refuses("input x, y; weight(x == y, 1, 2);", ["--show", "x"], "may depend")


class Weights(Options):
    def weigh(self, text, lines, *words):
        return self.count(text, "--weights", self.write("weights", lines), *words)

    def test_formula(self):
        text = "c 1 c\np cnf 2 1\nc p weight 2 0.25 0\nc p weight -2 0.75 0\n1 2 0\n"
        lines = "# first\nc a comment\n\nc 3\n-2 1/3 # a third\r\n2 2e0\n2 5"
        self.assertEqual(self.weigh(text, lines), 3 * Fraction(11, 4) + Fraction(5, 2))
        self.assertEqual(self.weigh(text, lines, "-D", "2=0"), Fraction(3, 4))
        self.assertIn("frac 1/4+1/1i", self.solve("--weights", self.write("complex", "1 i\n"), text=text))

    def test_words_and_outputs(self):
        right = sum(Fraction(1, 2) ** (p["a"] == 3) * 3 ** (p["gap"] == -2) * 7 ** (1 - p["c"]) * 5 ** (p["b"] & 1)
                    for p in POINTS)
        self.assertEqual(self.weigh(CIRCUIT, "a=3 0.5\ngap=-2 3\n-c 7\nb[0] 5\n"), right)
        self.assertEqual(self.weigh(CIRCUIT, "gap=-2 3\n", "--show", "gap"), 17)

    def test_formula_gains_no_variable(self):
        path = self.write("weights", "a=2 5\n")
        text = self.solve("--weights", path, "--models", 0, text="c 1 a[0]\nc 2 a[1]\np cnf 2 2\n-1 0\n2 0\n")
        self.assertEqual(text.splitlines()[1:], ["v -1 2 0"])

    def test_network(self):
        text, weights = network(1)
        right = sum(weight * Fraction(4, 5) ** (x[1] == 2) * 3 ** (x[3] != 0) for x, weight in weights.items())
        self.assertEqual(self.weigh(text, "x1=2 0.8\n-x3=0 3\n"), right)

    def test_hidden_variable(self):
        result = run("icd-solve", "--weights", self.write("weights", "1 3\n2 5\n"), "--show", "1", text="p cnf 2 0\n")
        self.assertEqual(count_in(result.stdout), 4)
        self.assertIn("weights:2:1: warning: this is not shown", result.stderr)

    def test_errors(self):
        for lines, cause in [("c 1\nb[0]\n", "2:5: error: expected a weight"), ("c 1 0\nd 1\n", "2:1: error: 'd'"),
                             ("a 2\n", "several bits"), ("a=1 0.5 0\n", "the end of the line"),
                             ("a=1 0,5\n", "not a weight")]:
            self.refuses(CIRCUIT, ["--weights", self.write("weights", lines)], cause, 1)
        path = self.write("weights", "gap=1 2\n")
        self.refuses(CIRCUIT, ["--weights", path, "--show", "a"], "add this output to --show", 1)
        self.refuses(CIRCUIT, ["--weights", path, "--type", "mc"], "asks for a weighted count")
        self.refuses(CIRCUIT, ["--weights", "-"], "standard input")


if __name__ == "__main__":
    unittest.main()
