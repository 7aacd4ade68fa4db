"""Times complex counts on the phase family beside Ganak's exact complex mode, and checks that the counts agree.

    complex_weights.py FAMILIES_SCRIPT SECONDS SIZE...
"""
import re
import resource
import subprocess
import sys
import tempfile
from fractions import Fraction
from pathlib import Path
from typing import Optional, Sequence

from counters import find_peer
from timing import BIN

Count = tuple[Fraction, Fraction]


def measure(command: Sequence[object], limit: int) -> tuple[Optional[Count], float]:
    """The count, or None past the limit, and the CPU time."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    output = subprocess.run([*map(str, command)], capture_output=True, text=True,
                            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CPU, (limit, limit))).stdout
    seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
    found = re.search(r"^c s (?:exact arb frac|approx double prec-sci) (\S+) \+ (\S+)i$", output, re.M)
    return (Fraction(found[1]), Fraction(found[2])) if found else None, seconds


def print_row(formula: Path, size: str, limit: int) -> None:
    ours = [BIN / "icd-solve", formula, "--threads", 1]
    exact, seconds = measure(ours, limit)
    rounded, real_seconds = measure([*ours, "--field", "real"], limit)
    if not exact or not rounded:
        sys.exit(f"size {size} was not counted within the limit")
    error = max(abs(a - b) for a, b in zip(exact, rounded)) / max(abs(part) for part in exact)
    cells = [size, f"{seconds:.3f}", f"{real_seconds:.3f}", f"{float(error):.0e}"]
    ganak = find_peer("ganak")
    if ganak:
        theirs, their_seconds = measure([ganak, "--mode", 2, "--prob", 0, "--fast", "--tditers", 30, formula], limit)
        if theirs and theirs != exact:
            sys.exit(f"the counts of size {size} differ")
        over = "" if theirs else "> "
        cells += [f"{over}{their_seconds:.1f}", f"{over}{their_seconds / seconds:.0f}"]
    print("| " + " | ".join(cells) + " |", flush=True)


def main(families: str, limit: str, *sizes: str) -> None:
    print("| Size | Exact (s) | `--field real` (s) | Its relative error | Ganak (s) | Ratio |\n" + "|---" * 6 + "|")
    with tempfile.TemporaryDirectory() as folder:
        for size in sizes:
            formula = Path(folder, f"phase-{size}-1.cnf")
            formula.write_bytes(subprocess.check_output([sys.executable, families, formula.name]))
            print_row(formula, size, int(limit))


if __name__ == "__main__":
    if len(sys.argv) < 4:
        sys.exit(__doc__)
    main(*sys.argv[1:])
