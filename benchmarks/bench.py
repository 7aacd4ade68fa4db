#!/usr/bin/env python3
"""Times both steps beside the installed peers, checks every count, and appends a row a run to a table."""
import argparse
import sys
from pathlib import Path

import cases
import counters


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, fromfile_prefix_chars="@")
    parser.add_argument("patterns", nargs="+", help="rows of expected.tsv, such as 'public/*', or @FILE of those")
    parser.add_argument("--cases", type=Path, default=Path("../shared/cases"))
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--cpu", action="store_true", help="measure and limit CPU time, as on a busy machine")
    parser.add_argument("--counters", default=",".join(counters.installed()))
    parser.add_argument("--table", type=Path, required=True)
    args = parser.parse_args()
    failed = False
    for case in cases.load(args.cases.resolve(), args.patterns):
        counts = set()
        for name in args.counters.split(","):
            if not counters.can_do(name, case):
                continue
            result = counters.run(name, case, counters.Limit(args.seconds, args.cpu))
            verdict, seconds = "unsolved", args.seconds
            if result.answer is not None:
                counts.add(result.answer)
                seconds = result.seconds
                verdict = "right" if cases.is_right(result.answer, case.expected) else "WRONG"
            failed |= verdict == "WRONG"
            row = f"{case.name}\t{name}\t{verdict}\t{seconds:.3f}\t{result.megabytes:.1f}\t{args.seconds:g}"
            print(row, flush=True)
            with args.table.open("a") as table:
                print(row, file=table)
        if len(counts) > 1:
            failed = True
            print(f"{case.name}: the counters disagree", file=sys.stderr)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
