"""The table of known cases, and clean copies of them for other counters."""
import bz2
import csv
import fnmatch
import gzip
import hashlib
import lzma
import math
import sys
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple, Sequence


class Case(NamedTuple):
    name: str
    path: Path
    options: list[str]
    expected: str


def load(folder: Path, patterns: Sequence[str]) -> list[Case]:
    csv.field_size_limit(sys.maxsize)
    with (folder / "expected.tsv").open(newline="") as table:
        return [Case(row["file"], folder / row["file"], row["options"].split(), row["expected"].split()[0])
                for row in csv.DictReader(table, delimiter="\t")
                if any(fnmatch.fnmatch(row["file"], pattern) for pattern in patterns)]


def is_right(count: Fraction, expected: str) -> bool:
    if expected.startswith("log10="):
        log = math.log10(count.numerator) - math.log10(count.denominator) if count > 0 else -math.inf
        return math.isclose(log, float(expected[6:]), rel_tol=1e-7, abs_tol=1e-4)
    return expected == "unknown" or count == Fraction(expected)


def digest(count: Fraction) -> str:
    """A short name for a count, by which a table can tell that two runs disagree."""
    return hashlib.sha256(f"{count.numerator:x}/{count.denominator:x}".encode()).hexdigest()[:12]


def read_text(path: Path) -> str:
    data = path.read_bytes()
    if data.startswith(b"\x1f\x8b"):
        data = gzip.decompress(data)
    elif data.startswith(b"\xfd7zXZ"):
        data = lzma.decompress(data)
    elif data.startswith(b"BZh"):
        data = bz2.decompress(data)
    return data.decode("latin-1")


def clean_dimacs(text: str, keep_directives: bool) -> str:
    """The formula with a true header, one clause a line, and no comments or `%` trailer."""
    variables, directives, clauses = 0, [], []
    clause: list[str] = []
    for line in text.splitlines():
        words = line.split()
        if not words or words[0] == "w":
            continue
        if words[0] == "%":
            break
        if words[0] == "p":
            variables = int(words[2])
        elif words[0].startswith("c"):
            if keep_directives and words[1:2] == ["ind"]:
                directives.append(" ".join(["c p show", *words[2:]]))
            elif keep_directives and (words[1:2] == ["t"] or words[1:3] in (["p", "show"], ["p", "weight"])):
                directives.append(line)
        else:
            for word in words:
                clause.append(word)
                if word == "0":
                    clauses.append(" ".join(clause))
                    clause = []
    if clause:
        clauses.append(" ".join(clause + ["0"]))
    return "\n".join([f"p cnf {variables} {len(clauses)}", *directives, *clauses, ""])
