"""How to run each counter on a case.

Peers are found on PATH, or through SHARPSAT_TD and GANAK. Ours are `icd`, and `icd-1` in one thread. They may
be followed by `:` and a list of techniques to switch off or of settings for `--tune`, and by `@` and the folder of
another build's programs: `icd-1:transfer+horizon=4@old/bin`.
"""
import functools
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple, Optional

import cases
from timing import BIN, Timed, timed

if hasattr(sys, "set_int_max_str_digits"):
    sys.set_int_max_str_digits(0)

OURS: dict[str, list[str]] = {"icd": [], "icd-1": ["--threads", "1"]}
PEERS = {"sharpsat-td": ("SHARPSAT_TD", "sharpSAT"), "ganak": ("GANAK", "ganak")}


class Limit(NamedTuple):
    seconds: float
    is_cpu: bool


class Result(NamedTuple):
    answer: Optional[Fraction]
    seconds: float
    megabytes: float
    decisions: float = 0
    ticks: float = 0


def find_peer(name: str) -> Optional[Path]:
    variable, program = PEERS[name]
    found = shutil.which(os.environ.get(variable) or program)
    return Path(found).resolve() if found else None


def installed() -> list[str]:
    return [*OURS, *(name for name in PEERS if find_peer(name))]


@functools.lru_cache(maxsize=1)
def stated_task(path: Path) -> str:
    text = "" if path.suffix == ".vtx" else cases.read_text(path)
    stated = re.search(r"^c t (p?w?mc)", text, re.M)
    if stated:
        return stated[1]
    return ("p" if re.search("^c (p show|ind) ", text, re.M) else "") + ("w" if "c p weight" in text else "") + "mc"


def task_of(case: cases.Case) -> str:
    return case.options[case.options.index("--type") + 1] if "--type" in case.options else stated_task(case.path)


def can_do(name: str, case: cases.Case) -> bool:
    """Complex weights have a benchmark of their own."""
    return not case.path.name.startswith("phase-") and (name != "sharpsat-td" or task_of(case) == "mc")


def options_for(changes: str) -> list[str]:
    items = [item for item in changes.split("+") if item]
    lists = {"--without": [item for item in items if "=" not in item],
             "--tune": [item for item in items if "=" in item]}
    return [word for option, own in lists.items() if own for word in (option, ",".join(own))]


def run_ours(folder: Path, case: cases.Case, options: list[str], limit: Limit, scratch: Path) -> Result:
    seconds, cpu = limit
    layout, first = case.path, Timed(0, "", 0, 0)
    if case.path.suffix != ".vtx":
        layout = scratch / "layout.vtx"
        first = timed([folder / "cnf2vertex", case.path, "-o", layout, *case.options], seconds, cpu=cpu)
    last = first if first.code != 0 else timed([folder / "icd-solve", layout, "--json", *options],
                                               seconds - first.seconds, cpu=cpu)
    if last.code != 0:
        return Result(None, last.seconds, last.megabytes)
    answer = json.loads(last.output)
    return Result(Fraction(answer["count"]), first.seconds + last.seconds, max(first.megabytes, last.megabytes),
                  answer["statistics"]["decisions"], answer["statistics"].get("ticks", 0))


def peer_result(run: Timed) -> Result:
    """Ganak gives its decisions in whole thousands."""
    found = re.search(r"^c (?:s|o) exact arb (?:int|frac|rational) (\S+)", run.output, re.M)
    thousands = re.findall(r"^c o decisions K +(\d+)", run.output, re.M)
    return Result(Fraction(found[1]) if found and run.code == 0 else None, run.seconds, run.megabytes,
                  1000 * int(thousands[-1]) if thousands else 0)


def clauses_of(case: cases.Case) -> str:
    if case.path.suffix != ".vtx":
        return cases.clean_dimacs(cases.read_text(case.path), task_of(case) != "mc")
    generator = case.path.parent.parent / "families.py"
    return subprocess.run([sys.executable, str(generator), case.path.stem + ".cnf"], check=True, text=True,
                          capture_output=True).stdout


def peer_options(name: str, task: str, seconds: float, scratch: Path) -> list[object]:
    """What suits limits of seconds or minutes. The defaults spend several seconds on a decomposition."""
    if name == "sharpsat-td":
        return ["-decot", seconds / 50, "-decow", 100, "-tmpdir", scratch, "-cs", 3500]
    exact = [] if task == "mc" else ["--prob", 0]
    return ["--fast", "--tditers", 30, *exact, *(["--mode", 1] if "w" in task else [])]


def run_peer(name: str, case: cases.Case, limit: Limit, scratch: Path) -> Result:
    program, formula = find_peer(name), scratch / "clean.cnf"
    assert program
    formula.write_text(clauses_of(case))
    options = peer_options(name, task_of(case), limit.seconds, scratch)
    # SharpSAT-TD starts its decomposer from the working directory.
    return peer_result(timed([program, *options, formula], limit.seconds, program.parent, limit.is_cpu))


def run(name: str, case: cases.Case, limit: Limit) -> Result:
    variant, _, folder = name.partition("@")
    counter, _, changes = variant.partition(":")
    with tempfile.TemporaryDirectory() as scratch:
        if counter in OURS:
            return run_ours(Path(folder or BIN), case, OURS[counter] + options_for(changes), limit, Path(scratch))
        return run_peer(name, case, limit, Path(scratch))
