"""pyicd's gradients, batches and pickles."""
import importlib.util
import math
import pickle
import random
import unittest
from array import array
from fractions import Fraction

from test_pyicd import CAR, TOP, pyicd, run_python

HAS_NUMPY = importlib.util.find_spec("numpy")


def rows_of(rows):
    numbers = array("d", [weight for row in rows for pair in row for weight in pair])
    return memoryview(numbers).cast("B").cast("d", (len(rows), len(rows[0]), 2))


def copy_of(problem):
    return pickle.loads(pickle.dumps(problem))


def grid(side):
    cells = range(1, side * side + 1)
    return [[-v, -v - 1] for v in cells if v % side] + [[-v, -v - side] for v in cells[:-side]]


class Gradients(unittest.TestCase):
    def test_by_name_and_at_a_weight_of_zero(self):
        problem = pyicd.parse("c 1 Rain\np cnf 2 1\n1 2 0\n")
        self.assertEqual(problem.gradients(), {"Rain": (2, 1), 2: (2, 1)})
        problem.set_weights({"Rain": (0, 1), 2: (0, 0.5)})
        self.assertEqual(problem.gradients(), {"Rain": (Fraction(1, 2), 0), 2: (1, 0)})
        self.assertEqual(problem.gradients(["Rain", "-Rain"]), {"Rain": (0, 0), 2: (0, 0)})


class Batches(unittest.TestCase):
    def assert_agrees(self, problem, rows, assume=(), **options):
        """With the exact gradients of a copy."""
        batch, exact = problem.count_batch(rows_of(rows), assume, gradients=True, **options), copy_of(problem)
        for number, row in enumerate(rows):
            exact.set_weights(dict(enumerate(row, 1)))
            self.assertAlmostEqual(batch.counts[number] / exact.count(assume), 1, places=11)
            for variable, pair in enumerate(exact.gradients(assume).values()):
                for side in range(2):
                    self.assertTrue(math.isclose(batch.gradients[number, variable, side], pair[side], rel_tol=1e-11))

    def random_rows(self, problem, count):
        source = random.Random(1)
        return [[(0 if source.random() < 0.1 else source.random(), source.random())
                 for _ in range(problem.variable_count)] for _ in range(count)]

    def test_a_circuit_keeps_its_other_weights_and_takes_assumed_outputs(self):
        problem = pyicd.parse("input a[3], b[3]; output s = a + b; weight(a == b, 0.25, 3);")
        for assume in ((), {"a": 0}, {"s": 0}):
            self.assert_agrees(problem, self.random_rows(problem, 3), assume)

    def test_a_recording_with_a_contraction(self):
        problem = pyicd.from_clauses(grid(9), threads=2)
        self.assert_agrees(problem, self.random_rows(problem, 3), [-7], tune="recording_batch_seconds=1e-7")

    def test_numbers_beyond_a_double(self):
        """Pairs of variables, of which at least one is true. The middle row leaves the range only on the way."""
        pairs = 700
        problem = pyicd.from_clauses([[2 * i + 1, 2 * i + 2] for i in range(pairs)])
        small, large = [(1e-3, 1e-3)] * pairs, [(1e3 / 3, 1e3 / 3)] * pairs
        rows = [small + small, small + large, large + large]
        batch = problem.count_batch(rows_of(rows), gradients=True, log=True)
        for number, row in enumerate(rows):
            self.assertAlmostEqual(batch.counts[number], sum(math.log(3 * w * w) for w, _ in row[::2]), places=8)
            self.assertAlmostEqual(batch.gradients[number, 0, 0] * row[0][0], 2 / 3, places=11)
        self.assertAlmostEqual(problem.count_batch(rows_of(rows[1:2])).counts[0], 1, places=9)
        for row in rows[::2]:
            with self.assertRaisesRegex(ValueError, "count of row 1 is beyond the range of doubles"):
                problem.count_batch(rows_of([rows[1], row]))

    def test_bad_batches(self):
        problem = pyicd.from_clauses([[1, 2]])
        for rows, options, cause in (([[(1, 1)]], {}, r"shape \(1, 1, 2\)"),
                                     ([[(1, 1), (1, math.nan)]], {}, "variable 2 in row 0 is not finite"),
                                     ([[(-3, 1), (1, 1)]], {"log": True}, "negative"),
                                     ([[(1e-300, 0), (1e200, 1e200)]], {"method": "icd"}, "method auto"),
                                     ([[(1e-320, 0), (1, 1)]], {"log": True, "gradients": True}, "too large")):
            with self.assertRaisesRegex(ValueError, cause):
                problem.count_batch(rows_of(rows), **options)
        with self.assertRaisesRegex(TypeError, "float64"):
            problem.count_batch(array("f", [1, 1, 1, 1]))
        with self.assertRaisesRegex(ValueError, "complex"):
            pyicd.from_clauses([[1]], weights={1: 1j, -1: 1}).count_batch(rows_of([[(1, 1)]]))

    @unittest.skipUnless(HAS_NUMPY, "NumPy is not installed")
    def test_arrays_in_any_layout(self):
        import numpy
        problem, weights = pyicd.from_clauses([[1, 2]]), numpy.arange(24.0).reshape(6, 2, 2)
        expected = weights[:, 0].sum(1) * weights[:, 1].sum(1) - weights[:, 0, 1] * weights[:, 1, 1]
        for given in (weights, numpy.asfortranarray(weights), numpy.broadcast_to(weights, weights.shape)):
            self.assertEqual(problem.count_batch(given).counts.tolist(), expected.tolist())
        self.assertEqual(problem.count_batch(weights[::-2]).counts.tolist(), expected[::-2].tolist())

    @unittest.skipUnless(HAS_NUMPY, "NumPy is not installed")
    def test_the_manual(self):
        example, page = TOP / "docs/examples/learn.py", (TOP / "docs/python.md").read_text()
        self.assertIn(f"{example.read_text()}```\n\n```text\n{run_python(example).stdout}```", page)


class Pickles(unittest.TestCase):
    def test_a_copy_keeps_names_weights_options_and_draws(self):
        problem = pyicd.read(CAR, field="real", seed=5)
        list(problem.sample(5))
        self.assertEqual(list(copy_of(problem).sample(20)), list(problem.sample(20)))
        problem.set_weights({"Petrol": (0.25, 0.75)})
        copy = copy_of(problem)
        self.assertEqual((copy.task, copy.count(["Towbar"])), ("wmc", problem.count(["Towbar"])))
        with self.assertRaisesRegex(ValueError, "field cannot be real"):
            copy.count(verify=True)

    def test_every_kind_of_problem(self):
        for problem in (pyicd.read(TOP / "docs/examples/road.bif"), pyicd.read(CAR, show="3,6"),
                        pyicd.parse("param N; input a[3]; assert a < N;", define={"N": 5}),
                        pyicd.from_clauses([[1, 2]], weights={1: 1j, -1: 2})):
            copy = copy_of(problem)
            self.assertEqual((copy.count(), copy.marginals()), (problem.count(), problem.marginals()))


if __name__ == "__main__":
    unittest.main()
