#!/usr/bin/env python3
"""Times both steps beside the installed peers, checks every count, and appends a row a run to a table.

A run that the table already holds is not repeated.
"""
import argparse
import sys
from pathlib import Path
from typing import Sequence

import cases
import counters
import report


def add_options(parser: argparse.ArgumentParser, seconds: float) -> None:
    parser.add_argument("--cases", type=Path, default=Path("../shared/cases"))
    parser.add_argument("--seconds", type=float, default=seconds)
    parser.add_argument("--cpu", action="store_true", help="measure and limit CPU time, as on a busy machine")
    parser.add_argument("--table", type=Path, required=True)


def run_all(chosen: Sequence[cases.Case], names: Sequence[str], limit: counters.Limit, table: Path) -> bool:
    """The counters take turns on each file. Returns whether all counts are right and agree."""
    table.touch()
    is_right, earlier = True, report.load(table)
    for case in chosen:
        answers = {run.answer for run in earlier[case.name].values() if run.verdict != "unsolved"}
        for name in names:
            if name in earlier[case.name] or not counters.can_do(name, case):
                continue
            result = counters.run(name, case, limit)
            verdict, seconds, answer = "unsolved", limit.seconds, ""
            if result.answer is not None:
                seconds, answer = result.seconds, cases.digest(result.answer)
                verdict = "right" if cases.is_right(result.answer, case.expected) else "WRONG"
                answers.add(answer)
            is_right &= verdict != "WRONG"
            row = "\t".join([case.name, name, verdict, answer, f"{seconds:.3f}", f"{result.megabytes:.1f}",
                             f"{limit.seconds:g}", f"{result.decisions:.0f}", f"{result.ticks:.0f}"])
            print(row, file=sys.stderr)
            with table.open("a") as rows:
                print(row, file=rows)
        if len(answers) > 1:
            is_right = False
            print(f"{case.name}: the counters disagree", file=sys.stderr)
    return is_right


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, fromfile_prefix_chars="@")
    parser.add_argument("patterns", nargs="+", help="rows of expected.tsv, such as 'public/*', or @FILE of those")
    parser.add_argument("--counters", default=",".join(counters.installed()), help="as in counters.py")
    add_options(parser, seconds=10)
    args = parser.parse_args()
    return int(not run_all(cases.load(args.cases.resolve(), args.patterns), args.counters.split(","),
                           counters.Limit(args.seconds, args.cpu), args.table))


if __name__ == "__main__":
    sys.exit(main())
