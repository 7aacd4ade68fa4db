"""Each warning keeps the program's meaning, and names a spelling that has the other meaning and draws no warning."""
import itertools

from cli import FolderCase
from cylinder import Cylinder, translate

HEAD = "input a[4], b[4];\n"

# A condition, what it means, the spelling that the warning gives, and what that means.
SUSPECT = [
    ("wrap(a - b, 4) == 3", lambda a, b: a - b == 3, "wrap(a + -b, 4)", lambda a, b: (a - b) % 16 == 3),
    ("wrap(a - 2 * b - 1, 4) == 3", lambda a, b: a - 2 * b - 1 == 3,
     "wrap(a + -(2 * b) + -1, 4)", lambda a, b: (a - 2 * b - 1) % 16 == 3),
    ("wrap(a - b + 16, 4) == 3", lambda a, b: a - b == 3, "wrap(a + -b + 16, 4)", lambda a, b: (a - b) % 16 == 3),
    ("wrap(0 - a, 4) == b", lambda a, b: a == b == 0, "wrap(0 + -a, 4)", lambda a, b: -a % 16 == b),
    ("(a - b) % 5 == 3", lambda a, b: a >= b and (a - b) % 5 == 3, "mod(a + -b, 5)", lambda a, b: (a - b) % 5 == 3),
    ("mod(a - b, 5) == 3", lambda a, b: a >= b and (a - b) % 5 == 3, "mod(a + -b, 5)", lambda a, b: (a - b) % 5 == 3),
    ("(a - b) & 1", lambda a, b: a >= b and (a - b) % 2, "(a + -b) & 1", lambda a, b: (a - b) % 2),
    ("(a - b)[3:0] == 3", lambda a, b: a - b == 3, "(a + -b)[3:0]", lambda a, b: (a - b) % 16 == 3),
    ("abs(a - b) == 3", lambda a, b: a - b == 3, "abs(a + -b)", lambda a, b: abs(a - b) == 3),
    ("a - b < 0", lambda a, b: False, "a + -b < 0", lambda a, b: a < b),
    ("a & 1 == 0", lambda a, b: False, "(a & 1) == 0", lambda a, b: a % 2 == 0),
    ("a != b | 1", lambda a, b: True, "a != (b | 1)", lambda a, b: a != b | 1),
    ("a ^ (b + 1) < 4", lambda a, b: a ^ (b + 1 < 4), "(a ^ (b + 1)) < 4", lambda a, b: a ^ (b + 1) < 4),
    ("!a == 3", lambda a, b: False, "!(a == 3)", lambda a, b: a != 3),
    ("!a & 1", lambda a, b: a == 0, "!(a & 1)", lambda a, b: a % 2 == 0),
    ("a << 4 + b[0] == 33", lambda a, b: False, "(a << 4) + b[0]", lambda a, b: a == 2 and b % 2)]

SOUND = [
    "let d = a - b;", "let d = a - b; assert d[0];", "let d = wrap(a + 16 - b, 4);", "let d = a -% b;",
    "let d = a >= b ? wrap(a - b, 4) : 0;", "if a { let d = wrap(a - 1, 4); }", "let d = wrap(fit(a - b, 4), 2);",
    "assert a > b; let d = wrap(a - b, 2);", "assert a < 11 && b < 11; let d = (a + 11 - b) % 11;",
    "input x[40], y[32]; let d = wrap(x + (1 << 32) - y, 32);", "let d = wrap((a | b) - b, 2);",
    "let d = wrap(3 - 5, 4);", "assert a == 1 & b == 2 | !a;", "assert a & (b == 0);", "let d = a; d ^= a == b;",
    "assert !a == !b;", "assert !a & b[0];", "assert a << b + 1;", "for i in 0..2 { assert a << 1 + i; }"]


def count(rule):
    return sum(bool(rule(a, b)) for a, b in itertools.product(range(16), repeat=2))


class Warnings(FolderCase):
    def test_the_meaning_stays_and_the_advice_works(self):
        for condition, meaning, spelling, meant in SUSPECT:
            with self.subTest(condition):
                result = translate(f"{HEAD}assert {condition};")
                self.assertRegex(result.stderr, r"^<stdin>:2:\d+: warning: ")
                self.assertIn(f"write '{spelling}'", result.stderr)
                self.assertEqual(Cylinder(result.stdout).count(), count(meaning))
                rest = condition[condition.rfind(" == "):] if " == " in condition and " == " not in spelling else ""
                result = translate(f"{HEAD}assert {spelling}{rest};")
                self.assertEqual(result.stderr, "")
                self.assertEqual(Cylinder(result.stdout).count(), count(meant))

    def test_sound_programs_draw_none(self):
        for statements in SOUND:
            result = translate(HEAD + statements, "--strict")
            self.assertEqual((result.returncode, result.stderr), (0, ""), statements)

    def test_a_difference_is_followed_through_variables_and_calls(self):
        program = HEAD + "fn low(x) = wrap(x, 4);\nlet d = a;\nfor i in 0..3 { d -= b; d = low(d); }"
        self.assertEqual(translate(program).stderr,
                         "<stdin>:4:19: warning: 'd - b' rules out the inputs on which it would be negative; "
                         "to keep them, write 'd + -b' for 'wrap(x, 4)' on line 2\n")

    def test_a_rare_borrow_draws_one(self):
        self.assertIn("warning", translate("input x[32]; output y = wrap((x ^ 0x12345678) - 1, 32);").stderr)

    def test_strict_makes_them_errors(self):
        for condition in ("wrap(a - b, 4)", "a & 1 == 0"):
            self.assert_fails(translate(f"{HEAD}assert {condition};", "--strict"), 1, f"\n  assert {condition};\n")

    def test_their_number_and_length_are_limited(self):
        lines = translate(HEAD + f"assert {'a + ' * 300}a & 1 == 0;" * 30).stderr.splitlines()
        self.assertEqual(len(lines), 21)
        self.assertIn("further warnings are left out", lines[-1])
        self.assertLess(max(map(len, lines)), 300)
