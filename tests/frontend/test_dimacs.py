"""DIMACS as people have it: every form, every dialect, and what is refused."""
import bz2
import gzip
import itertools
import lzma
import random
import subprocess
from fractions import Fraction
from math import prod

from cli import FolderCase
from cylinder import Cylinder, compiled, translate

BODY = "1 -2 3 0\n-1 4 0\n2 -4 5 0\n"
CLEAN = "p cnf 5 3\n" + BODY
ONE = "p cnf 2 1\n1 2 0\n"


def zstd(data):
    return subprocess.run(["zstd", "-c"], input=data, stdout=subprocess.PIPE, check=True).stdout


PACKERS = (gzip.compress, lzma.compress, bz2.compress, zstd)

SAME_AS_CLEAN = [
    CLEAN + "%\n0\n", CLEAN.rstrip(), CLEAN.replace("\n", "\r\n"), CLEAN.replace("\n", "\r"), CLEAN.replace(" ", "\t"),
    "\ufeff" + CLEAN, CLEAN.encode("utf-16"), CLEAN.encode("utf-32"),
    ("\ufeffc \U0001f600\n" + CLEAN).encode("utf-16-be"),
    b"c \0\xff\n" + CLEAN.encode(), CLEAN.upper(), "p cnf 5 3\n" + CLEAN, "p cnf 5 3 7 7\n" + BODY, CLEAN + "\x1a",
    "c p cnf 9 9\nc p edge 1 1\nc p = 160\nc independent sets\nc t = 3\nc p showing\ncomment\n" + CLEAN + "c",
    "c max 3\nc p is 3 times q\nc red 1 2 0\nc Weights are equal\nc 2 clauses follow\nc 99 bottles\nc 1 2\n" + CLEAN,
    "c r 10.5281/zenodo.77 10.5281/zenodo.78\nc and 3 1 2 0\nc height 4 0\nc max 10 20\nc ind is absent\n" + CLEAN,
    "c weights are given elsewhere\n" + CLEAN + "% the end\nc thanks\n0\n%\n",
    "c c p show 1 0\nc 2 " + "x" * 3000 + "\n" + CLEAN + "c MUST MULTIPLY BY 1 0\n",
    "p cnf 5 3 c why\n1 -2\nc inside\n3 0 -1 +4 0 c aside\n2\n\n-4 5 0", "c " + "x" * 3000000 + "\n" + CLEAN,
    *(pack(CLEAN.encode()) for pack in PACKERS),
    *(pack(CLEAN[:14].encode()) + pack(CLEAN[14:].encode()) for pack in PACKERS)]

COUNTS = [
    ("p cnf 0 0", 1), ("p cnf 3 0", 8), ("p cnf 2 1\n0", 0), ("p cnf 2 2\n2 0 -2 0", 0), ("p cnf 2 2\n1 1 0 2 -2 0", 2),
    ("p cnf 3 2\nx1 -2 3 0\nx 1 2 0", 2), ("p cnf 2 1\nx1 1 0", 0), ("p cnf 2 1\nx1 -1 0", 4), ("p cnf 1 1\nx 0", 0),
    ("c ind 1 0\n" + ONE, 2), (ONE + "c p show 1\nc p show 2 1 0", 3), (ONE + "c p show 0", 1), (ONE + "c ind", 1),
    ("p pcnf 2 1 1\nvp 2 0\n1 2 0", 2), ("c t mc\n" + ONE + "c ind 2 1", 3),
    (ONE + "c p weight 1 0.3 0", "13/10"), ("c p weight -1 1/4\nc p weight 1 -2e1\n" + ONE, "-159/4"),
    (ONE + "c p weight 1 .5 0\nc p weight 1 5.e-1 0", "3/2"), ("p wcnf 2 1 1\nw 1 0.4 0\n1 2 0", "9/5"),
    (ONE + "w 1 0.2", "3/5"), (ONE + "w 1 -1\nw 2 1", 2), (ONE + "c weights 2 3 5 7 0", 39),
    (ONE + "c weights 2 3 5 0", 25), (ONE + "c p weight 1 1 0\nc p weight -2 0 0", 1),
    ("C T PMC\n" + ONE + "C P Show 1", 2), (ONE + "c IND 1 0", 2), (ONE + "VP 1 0", 2), (ONE + "W 1 0.2", "3/5"),
    (ONE + "c Weights 2 3", 7), (ONE + "c MUST MULTIPLY BY 8 0", 24), (ONE + "c must multiply by 2**70", 3 << 70),
    ("c MUST MULTIPLY BY -1/6\n" + ONE, "-1/2"), (ONE + "c MUST MULTIPLY BY 0 0", 0),
    (ONE + "c MUST MULTIPLY BY 2.5e-1 0\nc p weight 1 0.3", "13/40"),
    ("c t mc\n" + ONE + "c p show 1 0\nc p optshow 1 0\nc p exist 2 0\nc MUST MULTIPLY BY 5 0", 10),
    ("c t wmc\np cnf 3 2\n1 -2 0 -1 2 0\nc p weight 2 3\nc p weight -2 4\nc p show 1\nc p optshow 1 2", 7)]

WARNINGS = [
    ("p cnf 5 2\n" + BODY, 16, "1:1: warning: the header declares 2 clauses, but the file has 3"),
    (CLEAN[:-2], 16, "4:1: warning: the last clause does not end in 0"),
    ("c t pmc\n" + ONE, 3, "1:1: warning: the task is projected, but no line shows variables"),
    ("c t wpmc\n" + ONE + "c p show 1\nc p weight 1 0.3\nc p weight 2 9", 1, "6:12: warning: variable 2 is not shown"),
    ("c t mc\n" + ONE + "c ind 1", 3, "4:1: warning: 'c t mc' overrules this shown set, so the plain count (mc)"),
    ("c t pmc\n" + ONE + "c p weight 1 0.5", 3, "4:1: warning: 'c t pmc' overrules this weight line"),
    ("c t mc\n" + ONE + "c MUST MULTIPLY BY 1/2", 3, "4:20: warning: 'c t mc' overrules a multiplier")]

# Each with the count under --type mc, or None if that does not settle it.
TWO_READINGS = [
    *((ONE + f"c p weight {weight} 0", "3:12: error: the weight w of literal", 3)
      for weight in ("1 2", "-1 -0.1", "1 i")),
    *((ONE + f"w 1 {weight}", "3:3: error: the weight w of literal 1 is not from 0 to 1", 3)
      for weight in ("1.5", "-2")),
    (ONE + "c p optshow 1 0", "3:1: error: without 'c p show'", 3),
    (ONE + "c p show 1 0".replace(" ", "\xa0"), "no-break", 3),
    (ONE + "c MUST MULTIPLY BY 8 0".replace(" ", "\xa0"), "no-break", None),
    (ONE + "c MUST MULTIPLY 8 0", "write 'c MUST MULTIPLY BY'", None),
    (ONE + "c p wieght 1 0.3", "write 'c p weight'", 3),
    *((ONE + f"{start}{rest}", f"3:1: error: '{start}' could be a directive or a comment", 3) for start, rest in (
        ("c p shown", " 1"), ("c p exist", " 1 0"), ("c max", " 1 0"), ("cr", " 1 0"), ("c show", " 1"),
        ("c idn", " 1 0"), ("cp show", " 1 0"), ("cind", " 1 0"), ("c ind", ": 1 0"), ("c ind", " = [1, 2]"),
        ("c ind", " x1 0"), ("c t pcm", ""), ("c p weights", " 1 0.3 0"), ("c Weight", " 1 0.3"),
        ("c p shwo", " 1" * 2000 + " 0"))),
    ("p cnf 5 4\n" + BODY[:-5], "4:1: error: the file is cut off", None),
    *((ONE + "% more\n" + line, "error: this follows the '%' on line 3", None)
      for line in ("-1 0", "0\n0", "x 1 0", "?")),
    (ONE + "%\nc p show 1 0", "4:1: error: this follows the '%'", 3)]

ERRORS = [
    ("", "1:1: error: the input is empty"), ("c so\n", "ends without a problem"),
    ("% title\n" + CLEAN, "follows the '%'"), (BODY, "1:1: error: a clause comes before any header"),
    (CLEAN + CLEAN, "5:1: error: a second header"), ("p cnf 5 2\n" + CLEAN, "2:1: error: a second header"),
    ("p cnf 4 3\n" + BODY, "4:6: error: variable 5 is above the 4"), ("p cnf 3 1\n1 2.5 0", "2:3: error: expected an"),
    ("p cnf 3 1\n1 -0 0", "2:3"), ("p cnf 3 1\n1 cat 0", "'cat'"), ("p cnf 3 1\n1 4294967298 0", "limit"),
    ("p cnf 3", "1:8: error: syntax error"), ("p cnf -3 1", "1:7"), ("p edge 3 1", "'edge'"),
    ("p cnf 99999999999999999999999 1", "limit"), ("p cnf 1 20000001", "limit"),
    ("p cnf 1 1\n" + "1" * 3000000, "limit"),
    ("p cnf 2 1\na 1 0\n", "QBF"), ("p wcnf 2 1 9\n9 1 0", "MaxSAT"), ("p wcnf 2 1\n1 1 2 0", "MaxSAT"),
    ("h 1 2 0", "MaxSAT"), ("p cnf 2 2\n1\nx 2 0", "3:1"), ("c t amc-tropical\n" + ONE, "task"),
    ("c t mc\nc t pmc\n" + ONE, "2:1"), ("c ind 3 0\n" + ONE, "1:7: error: variable 3"),
    (ONE + "c p show -1", "negative"),
    (ONE + "c p show one", "'one'"), (ONE + "c p weight 3 0.5", "variable 3"),
    (ONE + "c p weight 1 0,5", "not a weight"),
    (ONE + "c p weight 1 1/0", "zero"), (ONE + "c p weight 1 1e-99999", "limit"),
    (ONE + "c p weight 1 0.5 7", "only 0"), (ONE + "c p weight 1 0.5 0 0 0", "goes on"),
    (ONE + "c p weight 1 0.5 2i 0", "only 0"), (ONE + "c p weight 1 1/3-0..4i 0", "not a weight"),
    (ONE + "c MUST MULTIPLY BY 2\nc MUST MULTIPLY BY 2", "second multiplier"),
    (ONE + "c MUST MULTIPLY BY 2**3000001", "limit"), (ONE + "c MUST MULTIPLY BY 3**2", "'3**2'"),
    (ONE + "c p show 1\nc p optshow 3", "variable 3"),
    (ONE + "c p weight 1 0.5\nc p weight 1 0.6", "another weight on line 3"), (ONE + "w -1 0.5", "p wcnf"),
    (bytes(2000000), "1:1: error: this is a NUL"), (CLEAN.encode("utf-16")[:-1], "cut off"),
    (CLEAN.encode("utf-16-le"), "NUL"), (b"PK\3\4 and so on", "zip")]


def random_problem(source):
    """A formula with XOR lines, weights and a shown set, and its count by enumeration."""
    size = source.randint(1, 7)
    variables = range(1, size + 1)
    lines = [(source.random() < 0.2,
              [source.choice(variables) * source.choice((1, -1)) for _ in range(source.randint(1, 5))])
             for _ in range(source.randint(0, 2 * size))]
    weights = {sign * v: Fraction(source.randint(-3, 9), source.choice((1, 3, 8)))
               for v in variables if source.random() < 0.3 for sign in (1, -1)}
    shown = source.sample(variables, source.randint(0, size)) if source.random() < 0.4 else None
    text = f"p cnf {size} {len(lines)}\n" + "".join("x" * xor + " ".join(map(str, line)) + " 0\n"
                                                    for xor, line in lines)
    text += "".join(f"c p weight {literal} {weight} 0\n" for literal, weight in weights.items())
    text += "" if shown is None else f"c p show {' '.join(map(str, shown))} 0\n"
    models = {tuple(literal for literal in model if shown is None or abs(literal) in shown)
              for model in itertools.product(*((v, -v) for v in variables))
              if all(sum(x in model for x in line) % 2 if xor else any(x in model for x in line)
                     for xor, line in lines)}
    return text, sum(prod(weights.get(literal, 1) for literal in model) for model in models)


class Dimacs(FolderCase):
    def test_forms_read_as_the_clean_file(self):
        expected = translate(CLEAN).stdout
        self.assertEqual(Cylinder(expected).count(), 16)
        for source in SAME_AS_CLEAN:
            result = translate(source, "--strict")
            self.assertEqual((result.stdout, result.stderr), (expected, ""), source[:80])

    def test_counts(self):
        for source, count in COUNTS:
            self.assertEqual(compiled(source, "--strict").count(), Fraction(count), source)

    def test_warnings(self):
        for source, count, message in WARNINGS:
            result = translate(source)
            self.assertIn(message, result.stderr)
            self.assertEqual(Cylinder(result.stdout).count(), count)
            self.assert_fails(translate(source, "--strict"), 1, message.replace("warning", "error"))

    def test_two_readings_are_an_error_unless_the_type_settles_them(self):
        for source, message, count in TWO_READINGS:
            with self.subTest(source[:80]):
                self.assert_fails(translate(source), 1, message)
                if count is None:
                    self.assert_fails(translate(source, "--type", "mc"), 1, message)
                else:
                    self.assertEqual(compiled(source, "--type", "mc", "--strict").count(), count)
        self.assert_fails(translate(ONE + "c show 1 0", "--type", "pmc"), 1, "write 'c p show'")
        self.assertEqual(compiled(ONE + "c max 1 0\nc ind 2 0", "--type", "pmc").count(), 2)

    def test_errors(self):
        for source, message in ERRORS:
            with self.subTest(source[:80]):
                self.assert_fails(translate(source), 1, message)

    def test_type_overrides_the_file_and_the_layout(self):
        source = ONE + "c p show 1\nc p weight 1 0.3\n"
        for task, count in (("mc", 3), ("wmc", "13/10"), ("pmc", 2), ("pwmc", 1)):
            for form in (source, translate(source).stdout):
                self.assertEqual(compiled(form, "--type", task).count(), Fraction(count))
        self.assertEqual(compiled(translate(ONE).stdout, "--type", "pmc").count(), 3)
        self.assertEqual(compiled(ONE + "c p weight junk", "--type", "mc").count(), 3)

    def test_variables_can_be_pinned(self):
        self.assertEqual(compiled(ONE, "-D", "1=0").count(), 1)
        self.assertEqual(compiled("p cnf 2 1\n1 0", "-D", "1=0").count(), 0)
        self.assert_fails(translate(ONE, "-D", "3=1"), 2, "variables are 1 to 2")

    def test_a_damaged_stream_is_never_another_formula(self):
        expected = translate(CLEAN).stdout
        for pack in PACKERS:
            whole = pack((CLEAN + "%\n").encode())
            for at in range(1, len(whole), 7):
                self.assertEqual(translate(whole[:at]).returncode, 1, (pack, at))
                result = translate(whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1:])
                self.assertIn((result.returncode, result.stdout), ((1, ""), (0, expected)), (pack, at))

    def test_random_formulas_agree_with_enumeration(self):
        source = random.Random(1)
        for _ in range(40):
            text, count = random_problem(source)
            self.assertEqual(compiled(text).count(), count, text)
            self.assertEqual(compiled(text, "--plain").count(), count, text)
            clauses = translate(text, "cnf", program="vtx").stdout
            if int(clauses.split()[5]) <= 12:
                self.assertEqual(compiled(clauses, "--strict").count(), count, text)
