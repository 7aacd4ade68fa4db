#!/usr/bin/env python3
"""Times --method icd with and without its sweeps, in one thread, and prints a Markdown table by family."""
import argparse
import re
import statistics
import sys
from collections import defaultdict
from fractions import Fraction
from pathlib import Path
from typing import Optional

import cases
from processor import solve

Times = tuple[Optional[float], Optional[float]]  # with and without; None: unsolved


def family_of(case: cases.Case) -> str:
    folder, name = case.name.split("/")[:2]
    return "generated " + re.sub(r"-\d.*", "", name) if folder == "generated" else name


def seconds(case: cases.Case, options: list[str], limit: int) -> Optional[float]:
    solved = solve([case.path, *case.options, "--method", "icd", *options], limit)
    if solved and not cases.is_right(Fraction(solved.answer["count"]), case.expected):
        raise SystemExit(f"{case.name}: wrong count with options {options}")
    return solved.seconds if solved else None


def row(name: str, runs: list[Times], limit: int) -> str:
    """Times are geometric means over the files that either way solves; an unsolved file counts as the limit."""
    solved = [run for run in runs if run != (None, None)]
    cells = [name, str(len(runs)), *(str(sum(run[way] is not None for run in runs)) for way in (0, 1))]
    cells += [f"{statistics.geometric_mean(run[way] or limit for run in solved):.3f}" if solved else "-"
              for way in (0, 1)]
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("patterns", nargs="+", help="rows of expected.tsv")
    parser.add_argument("--cases", type=Path, required=True)
    parser.add_argument("--seconds", type=int, required=True)
    arguments = parser.parse_args()
    if hasattr(sys, "set_int_max_str_digits"):
        sys.set_int_max_str_digits(0)
    families: dict[str, list[Times]] = defaultdict(list)
    for case in cases.load(arguments.cases.resolve(), arguments.patterns):
        if "c t amc-complex" in cases.read_text(case.path):
            continue  # complex_weights.py times those
        times = seconds(case, [], arguments.seconds), seconds(case, ["--without", "compress"], arguments.seconds)
        print(case.name, *times, file=sys.stderr, flush=True)
        families[family_of(case)].append(times)
    print("| Family | Files | Solved with | Solved without | Seconds with | Seconds without |\n" + "|---" * 6 + "|")
    for name, runs in sorted(families.items()):
        print(row(name, runs, arguments.seconds))
    public = [run for name, runs in families.items() if not name.startswith("generated") for run in runs]
    if public:
        print(row("all public files", public, arguments.seconds))


if __name__ == "__main__":
    main()
