#!/usr/bin/env python3
"""Varies each choice that the paper leaves open, one at a time, and prints a Markdown table of the bonds."""
import argparse
import math
import random
import resource
import signal
import statistics
import subprocess
from typing import NamedTuple, Optional, Sequence

from timing import BIN

BONDS = BIN.parent / "benchmarks" / "bonds"


class Choices(NamedTuple):
    """The defaults are the choices of `vtx random` and `icd-solve --method lattice --schedule rows`."""
    toffoli: float = 0.2
    aspect: float = 1  # W / L
    scale: float = 1  # of L and W
    boundary: str = "scattered"
    options: tuple[str, ...] = ()  # of bonds.c


class Bonds(NamedTuple):
    """The lattice after a sweep. Sweep 0 stands for the start of a round."""
    round: int
    sweep: int
    columns: int
    rows: int
    largest: int
    mean: float


VARIANTS = {
    "Our choices": Choices(),
    "c = 0.05": Choices(toffoli=0.05),
    "c = 0.1": Choices(toffoli=0.1),
    "c = 0.15": Choices(toffoli=0.15),
    "c = 0.25": Choices(toffoli=0.25),
    "W = L / 2": Choices(aspect=0.5),
    "W = 3L / 4": Choices(aspect=0.75),
    "A third of L and W": Choices(scale=1 / 3),
    "Free vertices in one arc, facing each other": Choices(boundary="facing"),
    "Free vertices in one arc, on opposite sides": Choices(boundary="opposite"),
    "Free vertices alternate with fixed ones": Choices(boundary="alternating"),
    "Fixed outputs are random, not those of a computation": Choices(boundary="unrelated"),
    "Join only the cheapest lines": Choices(options=("--factor", "1", "--small", "0")),
    "Join lines up to 64 times the cheapest": Choices(options=("--factor", "64")),
    "Join all lines": Choices(options=("--factor", "1e18")),
    "No sweep between columns and rows": Choices(options=("--together",)),
    "One sweep a round": Choices(options=("--sweeps", "1")),
    "A sweep visits each column once": Choices(options=("--once",)),
    "Real numbers in place of a prime": Choices(options=("--delta", "0")),
    # Three SVDs for each bond take too long at the full size.
    "A third of L and W, with three SVDs": Choices(scale=1 / 3, options=("--delta", "1e-8")),
}


def free_vertices(boundary: str, rows: Sequence[int], column: int) -> str:
    wires = {(3 * row + column + i) % len(boundary) for row in rows for i in range(3)}
    return "".join("*" if wire in wires else bit for wire, bit in enumerate(boundary))


def layout_of(choices: Choices, rows: int, seed: int) -> str:
    """A random cylinder with half of each boundary free."""
    rows = round(rows * choices.scale)
    columns = round(rows * choices.aspect)
    is_arranged = choices.boundary not in ("scattered", "unrelated")
    words = ["-L", rows, "-W", columns, "--toffoli", choices.toffoli, "--free", 0 if is_arranged else 0.5,
             "--seed", seed]
    header, inputs, outputs, *vertices = subprocess.check_output([BIN / "vtx", "random", *map(str, words)],
                                                                 text=True).splitlines()
    inputs, outputs = inputs[2:], outputs[2:]
    if is_arranged:
        free = range(0, rows, 2) if choices.boundary == "alternating" else range(rows // 2)
        # A row climbs one wire a column, so the output vertex on the wires of an input vertex is in a lower row.
        shift = (rows // 2 if choices.boundary == "opposite" else 0) - round((columns - 1) / 3)
        inputs = free_vertices(inputs, free, 0)
        outputs = free_vertices(outputs, [row + shift for row in free], columns - 1)
    elif choices.boundary == "unrelated":
        source = random.Random(seed)
        outputs = "".join(bit if bit == "*" else source.choice("01") for bit in outputs)
    return "\n".join([header, f"i {inputs}", f"o {outputs}", *vertices, ""])


def run_bonds(layout: str, options: Sequence[str], seconds: int) -> Optional[list[list[str]]]:
    """The words of each line that bonds.c prints, or None if it meets its limit on processor time or memory."""
    with subprocess.Popen([str(BONDS), *options], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE, text=True) as child:
        resource.prlimit(child.pid, resource.RLIMIT_CPU, (seconds, seconds))
        output, errors = child.communicate(layout)
    if child.returncode in (3, -signal.SIGKILL):
        return None
    if child.returncode:
        raise SystemExit(errors)
    return [line.split() for line in output.splitlines()]


def sweeps_in(lines: list[list[str]]) -> list[Bonds]:
    return [Bonds(int(words[1]), int(words[2]), int(words[3]), int(words[4]), int(words[5]), float(words[6]))
            for words in lines if words[0] == "sweep"]


def round_ends(run: list[Bonds]) -> list[Bonds]:
    return list({bonds.round: bonds for bonds in run}.values())


def average(values: Sequence[float]) -> str:
    return f"{statistics.mean(values):.0f} ± {statistics.stdev(values) / math.sqrt(len(values)):.0f}"


def row(name: str, runs: list[list[Bonds]], seeds: int) -> str:
    if len(runs) < 2:
        return f"| {name} | | | | | | | {seeds - len(runs)} |"
    largest = [max(bonds.largest for bonds in round_ends(run)) for run in runs]
    unswept = [max(bonds.largest for bonds in run) for run in runs]
    first_sweeps = statistics.median(sum(bonds.round == 0 for bonds in run) - 1 for run in runs)
    peak = statistics.median(max(bonds.mean for bonds in round_ends(run)) for run in runs)
    return (f"| {name} | {average(largest)} | {statistics.geometric_mean(largest):.0f} | {min(largest)} | "
            f"{statistics.geometric_mean(unswept):.0f} | {first_sweeps:.0f} | {peak:.1f} | {seeds - len(runs)} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=96, help="L")
    parser.add_argument("--seeds", type=int, default=40)
    parser.add_argument("--seconds", type=int, default=2, help="of processor time, for each instance")
    arguments = parser.parse_args()
    print("| Choice | Average χ | Typical χ | Least χ | Typical χ before sweeps | Sweeps in round 0 "
          "| Peak of the mean bond | Unfinished |\n" + "|---" * 8 + "|")
    for name, choices in VARIANTS.items():
        outputs = (run_bonds(layout_of(choices, arguments.rows, seed), choices.options, arguments.seconds)
                   for seed in range(1, arguments.seeds + 1))
        print(row(name, [sweeps_in(lines) for lines in outputs if lines], arguments.seeds), flush=True)


if __name__ == "__main__":
    main()
