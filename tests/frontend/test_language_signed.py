"""Signed and modular arithmetic, and the functions of several values, against Python's integers."""
import itertools
import operator
import random
from typing import Callable, NamedTuple

from cli import FolderCase, run
from cylinder import by_value, compiled, translate

DECLARATIONS = "input signed a[3], s[1]; input b[2], c; input signed d[2];"


class RuledOut(Exception):
    pass


class Term(NamedTuple):
    text: str
    width: int
    signed: bool
    value: Callable

    def signed_width(self):
        return self.width + (not self.signed)


INPUTS = [Term(name, width, signed, operator.itemgetter(name)) for name, width, signed in
          (("a", 3, True), ("s", 1, True), ("b", 2, False), ("c", 1, False), ("d", 2, True))]


def provided(condition, value):
    if not condition:
        raise RuledOut
    return value


def as_signed(value, width):
    return (value + (1 << width - 1)) % (1 << width) - (1 << width - 1)


def quotient(x, y):
    return abs(x) // abs(provided(y, y)) * (1 if (x < 0) == (y < 0) else -1)


def fewest_bits(number):
    return (number if number >= 0 else ~number).bit_length() + 1


# The rule, and the width from the operands' widths in two's complement.
ARITHMETIC = {
    "+": (operator.add, lambda x, y: max(x, y) + 1), "-": (operator.sub, lambda x, y: max(x, y) + 1),
    "*": (operator.mul, operator.add), "/": (quotient, lambda x, _: x + 1),
    "%": (lambda x, y: x - y * quotient(x, y), min),
    "&": (operator.and_, max), "|": (operator.or_, max), "^": (operator.xor, max)}
COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "==": operator.eq,
               "!=": operator.ne}
WRAPPING = {"+%": operator.add, "-%": operator.sub, "*%": operator.mul}


def binary_terms(source, x, y):
    """x is signed, and y is any word."""
    n = source.choice([-8, -5, -2, -1, 1, 3, 4])
    number = Term(f"({n})", fewest_bits(n), True, lambda v: n)
    left, right = source.sample([x, source.choice([y, y, number])], 2)
    symbol, test, wraps = (source.choice(list(table)) for table in (ARITHMETIC, COMPARISONS, WRAPPING))
    rule, width = ARITHMETIC[symbol]
    p, q = source.choice([(x, y), (y, y), (y, number), (number, y)])
    bits = max(term.width for term in (p, q) if term is not number)
    signed = any(term.signed for term in (p, q) if term is not number)

    def wrapped(v):
        value = WRAPPING[wraps](p.value(v), q.value(v))
        return as_signed(value, bits) if signed else value % (1 << bits)

    return [Term(f"({left.text} {symbol} {right.text})", width(left.signed_width(), right.signed_width()), True,
                 lambda v: rule(left.value(v), right.value(v)))] * 8 + [
            Term(f"({left.text} {test} {right.text})", 1, False,
                 lambda v: int(COMPARISONS[test](left.value(v), right.value(v)))),
            Term(f"({p.text} {wraps} {q.text})", bits, signed, wrapped)] * 3


def random_term(source, depth):
    if depth == 0:
        return source.choice(INPUTS)
    w, y, z = (random_term(source, source.randrange(depth)) for _ in range(3))
    x = w if w.signed else Term(f"signed({w.text})", w.width, True, lambda v: as_signed(w.value(v), w.width))
    k, n, both = source.randrange(4), source.randint(1, 6), max(x.width, y.signed_width())
    term = source.choice(binary_terms(source, x, y) + [
        Term(f"(-{y.text})", y.width + 1, True, lambda v: -y.value(v)),
        Term(f"(~{x.text})", x.width, True, lambda v: ~x.value(v)),
        Term(f"({x.text} << {k})", x.width + k, True, lambda v: x.value(v) << k),
        Term(f"({x.text} >> {k})", x.width, True, lambda v: x.value(v) >> k),
        Term(f"({x.text} << b)", x.width + 3, True, lambda v: x.value(v) << v["b"]),
        Term(f"({x.text} >> {y.text})", x.width, True, lambda v: x.value(v) >> provided(y.value(v) >= 0, y.value(v))),
        Term(f"({z.text} ? {x.text} : {y.text})", both, True, lambda v: (x if z.value(v) else y).value(v)),
        Term(f"[3, -4, 0][{y.text}]", 3, True, lambda v: [3, -4, 0][provided(0 <= y.value(v) < 3, y.value(v))]),
        Term(f"{x.text}[{x.width - 1}:0]", x.width, False, lambda v: x.value(v) % (1 << x.width)),
        Term(f"unsigned({x.text})", x.width, False, lambda v: x.value(v) % (1 << x.width)),
        Term(f"wrap({x.text}, {n})", n, False, lambda v: x.value(v) % (1 << n)),
        Term(f"fit({x.text}, {n})", n, True, lambda v: provided(fewest_bits(x.value(v)) <= n, x.value(v))),
        Term(f"abs({y.text})", y.width, False, lambda v: abs(y.value(v))),
        Term(f"mod({y.text}, {n})", n.bit_length(), False, lambda v: y.value(v) % n),
        Term(f"mod({z.text}, {y.text})", max(y.width - y.signed, 1), False,
             lambda v: z.value(v) % provided(y.value(v) > 0, y.value(v))),
        Term(f"min({x.text}, {y.text})", both, True, lambda v: min(x.value(v), y.value(v))),
        Term(f"max([{y.text}, {x.text}])", both, True, lambda v: max(x.value(v), y.value(v))),
        Term(f"sum([{x.text}, {y.text}], -1)", both + 2, True, lambda v: x.value(v) + y.value(v) - 1),
        Term(f"distinct({x.text}, [{y.text}, {z.text}])", 1, False,
             lambda v: int(len({x.value(v), y.value(v), z.value(v)}) == 3))])
    if term.width <= 8:
        return term
    return Term(f"wrap({term.text}, 8)", 8, False, lambda v: term.value(v) % 256)


def expected_models(term):
    for bits in itertools.product(*(range(1 << item.width) for item in INPUTS)):
        values = {item.text: as_signed(raw, item.width) if item.signed else raw for item, raw in zip(INPUTS, bits)}
        try:
            yield {**values, "r": term.value(values), "w": term.width}
        except RuledOut:
            continue


NUMBERS = [("mod(-7, 3)", 2), ("abs(-7)", 7), ("width(-8)", 4), ("width(-9)", 5), ("width(-1)", 1),
           ("min(4, -2, 3)", -2), ("max([1, 9], 4)", 9), ("sum([-i for i in 0..5])", -10), ("distinct(1, 2, 1)", 0),
           ("distinct([1, 2], 3)", 1), ("fit(-3, 8)", -3), ("-1 << 70", -1 << 70), ("fit(3, 4) -% 5", 14)]

ERRORS = [
    ("input a; assert a == -1;", "an unsigned word is compared with a negative number"),
    ("assert 1 +% 2;", "no width to wrap at"), ("assert signed(3);", "no sign bit"),
    ("input a; assert mod(a, 0);", "must be positive"), ("let a = fit(-9, 4);", "needs 5 bits"),
    ("input signed a[2]; let b[4] = a;", "a signed word is assigned to unsigned bits"),
    ("input a[4]; let signed b[4] = a;", "5 bits, the sign included, do not fit in 4"),
    ("let b[4] = -1;", "wrap(NUMBER, WIDTH)"), ("let signed a = 1;", "needs a width"),
    ("input a b;", "1:7: error: expected ',' or ';' after 'a'")]


class Signed(FolderCase):
    def test_random_expressions_agree_on_all_inputs(self):
        source, satisfiable = random.Random(1), 0
        for _ in range(250):
            term = random_term(source, source.randint(1, 3))
            expected = by_value(expected_models(term))
            program = f"{DECLARATIONS} output r = {term.text}, w = width(r);"
            self.assertEqual(by_value(compiled(program).models()), expected, program)
            satisfiable += bool(expected)
        self.assertGreater(satisfiable, 200)

    def test_division_of_every_pair(self):
        program = "input signed a[4], b[3]; output q = a / b, r = a % b;"
        expected = [{"a": a, "b": b, "q": quotient(a, b), "r": a - b * quotient(a, b)}
                    for a in range(-8, 8) for b in range(-4, 4) if b]
        self.assertEqual(by_value(compiled(program).models()), by_value(expected))

    def test_variables_keep_their_sign(self):
        program = "input a[2], c; let signed x[4] = -7; if c { x = a; } x -%= 2; output x, spin = c ? 1 : -1;"
        expected = [{"a": a, "c": c, "x": a - 2 if c else 7, "spin": 2 * c - 1} for a in range(4) for c in range(2)]
        self.assertEqual(by_value(compiled(program).models()), by_value(expected))

    def test_negative_values_are_pinned_and_printed(self):
        program = "param K = 1; input signed a[4]; let half = a / 2; output y = a * K;"
        layout = translate(program, "-D", "K=-3").stdout
        self.assertIn("\nf 2\n", layout)
        self.assertIn("v a=-8 y=24\n", self.solve("--solve", "-D", "a=-8", text=layout))
        self.assertIn("v a=7 y=-21\n", self.solve("--solve", "-D", "y=-21", text=layout))
        self.assertEqual([model["a"] for model in compiled(program, "-D", "half=-4").models()], [-8])
        drawing = run("vtx", "draw", self.write("a.vtx", layout), "--solution", "-", text="v a=-8 y=24\n")
        self.assertEqual(drawing.returncode, 0, drawing.stderr)
        for pin in ("a=8", "a=-9"):
            self.assert_fails(translate(program, "-D", pin), 2, "needs 5 bits with its sign")
        self.assert_fails(translate("input a[4];", "-D", "a=-1"), 2, "0 or more")
        self.assert_fails(translate(layout.replace("f 2", "f 1")), 1, "needs 'f 2'")
        self.assertIn("\nf 1\n", translate("input a[4]; assert signed(a) < -2;").stdout)

    def test_numbers(self):
        for text, value in NUMBERS:
            self.assertEqual(compiled(f"output y = {text};").models(), [{"y": value}], text)

    def test_errors(self):
        for source, message in ERRORS:
            with self.subTest(source):
                self.assert_fails(translate(source), 1, message)
