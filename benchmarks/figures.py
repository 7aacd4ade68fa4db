#!/usr/bin/env python3
"""Runs the paper's experiments on all cores, writes their tables, and has gnuplot draw them."""
import argparse
import math
import os
import statistics
import subprocess
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Iterable, NamedTuple, Sequence

from open_choices import Choices, layout_of, round_ends, run_bonds, sweeps_in
from processor import solve
from timing import BIN


class Size(NamedTuple):
    samples: int  # for each point
    tail_samples: int  # for each L of the distribution
    seconds: int  # of processor time, for each instance
    largest: int  # L


SIZES = {"tiny": Size(2, 4, 1, 24), "quick": Size(40, 2000, 3, 96), "full": Size(2000, 20000, 600, 96)}


class Model(NamedTuple):
    """The defaults stand for what the paper's text leaves open."""
    rows: int = 39
    aspect: float = 1
    toffoli: float = 0.2
    free: float = 0.36
    schedule: str = "rows"


class Outcome(NamedTuple):
    bond: int
    seconds: float
    seed: int


class Laboratory:
    def __init__(self, size: Size, folder: Path) -> None:
        self.size, self.folder = size, folder
        self.ensembles: dict[tuple[Model, int], list[Outcome]] = {}  # by model and number of samples

    def run(self, model: Model, seed: int) -> list[Outcome]:
        """One outcome, or none if the instance ran into a limit."""
        making = ["random", "-L", model.rows, "-W", round(model.rows * model.aspect), "--toffoli", model.toffoli,
                  "--free", model.free, "--seed", seed]
        with subprocess.Popen([str(BIN / "vtx"), *map(str, making)], stdout=subprocess.PIPE) as maker:
            solved = solve(["--method", "lattice", "--schedule", model.schedule], self.size.seconds, maker.stdout)
        if not solved or solved.answer["statistics"]["slices"]:
            return []
        return [Outcome(solved.answer["statistics"]["largest_bond"], solved.seconds, seed)]

    def ensemble(self, model: Model, samples: int = 0) -> list[Outcome]:
        model, samples = model._replace(rows=min(model.rows, self.size.largest)), samples or self.size.samples
        if (model, samples) not in self.ensembles:
            with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as workers:
                runs = workers.map(lambda seed: self.run(model, seed), range(1, samples + 1))
                self.ensembles[model, samples] = [outcome for run in runs for outcome in run]
        return self.ensembles[model, samples]

    def write(self, name: str, heading: str, rows: Iterable[Sequence[float]]) -> None:
        lines = [f"# {heading}", *("\t".join(f"{value:.6g}" for value in row) for row in rows)]
        (self.folder / f"{name}.tsv").write_text("\n".join(lines) + "\n")

    def scan(self, name: str, points: dict[float, Model], samples: int = 0) -> None:
        rows = []
        for x, model in points.items():
            bonds = [outcome.bond for outcome in self.ensemble(model, samples)]
            if len(bonds) > 1:
                rows.append((x, statistics.mean(bonds), statistics.stdev(bonds) / math.sqrt(len(bonds)),
                             statistics.geometric_mean(bonds), (samples or self.size.samples) - len(bonds)))
        self.write(name, "x, average largest bond, its standard error, typical, unfinished", rows)
        print(f"{name}: done", flush=True)


def scaling(lab: Laboratory) -> None:
    shares = (0, 0.1, 0.2, 0.28, 0.36, 0.44, 0.5, 0.57, 0.64, 0.72, 0.8, 0.9, 1)
    sizes = [rows for rows in (12, 18, 24, 30, 39, 48, 60, 72, 96) if rows <= lab.size.largest]
    lab.scan("free", {share: Model(free=share) for share in shares})
    lab.scan("free-dense", {share: Model(free=share, toffoli=0.5) for share in shares})
    lab.scan("toffoli", {tenths / 10: Model(toffoli=tenths / 10) for tenths in range(11)})
    lab.scan("size-36", {rows: Model(rows) for rows in sizes})
    lab.scan("size-50", {rows: Model(rows, free=0.5) for rows in sizes})
    lab.scan("size-50-cheapest", {rows: Model(rows, free=0.5, schedule="cheapest") for rows in sizes})
    lab.scan("aspect", {aspect: Model(24, aspect) for aspect in (0.5, 1, 2, 3, 4, 6)})
    lab.scan("aspect-5", {aspect: Model(24, aspect, 0.05, 0.5) for aspect in (1, 2, 4, 6, 8, 12)})


def distribution(lab: Laboratory) -> None:
    sizes, samples = (12, 21, 30, 39), lab.size.tail_samples
    lab.scan("size-tail", {rows: Model(rows) for rows in sizes}, samples)
    lab.write("distribution", "L, k, share of instances whose largest bond is above 2^(k-1) and at most 2^k",
              ((rows, *row) for rows in sizes for row in histogram(lab.ensemble(Model(rows), samples))))
    lab.write("histogram", "k, share at L = 39", histogram(lab.ensemble(Model(), samples)))


def histogram(outcomes: list[Outcome]) -> list[tuple[int, float]]:
    counts = Counter((outcome.bond - 1).bit_length() for outcome in outcomes)
    return [(bits, counts[bits] / len(outcomes)) for bits in sorted(counts)]


def follow_median(lab: Laboratory, size: int, name: str) -> list[list[str]]:
    """Writes the mean bond of the instance with the median largest bond, and returns what bonds.c printed."""
    outcomes = sorted((outcome.bond, outcome.seed) for outcome in lab.ensemble(Model(size, free=0.5)))
    layout = layout_of(Choices(), min(size, lab.size.largest), outcomes[len(outcomes) // 2][1])
    lines = run_bonds(layout, ["--map"], 10 * lab.size.seconds)
    if not lines:
        raise SystemExit("the median instance ran into a limit")
    steps, done, rows = sweeps_in(lines), 0, []
    for i, bonds in enumerate(steps):
        done += bonds.sweep > 0
        rows.append((done, bonds.mean, i > 0 and bonds.round > steps[i - 1].round))
    lab.write(name, "sweeps so far, mean bond, 1 just after a decimation", rows)
    return lines


def single_instances(lab: Laboratory) -> None:
    follow_median(lab, 39, "sweeps-small")
    lines = follow_median(lab, 96, "sweeps")
    sites = sorted({tuple(map(int, words[1:])) for words in lines if words[0] == "site"})
    lab.write("map", "round, column, row, largest bond of the site", sites)
    lab.write("rounds", "round, columns, rows, largest bond",
              ((bonds.round, bonds.columns, bonds.rows, bonds.largest) for bonds in round_ends(sweeps_in(lines))))


def time_exponent(lab: Laboratory) -> float:
    """Least squares on the logarithms, over the scans with whole rows and columns, where bonds did not all fall."""
    points = [(outcome.bond, outcome.seconds) for (model, samples), outcomes in lab.ensembles.items()
              if model.schedule == "rows" and samples == lab.size.samples
              for outcome in outcomes if outcome.bond > 1 and outcome.seconds > 0]
    slope, intercept = statistics.linear_regression([math.log(bond) for bond, _ in points],
                                                    [math.log(seconds) for _, seconds in points])
    lab.write("time", "largest bond, seconds", points)
    lab.write("fit", "exponent, factor", [(slope, math.exp(intercept))])
    return slope


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", choices=SIZES, default="quick")
    parser.add_argument("--folder", type=Path, required=True)
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    lab = Laboratory(SIZES[arguments.size], arguments.folder)
    scaling(lab)
    distribution(lab)
    single_instances(lab)
    print(f"time grows as the largest bond to the power {time_exponent(lab):.2f}")
    started, finished = sum(samples for _, samples in lab.ensembles), sum(map(len, lab.ensembles.values()))
    print(f"{started - finished} of {started} instances ran into a limit and are left out")
    subprocess.run(["gnuplot", str(Path(__file__).resolve().with_suffix(".gp"))], cwd=lab.folder, check=True)
    print(f"the pictures and their tables are in {lab.folder}")


if __name__ == "__main__":
    main()
