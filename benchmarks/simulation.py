#!/usr/bin/env python3
"""Times icd-solve on seeded circuits of 16 to 32 inputs, beside NumPy over all inputs, and prints a table.

Our time is that of the whole program on one thread. NumPy's is only that of its loop, in chunks that fit in the cache.
Where that would pass the limit, its time is scaled up from the chunks so far, and the count is not compared."""
import argparse
import random
import re
import resource
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any, Callable, NamedTuple, Optional

import numpy

from timing import BIN

CHUNK_BITS = 16
Array = Any


class Problem(NamedTuple):
    name: str
    text: str
    items: int  # for NumPy: assignments, or words of 64 assignments
    count_chunk: Callable[[Array], int]
    finish: Callable[[], int] = lambda: 0  # what is left to add at the end


def multiplier(inputs: int, generator: random.Random) -> Problem:
    """How often a multiplier without its lowest columns is off by more than a bound."""
    bits = inputs // 2
    cut = 2 * bits // 3
    bound = generator.randrange(cut << cut >> 3, cut << cut >> 1)
    text = f"""input a[{bits}], b[{bits}];
        let cheap = 0;
        for i in 0..{bits} {{ for j in 0..{bits} {{ if i + j >= {cut} {{ cheap += (a[i] & b[j]) << (i + j); }} }} }}
        assert a * b - cheap > {bound};"""

    def count(items: Array) -> int:
        a, b = items >> bits, items & (2 ** bits - 1)
        cheap = sum((a & 2 ** i) * (b & (2 ** bits - 2 ** max(cut - i, 0))) for i in range(bits))
        return int(numpy.count_nonzero(a * b - cheap > bound))

    return Problem(f"multiplier, {bits} x {bits}", text, 2 ** inputs, count)


def adder(inputs: int, generator: random.Random) -> Problem:
    """How often an adder whose carries reach only four bits is off by more than a bound."""
    bits = inputs // 2
    bound = generator.randrange(2 ** (bits - 2))
    text = f"""input a[{bits}], b[{bits}];
        let cheap[{bits + 1}] = a[3:0] +% b[3:0];
        for i in 4..{bits} {{ cheap[i] = (a[i - 4 +: 5] + b[i - 4 +: 5])[4]; }}
        assert (a +% b) > cheap + {bound};"""

    def count(items: Array) -> int:
        a, b = items >> bits, items & (2 ** bits - 1)
        cheap = (a + b) & 15
        for i in range(4, bits):
            cheap |= ((a & 31 << (i - 4)) + (b & 31 << (i - 4))) & 2 ** i
        return int(numpy.count_nonzero((a + b) & (2 ** bits - 1) > cheap + bound))

    return Problem(f"adder, {bits} + {bits}", text, 2 ** inputs, count)


def mixer(inputs: int, generator: random.Random) -> Problem:
    """The distinct outputs of a function that multiplies, shifts and adds."""
    mask, factor, shift = 2 ** inputs - 1, generator.getrandbits(inputs) | 1, inputs // 2 - 1
    text = f"""input x[{inputs}], y[{inputs}];
        let h = wrap((x ^ (x >> {shift})) * {factor}, {inputs});
        assert y == wrap((h ^ (h >> {shift})) + (x & (h >> 3)), {inputs});
        show(y);"""
    seen = numpy.zeros(2 ** inputs, bool)

    def count(x: Array) -> int:
        h = (x ^ x >> shift) * factor & mask
        seen[((h ^ h >> shift) + (x & h >> 3)) & mask] = True
        return 0

    return Problem("distinct outputs", text, 2 ** inputs, count, lambda: int(numpy.count_nonzero(seen)))


def netlist(inputs: int, generator: random.Random) -> Problem:
    """The inputs that set the parity of the last of 1,000 random gates. NumPy has 64 assignments in a word."""
    gates: list[tuple[str, int, int]] = []
    for gate in range(inputs, inputs + 1000):
        a, b = generator.sample(range(max(gate - 3 * inputs, 0), gate), 2)
        gates.append((generator.choice("&|^^"), a, b))
    for gate in range(len(gates) - 2 * inputs, len(gates) + inputs - 1):
        gates.append(("^", gate, len(gates) + inputs - 1))
    text = f"input {', '.join(f'n{i}' for i in range(inputs))};\n"
    text += "".join(f"let n{inputs + i} = n{a} {sign} n{b};\n" for i, (sign, a, b) in enumerate(gates))
    operations: dict[str, Callable[[Array, Array], Array]]
    operations = {"&": numpy.bitwise_and, "|": numpy.bitwise_or, "^": numpy.bitwise_xor}
    columns = [sum(1 << lane for lane in range(64) if lane >> i & 1) for i in range(6)]

    def count(items: Array) -> int:
        words = items.astype(numpy.uint64)
        values: list[Array] = [*map(numpy.uint64, columns), *(-(words >> i & 1) for i in range(inputs - 6))]
        for sign, a, b in gates:
            values.append(operations[sign](values[a], values[b]))
            if len(values) > 3 * inputs + 1:
                values[-3 * inputs - 2] = None
        return int(numpy.count_nonzero(numpy.unpackbits(values[-1].view(numpy.uint8))))

    return Problem("netlist", f"{text}assert n{len(gates) + inputs - 1};", 2 ** (inputs - 6), count)


def time_numpy(problem: Problem, limit: float) -> tuple[Optional[int], float]:
    start, total, size = time.process_time(), 0, min(problem.items, 2 ** CHUNK_BITS)
    for first in range(0, problem.items, size):
        if time.process_time() - start > limit:
            return None, (time.process_time() - start) * problem.items / first
        total += problem.count_chunk(numpy.arange(size, dtype=numpy.uint32) + first)
    return total + problem.finish(), time.process_time() - start


def time_ours(circuit: Path) -> tuple[int, float]:
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    output = subprocess.check_output([BIN / "icd-solve", "--threads", "1", circuit], text=True)
    seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
    return int(re.findall(r"^c s exact arb int (\d+)$", output, re.M)[0]), seconds


KINDS = {kind.__name__: kind for kind in (multiplier, adder, mixer, netlist)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("inputs", nargs="*", type=int, default=[16, 20, 24, 28, 32], help="even numbers")
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=list(KINDS))
    parser.add_argument("--seconds", type=float, default=60, help="NumPy's limit")
    arguments = parser.parse_args()
    print("| Circuit | Inputs | `icd-solve` (s) | NumPy (s) | Ratio |\n" + "|---" * 5 + "|")
    with tempfile.TemporaryDirectory() as folder:
        circuit = Path(folder, "problem.circ")
        for kind, inputs in ((kind, inputs) for kind in arguments.kinds for inputs in arguments.inputs):
            problems = [KINDS[kind](inputs, random.Random(inputs)) for _ in range(5 if inputs <= 20 else 1)]
            circuit.write_text(problems[0].text)
            count, ours = min(time_ours(circuit) for _ in problems)
            expected, theirs = min((time_numpy(problem, arguments.seconds) for problem in problems), key=lambda r: r[1])
            if expected not in (None, count):
                raise SystemExit(f"{problems[0].name} of {inputs} inputs: we count {count}, and NumPy {expected}")
            about = "about " if expected is None else ""
            print(f"| {problems[0].name} | {inputs} | {ours:.3g} | {about}{theirs:.3g} | {theirs / ours:.1f} |",
                  flush=True)


if __name__ == "__main__":
    main()
