#!/usr/bin/env python3
"""Compares counters on one half of the files that measure the search, which search.tsv lists.

The first counter is the baseline. A run that the table already holds is not repeated, so trials can share one table.
"""
import argparse
import csv
import statistics
import sys
from pathlib import Path
from typing import Callable, Sequence

import bench
import cases
import counters
import report
from report import Run


def listed(half: str, kinds: Sequence[str]) -> dict[str, str]:
    """The kind of each file: whether release 1.1.0 finishes it in 60 s, or is expected to miss it."""
    with Path(__file__).with_suffix(".tsv").open(newline="") as table:
        return {row["file"]: row["kind"] for row in csv.DictReader(table, delimiter="\t")
                if half in (row["half"], "both") and row["kind"] in kinds}


def cell(run: Run) -> str:
    return f"{run.seconds:.2f} ({run.decisions:,.0f})" if run.solved else f"> {run.limit:g}"


def gain(pairs: Sequence[tuple[Run, Run]], measure: Callable[[Run], float]) -> str:
    """The geometric mean and the median of the baseline's figure over the other's, where both have one."""
    ratios = [measure(base) / measure(run) for base, run in pairs if measure(base) and measure(run)]
    return f"{statistics.geometric_mean(ratios):.2f} / {statistics.median(ratios):.2f}" if ratios else ""


def summary(group: str, runs: Sequence[dict[str, Run]], baseline: str, name: str) -> list[object]:
    """An unsolved file has the limit for its time, and no counted work."""
    pairs = [(own[baseline], own[name]) for own in runs]
    return [group, name, f"{sum(run.solved for _, run in pairs)} of {len(pairs)}", gain(pairs, lambda run: run.seconds),
            gain(pairs, lambda run: run.decisions), gain(pairs, lambda run: run.ticks)] if pairs else []


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("half", choices=("tuning", "checking", "both"))
    parser.add_argument("counters", nargs="+", help="as in counters.py, such as icd-1@OLD/bin icd-1 icd-1:horizon=4")
    parser.add_argument("--kinds", default="finished,missed")
    bench.add_options(parser, seconds=60)
    args = parser.parse_args()
    kinds = listed(args.half, args.kinds.split(","))
    chosen = cases.load(args.cases.resolve(), list(kinds))
    is_right = bench.run_all(chosen, args.counters, counters.Limit(args.seconds, args.cpu), args.table)
    runs = report.load(args.table)
    report.print_table("Seconds (decisions)", ["", *args.counters],
                       ([case.path.name, *(cell(runs[case.name][name]) for name in args.counters)] for case in chosen))
    finished = [case for case in chosen if kinds[case.name] == "finished"]
    groups = {"finished": finished,
              "finished, projected": [case for case in finished if counters.task_of(case).startswith("p")],
              "missed": [case for case in chosen if kinds[case.name] == "missed"]}
    report.print_table(f"Times less than {args.counters[0]} (geometric mean / median)",
                       ["files", "counter", "solved", "time", "decisions", "ticks"],
                       filter(None, (summary(group, [runs[case.name] for case in own], args.counters[0], name)
                                     for group, own in groups.items() for name in args.counters)))
    return int(not is_right)


if __name__ == "__main__":
    sys.exit(main())
