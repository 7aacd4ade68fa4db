#!/usr/bin/env python3
"""Times the questions about Bayesian networks on one thread, beside pyAgrum and toulbar2, and checks that they agree.

Our times and toulbar2's are the CPU seconds of the whole process. pyAgrum's leave out the start of Python."""
import argparse
import json
import math
import re
import shlex
import sys
import tempfile
from fractions import Fraction
from pathlib import Path
from typing import Any, Optional

import cases
from compiler import heading, row, succeed
from timing import BIN, timed

PYAGRUM = """
import json, sys, time, pyagrum
pyagrum.setNumberOfThreads(1)
start = time.process_time()
network = pyagrum.loadBN(sys.argv[1])
inference = pyagrum.LazyPropagation(network)
inference.setEvidence(dict(pin.split("=", 1) for pin in sys.argv[2:]))
inference.makeInference()
posteriors = [(network.variable(node), inference.posterior(node)) for node in network.nodes()]
seconds = time.process_time() - start
print(json.dumps([seconds, {f"{variable.name()}={label}": share for variable, posterior in posteriors
                            for label, share in zip(variable.labels(), posterior.tolist())}]))
"""


def ours(*words: object) -> tuple[float, Any]:
    run = succeed(BIN / "icd-solve", *words, "--threads", 1, "--json")
    return run.seconds, json.loads(run.output)


def pyagrum_seconds(python: str, path: Path, pins: list[str], shares: dict[str, str], limit: float) -> Optional[float]:
    """It reads probabilities in single precision. None if it fails or runs out of time."""
    run = timed([python, "-c", PYAGRUM, path, *pins], limit, cpu=True)
    if run.code != 0:
        return None
    seconds, theirs = json.loads(run.output)
    if any(abs(float(share) - theirs[name]) > 1e-4 for name, share in shares.items()):
        raise SystemExit(f"pyAgrum disagrees on {path.name}")
    return float(seconds)


def toulbar2_seconds(case: cases.Case, folder: Path, best: Fraction, limit: float) -> Optional[float]:
    path, evidence = folder / "network.uai", re.findall(r"x(\d+)=(\d+)", " ".join(case.options))
    path.write_text(cases.read_text(case.path))
    Path(f"{path}.evid").write_text(" ".join([str(len(evidence)), *(f"{x} {state}" for x, state in evidence)]) + "\n")
    run = timed(["toulbar2", path, f"{path}.evid"], limit, folder, cpu=True)
    found = re.search(r"^Optimum: .* energy: (\S+)", run.output, re.M)
    if found and abs(float(found[1]) + math.log(best.numerator) - math.log(best.denominator)) > 2e-3:
        raise SystemExit(f"toulbar2 disagrees on {case.name}")
    return run.seconds if found else None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", type=Path, help="a folder of cases, whose networks/ are timed")
    parser.add_argument("--python", default=sys.executable, help="one that has pyAgrum")
    parser.add_argument("--seconds", type=float, default=30, help="the limit for a peer")
    options = parser.parse_args()
    known = [case for case in cases.load(options.cases, ["networks/*"]) if "--best" not in case.options]
    heading("Network", "Evidence, exactly", "Marginals, `--field real`", "pyAgrum", "`--best`", "toulbar2")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for case in (case for case in known if ".bif" in case.name):
            words, path = shlex.split(" ".join(case.options)), folder / "network.bif"
            path.write_text(cases.read_text(case.path))
            marginals, answer = ours(path, *words, "--marginals", "--field", "real")
            peer = pyagrum_seconds(options.python, path, words[1::2], answer["marginals"], options.seconds)
            best, answer = ours(path, *words, "--best")
            twins = [toulbar2_seconds(twin, folder, Fraction(answer["optimum"]), options.seconds) or "no answer"
                     for twin in known if twin.name == case.name.replace(".bif", ".uai")]
            row(case.path.name.split(".")[0], ours(path, *words)[0], marginals, peer or "no answer", best,
                twins[0] if twins else "")


if __name__ == "__main__":
    main()
