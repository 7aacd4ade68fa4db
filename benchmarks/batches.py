#!/usr/bin/env python3
"""Times a batch of counts with gradients beside NumPy over the exported circuit, on one thread. It needs NumPy, and
pyicd installed or on the path."""
import itertools
import operator
import tempfile
import time
from pathlib import Path
from typing import Any, Callable

import numpy

import pyicd

ROWS, ROUNDS = 1024, 40
Clauses = list[list[int]]


def exactly_one(variables: list[int]) -> Clauses:
    return [variables] + [[-a, -b] for a, b in itertools.combinations(variables, 2)]


def sum_of_digits() -> Clauses:
    """A variable for each value of two digits and of their sum."""
    first, second, total = list(range(1, 11)), list(range(11, 21)), list(range(21, 40))
    sums = [[-first[a], -second[b], total[a + b]] for a in range(10) for b in range(10)]
    return exactly_one(first) + exactly_one(second) + exactly_one(total) + sums


def sudoku() -> Clauses:
    """4 x 4, with a variable for each cell and digit."""
    cells = [[4 * cell + digit for digit in range(1, 5)] for cell in range(16)]
    rows, columns = [range(4 * i, 4 * i + 4) for i in range(4)], [range(i, 16, 4) for i in range(4)]
    boxes = [[corner + step for step in (0, 1, 4, 5)] for corner in (0, 2, 8, 10)]
    groups = cells + [[cells[cell][digit] for cell in unit] for unit in (*rows, *columns, *boxes) for digit in range(4)]
    return [clause for group in groups for clause in exactly_one(group)]


def read_nnf(problem: pyicd.Problem) -> list[tuple[str, list[int]]]:
    """Each node's letter, and its literal or its children."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "circuit.nnf"
        problem.write_nnf(path, format="c2d")
        lines = [line.split() for line in path.read_text().splitlines()[1:]]
    return [(words[0], [int(word) for word in words[" LAO".index(words[0]):]]) for words in lines]


def with_numpy(nodes: list[tuple[str, list[int]]], weights: Any) -> tuple[Any, Any]:
    """One operation on whole columns for each edge, up and then down. Nothing is divided, so weights may be 0."""
    columns, values, prefixes = numpy.ascontiguousarray(weights.transpose(1, 2, 0)), list[Any](), list[Any]()
    for letter, items in nodes:
        if letter == "L":
            partial = [columns[abs(items[0]) - 1, int(items[0] < 0)]]
        else:
            operation = operator.add if letter == "O" else operator.mul
            partial = list(itertools.accumulate((values[i] for i in items), operation))
        values.append(partial[-1])
        prefixes.append(partial)
    outsides: list[Any] = [None] * (len(nodes) - 1) + [numpy.ones(len(weights))]
    gradients = numpy.zeros_like(columns)
    for (letter, items), partial in zip(reversed(nodes), reversed(prefixes)):
        outside = outsides.pop()
        if letter == "L":
            gradients[abs(items[0]) - 1, int(items[0] < 0)] = outside
            continue
        for place, child in reversed(list(enumerate(items))):
            term = outside
            if letter == "A" and place:
                term, outside = outside * partial[place - 1], outside * values[child]
            outsides[child] = term if outsides[child] is None else outsides[child] + term
    return values[-1], gradients.transpose(2, 0, 1)


def least_seconds(work: Callable[[], object]) -> float:
    times = []
    for _ in range(ROUNDS):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def compare(name: str, clauses: Clauses) -> None:
    problem, nodes = pyicd.from_clauses(clauses, threads=1), read_nnf(pyicd.from_clauses(clauses))
    weights = numpy.random.default_rng(0).random((ROWS, problem.variable_count, 2))
    for ours, theirs in zip(problem.count_batch(weights, gradients=True), with_numpy(nodes, weights)):
        numpy.testing.assert_allclose(numpy.asarray(ours), theirs, rtol=1e-12)
    batch = least_seconds(lambda: problem.count_batch(weights, gradients=True))
    plain = least_seconds(lambda: with_numpy(nodes, weights))
    print(f"| {name} | {len(nodes)} | {1e3 * plain:.2f} | {1e3 * batch:.2f} | {plain / batch:.1f} |")


if __name__ == "__main__":
    print(f"| {ROWS} rows | Nodes | NumPy, ms | `count_batch`, ms | Ratio |\n|---|---|---|---|---|")
    compare("sum of two digits", sum_of_digits())
    compare("4 x 4 Sudoku", sudoku())
