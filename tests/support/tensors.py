"""Seeded random tensor networks in the UAI format, and their answers by brute force."""
import itertools
import math
import random
from fractions import Fraction


class Network:
    """`tables` holds pairs of a scope and its entries, which are texts."""

    def __init__(self, states, tables):
        self.states, self.tables = states, tables

    @classmethod
    def parse(cls, text):
        words = iter(text.split()[1:])
        states = [int(next(words)) for _ in range(int(next(words)))]
        scopes = [[int(next(words)) for _ in range(int(next(words)))] for _ in range(int(next(words)))]
        return cls(states, [(scope, [next(words) for _ in range(int(next(words)))]) for scope in scopes])

    def text(self):
        lines = [["MARKOV"], [len(self.states)], self.states, [len(self.tables)]]
        lines += [[len(scope), *scope] for scope, _ in self.tables]
        lines += [[len(entries), *entries] for _, entries in self.tables]
        return "".join(" ".join(map(str, line)) + "\n" for line in lines)

    def weights(self, evidence=None):
        """The weight of each assignment that agrees with the evidence and weighs something."""
        choices = [[evidence[v]] if v in (evidence or {}) else range(n) for v, n in enumerate(self.states)]
        ranges = [range(n) for n in self.states]
        lookups = [(scope, dict(zip(itertools.product(*(ranges[v] for v in scope)), map(Fraction, entries))))
                   for scope, entries in self.tables]
        weights = {x: math.prod((table[tuple(x[v] for v in scope)] for scope, table in lookups), start=Fraction(1))
                   for x in itertools.product(*choices)}
        return {x: weight for x, weight in weights.items() if weight}


def random_entry(source):
    return source.choice(("1", "0.5", f"{source.randint(1, 99)}e-1", f"{source.randint(1, 9)}/{source.randint(1, 9)}"))


def random_network(seed, most_assignments=1500, signed=False):
    """Up to 5 states; tables of up to 5 variables, with few values or many, and with no zeros, some or many."""
    source = random.Random(seed)
    states = []
    while len(states) < 7 and math.prod(states) * 5 <= most_assignments:
        states.append(source.choice((1, 2, 2, 3, 3, 4, 5, 5)))
    tables = []
    for _ in range(source.randint(0, 6)):
        scope = source.sample(range(len(states)), source.randint(0, min(5, len(states))))
        size = math.prod(states[v] for v in scope)
        values = [source.choice(("", "-")[:1 + signed]) + random_entry(source)
                  for _ in range(source.choice((1, 2, 3, size)))]
        zeros, run = source.choice((0, 0, 0.1, 0.5)) * (size > 2), source.choice((1, 1, 8, 25))
        runs = ["0" if source.random() < zeros else source.choice(values) for _ in range(size)]
        tables.append((scope, [runs[i // run] for i in range(size)]))
    evidence = {v: source.randrange(n) for v, n in enumerate(states) if source.random() < 0.15}
    return Network(states, tables), evidence


def evidence_text(evidence):
    return " ".join(map(str, [len(evidence), *itertools.chain(*evidence.items())])) + "\n"
