"""Expressions mean what they do on Python's integers, and those with two readings are refused."""
import itertools
import random
import re

from cli import FolderCase, count_in
from cylinder import by_value, compiled, translate

HEAD = "input a[4], b[4], x, y; param N = 3;\n"

# Each error offers two spellings. Both are accepted, and these are their meanings.
TWO_READINGS = [
    ("a & 1 == 0", "a % 2 == 0", "False"), ("a != b | 1", "a != b | 1", "True"),
    ("a ^ (b + 1) < 4", "a ^ b + 1 < 4", "a ^ (b + 1 < 4)"), ("!a == 3", "a != 3", "False"),
    ("!a == 1", "a != 1", "a == 0"), ("!a == x", "a != x", "(a == 0) == x"), ("!x < y", "x >= y", "x and y"),
    ("!a & 1", "a % 2 == 0", "a == 0"), ("a << 1 + b", "a or b", "a"), ("a >> N - 1", "a < 8", "a >= 4")]

REFUSED = [
    *((f"assert {use};", "write '**'") for use in (
        "2 ^ 8", "10^N", "a < 2^N", "a < (2^N - 1)", "3 * 2^(N + 1) * a", "-2 ^ 2", "2 ^ width(a) - a")),
    ("weight(x, 1, 1/2 + 1/3i);", "write '1 / 3 * 1i' or '1 / (3i)'"),
    ("let d = a; d -= b; assert fit(d + 1, 4);", "fit(signed(x), 4)"),
    ("let d[4] = a; d -= 1;", "a difference can be negative")]

ONE_READING = [
    ("a == 1 & b == 2 | !a", "a == 1 and b == 2 or not a"), ("!a == !b", "(a == 0) == (b == 0)"), ("!x == y", "x != y"),
    ("!a & b[0]", "a == 0 and b % 2"), ("2 ^ a", "a != 2"), ("2 ^ (1 + a)", "a != 1"), ("a == (0x2 ^ 8)", "a == 10"),
    ("a == (3 ^ 8)", "a == 11"), ("15 - a > -1", "True"), ("fit(a - b, 8) < 0", "a < b"),
    ("fit(signed(a - b), 4) > 0", "0 < a - b < 8"), ("a - b >= 0 && fit(unsigned(a - b), 3) > 0", "0 < a - b < 8")]

# An expression, its width, and whether it is signed.
LAYOUTS = [("a - b", 5, True), ("x - a", 5, True), ("a - 1", 5, True), ("a - 0", 4, False), ("1 - x", 1, False),
           ("15 - a", 4, False), ("a + 16 - b", 6, False), ("a -% b", 4, False), ("a ** 3", 12, False)]


class RuledOut(Exception):
    pass


def divide(p, q):
    if not q:
        raise RuledOut
    return abs(p) // abs(q) * (1 if (p < 0) == (q < 0) else -1)


def power(p, q):
    if q < 0:
        raise RuledOut
    return p ** q


FUNCTIONS = {"divide": divide, "power": power, "wrap": lambda p, n: p % 2 ** n, "mod": lambda p, m: p % m,
             "distinct": lambda *items: len(set(items)) == len(items)}

# Our spelling and Python's. P, Q and R are expressions on words, and K is a number.
FORMS = [("(P - Q)",) * 2] * 6 + [("(P - K)",) * 2, ("(K - P)",) * 2] * 2 + [(form, form) for form in (
    "(P + Q)", "(P * Q)", "(P - Q + R)", "(P - Q - R)", "(P & Q)", "(P | Q)", "(P ^ Q)", "(P >> 1)", "(P << 2)", "(-P)",
    "(P < Q)", "(P == Q)", "(P - Q >= -K)", "abs(P)", "min(P, Q)", "max(P, K)", "sum([P, Q, -K])", "mod(P, 5)",
    "wrap(P, 3)", "distinct(P, Q, R)", "([P, Q] == [R, K])", "([P, Q] != [Q, R])", "[P, Q][c]", "(P ** 2)",
    "(-P ** 3)", "(P ** 0)", "(P ** c)", "(K ** b)", "((-1) ** a)")] + [
    ("(P / Q)", "divide(P, Q)"), ("(P % Q)", "(P - Q * divide(P, Q))"), ("(P ? Q : R)", "(Q if P else R)"),
    ("(P && Q)", "bool(P and Q)"), ("(P ** (b - c))", "power(P, b - c)")]


def random_expression(source, names, depth):
    if depth == 0:
        return (source.choice(names),) * 2
    parts = {letter: random_expression(source, names, source.randrange(depth)) for letter in "PQR"}
    parts["K"] = (str(source.randrange(8)),) * 2
    return tuple(re.sub("[PQRK]", lambda letter: parts[letter[0]][side], form)
                 for side, form in enumerate(source.choice(FORMS)))


def random_program(source):
    """Returns a program and its models."""
    first, condition, step = (random_expression(source, "abc", source.randint(1, 2)) for _ in range(3))
    last = random_expression(source, "abcrr", 2)
    text = f"input a[3], b[2], c; let r = {first[0]}; if {condition[0]} {{ r -= {step[0]}; }} output r, s = {last[0]};"
    python = compile(f"r = {first[1]}\nif {condition[1]}: r -= {step[1]}\ns = {last[1]}", "program", "exec")
    models = []
    for numbers in itertools.product(range(8), range(4), range(2)):
        values = dict(zip("abc", numbers))
        try:
            exec(python, dict(FUNCTIONS), values)
        except RuledOut:
            continue
        models.append({name: int(value) for name, value in values.items()})
    return text, models


def count(rule):
    code = compile(rule, "rule", "eval")
    return sum(bool(eval(code, dict(zip("abxy", numbers))))
               for numbers in itertools.product(range(16), range(16), range(2), range(2)))


class Readings(FolderCase):
    def test_random_programs_agree_with_python(self):
        source, negative = random.Random(1), 0
        for _ in range(200):
            text, models = random_program(source)
            self.assertEqual(by_value(compiled(text).models()), by_value(models), text)
            negative += any(model["r"] < 0 for model in models)
        self.assertGreater(negative, 100)

    def test_a_difference_is_signed_where_it_can_be_negative(self):
        for text, width, is_signed in LAYOUTS:
            layout = compiled(f"{HEAD}output r = {text};")
            self.assertEqual(len(dict(layout.signals())["r"]), width, text)
            self.assertEqual(any(words[0] == "signed" for words in layout.records("n")), is_signed, text)
            self.assertEqual(layout.count(), 1024, text)

    def test_queens_on_diagonals(self):
        program = """input q[6][3]; assert max(q) < 6 && distinct(q);
                     assert distinct([q[i] - i for i in 0..6]) && distinct([q[i] + i for i in 0..6]);"""
        self.assertEqual(count_in(self.solve(text=program)), 4)

    def test_both_offered_spellings_work(self):
        for condition, *meanings in TWO_READINGS:
            with self.subTest(condition):
                result = translate(f"{HEAD}assert {condition};")
                self.assert_fails(result, 1, "add brackets")
                spellings = re.match(r"<stdin>:2:\d+: error: .* write '(.*)' or '(.*)'", result.stderr).groups()
                self.assertEqual([compiled(f"{HEAD}assert {spelling};").count() for spelling in spellings],
                                 [count(meaning) for meaning in meanings])

    def test_other_errors(self):
        for statements, message in REFUSED:
            with self.subTest(statements):
                self.assert_fails(translate(HEAD + statements), 1, message)

    def test_what_has_one_reading_is_accepted(self):
        for condition, meaning in ONE_READING:
            self.assertEqual(compiled(f"{HEAD}assert {condition};").count(), count(meaning), condition)
        self.assertEqual(compiled(HEAD + "let d = a; d ^= a == b; assert d == a;").count(), count("a != b"))

    def test_a_message_stays_short(self):
        result = translate(HEAD + f"assert {'a + ' * 300}a & 1 == 0;")
        self.assert_fails(result, 1, "add brackets")
        self.assertLess(max(map(len, result.stderr.splitlines())), 300)
