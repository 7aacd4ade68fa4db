#!/usr/bin/env python3
"""Writes seeded formulas, and the table of cases for them, so that `make bench` needs no files from elsewhere."""
import argparse
import random
from pathlib import Path
from typing import Callable

Clauses = list[list[int]]


def cubic_graph(vertices: int, source: random.Random) -> list[list[int]]:
    """Pairs up three ends of each vertex at random, until there is neither a loop nor a double edge."""
    ends = [vertex for vertex in range(1, vertices + 1) for _ in range(3)]
    while True:
        source.shuffle(ends)
        edges = {frozenset(pair) for pair in zip(ends[::2], ends[1::2])}
        if 2 * len(edges) == len(ends) and all(len(edge) == 2 for edge in edges):
            return sorted(sorted(edge) for edge in edges)


def grid(side: int, _: random.Random) -> Clauses:
    """The independent sets of a square grid."""
    sites = range(1, side * side + 1)
    return ([[-site, -site - 1] for site in sites if site % side] +
            [[-site, -site - side] for site in sites if site + side in sites])


def three_sat(ratio: float) -> Callable[[int, random.Random], Clauses]:
    def draw(variables: int, source: random.Random) -> Clauses:
        return [[source.choice((-1, 1)) * variable for variable in source.sample(range(1, variables + 1), 3)]
                for _ in range(round(ratio * variables))]
    return draw


# The models of a graph's edges, read as clauses, are its vertex covers.
FAMILIES = (("cover", cubic_graph, (100, 140, 180)), ("grid", grid, (12, 16, 20)),
            ("underconstrained", three_sat(1.5), (60, 80)), ("threshold", three_sat(4), (150, 200)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    (folder / "generated").mkdir(parents=True, exist_ok=True)
    rows = ["file\toptions\texpected\n"]
    for family, draw, sizes in FAMILIES:
        for size in sizes:
            name, clauses = f"generated/{family}-{size}.cnf", draw(size, random.Random(size))
            variables = max(abs(literal) for clause in clauses for literal in clause)
            lines = [f"p cnf {variables} {len(clauses)}", *(" ".join(map(str, [*clause, 0])) for clause in clauses)]
            (folder / name).write_text("\n".join(lines) + "\n")
            rows.append(f"{name}\t\tunknown\n")
    (folder / "expected.tsv").write_text("".join(rows))


if __name__ == "__main__":
    main()
