"""Complex weights through the programs, against brute force over pairs of fractions."""
import itertools
import json
import random
import re
from fractions import Fraction

from cli import FolderCase, dimacs, run

ONE = (Fraction(1), Fraction(0))


def times(a, b):
    return a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]


def parse(text):
    real, imaginary = re.fullmatch(r"(\S*\d)([+-]\d\S*)i", text).groups()
    return Fraction(real), Fraction(imaginary)


def complex_in(output):
    return parse(re.search(r"^c s (?:exact arb frac|approx double prec-sci) (.*)$", output, re.M)[1])


def brute_force(variables, clauses, weights, shown):
    models = {tuple(values[v - 1] for v in shown)
              for values in itertools.product(*[(v, -v) for v in range(1, variables + 1)])
              if all(set(values) & set(clause) for clause in clauses)}
    total = (0, 0)
    for model in models:
        term = ONE
        for literal in model:
            term = times(term, weights.get(literal, ONE))
        total = (total[0] + term[0], total[1] + term[1])
    return total


def random_problem(seed, variables, clause_count, widths=(1, 2, 2, 2, 3, 3, 3, 3, 4)):
    source = random.Random(seed)
    clauses = [[v * source.choice((1, -1)) for v in source.sample(range(1, variables + 1), source.choice(widths))]
               for _ in range(clause_count)]
    weights = {}
    for v in source.sample(range(1, variables + 1), variables - 2):
        for literal in (v, -v):
            weights[literal] = tuple(Fraction(source.randint(-3, 3), source.randint(1, 3)) for _ in "ri")
        if source.random() < 0.2:
            weights[-v] = weights[v]
    lines = "".join(f"c p weight {literal} {real} {imaginary} 0\n" for literal, (real, imaginary) in weights.items())
    return clauses, weights, dimacs(variables, clauses) + lines


class ComplexTest(FolderCase):
    def count(self, text, *words):
        return complex_in(self.solve(*words, text=text))

    def assert_near(self, found, exact):
        for part in range(2):
            self.assertLessEqual(abs(found[part] - exact[part]), 1e-11 * (abs(exact[0]) + abs(exact[1]) + 1))

    def test_a_share_near_one_is_not_rounded_to_it(self):
        text = "c t wmc\np cnf 2 0\nc p weight 1 1 0\nc p weight -1 1e-30 0\nc p weight 2 1+1i 0\nc p weight -2 1 0\n"
        self.assertIn("m 1 0.999999999999999", self.solve("--marginals", "--field", "real", text=text))

    def test_methods_match_brute_force(self):
        for seed in range(10):
            clauses, weights, text = random_problem(seed, 7, 3 + seed % 5)
            clauses += [[1, -2], [-1, 2]]
            text += "1 -2 0\n-1 2 0\n"
            expected = brute_force(7, clauses, weights, range(1, 8))
            for words in (["--verify"], ["--method", "icd"], ["--method", "lattice"], ["--without", "contract,fork"]):
                with self.subTest(seed=seed, words=words):
                    self.assertEqual(self.count(text, *words), expected)
                    self.assert_near(self.count(text, "--field", "real", *words[:len(words) // 2 * 2]), expected)
            self.assertEqual(self.count("c t amc-complex\nc p show 1 3 4 6 0\n" + text),
                             brute_force(7, clauses, weights, (1, 3, 4, 6)))

    def test_layouts_and_formulas_keep_the_count(self):
        clauses, weights, text = random_problem(11, 6, 4)
        text += "c MUST MULTIPLY BY 1/2-2i 0\n"
        expected = times(brute_force(6, clauses, weights, range(1, 7)), (Fraction(1, 2), -2))
        layout = run("cnf2vertex", text=text).stdout
        self.assertIn("f 2\n", layout)
        self.assertEqual(self.count(layout), expected)
        self.assertEqual(self.count(run("vtx", "cnf", text=layout).stdout), expected)
        self.assertIn(f"int {brute_force(6, clauses, {}, range(1, 7))[0]}\n", self.solve("--type", "mc", text=layout))
        self.assert_fails(run("icd-solve", text=layout.replace("f 2", "f 1")), 1, "needs 'f 2'")
        self.assert_fails(run("icd-solve", text=layout.replace(" complex", "")), 1, "needs 't wmc complex'")

    def test_spellings(self):
        half = Fraction(1, 2)
        for spelling, value in {"0.5-2i 0": (half, -2), "1/2 - 2i": (half, -2), "5e-1 + -2e+0i 0": (half, -2),
                                ".5 +2i 0": (half, 2), "0.5 -2 0": (half, -2), "0.5 0 0": (half, 0), "i": (0, 1),
                                "-i 0": (0, -1), "1-i": (1, -1), "-1e-1i": (0, Fraction(-1, 10)),
                                "2.+1/2i 0": (2, half)}.items():
            with self.subTest(spelling):
                self.assertEqual(self.count(f"p cnf 1 1\n1 0\nc p weight 1 {spelling}\nc p weight -1 1\n"), value)
        for spelling in ("0.5 2", "0.5 2i 0", "1i 2 0", "1+2i 3 0", "1+2i+3i", "1+2j", "1--2i", "1 + 2 0", "1+1/0i",
                         "pi", "1 + 2i 0 0", "1e+i", "1 + 2i 0 0 0 0"):
            with self.subTest(spelling):
                self.assert_fails(run("icd-solve", text=f"p cnf 1 0\nc p weight 1 {spelling}\n"), 1, ":2:")

    def test_a_lone_weight_is_no_probability(self):
        self.assert_fails(run("icd-solve", text="p cnf 1 1\n-1 0\nc p weight 1 0.5+2i 0\n"), 1, "1 - w or 1")

    def test_output(self):
        text = "p cnf 1 0\nc p weight 1 -100+0.5i 0\nc p weight -1 0-0.5i 0\n"
        self.assertEqual(self.solve(text=text).splitlines()[:5],
                         ["s SATISFIABLE", "c s type amc-complex", "c s neglog10-estimate-real 2",
                          "c s log10-estimate-imag -inf", "c s exact arb frac -100/1+0/1i"])
        self.assertIn("float -1.0e+02+0.0e+00i\n", self.solve("--notation", "float", text=text))
        answer = json.loads(self.solve("--json", text=text))
        self.assertEqual((answer["type"], answer["count"], answer["real"]["neglog10"], answer["imaginary"]["count"]),
                         ("amc-complex", "-100/1+0/1i", 2, "0/1"))
        cancelling = "p cnf 1 0\nc p weight 1 i\nc p weight -1 -i\n"
        for method in ("auto", "icd", "lattice"):
            self.assertIn("s SATISFIABLE", self.solve("--method", method, text=cancelling))
        self.assertIn("s UNSATISFIABLE\nc s type amc-complex", self.solve(text="c t amc-complex\np cnf 1 1\n0\n"))

    def test_queries(self):
        clauses, weights, text = random_problem(3, 6, 4)
        answer = json.loads(self.solve("--marginals", "--json", text=text))
        self.assertEqual(len(answer["marginals"]), 6)
        for name, share in answer["marginals"].items():
            self.assertEqual(times(parse(share), parse(answer["count"])),
                             brute_force(6, clauses + [[int(name)]], weights, range(1, 7)))
        self.assertIn(f"m 2 {answer['marginals']['2']}\n", self.solve("--marginals", text=text))
        self.assertEqual(self.solve("--models", 0, text=text).count("\nv "),
                         brute_force(6, clauses, {}, range(1, 7))[0])
        self.assert_fails(run("icd-solve", "--sample", 1, text=text), 2, "complex")

    def test_parts_and_checkpoints(self):
        text = random_problem(5, 44, 70, [3])[2] + "c MUST MULTIPLY BY 2i 0\n"
        expected = self.count(text)
        early = ["--tune", "part_least_planning_ticks=1,part_most_planning_ticks=1e3"]
        parts = "".join(self.solve("--part", f"{i}/3", *early, text=text) for i in (1, 2, 3))
        self.assertRegex(parts, r"amc-complex 1 \S+i 1 \S+i ")
        self.assertEqual(self.count(parts, "--merge"), expected)
        words = ["--checkpoint", self.folder / "work"]
        self.assertEqual([self.count(text, *words) for _ in range(2)], [expected] * 2)
        conjugate = run("icd-solve", *words, text=text.replace("BY 2i", "BY -2i"))
        self.assert_fails(conjugate, 1, "another problem")

    def test_circuit_language(self):
        for program, value in {
            "input x; weight(x, 1, 0.5 + 2i);": (Fraction(3, 2), 2),
            "input x; weight(!x, 3i, -(1 + 1i) / (1 - 1i)); assert !x;": (0, -1),
            "input x[2]; let t = [[1, 2], [1i, 2.5i], [3, -4i]]; weight(x, t[2:1]); assert x != 0;":
                (3, Fraction(-3, 2)),
            "input x, y; let t = [1i * k for k in 0..4]; weight(x == y, t[2], sum(t));": (0, 16),
            "input x; weight(x, 1i ? 1 : 2, (1i * 1i == -1) * 1e1i);": (1, 10),
        }.items():
            with self.subTest(program):
                self.assertEqual(self.count(program), value)
        for expression, cause in {"1i < 2": "no order", "abs(1i)": "no order", "max(1i, 2)": "no order",
                                  "x + 1i": "fraction", "1 / (0i)": "division by 0", "[1i, 2][x]": "fraction"}.items():
            self.assert_fails(run("icd-solve", text=f"input x; weight(x, 1, {expression});"), 1, cause)
