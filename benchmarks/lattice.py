#!/usr/bin/env python3
"""Times the paper's method on random cylinders, in one thread, and prints Markdown tables."""
import math
import statistics
import subprocess
import tempfile
from pathlib import Path
from typing import Sequence

from processor import Solved, solve
from timing import BIN

SECONDS = 10
SEEDS = range(1, 11)
SCHEDULES = ("cheapest", "rows")
RUNS = (["--field", "real"], ["--solve"])
# L, W, the share of Toffolis and the free share
CYLINDERS = ((48, 48, 0.5, 0.64), (64, 64, 0.5, 0.64), (96, 96, 0.2, 0.5), (96, 96, 0.2, 0.64), (128, 128, 0.2, 0.5),
             (192, 96, 0.2, 0.5), (384, 48, 0.2, 0.5), (192, 192, 0.2, 0.5))


def cylinder(folder: Path, shape: Sequence[float], seed: int) -> Path:
    path = folder / f"{seed}.vtx"
    options = zip(("-L", "-W", "--toffoli", "--free", "--seed", "-o"), (*shape, seed, path))
    subprocess.run([str(BIN / "vtx"), "random", *(str(word) for option in options for word in option)], check=True)
    return path


def on_lattice(schedule: str) -> list[str]:
    return ["--method", "lattice", "--schedule", schedule]


def finish(words: Sequence[object]) -> Solved:
    solved = solve(words, 10 * SECONDS)
    if not solved:
        raise SystemExit(f"met a limit: {' '.join(map(str, words))}")
    return solved


def cost_in_counts(folder: Path) -> None:
    print("| Schedule | Exact count, median s | " + " | ".join(f"`{' '.join(run)}`" for run in RUNS) + " |")
    print("|---" * (2 + len(RUNS)) + "|")
    layouts = [cylinder(folder, (96, 96, 0.2, 0.5), seed) for seed in SEEDS]
    for schedule in SCHEDULES:
        times, ratios = [], []
        for layout in layouts:
            exact, *others = (finish([layout, *on_lattice(schedule), *run]) for run in ((), *RUNS))
            if not all(math.isclose(float(other.answer["count"]), int(exact.answer["count"]), rel_tol=1e-9)
                       for run, other in zip(RUNS, others) if "real" in run):
                raise SystemExit(f"a real count of {layout.name} is wrong")
            times.append(exact.seconds)
            ratios.append([other.seconds / exact.seconds for other in others])
        cells = [f"{statistics.median(column):.1f} ({max(column):.1f})" for column in zip(*ratios)]
        print(f"| `{schedule}` | {statistics.median(times):.2f} | {' | '.join(cells)} |", flush=True)


def larger_cylinders(folder: Path) -> None:
    print("\n| L | W | c | Free | `lattice`, `cheapest` | `lattice`, `rows` | `icd` |\n" + "|---" * 7 + "|")
    for shape in CYLINDERS:
        layout = cylinder(folder, shape, 1)
        runs = [solve([layout, *way], SECONDS) for way in (*map(on_lattice, SCHEDULES), ["--method", "icd"])]
        if len({run.answer["count"] for run in runs if run}) > 1:
            raise SystemExit(f"the counts of {shape} differ")
        cells = [f"{run.seconds:.2f} ({run.answer['statistics']['largest_bond']})" if run else f"over {SECONDS}"
                 for run in runs]
        print(f"| {' | '.join(map(str, [*shape, *cells]))} |", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        cost_in_counts(Path(scratch))
        larger_cylinders(Path(scratch))
