#!/usr/bin/env python3
"""Counts tensor networks on one thread, in both fields, and prints a Markdown table of widths and CPU seconds."""
import argparse
import json
import math
import random
import tempfile
from pathlib import Path
from typing import Sequence

import cases
from compiler import heading, measure, row, succeed
from timing import BIN

LATTICES = ["ising -L 20 --couplings gaussian", "ising -L 24 --couplings gaussian", "ising -L 16 --beta 50",
            "ising -L 8 -W 2000 --boundary cylinder --magnetic-field 0.1", "six-vertex -L 10 --boundary periodic",
            "eight-vertex -L 16 -a 1.5 -b 0.7 -c 2 -d 0.1"]

# Rows, columns and states.
RANDOM_GRIDS = [(10, 10, 3), (7, 7, 5), (5, 5, 16), (20, 4, 21)]


def random_grid(rows: int, columns: int, states: int) -> str:
    """A table of random four-digit entries on each bond of an open lattice."""
    source, sites = random.Random(1), rows * columns
    bonds = [(v, v + 1) for v in range(sites) if (v + 1) % columns] + [(v, v + columns) for v in range(sites - columns)]
    words: list[object] = ["MARKOV", sites, *[states] * sites, len(bonds), *(f"2 {a} {b}" for a, b in bonds)]
    for _ in bonds:
        words += [states ** 2, *(f"{source.random() + 0.01:.4f}" for _ in range(states ** 2))]
    return "\n".join(map(str, words))


def report(name: str, arguments: Sequence[object], exact_limit: float) -> None:
    """With a limit of 0, the exact count is left out."""
    command = [BIN / "icd-solve", *arguments, "--threads", 1, "--json"]
    real = succeed(*command, "--field", "real")
    answer = json.loads(real.output)
    exact = measure(command, exact_limit) if exact_limit else None
    if exact and exact.code == 0 and not math.isclose(json.loads(exact.output)["log10"], answer["log10"]):
        raise SystemExit(f"the fields disagree on {name}")
    width = answer["statistics"]["width"]
    row(name, width, real.seconds, exact.seconds if exact else "not run")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=Path, help="a folder of cases, whose tensors/ are counted too")
    parser.add_argument("--seconds", type=float, default=60, help="the limit for an exact count of those")
    options = parser.parse_args()
    heading("Network", "Width", "Real", "Exact")
    for case in cases.load(options.cases, ["tensors/*"]) if options.cases else []:
        evidence = ["--evidence", f"{case.path}.evid"] if case.options else []
        report(case.path.name, [case.path, *evidence], options.seconds)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "model.uai"
        for line in LATTICES:
            succeed(BIN / "vtx", *line.split(), "-o", path)
            report(f"`vtx {line}`", [path], 0)
        for rows, columns, states in RANDOM_GRIDS:
            path.write_text(random_grid(rows, columns, states))
            report(f"random bonds on {rows} x {columns} sites of {states} states", [path], 0)


if __name__ == "__main__":
    main()
