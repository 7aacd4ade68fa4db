#!/usr/bin/env python3
"""Measures the readers and the compiler, and prints Markdown tables. Times are CPU seconds, user and system."""
import argparse
import math
import random
import re
import resource
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Callable, Iterator, Sequence

from timing import BIN, Timed, timed


def measure(command: Sequence[object], limit: float = 120) -> Timed:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    result = timed(command, limit)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    used = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return result._replace(seconds=math.inf if result.code is None else used)


def succeed(*command: object) -> Timed:
    result = measure(command)
    if result.code != 0:
        sys.exit(f"failed: {' '.join(map(str, command))}")
    return result


def row(*cells: object) -> None:
    texts = (f"{cell:.3g}" if isinstance(cell, float) else f"{cell:,}" if isinstance(cell, int) else str(cell)
             for cell in cells)
    print("| " + " | ".join(texts) + " |", flush=True)


def heading(*cells: str) -> None:
    print()
    row(*cells)
    print("|" + "---|" * len(cells))


def three_sat(variables: int, clauses: int, seed: int = 1) -> Iterator[str]:
    source = random.Random(seed)
    yield f"p cnf {variables} {clauses}\n"
    for _ in range(clauses):
        yield " ".join(str(v * source.choice((1, -1))) for v in source.sample(range(1, variables + 1), 3)) + " 0\n"


def implications(size: int) -> Iterator[str]:
    yield f"p cnf {size + 1} {size}\n"
    yield from (f"-{v} {v + 1} 0\n" for v in range(1, size + 1))


def long_clause(size: int) -> Iterator[str]:
    yield f"p cnf {size} 1\n" + " ".join(map(str, range(1, size + 1))) + " 0\n"


def weights(size: int) -> Iterator[str]:
    yield f"p cnf {size} 0\n"
    yield from (f"c p weight {v} 0.{v}1 0\n" for v in range(1, size + 1))


def gates(size: int) -> Iterator[tuple[int, int, int]]:
    """Signals 1 to 100 are inputs. Each gate reads the one before it, so none is dropped."""
    source = random.Random(1)
    return ((gate, gate - 1, source.randrange(1, gate - 1)) for gate in range(101, size + 101))


def bench(size: int) -> Iterator[str]:
    yield "".join(f"INPUT(n{i})\n" for i in range(1, 101)) + f"OUTPUT(n{size + 100})\n"
    yield from (f"n{gate} = NAND(n{a}, n{b})\n" for gate, a, b in gates(size))


def aiger(size: int) -> Iterator[str]:
    yield f"aag {size + 100} 100 0 1 {size}\n" + "".join(f"{2 * i}\n" for i in (*range(1, 101), size + 100))
    yield from (f"{2 * gate} {2 * a + 1} {2 * b}\n" for gate, a, b in gates(size))


def revlib(size: int) -> Iterator[str]:
    source, lines = random.Random(1), [f"x{i}" for i in range(100)]
    yield f".variables {' '.join(lines)}\n.begin\n"
    yield from (f"t3 {' '.join(source.sample(lines, 3))}\n" for _ in range(size))
    yield ".end\n"


def program(size: int) -> Iterator[str]:
    yield f"input {', '.join(f'n{i}' for i in range(1, 101))};\n"
    yield from (f"let n{gate} = ~n{a} & n{b};\n" for gate, a, b in gates(size))
    yield f"output n{size + 100};\n"


def save(path: Path, lines: Iterator[str]) -> Path:
    with path.open("w") as file:
        file.writelines(lines)
    return path


def scaling(folder: Path) -> None:
    """Each reader on an input and on ten times as much; the best of three runs."""
    kinds: list[tuple[str, Callable[[int], Iterator[str]], int]] = [
        ("3-SAT clauses", lambda size: three_sat(size // 4, size), 100000), ("implications", implications, 100000),
        ("literals of one clause", long_clause, 100000), ("weights", weights, 100000), (".bench gates", bench, 100000),
        ("AIGER gates", aiger, 100000), ("RevLib gates", revlib, 100000), ("statements", program, 40000)]
    heading("Input", "Size", "Seconds", "Peak MB", "Layout MB", "Growth in time", "in memory", "in bytes")

    def report(name: str, size: int, sources: Sequence[Path], layouts: Sequence[Path]) -> None:
        small, large = (min((succeed(BIN / "cnf2vertex", source, "-o", layout) for _ in range(3)),
                            key=lambda run: run.seconds)
                        for source, layout in zip(sources, layouts))
        sizes = [layout.stat().st_size / 2 ** 20 for layout in layouts]
        row(name, 10 * size, large.seconds, round(large.megabytes), sizes[1], large.seconds / small.seconds,
            large.megabytes / small.megabytes, sizes[1] / sizes[0])

    layouts = [folder / "small.vtx", folder / "large.vtx"]
    for name, make, size in kinds:
        report(name, size, [save(folder / f"input{factor}", make(factor * size)) for factor in (1, 10)], layouts)
        if name.startswith("3-SAT"):
            report("the same, from its .vtx", size, layouts, layouts)


def figures(layout: Path, *options: str) -> tuple[int, int, int]:
    info = dict(line.split(": ") for line in succeed(BIN / "vtx", "info", layout, *options).output.splitlines())
    return int(info["rows (L)"]), int(info["columns (W)"]), int(info["TOFFOLI"])


def area(folder: Path) -> None:
    """Random 3-SAT against the paper's n x 2m, and multipliers against N's length."""
    heading("n", "m", "n x 2m", "Default L x W", "Ratio", "`--compact` L x W", "Ratio")
    for variables, clauses in ((20, 40), (20, 85), (100, 200), (100, 426), (1000, 4260)):
        cells: list[object] = [variables, clauses, 2 * variables * clauses]
        for options in ((), ("--compact",)):
            rows, columns, _ = figures(save(folder / "input", three_sat(variables, clauses)), *options)
            cells += [f"{rows:,} x {columns:,}", rows * columns / (2 * variables * clauses)]
        row(*cells)
    heading("Bits of N", "Toffolis", "Wires", "L", "W", "Area")
    for length in (8, 16, 32, 64, 128, 256):
        succeed(BIN / "cnf2vertex", "--factor", 2 ** length - 1, "-o", folder / "layout")
        rows, columns, toffolis = figures(folder / "layout")
        row(length, toffolis, 3 * rows, rows, columns, rows * columns)


def count_in(output: str) -> int:
    found = re.search(r"^c s exact arb int (\d+)$", output, re.M)
    return int(found[1]) if found else -1


def compact(folder: Path) -> None:
    """What --compact costs and saves on random 3-SAT: the median seconds of both steps over five seeds."""
    heading("n", "m", "Method", "Compiling", "Counting", "Compiling, `--compact`", "Counting, `--compact`")

    def steps(formula: Path, method: str, *options: str) -> list[float]:
        return [succeed(BIN / "cnf2vertex", formula, "-o", folder / "layout", *options).seconds,
                succeed(BIN / "icd-solve", folder / "layout", "--method", method, "--threads", 1).seconds]

    for variables, clauses, method in ((20, 85, "lattice"), (60, 150, "auto"), (100, 426, "auto")):
        formulas = (save(folder / "input", three_sat(variables, clauses, seed)) for seed in range(1, 6))
        runs = [steps(formula, method) + steps(formula, method, "--compact") for formula in formulas]
        row(variables, clauses, f"`{method}`", *(statistics.median(column) for column in zip(*runs)))


def counting(folder: Path) -> None:
    """Problems that are long but narrow, from source to count, and every small factoring problem."""
    constant = random.Random(1).getrandbits(256)
    problems = [("a chain of 100,000 implications", implications(100000), 100002),
                ("a clause of 100,000 literals", long_clause(100000), 2 ** 100000 - 1),
                ("`a < b` on 1,000-bit words", iter("input a[1000], b[1000]; assert a < b;"),
                 2 ** 999 * (2 ** 1000 - 1)),
                ("`a + b == C` on 256-bit words", iter(f"input a[256], b[256]; assert a + b == {constant};"),
                 constant + 1)]
    heading("Problem", "Seconds")
    for name, lines, expected in problems:
        compiling = succeed(BIN / "cnf2vertex", save(folder / "input", lines), "-o", folder / "layout")
        solving = measure([BIN / "icd-solve", folder / "layout"], 60)
        if solving.code == 0 and count_in(solving.output) != expected:
            sys.exit(f"wrong count for {name}")
        row(name, compiling.seconds + solving.seconds if solving.code == 0 else "unsolved")
    for number in range(2, 2001):
        layout = subprocess.check_output([BIN / "cnf2vertex", "--factor", str(number)], text=True)
        found = count_in(subprocess.check_output([BIN / "icd-solve"], input=layout, text=True))
        if found != sum(number % p == 0 for p in range(2, math.isqrt(number) + 1)):
            sys.exit(f"wrong count for --factor {number}")
    print("\n--factor N agrees with trial division for every N from 2 to 2,000.")


def main() -> None:
    parts = {part.__name__: part for part in (scaling, area, compact, counting)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter,
                                     epilog="\n".join(f"{name}: {part.__doc__}" for name, part in parts.items()))
    parser.add_argument("parts", nargs="*", default=list(parts), help="which to run (default: all)")
    chosen = parser.parse_args().parts
    if not set(chosen) <= set(parts):
        parser.error(f"the parts are {', '.join(parts)}")
    sys.set_int_max_str_digits(0)
    with tempfile.TemporaryDirectory() as folder:
        for name in chosen:
            parts[name](Path(folder))


if __name__ == "__main__":
    main()
