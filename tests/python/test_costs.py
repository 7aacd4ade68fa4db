"""pyicd's questions about a cost, against brute force."""
import itertools
import tempfile
import unittest
from collections import Counter
from fractions import Fraction
from pathlib import Path

from test_pyicd import pyicd

ADDER = "input a[4], b[4]; let rough = a | b; output loss = a + b - rough;"
LOSSES = [a + b - (a | b) for a, b in itertools.product(range(16), repeat=2)]


class Costs(unittest.TestCase):
    def test_an_objective(self):
        problem = pyicd.parse(ADDER)
        self.assertEqual(list(problem.histogram(objective="loss").items()), sorted(Counter(LOSSES).items()))
        mean = Fraction(sum(LOSSES), 256)
        self.assertEqual(problem.moments(objective="loss"), (mean, sum((x - mean) ** 2 for x in LOSSES) / 256))
        value, model, ties = problem.best({"a": 6}, objective="loss", maximize=True, ties=True)
        self.assertEqual((value, model["loss"], model["b"] & 6, ties), (6, 6, 6, 4))

    def test_costs_by_literal_and_from_a_file(self):
        problem = pyicd.parse("c 1 Petrol\np cnf 3 1\n1 2 0\n")
        costs = {"Petrol": 5, 2: 10 ** 30, -3: 1}
        self.assertEqual(problem.best(costs=costs)[::2], (5, None))
        self.assertEqual(problem.best(["-Petrol"], costs=costs).model.literals, [-1, 2, 3])
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "costs").write_text("".join(f"{name} {cost}\n" for name, cost in costs.items()))
            self.assertEqual(problem.histogram(costs=Path(folder, "costs")), problem.histogram(costs=costs))
        self.assertEqual(problem.histogram(), {1: 2, 2: 3, 3: 1})
        self.assertEqual(problem.histogram(costs={}), {0: 6})

    def test_the_heaviest_model(self):
        problem = pyicd.from_clauses([[1, 2]], weights={1: "0.2", 2: "0.4"})
        self.assertEqual(problem.best(ties=True)[::2], (Fraction(8, 25), Fraction(8, 25)))
        problem.set_weights({1: (1, 0)})
        self.assertEqual(problem.best().model.literals, [1, -2])

    def test_no_model(self):
        problem = pyicd.from_clauses([[1, 2]])
        self.assertEqual((problem.best([-1, -2]), problem.histogram([1, -1]), problem.moments([-1, -2])),
                         (None, {}, None))

    def test_errors(self):
        with self.assertRaisesRegex(ValueError, "one literal"):
            pyicd.parse(ADDER).best(costs={"a=3": 1})
        with self.assertRaisesRegex(ValueError, "not shown"):
            pyicd.from_clauses([[1, 2]], show=[1]).best(costs={2: 1})


if __name__ == "__main__":
    unittest.main()
