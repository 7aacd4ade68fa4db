"""Runs the programs for the tests, and makes formulas whose counts are known without them."""
import os
import random
import re
import subprocess
import sys
import tempfile
import unittest
from fractions import Fraction
from pathlib import Path

BUILD = Path(os.environ.get("ICD_BUILD", "build")).resolve()
BIN = BUILD / "bin"
SANITIZED = bool(os.environ.get("ICD_SANITIZE"))
# No engine finishes before the full simplification, after which a checkpoint is kept.
SIMPLIFY_FIRST = ["--tune", "simplifying_weight=1e4"]
WITH_PROGRAMS = {**os.environ, "PATH": f"{BIN}:{os.environ['PATH']}"}

sys.set_int_max_str_digits(0)


def run(program, *words, text="", **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "timeout": 120, **options}
    return subprocess.run([BIN / program, *map(str, words)], input=text, text=True, **options)


def start(*words, **options):
    options = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
    return subprocess.Popen([BIN / "icd-solve", *map(str, words)], text=True, **options)


def count_in(output):
    found = re.search(r"^c s exact arb (?:int|frac) (\S+)$", output, re.M)
    return Fraction(found[1]) if found else None


def dimacs(variables, clauses):
    return f"p cnf {variables} {len(clauses)}\n" + "".join(" ".join(map(str, [*c, 0])) + "\n" for c in clauses)


def random_formula(variables, clauses, seed=1):
    """Random 3-SAT. With 400 variables and 800 clauses it is far out of any counter's reach."""
    source = random.Random(seed)
    return dimacs(variables, [[v * source.choice((1, -1)) for v in source.sample(range(1, variables + 1), 3)]
                              for _ in range(clauses)])


def grid(side):
    """The independent sets of a square grid."""
    cells = range(1, side * side + 1)
    return dimacs(side * side, [[-v, -v - 1] for v in cells if v % side] + [[-v, -v - side] for v in cells[:-side]])


def grid_count(side):
    """Cell by cell, over the last `side` cells' values."""
    ways = {0: 1}
    for cell in range(side * side):
        bit, after = 1 << cell % side, {}
        for front, number in ways.items():
            after[front & ~bit] = after.get(front & ~bit, 0) + number
            if not front & (bit | bit >> 1):
                after[front | bit] = after.get(front | bit, 0) + number
        ways = after
    return sum(ways.values())


class FolderCase(unittest.TestCase):
    """A test with a temporary folder."""

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, name, text):
        (self.folder / name).write_text(text)
        return self.folder / name

    def solve(self, *words, text=""):
        result = run("icd-solve", *words, text=text)
        self.assertEqual(result.returncode, 0, result.stderr)
        return result.stdout

    def assert_edits_fail(self, text, edits):
        """Each edit is a part of the text, what replaces it, and a part of the error."""
        for old, new, cause in edits:
            with self.subTest(old=old, new=new[:80]):
                self.assertIn(old, text)
                self.assert_fails(run("icd-solve", text=text.replace(old, new, 1)), 1, cause)

    def assert_fails(self, result, code, cause):
        self.assertEqual(result.returncode, code, result.stderr)
        self.assertIn(cause, result.stderr)
        self.assertFalse(result.stdout)
