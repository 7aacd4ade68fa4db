#!/usr/bin/env python3
"""Measures what a recorded circuit is for. All times are CPU seconds, and icd-solve has one thread.

Ganak is found on PATH or through GANAK, and its ddnnf-cleanup beside it.
The proofs need cpog-gen, cpog-check, cadical and drat-trim on PATH."""
import argparse
import math
import os
import random
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple, Optional, Sequence

import cases
import counters
from timing import BIN

SOLVE = [BIN / "icd-solve", "--threads", "1"]
PROOF_TOOLS = ("cpog-gen", "cpog-check", "cadical", "drat-trim")
LARGEST_PROVED = 50000  # larger circuits are not tried, as their proofs take more than a few seconds


class Run(NamedTuple):
    ok: bool
    output: str
    seconds: float


def run(command: Sequence[object], limit: int, folder: Path, keep_output: bool = True) -> Run:
    """The limit holds for each process that the command starts, and then for their sum."""
    def restrict() -> None:
        resource.setrlimit(resource.RLIMIT_CPU, (limit, limit))

    child = subprocess.Popen(list(map(str, command)), cwd=folder, preexec_fn=restrict, stdin=subprocess.DEVNULL,
                             stdout=subprocess.PIPE if keep_output else subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    output = child.stdout.read().decode("latin-1") if child.stdout else ""
    _, status, usage = os.wait4(child.pid, 0)
    seconds = usage.ru_utime + usage.ru_stime
    return Run(status == 0 and seconds < limit, output, seconds)


def write_formula(case: cases.Case, folder: Path) -> int:
    """Writes f.cnf without weights or a shown set, and returns its number of variables."""
    for left in folder.iterdir():
        left.unlink()
    text = cases.clean_dimacs(cases.read_text(case.path), False)
    (folder / "f.cnf").write_text(text)
    return int(text.split(maxsplit=3)[2])


def variables_of(case: cases.Case) -> int:
    """Those of a formula, or the wires of a layout in the plain form."""
    header = next(line.split() for line in cases.read_text(case.path).splitlines() if line.startswith("p "))
    return int(header[2]) * (3 if header[1] == "vertex" else 1)


def size_of(path: Path) -> int:
    """The arcs of a d4 file, and the literals on them."""
    with path.open("rb") as lines:
        return sum(len(line.split()) - 2 for line in lines if line[:1].isdigit())


def count_of(path: Path, variables: int) -> int:
    """The models of a d4 file whose nodes are complete when they are first used."""
    kinds: dict[str, str] = {}
    shares: dict[str, Fraction] = {}
    with path.open() as lines:
        for words in map(str.split, lines):
            if words[0].isalpha():
                kinds[words[1]], shares[words[1]] = words[0], Fraction(words[0] in "at")
            else:
                parent, share = words[0], shares[words[1]] / 2 ** (len(words) - 3)
                shares[parent] = shares[parent] * share if kinds[parent] == "a" else shares[parent] + share
    return int(shares["1"] * 2 ** variables)


def queries(chosen: Sequence[cases.Case], limit: int, folder: Path) -> None:
    """A count, 1,000 queries of two random literals, all marginals, and 1,000 samples."""
    for case in chosen:
        variables, source = variables_of(case), random.Random(1)
        pairs = (source.sample(range(1, variables + 1), 2) for _ in range(1000))
        (folder / "q").write_text("".join(f"{a * source.choice((1, -1))} {b * source.choice((1, -1))} 0\n"
                                          for a, b in pairs))
        tasks: dict[str, list[str]] = {"count": [], "queries": ["--queries", "q"], "marginals": ["--marginals"],
                                       "samples": ["--sample", "1000"]}
        runs = {name: run([*SOLVE, case.path, *case.options, *words], limit, folder, False)
                for name, words in tasks.items()}
        print(f"{case.name}: " + "; ".join(
            f"{name} {own.seconds:.2f} s ({own.seconds / runs['count'].seconds:.1f})" if own.ok
            else f"{name} unfinished" for name, own in runs.items()), flush=True)


def own_size(limit: int, folder: Path) -> Optional[int]:
    return size_of(folder / "f.nnf") if run([*SOLVE, "f.cnf", "--nnf", "f.nnf"], limit, folder).ok else None


def ganak_size(ganak: Path, limit: int, folder: Path) -> Optional[int]:
    """Ganak's file has nodes that the root does not reach. Removing them is not timed."""
    if not run([ganak, "--fast", "--tditers", "30", "--compile", "raw.nnf", "f.cnf"], limit, folder).ok:
        return None
    if not run([ganak.with_name("ddnnf-cleanup"), "--no-strict-decomp", "raw.nnf", "clean.nnf"], 10 * limit, folder).ok:
        sys.exit("ddnnf-cleanup failed")
    return size_of(folder / "clean.nnf")


def sizes(chosen: Sequence[cases.Case], limit: int, folder: Path) -> None:
    """The files that --nnf and Ganak's --compile finish, and the sizes of their circuits."""
    ganak = counters.find_peer("ganak") or sys.exit("ganak was not found")
    rows = []
    for case in chosen:
        write_formula(case, folder)
        rows.append((own_size(limit, folder), ganak_size(ganak, limit, folder)))
        print(f"{case.name}: icd {rows[-1][0]}, ganak {rows[-1][1]}", flush=True)
    ratios = [ours / theirs for ours, theirs in rows if ours and theirs]
    mean = statistics.geometric_mean(ratios) if ratios else math.nan
    print(f"of {len(rows)} files: icd {sum(ours is not None for ours, _ in rows)}, "
          f"ganak {sum(theirs is not None for _, theirs in rows)}; "
          f"size of ours by geometric mean over {len(ratios)} files: {mean:.2f} of Ganak's")


def prove(limit: int, folder: Path) -> tuple[Run, Run]:
    """The checker runs whatever the generator says, since only the checker's verdict counts."""
    (folder / "f.cpog").unlink(missing_ok=True)
    generator = run(["cpog-gen", "-m", "f.cnf", "f.nnf", "f.cpog"], limit, folder)
    checker = run(["cpog-check", "f.cnf", "f.cpog"], limit, folder)
    return generator, checker._replace(ok=checker.ok and "FULL-PROOF SUCCESS" in checker.output)


def damage(path: Path) -> bool:
    """Negates the last literal of the last arc that has two, which leaves a well-formed circuit of other models."""
    lines = [line.split() for line in path.read_text().splitlines()]
    arcs = [words for words in lines if len(words) > 4]
    if arcs:
        arcs[-1][-2] = str(-int(arcs[-1][-2]))
        path.write_text("".join(" ".join(words) + "\n" for words in lines))
    return bool(arcs)


def proofs(chosen: Sequence[cases.Case], limit: int, folder: Path) -> None:
    """CPOG's proof that the circuit is equivalent to the formula. A family's first circuit is then damaged."""
    for tool in PROOF_TOOLS:
        if not shutil.which(tool):
            sys.exit(f"{tool} was not found")
    costs: list[float] = []
    families: set[Path] = set()
    rejected = 0
    for case in chosen:
        variables = write_formula(case, folder)
        ours = run([*SOLVE, "f.cnf", "--nnf", "f.nnf"], limit, folder)
        if not ours.ok or "UNSATISFIABLE" in ours.output:
            print(f"{case.name}: {'no model, which CPOG cannot certify' if ours.ok else 'not compiled'}", flush=True)
            continue
        if size_of(folder / "f.nnf") > LARGEST_PROVED:
            print(f"{case.name}: too large; size {size_of(folder / 'f.nnf')}", flush=True)
            continue
        generator, checker = prove(limit, folder)
        print(f"{case.name}: {'certified' if checker.ok else 'NOT certified'}; size {size_of(folder / 'f.nnf')}, "
              f"icd-solve {ours.seconds:.2f} s, cpog-gen {generator.seconds:.2f} s, "
              f"cpog-check {checker.seconds:.2f} s", flush=True)
        if not checker.ok:
            continue
        if f"c s exact arb int {count_of(folder / 'f.nnf', variables)}\n" not in ours.output:
            sys.exit("the certified circuit has another count")
        costs.append(generator.seconds + checker.seconds)
        if case.path.parent not in families and damage(folder / "f.nnf"):
            generator, checker = prove(limit, folder)
            if checker.ok:
                sys.exit("a damaged circuit was accepted")
            rejected += max(generator.seconds, checker.seconds) < limit / 2  # and not for want of time
        families.add(case.path.parent)
    print(f"certified {len(costs)} of {len(chosen)} files, of {len(families)} families, in {sum(costs):.0f} s; "
          f"{rejected} damaged circuits rejected")


def main() -> None:
    experiments = {experiment.__name__: experiment for experiment in (queries, sizes, proofs)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter,
                                     epilog="\n".join(f"{name}: {own.__doc__}" for name, own in experiments.items()))
    parser.add_argument("experiment", choices=experiments)
    parser.add_argument("cases", type=Path, help="a folder with expected.tsv")
    parser.add_argument("patterns", nargs="+", help="of the files' names in that table")
    parser.add_argument("--limit", type=int, default=10, help="CPU seconds for each run")
    parser.add_argument("--every", type=int, default=1, help="take only every so many files")
    args = parser.parse_args()
    chosen = cases.load(args.cases.resolve(), args.patterns)[::args.every]
    with tempfile.TemporaryDirectory() as folder:
        experiments[args.experiment](chosen, args.limit, Path(folder))


if __name__ == "__main__":
    main()
