#!/usr/bin/env python3
"""Measures what long runs promise: stopping in time, surviving kills, keeping to a memory limit, and splitting evenly.

An experiment fails if a count differs from that of a plain run on the same file.
"""
import argparse
import heapq
import json
import random
import shutil
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple, Optional, Sequence

from timing import BIN, children_seconds, timed

PATIENCE = 3600


class Run(NamedTuple):
    output: str
    seconds: float
    cpu_seconds: float
    megabytes: float


def solve(*words: object) -> Run:
    before = children_seconds()
    run = timed([BIN / "icd-solve", *words], PATIENCE)
    if run.code != 0:
        sys.exit(f"icd-solve {' '.join(map(str, words))} ended with {run.code}")
    return Run(run.output, run.seconds, children_seconds() - before, run.megabytes)


def start(*words: object) -> "subprocess.Popen[str]":
    return subprocess.Popen([BIN / "icd-solve", *map(str, words)], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL,
                            text=True)


def finish_within(solver: "subprocess.Popen[str]", seconds: float) -> Optional[str]:
    try:
        return solver.communicate(timeout=seconds)[0]
    except subprocess.TimeoutExpired:
        return None


def check_same(output: str, whole: Run) -> None:
    if output != whole.output:
        sys.exit(f"WRONG: expected\n{whole.output}but got\n{output}")


def stops(problem: Sequence[str], args: argparse.Namespace, scratch: Path) -> str:
    """How late a time limit and SIGTERM end a run, at moments that double from 20 ms to --latest."""
    late, moment = [], 0.02
    while moment <= args.latest:
        run = timed([BIN / "icd-solve", *problem, "--time-limit", moment], PATIENCE)
        if run.code != 3:
            break
        late.append(run.seconds - moment)
        with start(*problem) as solver:
            time.sleep(moment)
            sent = time.monotonic()
            solver.send_signal(signal.SIGTERM)
            solver.communicate()
            late.append(time.monotonic() - sent)
        moment *= 2
    if not late:
        return "answered before the first stop"
    return f"{len(late)} stops, late by {statistics.median(late):.3f} s (median) and {max(late):.3f} s (most)"


def kills(problem: Sequence[str], args: argparse.Namespace, scratch: Path) -> str:
    """Kills and resumes with random numbers of threads; each count that is reached starts a fresh checkpoint."""
    whole, source = solve(*problem), random.Random(1)
    killed = kept = counts = 0
    while killed < args.kills:
        shutil.rmtree(scratch / "checkpoint", ignore_errors=True)
        output, chain = None, 0
        while output is None:
            with start(*problem, "--checkpoint", scratch / "checkpoint", "--threads", source.randint(1, 4)) as solver:
                doomed = killed < args.kills and chain < 5
                output = finish_within(solver, source.uniform(0, whole.seconds) if doomed else PATIENCE)
                if output is None:
                    solver.kill()
                    killed, chain = killed + 1, chain + 1
                    kept += len(list(scratch.glob("checkpoint/*.record"))) > 1
        check_same(output, whole)
        counts += 1
    return f"{killed} kills ({kept} with work kept) in {counts} counts of {whole.seconds:.1f} s, all right"


def checkpoints(problem: Sequence[str], args: argparse.Namespace, scratch: Path) -> str:
    """What a checkpoint costs, as the best of alternating runs, and what is left to do after a kill half way."""
    plain, kept = [], []
    for repeat in range(args.repeats):
        plain.append(solve(*problem))
        kept.append(solve(*problem, "--checkpoint", scratch / str(repeat)))
        check_same(kept[-1].output, plain[0])
    seconds, cpu_seconds = min(run.seconds for run in plain), min(run.cpu_seconds for run in plain)
    with start(*problem, "--checkpoint", scratch / "half") as solver:
        finish_within(solver, seconds / 2)
        solver.kill()
    rest = solve(*problem, "--checkpoint", scratch / "half")
    check_same(rest.output, plain[0])
    return (f"{seconds:.2f} s; with a checkpoint {min(run.seconds for run in kept) / seconds - 1:+.1%} wall and "
            f"{min(run.cpu_seconds for run in kept) / cpu_seconds - 1:+.1%} CPU; "
            f"after a kill half way {rest.cpu_seconds / cpu_seconds:.0%} of the CPU time is left")


def memory(problem: Sequence[str], args: argparse.Namespace, scratch: Path) -> str:
    """The peak resident memory with and without --limit."""
    whole, limited = solve(*problem), solve(*problem, "--memory-limit", args.limit)
    check_same(limited.output, whole)
    return (f"{whole.megabytes:.0f} MB and {whole.cpu_seconds:.1f} s of CPU; under {args.limit} MB: "
            f"{limited.megabytes:.0f} MB and {limited.cpu_seconds:.1f} s")


def pace(problem: Sequence[str], args: argparse.Namespace, scratch: Path) -> str:
    """The search's pace and the peak memory under --limit, in --seconds and in a tenth of that, on a hard file."""
    lines = []
    for seconds in (args.seconds / 10, args.seconds):
        before = children_seconds()
        run = timed([BIN / "icd-solve", *problem, "--json", "--memory-limit", args.limit, "--time-limit", seconds],
                    2 * seconds)
        if run.code != 3:
            sys.exit(f"expected the time limit after {seconds:g} s, but icd-solve ended with {run.code}")
        figures, cpu_seconds = json.loads(run.output)["statistics"], children_seconds() - before
        searching = figures["engines"]["search"] / seconds
        lines.append(f"{seconds:g} s ({cpu_seconds:.0f} s of CPU, {searching:.0%} in the search): "
                     f"{figures['decisions'] / (searching * cpu_seconds):.0f} decisions a CPU second, "
                     f"{run.megabytes:.0f} MB")
    return "; ".join(lines)


def makespan(seconds: Sequence[float], workers: int) -> float:
    """Parts start in order, each on the first worker that is free, as in GNU Parallel and Slurm."""
    free_at = [0.0] * workers
    for length in seconds:
        heapq.heapreplace(free_at, free_at[0] + length)
    return max(free_at)


def parts(problem: Sequence[str], args: argparse.Namespace, scratch: Path) -> str:
    """The CPU time of each of --parts parts on one thread, and the speed-up that follows from those times."""
    whole = solve(*problem, "--threads", 1)
    lines = [f"whole {whole.cpu_seconds:.1f} s"]
    for count in args.parts:
        runs = [solve(*problem, "--threads", 1, "--part", f"{part}/{count}") for part in range(1, count + 1)]
        (scratch / "parts").write_text("".join(run.output for run in runs))
        merge = solve("--merge", scratch / "parts")
        check_same(merge.output, whole)
        seconds = [run.cpu_seconds for run in runs]
        speed_ups = ", ".join(f"{whole.cpu_seconds / (makespan(seconds, workers) + merge.cpu_seconds):.0f} on {workers}"
                              for workers in sorted({min(count, workers) for workers in (100, 1000)}))
        lines.append(f"{count} parts: {sum(seconds) / whole.cpu_seconds:.2f} times the whole, the longest "
                     f"{max(seconds) / statistics.mean(seconds):.2f} times the mean; computed speed-up {speed_ups}")
    return "\n  ".join(lines)


def main() -> None:
    experiments = {run.__name__: run for run in (stops, kills, checkpoints, memory, pace, parts)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter,
                                     epilog="\n".join(f"{name}: {run.__doc__}" for name, run in experiments.items()))
    parser.add_argument("experiment", choices=experiments)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--options", default="", help="for icd-solve, as in --options='--method icd'")
    parser.add_argument("--latest", type=float, default=6, help="seconds")
    parser.add_argument("--kills", type=int, default=100)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--limit", type=int, default=256, help="MB")
    parser.add_argument("--seconds", type=float, default=1200)
    parser.add_argument("--parts", type=int, nargs="+", default=[64])
    args = parser.parse_args()
    for file in args.files:
        with tempfile.TemporaryDirectory() as scratch:
            result = experiments[args.experiment]([str(file), *args.options.split()], args, Path(scratch))
        print(f"{file.name}: {result}", flush=True)


if __name__ == "__main__":
    main()
