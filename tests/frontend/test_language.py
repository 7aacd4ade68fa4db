"""The circuit language against an evaluator on Python's integers, written from the manual."""
import itertools
import operator
import random
from typing import Callable, NamedTuple

from cli import FolderCase
from cylinder import by_value, compiled, translate

INPUTS = {"a": 3, "b": 3, "c": 1}


class RuledOut(Exception):
    pass


class Term(NamedTuple):
    text: str
    width: int
    value: Callable


def provided(condition, value=0):
    if not condition:
        raise RuledOut
    return value


def one_bit(_x, _y):
    return 1


BINARY = {
    "&": (operator.and_, max), "|": (operator.or_, max), "^": (operator.xor, max),
    "+": (operator.add, lambda x, y: max(x, y) + 1), "*": (operator.mul, operator.add),
    "/": (lambda x, y: x // provided(y, y), lambda x, _: x),
    "%": (lambda x, y: x % provided(y, y), min), ">>": (operator.rshift, lambda x, _: x),
    "<": (operator.lt, one_bit), "<=": (operator.le, one_bit), ">": (operator.gt, one_bit),
    ">=": (operator.ge, one_bit),
    "==": (operator.eq, one_bit), "!=": (operator.ne, one_bit)}


def random_term(source, widths, depth):
    if depth == 0:
        name = source.choice(list(widths))
        return Term(name, widths[name], lambda v: v[name])
    x, y, z = (random_term(source, widths, source.randrange(depth)) for _ in range(3))
    k, n, symbol = source.randrange(x.width), source.randint(1, 9), source.choice(list(BINARY))
    rule, width = BINARY[symbol]
    binary = [Term(f"({x.text} {symbol} {y.text})", width(x.width, y.width),
                   lambda v: int(rule(x.value(v), y.value(v)))),
              Term(f"({x.text} {symbol} {n})", width(x.width, n.bit_length()), lambda v: int(rule(x.value(v), n))),
              Term(f"({hex(n)} {symbol} {x.text})", width(n.bit_length(), x.width), lambda v: int(rule(n, x.value(v))))]
    mask = (1 << x.width) - 1
    term = source.choice(binary[:1] * 8 + binary * 2 + [
        Term(f"(~{x.text})", x.width, lambda v: x.value(v) ^ mask),
        Term(f"wrap({x.text} - {y.text}, {n})", n, lambda v: (x.value(v) - y.value(v)) % (1 << n)),
        Term(f"(!{x.text})", 1, lambda v: int(not x.value(v))),
        Term(f"({x.text} && {y.text})", 1, lambda v: int(bool(x.value(v) and y.value(v)))),
        Term(f"({x.text} || {y.text})", 1, lambda v: int(bool(x.value(v) or y.value(v)))),
        Term(f"({z.text} ? {x.text} : {y.text})", max(x.width, y.width), lambda v: (x if z.value(v) else y).value(v)),
        Term(f"({x.text} << {k})", x.width + k, lambda v: x.value(v) << k),
        Term(f"({x.text} << wrap({y.text}, 2))", x.width + 3, lambda v: x.value(v) << y.value(v) % 4),
        Term(f"{x.text}[{k}]", 1, lambda v: x.value(v) >> k & 1),
        Term(f"{x.text}[{y.text}]", 1, lambda v: x.value(v) >> provided(y.value(v) < x.width, y.value(v)) & 1),
        Term(f"{x.text}[{x.width - 1}:{k}]", x.width - k, lambda v: x.value(v) >> k),
        Term(f"{x.text}[0 +: {k + 1}]", k + 1, lambda v: x.value(v) % (2 << k)),
        Term(f"{{{x.text}, {y.text}}}", x.width + y.width, lambda v: x.value(v) << y.width | y.value(v)),
        Term(f"popcount({x.text})", x.width.bit_length(), lambda v: bin(x.value(v)).count("1")),
        Term(f"parity({x.text})", 1, lambda v: bin(x.value(v)).count("1") % 2),
        Term(f"fit({x.text}, {n})", n, lambda v: provided(x.value(v) < 1 << n, x.value(v))),
        Term(f"rotl({x.text}, {k})", x.width, lambda v: (x.value(v) << k | x.value(v) >> x.width - k) & mask),
        Term(f"rotr({x.text}, {k})", x.width, lambda v: (x.value(v) >> k | x.value(v) << x.width - k) & mask),
        Term(f"mix({x.text}, {y.text})", 4, lambda v: (3 * x.value(v) + 3 ^ y.value(v)) % 16)])
    return term if term.width <= 8 else Term(f"wrap({term.text}, 8)", 8, lambda v: term.value(v) % 256)


def random_program(source):
    """Returns the text, and for each variable the function that sets it."""
    text = "input a[3], b[3], c;\nfn mix(x, y) { let s = 0; for i in 0..3 { s += x + i; } return wrap(s ^ y, 4); }\n"
    widths, steps = dict(INPUTS), []
    for name in ("r", "s", "t"):
        first, condition, second = (random_term(source, widths, source.randint(1, 3)) for _ in range(3))
        text += f"let {name} = {first.text};\n"
        widths[name] = first.width
        steps.append((name, first.value))
        if source.random() < 0.3:
            text += f"if {condition.text} {{ {name} = {second.text}; }}\n"
            widths[name] = max(first.width, second.width)
            steps.append((name, lambda v, c=condition, s=second, n=name: s.value(v) if c.value(v) else v[n]))
    if source.random() < 0.5:
        claim = random_term(source, widths, 2)
        text += f"assert {claim.text};\n"
        steps.append(("a", lambda v: provided(claim.value(v), v["a"])))
    outputs = source.sample("rst", source.randint(1, 3))
    return text + f"output {', '.join(outputs)};", steps, outputs


def evaluate(steps, outputs):
    for bits in itertools.product(*(range(1 << width) for width in INPUTS.values())):
        values = dict(zip(INPUTS, bits))
        try:
            for name, step in steps:
                values[name] = step(values)
        except RuledOut:
            continue
        yield {name: values[name] for name in (*INPUTS, *outputs)}


NUMBERS = [
    ("1 + 2 * 3 << 1 | 1", 15), ("2 - 5 + 4", 1), ("-7 / 2 + 3", 0), ("-7 % 2 + 1", 0), ("6 & (3 == 3)", 0),
    ("0 ? 1 : 0 ? 2 : 3", 3), ("2 ** 3 ** 2", 512), ("-2 ** 2", -4), ("(-2) ** 3", -8), ("3 * 2 ** 4 * 5", 240),
    ("0 ** 0", 1), ("3 ** 100", 3 ** 100), ("(-1) ** (10 ** 30 + 1)", -1), ("2 ** -2 == 0.25", 1),
    ("0 && 1 / 0", 0), ("1 || 1 / 0", 1), ("1_000 + 0b11 + 0xFf", 1258), ("1 << 200", 1 << 200), ("0xabc[7:4]", 11),
    ("wrap(-1, 5)", 31), ("width(255) + popcount(7) + parity(7)", 12), ("{1, fit(2, 3), 0}", 20), ("~fit(1, 4)", 14),
    ("+".join(["1"] * 5000), 5000), ("factorial(20)", 2432902008176640000)]

ERRORS = [
    ("input count[4];\nassert cuont == 1;",
     "<stdin>:2:8: error: 'cuont' is not declared; did you mean 'count'?\n  assert cuont == 1;\n         ^"),
    ("input a;\nassert popcnt(a);", "did you mean 'popcount'?"),
    ("input a;\nasert a;", "2:1: error: 'asert' does not start"),
    ("input a\nassert a;", "1:8: error: expected ';'"), ("input a; assert a +;", "expected an expression"),
    ("input a; assert (a;", "expected ')'"), ("input a; assert 0 < a < 2;", "do not chain"),
    ("input a; /*", "never closed"),
    ("input a; assert a @ a;", "'@'"), ("input a, a;", "already declared"), ("input a[0];", "width"),
    ("let a = 010;", "octal"),
    ("input a[4]; assert a[4];", "0 and 3, but is 4"), ("input a[4]; assert a[1:2];", "[HIGH:LOW]"),
    ("let a = 1x;", "'1x'"),
    ("input a; assert a == 1 - 2;", "negative"), ("input a; assert a & ~1;", "no width"),
    ("input a; assert {a, 5};", "no width"),
    ("input a; assert a / 0;", "division by 0"), ("assert 0 ** -1;", "division by 0"),
    ("assert 4 ** 0.5;", "whole number"), ("input a; assert a ** -1;", "may not be negative"),
    ("assert 2 ** 2 ** 99;", "wider than the limit"), ("input a[99]; assert 2 ** a;", "limit"),
    ("let a = fit(9, 3);", "does not fit"),
    ("input a; a = 1;", "cannot be assigned"), ("let a = fit(0, 2); a[0] = 2;", "2 bits do not fit in 1"),
    ("let a = 0; fn f() { a = 1; } f();", "outside this function"),
    ("fn f() = i; for i in 0..1 { assert f(); }", "not declared"),
    ("fn f(x) = x; assert f();", "takes 1 argument, not 0"), ("fn f() {} assert f();", "returns nothing"),
    ("fn f() = 1; f();", "not used"), ("fn f() = 1; fn f() = 2;", "already defined"), ("param N;", "-D N=VALUE"),
    ("input a; param N = a;", "use 'let'"), ("input a; for i in 0..a {}", "compile time"),
    ("if 1 { input a; }", "top level"),
    ("input a; output a;", "already"),
    ("input a;\nfor i in 0..1000000000000 {}", "2:1: error: the program unrolls past"),
    ("for i in 0..9999 {\nfor j in 0..9999 { let k = i; } }", "2:1: error: the program unrolls past"),
    ("input a[9999]; assert a * a;", "1:25: error: the program unrolls past"),
    ("fn f(x) = f(x); assert f(1);", "nest deeper"),
    ("assert " + "(" * 1001, "1:1008: error: brackets nest deeper"), ("assert " + "!" * 99999 + "1;", "nests deeper"),
    ("input a[2000000];", "limit"), ("input a[40]; assert 1 << a;", "wider than the limit"),
    ("let x = 3; for i in 0..99 { x *= x; }", "wider than the limit")]


class Language(FolderCase):
    def test_random_programs_agree_on_all_inputs(self):
        source, satisfiable = random.Random(1), 0
        for _ in range(120):
            text, steps, outputs = random_program(source)
            expected = by_value(evaluate(steps, outputs))
            self.assertEqual(by_value(compiled(text).models()), expected, text)
            satisfiable += bool(expected)
        self.assertGreater(satisfiable, 60)

    def test_numbers(self):
        for text, value in NUMBERS:
            program = f"output y = {text}; fn factorial(n) = n ? n * factorial(n - 1) : 1;"
            self.assertEqual(compiled(program).models(), [{"y": value}], text[:60])

    def test_arrays_and_assignment_to_parts(self):
        program = """input t[3][2], i[2]; let u = t;
                     if i { u[0] = t[i]; } else { u[2:1] = 9; }
                     output y = {u}, z = 0b110[i];"""
        expected = [{"t[0]": a, "t[1]": b, "t[2]": c, "i": i, "z": int(i > 0),
                     "y": (a, b, c)[i] + 4 * b + 16 * c if i else a + 36}
                    for a, b, c, i in itertools.product(range(4), range(4), range(4), range(3))]
        self.assertEqual(by_value(compiled(program).models()), by_value(expected))

    def test_defines(self):
        program = "param N = 2; input a[N], b[N]; let sum = a + b; output top = sum[N];"
        for pins, count in (([], 16), (["N=3"], 64), (["sum=3"], 4), (["a=0b11", "top=1"], 3), (["a[1]=1"], 8)):
            self.assertEqual(compiled(program, *(f"-D{pin}" for pin in pins)).count(), count)
        for pin, message in (("M=1", "did you mean 'N'?"), ("sum=8", "needs 4 bits"), ("a[2]=1", "only 2 bits")):
            self.assert_fails(translate(program, "-D", pin), 2, message)

    def test_constants_fold_and_subexpressions_are_shared(self):
        for program, toffolis in (("output y = a ^ b;", 1), ("output y = a & b, z = b & a;", 1),
                                  ("let y = a * b + a;", 0),
                                  ("output y = (a ^ a) & b | 0;", 0), ("output y = c ^ (a & b);", 1),
                                  ("let p = a ^ b; output carry = (a & b) ^ (p & c), sum = p ^ c;", 5)):
            self.assertIn(f"TOFFOLI: {toffolis}\n", translate("input a, b, c;" + program, "info", program="vtx").stdout,
                          program)

    def test_a_program_may_use_built_in_names_as_its_own(self):
        for name in ("signed", "unsigned", "abs", "mod", "min", "max", "sum", "length", "distinct"):
            for program in (f"input {name}[2], b; assert {name} < 3;",
                            f"param {name} = 3; input a[2], b; assert a < {name};",
                            f"input a[2], b; let {name} = a; {name}[0] = a[0]; {name} += 1; assert {name} < 4;",
                            f"input a[2], b; {name}(a); fn {name}({name}) {{ assert {name} < 3; }}"):
                self.assertEqual(compiled(program).count(), 6, program)

    def test_an_error_names_the_calls_that_led_to_it(self):
        program = "input a[4];\nfn bit(x, i) = x[i];\nfn top(x) = bit(x, 3);\nassert top(a);\nassert top(a[1:0]);"
        self.assertEqual(translate(program).stderr.splitlines()[1:],
                         ["  fn bit(x, i) = x[i];", "                   ^", "<stdin>:3:13: note: in this call of 'bit'",
                          "<stdin>:5:8: note: in this call of 'top'"])
        lines = translate("fn f(n) = n ? f(n - 1) : 1 / n;\nassert f(20);").stderr.splitlines()
        self.assertEqual(lines[-4:], ["<stdin>:1:15: note: in this call of 'f'", "  (14 more calls)",
                                      "<stdin>:1:15: note: in this call of 'f'",
                                      "<stdin>:2:8: note: in this call of 'f'"])
        self.assertNotIn("note", translate("fn f(x) = x; assert f(1); assert f(y);").stderr)

    def test_errors(self):
        for source, message in ERRORS:
            with self.subTest(source[:80]):
                self.assert_fails(translate(source), 1, message)
