"""Weights and shown inputs in the circuit language, against sums over all inputs."""
import itertools
import random
from fractions import Fraction

from cli import FolderCase, count_in, run
from cylinder import compiled, translate

WIDTHS = {"a": 2, "b": 2, "c": 1, "d": 1}

# Each reads the same in Python, and has this width.
SIGNALS = {"a": 2, "b": 2, "c": 1, "d": 1, "c ^ 1": 1, "c & d": 1, "c ^ d": 1, "a == b": 1, "a < 2": 1, "c + d": 2,
           "a + c": 3, "a ^ b": 2, "a == a": 1, "c != c": 1}
CONDITIONS = ["1", "1", "1", "c", "a > 0", "b != d"]
WEIGHTS = ["0.3", "1/3", "2", "-0.75", "1", "0", "2.5e-1", "1e1", "-5/7", ".125", "7", "3/2"]

NUMBERS = [("0.1 + 0.2", "3/10"), ("1 - 1/3", "2/3"), ("-(1/3) * 2 / 5", "-2/15"), ("third", "1/3"),
           ("t[7 / 2 - 2]", "-1/8"), ("7 / 2 == 3 ? 1/2 : 5", "1/2"), ("half(3)", "3/2"), ("abs(t[1])", "1/8"),
           ("sum(t)", "77/24"), ("min(t)", "-1/8"), ("[i / 4 for i in 0..3][1]", "1/4"), ("0.5 < third", "0"),
           ("1e-30", "1e-30"), ("six / 2", "3"), ("(2/3) ** 3", "8/27"), ("10 ** -3", "1/1000"),
           ("0.5 ** (6 / 2)", "1/8"), ("third ** -2", "9"), ("third ** 0 / 2", "1/2")]

ERRORS = [
    ("weight(x, 0.3);", "a weight for each value"), ("weight(x, 1, x);", "known at compile time"),
    ("weight(a, 1, 2);", "2 weights are for a word of 1 bit, but this one has 2"),
    ("weight(x, 1, 2, 3);", "3 weights are for a word of 2 bits"), ("weight(2, 1, 2);", "0 and 1, but is 2"),
    ("weight(signed(a), 1, 2, 3, 4);", "signed"), ("weight(x, 1, 1/0.0);", "division by 0"),
    ("param P = 1/3; weight(x, 1 - P, 1);", "1.0 / 3"), ("let t = [1/2, 1]; weight(x, t);", "1.0 / 3"),
    ("weight(x, 1, 1e99999);", "limit of 10000"), ("weight(x, 1, 1 << 40000);", "limit of 10000"),
    ("let p = 0.3; for i in 0..99 { p *= p; }", "limit of 10000"), ("let w = weight(x, 1, 2);", "returns nothing"),
    ("weight(x, 1, 4 ** (1/2));", "whole number"), ("let p = 4 ** (1/2); weight(x, 1, p);", "1.0 / 3"),
    ("weight x = 0.3;", "written as calls"), ("show a;", "written as calls"),
    ("show(a + 1);", "only inputs"), ("show(1);", "only inputs"), ("if x { show(a); }", "cannot depend"),
    ("show(a[0], x);\nweight(a == 1, 1, 2);", "2:1: error: this weight depends on the input 'a[1]', which is not"),
    ("show(a); if x { weight(a[0], 1, 2); }", "input 'x'"), ("assert 0.5 % 2;", "'%' takes no fractions"),
    *((f"output y = {use};", "a fraction is used") for use in (
        "0.5", "[0.5]", "a + 0.5", "a * -0.5", "a << 1.0", "a[1.0]", "1.0[0]", "[0.5, 1][x]", "x ? 0.5 : 1", "[a, 0.5]",
        "wrap(0.5, 2)", "fit(1.0, 2)", "mod(2.5, 2)", "popcount(1.0)", "a +% 0.5", "{1.0}", "width(-0.5)"))]


def names_in(text):
    return set(text) & set(WIDTHS)


def random_problem(source):
    """Returns a program, and its count for each type of task."""
    shown = source.sample(list(WIDTHS), source.randint(0, 4)) if source.random() < 0.5 else None
    allowed = set(WIDTHS if shown is None else shown)
    claim = source.choice(["1", "a + c > b", "(a ^ b) + d != 2", "a * b == c + d"])
    text, factors = f"input a[2], b[2], c, d;\nassert {claim};\n", []
    for _ in range(source.randint(1, 5)):
        signal = source.choice([s for s in SIGNALS if names_in(s) <= allowed] or ["1"])
        condition = source.choice([c for c in CONDITIONS if names_in(c) <= allowed])
        width = SIGNALS.get(signal, 1)
        weights = source.choices(WEIGHTS, k=source.randint((1 << width - 1) + 1, 1 << width))
        listed = source.choice(["{}", "[{}]"]).format(", ".join(weights))
        text += f"if {condition} {{ weight({signal}, {listed}); }}\n"
        factors.append((condition, signal, list(map(Fraction, weights))))
    if shown is not None:
        text += f"show({', '.join(shown)});\n"
    models = []
    for numbers in itertools.product(*(range(1 << width) for width in WIDTHS.values())):
        values, product = dict(zip(WIDTHS, numbers)), Fraction(1)
        try:
            for condition, signal, weights in factors:
                product *= weights[eval(signal, {}, values)] if eval(condition, {}, values) else 1
        except IndexError:
            continue
        if eval(claim, {}, values):
            models.append((tuple(values[name] for name in sorted(allowed)), product))
    return text, {"mc": len(models), "wmc": sum(weight for _, weight in models), "pmc": len(dict(models)),
                  "pwmc": sum(dict(models).values())}


class Weights(FolderCase):
    def test_random_programs_agree_with_brute_force(self):
        source, nonzero = random.Random(1), 0
        for _ in range(60):
            text, counts = random_problem(source)
            output = self.solve(text=text)
            self.assertIn("c s type pwmc" if "show" in text else "c s type wmc", output)
            self.assertEqual(count_in(output), counts["pwmc"], text)
            task = source.choice(list(counts))
            self.assertEqual(count_in(self.solve("--type", task, text=text)), counts[task], (text, task))
            nonzero += counts["pwmc"] != 0
        self.assertGreater(nonzero, 35)

    def test_a_layout_and_its_dimacs_keep_the_count(self):
        source = random.Random(2)
        for _ in range(10):
            text, counts = random_problem(source)
            layout = translate(text).stdout
            self.assertEqual(count_in(self.solve(text=run("vtx", "cnf", text=layout).stdout)), counts["pwmc"], text)
            self.assertEqual(count_in(self.solve("--type", "mc", text=layout)), counts["mc"], text)

    def test_fractions_are_exact(self):
        head = "input x; assert x; let third = 1.0 / 3, t = [third, -0.125, 3], six = 12 / 2; fn half(n) = n * 0.5;"
        for text, value in NUMBERS:
            self.assertEqual(compiled(f"{head} weight(x, 0, {text});").count(), Fraction(value), text)

    def test_a_parameter_takes_a_fraction(self):
        program = "param P = 0.5; input x, y; weight(x & y, 1, P);"
        for value in ("1/3", "0.25", "-2.5e-1", "4"):
            self.assertEqual(compiled(program, "-D", f"P={value}").count(), 3 + Fraction(value))
        self.assertEqual(compiled(program, "-D", "x=1").count(), Fraction(3, 2))
        for pin in ("P=1/0", "P=0.5x", "x=0.5", "x=1.0"):
            self.assert_fails(translate(program, "-D", pin), 2, "whole number")

    def test_answers_speak_of_the_declared_inputs(self):
        program = "input x, y, h[2]; assert x + y > h; show(x, y); weight(x & y, 1, 2);"
        self.assertEqual(sorted(self.solve("--models", 0, text=program).splitlines()[1:]),
                         ["v x=0 y=1", "v x=1 y=0", "v x=1 y=1"])
        marginals = [line for line in self.solve("--marginals", text=program).splitlines() if line[0] == "m"]
        self.assertEqual([line.split()[1:3] for line in marginals], [["x", "3/4"], ["y", "3/4"]])

    def test_some_bits_of_an_input_are_shown(self):
        program = "input a[3], b; show(a[1:0]); assert a[0] > b;"
        self.assertEqual(sorted(self.solve("--models", 0, text=program).splitlines()[1:]),
                         ["v a[0]=1 a[1]=0", "v a[0]=1 a[1]=1"])
        self.assertEqual([compiled(program, "-D", f"a={a}").count() for a in (6, 7)], [0, 1])

    def test_a_program_may_use_both_names_as_its_own(self):
        for program in ("input weight[2], show; assert weight < 3;",
                        "input a[2], b; fn weight(x, n) { assert x < n; } weight(a, 7 / 2);",
                        "input a[2], b; fn show(x) = x < 3; let weight = a; weight[0] = a[0]; assert show(weight);"):
            layout = compiled(program)
            self.assertEqual((layout.task, layout.count()), ("mc", 6), program)

    def test_errors(self):
        for source, message in ERRORS:
            with self.subTest(source):
                self.assert_fails(translate("input x, a[2];" + source), 1, message)
