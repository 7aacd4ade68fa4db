"""Small seeded formulas of every task, with their models by brute force."""
import itertools
import math
import random
from dataclasses import dataclass
from fractions import Fraction


@dataclass
class Task:
    text: str
    variables: int
    shown: list
    weights: dict
    full_models: list

    @property
    def models(self):
        return self.models_with([])

    def models_with(self, literals):
        return {tuple(model[v - 1] for v in self.shown) for model in self.full_models if set(literals) <= set(model)}

    def count(self, literals=()):
        return sum(math.prod(self.weights.get(literal, 1) for literal in model) for model in self.models_with(literals))


def random_task(seed):
    """Odd seeds have weights, zero and negative ones too, and every other pair of seeds has hidden variables."""
    source = random.Random(seed)
    variables = source.randint(1, 10)
    everything = range(1, variables + 1)

    def literals(size):
        return [v * source.choice((1, -1)) for v in source.sample(everything, min(size, variables))]

    clauses = [literals(source.choice((1, 2, 2, 3, 3, 3, 3, 4, 5))) for _ in range(source.randint(0, variables + 2))]
    xors = [literals(source.randint(2, 5)) for _ in range(source.choice((0, 0, 1, 3)))]
    shown = [v for v in everything if not seed & 2 or source.random() < 0.6]
    weights = {sign * v: Fraction(source.randint(-1, 9), source.randint(1, 4))
               for v in shown if seed & 1 and source.random() < 0.7 for sign in (1, -1)}
    lines = [f"p cnf {variables} {len(clauses) + len(xors)}", f"c t {('mc', 'wmc', 'pmc', 'pwmc')[seed % 4]}"]
    lines += [" ".join(map(str, ["c p show", *shown, 0]))] if seed & 2 else []
    lines += [f"c p weight {literal} {weight} 0" for literal, weight in weights.items()]
    lines += [" ".join(map(str, [*clause, 0])) for clause in clauses]
    lines += [" ".join(map(str, ["x", *xor, 0])) for xor in xors]
    models = [model for model in itertools.product(*((v, -v) for v in everything))
              if all(set(clause) & set(model) for clause in clauses)
              and all(len(set(xor) & set(model)) % 2 for xor in xors)]
    return Task("\n".join(lines) + "\n", variables, shown, weights, models)


def parity_models(text):
    """The models of a DIMACS text, by splitting on a shortest clause. Parity constraints leave few branches."""
    header, *lines = text.splitlines()

    def extend(clauses, literals, free):
        if not free:
            return [literals]
        variable = abs(min(min(clauses, key=len))) if clauses else min(free)
        rests = {literal: [clause - {-literal} for clause in clauses if literal not in clause]
                 for literal in (variable, -variable)}
        return [model for literal, rest in rests.items() if all(rest)
                for model in extend(rest, literals | {literal}, free - {variable})]

    clauses = [set(map(int, line.split()[:-1])) for line in lines]
    return extend(clauses, set(), set(range(1, int(header.split()[2]) + 1)))
