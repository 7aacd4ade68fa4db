"""A second reader of the .vtx format, which runs a layout on all of its inputs at once and so needs no solver."""
import re
from fractions import Fraction

from cli import run


def wire_list(words):
    ranges = [[int(end) for end in word.split("-")] for word in words]
    return [wire for ends in ranges for wire in range(ends[0], ends[-1] + 1)]


class Cylinder:
    """Each wire holds an integer whose bit k is its value on input number k."""

    def __init__(self, text):
        lines = [line.split() for line in text.splitlines()]
        self.records = lambda letter: [line[1:] for line in lines if line[0] == letter]
        (self.input,), (self.output,) = self.records("i")[0], self.records("o")[0]
        self.task = (self.records("t") or [["mc"]])[0][0]
        self.size = 1 << self.input.count("*")
        self.all = (1 << self.size) - 1
        strides = (1 << i for i in range(self.input.count("*")))
        self.before = [self.all // ((1 << next(strides)) + 1) if c == "*" else self.all * int(c) for c in self.input]
        self.after = list(self.before)
        for column, (letters,) in enumerate(self.records("g")):
            for row, letter in enumerate(letters):
                self.apply(letter, 3 * row + column)
        for row, column, runs in self.records("r"):
            window = 3 * int(row) + int(column)
            for letter, count in re.findall(r"(\D)(\d*)", runs):
                for _ in range(int(count or 1)):
                    self.apply(letter, window)
                    window += 1
        terms = []
        for letter, *words in reversed(lines):
            if letter == "+":
                terms += [(int(words[0]), self.after[wire]) for wire in wire_list(words[1:])]
            elif letter == "a":
                self.add([(int(words[0]), self.all), *terms], wire_list(words[1:]))
                terms = []

    def add(self, terms, targets):
        total = [0] * len(targets)
        for coefficient, term in terms:
            carry = 0
            for i, old in enumerate(total):
                new = term if coefficient >> i & 1 else 0
                total[i], carry = old ^ new ^ carry, old & new | (old ^ new) & carry
        for wire, bit in zip(targets, total):
            self.after[wire] ^= bit

    def apply(self, letter, window):
        if letter == "I":
            return
        wires, size = self.after, len(self.after)
        i, j, k = window % size, (window + 1) % size, (window + 2) % size
        a, b, c = wires[i], wires[j], wires[k]
        wires[i], wires[j], wires[k] = ((b, a, c) if letter == "A" else (a, c, b) if letter == "B" else
                                        (b, c, a) if letter == "S" else (a, b, c ^ (a & b)))

    def accepted(self):
        mask = self.all
        for wire, wanted in zip(self.after, self.output):
            mask &= self.all if wanted == "*" else wire if wanted == "1" else ~wire
        return [k for k in range(self.size) if mask >> k & 1]

    def signals(self):
        """Each name, with its wires and what each of them counts for."""
        for words in self.records("n"):
            is_signed = words[0] == "signed"
            side, name, *wires = words[is_signed:]
            bits = [(self.before if side == "in" else self.after)[wire] for wire in wire_list(wires)]
            yield name, [(bit, -1 << i if is_signed and i == len(bits) - 1 else 1 << i) for i, bit in enumerate(bits)]

    def models(self):
        signals = list(self.signals())
        return [{name: sum((bit >> k & 1) * worth for bit, worth in bits) for name, bits in signals}
                for k in self.accepted()]

    def count(self):
        shown = wire_list(sum(self.records("s"), [])) if self.task.startswith("p") else range(len(self.input))
        total = Fraction(0)
        for values in {tuple(self.before[wire] >> k & 1 for wire in shown) for k in self.accepted()}:
            weight, value_of = Fraction(1), dict(zip(shown, values))
            for wire, *of in self.records("w"):
                weight *= Fraction(of[value_of[int(wire)]])
            total += weight
        return total * Fraction((self.records("m") or [[1]])[0][0])


def translate(source, *options, program="cnf2vertex"):
    """Takes bytes as well as text."""
    return run(program, *options, text=source.decode("latin-1") if isinstance(source, bytes) else source,
               encoding="latin-1" if isinstance(source, bytes) else "utf-8")


def compiled(source, *options):
    result = translate(source, *options)
    assert result.returncode == 0, (source, result.stderr)
    return Cylinder(result.stdout)


def by_value(models):
    return sorted(sorted(model.items()) for model in models)
