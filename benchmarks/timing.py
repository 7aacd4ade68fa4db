"""Runs one command against a clock and reports its time and peak memory."""
import math
import os
import resource
import signal
import subprocess
import tempfile
import threading
import time
from pathlib import Path
from typing import NamedTuple, Optional, Sequence

BIN = Path(os.environ.get("BIN", Path(__file__).resolve().parent.parent / "build" / "bin")).resolve()


class Timed(NamedTuple):
    code: Optional[int]  # None: out of time
    output: str
    seconds: float
    megabytes: float


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def timed(command: Sequence[object], limit: float, folder: Optional[Path] = None, cpu: bool = False) -> Timed:
    """With `cpu`, the time and its limit are CPU seconds, which other work on the machine hardly changes.

    GNU time stands between us and the command: a direct child would inherit our own peak memory."""
    clock = children_seconds if cpu else time.monotonic
    if cpu:
        command = ["prlimit", f"--cpu={math.floor(limit) + 1}", *command]
    with tempfile.TemporaryFile() as output, tempfile.NamedTemporaryFile("r") as usage:
        start = clock()
        child = subprocess.Popen(["time", "-f", "%M", "-o", usage.name, *map(str, command)], cwd=folder,
                                 stdin=subprocess.DEVNULL, stdout=output, stderr=subprocess.DEVNULL,
                                 start_new_session=True)
        alarm = threading.Timer(20 * limit if cpu else limit, os.killpg, (child.pid, signal.SIGKILL))
        alarm.start()
        try:
            code = child.wait()
        finally:
            alarm.cancel()
            if child.poll() is None:
                os.killpg(child.pid, signal.SIGKILL)
        seconds = clock() - start
        if seconds >= limit or code < 0:
            return Timed(None, "", limit, 0)
        output.seek(0)
        return Timed(code, output.read().decode("latin-1"), seconds, int(usage.read().split()[-1]) / 1024)
