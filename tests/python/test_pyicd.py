"""pyicd against brute force. Under make it tests the sources with the library just built, and otherwise the package
that is installed."""
import contextlib
import importlib.util
import io
import itertools
import math
import os
import random
import signal
import subprocess
import sys
import tempfile
import threading
import time
import unittest
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

TOP = Path(__file__).resolve().parents[2]
if os.environ.get("ICD_SANITIZE"):
    raise unittest.SkipTest("Python cannot load a library that was built with a sanitizer")
if "ICD_BUILD" in os.environ:
    os.environ.update(PYICD_LIBRARY=f"{os.environ['ICD_BUILD']}/lib/libicd.so", PYTHONPATH=str(TOP / "python"))
    sys.path.insert(0, str(TOP / "python"))

import pyicd  # noqa: E402
from pyicd import Complex  # noqa: E402

CAR = TOP / "docs/examples/car.cnf"


def random_clauses(source, variables, count):
    return [[v * source.choice((1, -1)) for v in source.sample(range(1, variables + 1), 3)] for _ in range(count)]


def all_models(variables, clauses):
    return [list(model) for model in itertools.product(*[(v, -v) for v in range(1, variables + 1)])
            if all(set(model) & set(clause) for clause in clauses)]


def out_of_reach():
    return pyicd.from_clauses(random_clauses(random.Random(1), 400, 800), threads=1)


def run_python(*words):
    return subprocess.run([sys.executable, *words], capture_output=True, text=True, timeout=60)


class AnswersTest(unittest.TestCase):
    def test_queries_match_brute_force(self):
        for seed in range(18):
            source = random.Random(seed)
            clauses, assumed = random_clauses(source, 7, 4 + seed), [source.choice((1, -1)), -5]

            def number():
                return Fraction(source.randint(-9, 9), source.randint(1, 9))
            weights = {literal: [1, number(), Complex(number(), number())][seed % 3]
                       for literal in (1, -1, 2, -2, 7, -7)}
            problem = pyicd.from_clauses(clauses, variables=7, weights=weights if seed % 3 else None)

            def weigh(*literals):
                return sum(math.prod(weights.get(literal, 1) for literal in model)
                           for model in all_models(7, clauses + [[literal] for literal in literals]))
            with self.subTest(seed=seed):
                self.assertIs(type(problem.count()), (int, Fraction, Complex)[seed % 3])
                self.assertEqual((problem.count(assume=assumed), problem.count()), (weigh(*assumed), weigh()))
                self.assertEqual(problem.marginals(),
                                 {v: weigh(v) / (weigh() * Fraction(1)) for v in range(1, 8) if weigh()})
                expected = all_models(7, clauses + [[literal] for literal in assumed])
                self.assertCountEqual([model.literals for model in problem.models(assumed)], expected)
                model = problem.solve(assumed)
                self.assertIn(model and model.literals, expected or [None])

    def test_projection_xors_and_pysat(self):
        self.assertEqual(pyicd.from_clauses([[1, 2, 3]], show=[1, 2]).count(), 4)
        self.assertEqual(pyicd.from_clauses([[1, 2, 3]], show=[]).count(), 1)
        self.assertEqual([dict(model) for model in pyicd.from_clauses([[1]], xors=[[1, 2]]).models()],
                         [{1: True, 2: False}])
        self.assertEqual((pyicd.from_clauses([]).count(), pyicd.from_clauses([[]]).count()), (1, 0))

        class CNF(list):
            nv = 5
        self.assertEqual(pyicd.from_clauses(CNF([[1, 2]])).count(), 24)

    def test_numbers_of_any_size(self):
        self.assertTrue(pyicd.from_clauses([[1, 2]], variables=50002).count() == 3 << 50000)
        huge = Fraction(-7 ** 9000, 11 ** 8000)
        self.assertTrue(pyicd.from_clauses([[1]], weights={1: huge, -1: 1}).count() == huge)
        self.assertTrue(pyicd.from_clauses([[-1]], weights={-1: Complex(1, huge), 1: 1}).count().imag == huge)
        for weight in (0.1, "1/10", "1e-1", Decimal("0.1"), Fraction(1, 10)):
            self.assertEqual(pyicd.from_clauses([], weights={1: weight, -1: 1}).count(), Fraction(11, 10))
        self.assertEqual(pyicd.from_clauses([], weights={1: 0.1 - 2j, -1: 1}).count(), Complex("11/10", -2))
        rounded = pyicd.from_clauses([[1, 2]], variables=5000, field="real").count()
        self.assertEqual((type(rounded), rounded / (3 << 4998)), (Fraction, 1))

    def test_complex_arithmetic(self):
        a, b = Complex(0.5, -2), Complex(3, 4)
        self.assertEqual([a + b, a - 1, 1 - a, a * b, 2j * a, 25 / b, -a.conjugate()],
                         [3.5 + 2j, -0.5 - 2j, 0.5 + 2j, 9.5 - 4j, 4 + 1j, 3 - 4j, -0.5 - 2j])
        self.assertEqual((a / b * b, complex(a), str(a), bool(Complex())), (a, 0.5 - 2j, "1/2-2i", False))
        self.assertEqual(len({a, 0.5 - 2j, Complex(7), 7}), 2)

    @unittest.skipUnless(importlib.util.find_spec("numpy"), "NumPy is not installed")
    def test_numpy_integers_do_not_overflow(self):
        import numpy
        big = numpy.int64(2 ** 62)
        self.assertEqual(Complex(big, numpy.int8(100)) * big, Complex(2 ** 124, 100 * 2 ** 62))
        self.assertEqual((Complex(Fraction(big, numpy.int64(3))) * 12, Complex(big)), (2 ** 64, big))
        self.assertEqual(pyicd.from_clauses([], weights={1: big, -1: big}).count(), 2 ** 63)

    def test_names(self):
        car = pyicd.read(CAR)
        self.assertEqual(car.count(["Towbar", "-Petrol"]), car.count([4, -1]))
        self.assertEqual(car.count({"Towbar": True, 1: False}), 2)
        model = car.solve(["Manual", "Towbar"])
        self.assertEqual(dict(model), dict(Petrol=1, Electric=0, Manual=1, Towbar=1, Camera=1, Autopark=0))
        self.assertEqual(car.count(model), 1)
        self.assertEqual(list(pyicd.parse("c 2 b\np cnf 2 0\n").marginals()), [1, "b"])

    def test_names_are_those_of_the_programs(self):
        adder = pyicd.parse("input a[2], b[2]; output sum = a + b; output big = sum > 3;")
        self.assertEqual([adder.count(assume) for assume in (["big"], ["a=3", "-big"], {"sum": 3}, [1, "sum=6"])],
                         [6, 1, 4, 1])
        self.assertEqual(dict(adder.solve({"sum": 6})), {"a": 3, "b": 3, "sum": 6, "big": 1})
        self.assertEqual(adder.marginals({"sum": 5})["a[0]"], 0.5)
        self.assertEqual(adder.output_marginals(["big"])["sum[1]"], Fraction(1, 6))
        self.assertEqual({model["sum"] for model in adder.sample(200, ["big"], seed=1)}, {4, 5, 6})
        with tempfile.TemporaryDirectory() as folder:
            adder.write_nnf(Path(folder, "out"), {"sum": 6}, format="c2d")
            self.assertCountEqual([line for line in Path(folder, "out").read_text().splitlines() if line[0] == "L"],
                                  ["L 1", "L 2", "L 3", "L 4"])
        self.assertRaises(ValueError, adder.variable, "big")
        self.assertRaises(ValueError, adder.count, {"a": -1})
        rates = pyicd.parse("c 1 RATE=1\nc 2 RATE\np cnf 2 1\n1 0\n")
        self.assertEqual([rates.count({name: True}) for name in rates.marginals()], [2, 1])
        numeric = pyicd.parse("INPUT(1)\nINPUT(4)\nINPUT(8)\nINPUT(11)\nOUTPUT(20)\n20 = AND(1, 4)\n")
        self.assertEqual(numeric.marginals(["20"]), {"1": 1, "4": 1, "8": 0.5, "11": 0.5})
        self.assertEqual([numeric.count(["20", "4"]), numeric.count(numeric.solve())], [4, 1])
        for assume in ([4], [2], {4: True}, [20]):
            self.assertRaises(ValueError, numeric.count, assume)

    def test_lists_and_imports(self):
        program = """import "multiply.bench" as times; param PAIRS; input p[4];
            for i in 0..length(PAIRS) { assert p != times(PAIRS[i][0], PAIRS[i][1]); }"""
        pairs = {"PAIRS": [(2, 3), range(2), (3, 2)]}
        self.assertEqual(pyicd.parse(program, define=pairs, import_folder="docs/examples").count(), 14)
        self.assertRaisesRegex(Exception, "no folder to import from", pyicd.parse, program, define=pairs)

    def test_circuits_networks_and_layouts(self):
        factors = pyicd.parse("param N = 1; input p[8], q[8]; assert p * q == N;", define={"N": 143})
        self.assertEqual(dict(factors.solve({"p": 11})), {"p": 11, "q": 13})
        self.assertEqual((factors.count(), factors.count(["p[1]"]), factors.marginals()["p[1]"]), (4, 2, 0.5))
        with tempfile.TemporaryDirectory() as folder:
            factors.write_layout(Path(folder, "f.vtx"))
            self.assertEqual(pyicd.read(Path(folder, "f.vtx")).count({"q": 1}), 1)
            Path(folder, "e").write_text("1 1 0\n")
            uai = "MARKOV\n2\n3 2\n1\n2 0 1\n6\n1 2 3 4 5 6\n"
            self.assertEqual(pyicd.parse(uai, evidence=Path(folder, "e")).count(), 9)
        network = pyicd.parse(uai)
        self.assertEqual([network.count(), network.count({"x0": 2}), network.count(["-x0=2"])], [21, 11, 10])
        self.assertEqual(dict(network.solve({"x0": 1, "x1": 0})), {"x0": 1, "x1": 0})
        self.assertEqual(network.marginals()["x0=1"], Fraction(1, 3))
        for problem, assume in ((factors, ["p"]), (factors, {"p": 256}), (factors, ["p[8]"]), (network, {"x0": 3})):
            self.assertRaises(ValueError, problem.count, assume)

    def test_states_and_features_keep_their_names(self):
        road = pyicd.read(TOP / "docs/examples/road.bif", define={"Grip": "low"})
        self.assertEqual([road.count(), road.count({"Rain": "yes"}), road.count(["-Rain=yes"])],
                         [Fraction(1, 4), Fraction(23, 100), Fraction(1, 50)])
        self.assertEqual(road.marginals()["Season=winter"], Fraction(23, 25))
        model = road.solve({"Rain": "no"})
        self.assertEqual(dict(model), {"Season": "winter", "Rain": "no", "Grip": "low"})
        self.assertEqual(road.count(dict(model)), Fraction(1, 50))
        self.assertRaises(ValueError, road.count, {"Rain": True})
        features = pyicd.parse('features\n R\n  alternative\n   "64"\n   "A b"\n')
        self.assertEqual(dict(features.solve({"64": False})), {"R": True, "64": False, "A_b": True})

    def test_samples(self):
        problem = pyicd.from_clauses([[1, 2]], weights={1: 4, -1: 1})
        draws = [tuple(model.literals) for model in problem.sample(1800, seed=3)]
        self.assertEqual(draws, [tuple(model.literals) for model in problem.sample(1800, seed=3)])
        self.assertNotEqual(draws, [tuple(model.literals) for model in problem.sample(1800, seed=4)])
        self.assertEqual(len(draws), 1800)
        for model, expected in {(1, 2): 800, (1, -2): 800, (-1, 2): 200}.items():
            self.assertAlmostEqual(draws.count(model), expected, delta=90)
        self.assertEqual(list(problem.sample(5, [-1, -2])), [])

    def test_distinct_samples_come_in_each_order_as_often_as_they_should(self):
        weights = {(1, 2): 8, (1, -2): 4, (-1, 2): 2}
        for options in {"without": "contract"}, {"without": "search,table,simulate,forward,lookahead"}:
            problem = pyicd.from_clauses([[1, 2]], weights={1: 4, -1: 1, 2: 2, -2: 1}, threads=1,
                                         tune="distinct_repeats=0.01,distinct_most_repeats=0.01", **options)
            orders = [tuple(tuple(model.literals) for model in problem.sample(4, distinct=True)) for _ in range(700)]
            for order in itertools.permutations(weights):
                expected = 700 * weights[order[0]] / 14 * weights[order[1]] / (14 - weights[order[0]])
                self.assertAlmostEqual(orders.count(order), expected, delta=4 * math.sqrt(expected))

    def test_backbone_and_shown_set(self):
        text = "c 1 Engine\np cnf 4 3\n1 2 0\n1 -2 0\n-1 -3 0\n"
        self.assertEqual(pyicd.parse(text).backbone(), {"Engine": True, 3: False})
        self.assertEqual(pyicd.parse(text, show=["Engine", 2]).backbone([-2]), {"Engine": True, 2: False})
        self.assertEqual(pyicd.from_clauses([[1, 2]]).backbone(), {})
        self.assertIsNone(pyicd.parse(text).backbone([3]))

    def test_draws_go_on_until_a_seed_starts_them_again(self):
        problem = pyicd.from_clauses([[1, 2]], variables=80)

        def draw(**options):
            return tuple(next(problem.sample(1, **options)).literals)
        first = [draw(), draw(), draw(seed=5), draw()]
        with contextlib.closing(problem.sample(1000)) as overlapping:
            self.assertEqual(len({*first, tuple(next(overlapping).literals), draw(), draw()}), 7)
        self.assertEqual([draw(seed=0), draw(), draw(seed=5), draw()], first)

    def test_new_weights_reach_every_handle(self):
        source = random.Random(1)
        clauses, weights = random_clauses(source, 8, 12), {}
        problem, models = pyicd.from_clauses(clauses), all_models(8, clauses)
        for step in range(30):
            with contextlib.closing(problem.models()) as overlapping:
                if step % 3 == 2:
                    next(overlapping)
                v = source.randint(1, 8)
                weights[v], weights[-v] = Fraction(source.randint(-1, 5), 3), source.randint(0, 4)
                problem.set_weights({v: (weights[v], weights[-v])})
                self.assertEqual(problem.count([-2]), sum(math.prod(weights.get(literal, 1) for literal in model)
                                                          for model in models if -2 in model))
        self.assertEqual(problem.task, "wmc")
        car = pyicd.read(CAR)
        for wrong in ({"Petrol": (2, 1), 7: (1, 1)}, {-1: (1, 1)}, {"Petrol": (1j, 1)}, {"Diesel": (1, 1)}):
            self.assertRaises(ValueError, car.set_weights, wrong)
        self.assertRaises(TypeError, car.set_weights, {1: "12"})
        self.assertEqual((car.count(), car.task), (13, "mc"))
        petrol = car.count(["Petrol"])
        car.set_weights({"Petrol": (0.25, "3/4")})
        self.assertEqual(car.count(), Fraction(petrol + 3 * (13 - petrol), 4))

    def test_export_and_outputs(self):
        gate = pyicd.parse("input a, b; output both = a & b;")
        self.assertEqual(gate.output_marginals(), {"both": Fraction(1, 4)})
        self.assertEqual(gate.output_marginals(["a"]), {"both": Fraction(1, 2)})
        problem = pyicd.from_clauses([[1, 2]])
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "out.nnf")
            problem.write_nnf(path, [-1])
            self.assertEqual(path.read_text(), "o 1 0\nt 2 0\n1 2 -1 2 0\n")
            problem.write_nnf(path, [-1], format="c2d")
            self.assertEqual(path.read_text(), "nnf 3 2 2\nL -1\nL 2\nA 2 0 1\n")
            self.assertRaisesRegex(ValueError, "d4 or c2d", problem.write_nnf, path, format="sdd")
        self.assertEqual(problem.count(), 3)

    def test_counters_of_pyganak(self):
        counter = pyicd.Counter(verbose=0, seed=1)
        counter.add_clauses([[1, 2, 3]])
        counter.new_vars(1)
        self.assertEqual((counter.count(), counter.nof_vars(), counter.nof_clauses()), (14, 4, 1))
        counter.add_clause(iter([-3]))
        counter.set_sampling_set(range(1, 3))
        self.assertEqual(counter.count(), 3)
        self.assertRaises(ValueError, counter.add_clause, [1, 0])
        self.assertRaises(ValueError, counter.set_sampling_set, [-1])
        weighted = pyicd.WeightedCounter(prec=64)
        weighted.add_clause([1, 2])
        for literal, weight in {1: 0.3, -1: 0.7, 2: 0.4, -2: 0.6}.items():
            weighted.set_lit_weight(literal, weight)
        self.assertEqual((repr(weighted.count()), weighted.exact_count()), ("0.58", Fraction(29, 50)))
        weighted.set_lit_weight(3, 1j)
        weighted.set_lit_weight(-3, 1)
        self.assertEqual((weighted.count(), weighted.exact_count()), (0.58 + 0.58j, Complex(0.58, 0.58)))
        self.assertEqual((repr(pyicd.WeightedCounter().count()), pyicd.VERSION), ("1.0", pyicd.__version__))
        self.assertRaises(ValueError, pyicd.WeightedCounter, prec=1)

    def test_a_count_outside_the_range_of_floats_warns(self):
        for weight, nearest in ((1e-200, 0), (1e200, math.inf)):
            counter = pyicd.WeightedCounter()
            for literal in (1, -1, 2, -2):
                counter.set_lit_weight(literal, weight)
            with self.assertWarnsRegex(RuntimeWarning, "exact_count"):
                self.assertEqual(counter.count(), nearest)

    def test_the_opposite_of_a_lone_weight(self):
        self.assertEqual(pyicd.from_clauses([[1, 2]], weights={1: 0.3, -2: 0.6}).count(), Fraction(29, 50))
        self.assertRaisesRegex(ValueError, "1 - w or 1", pyicd.from_clauses, [[-1]], weights={1: 0.5 + 2j})
        counter = pyicd.WeightedCounter()
        counter.add_clause([-1])
        counter.set_lit_weight(1, 0.25)
        self.assertEqual(counter.count(), 0.75)
        counter.set_lit_weight(1, 4)
        self.assertRaisesRegex(ValueError, "-1 could be meant to weigh 1 - w or 1", counter.count)
        counter.set_lit_weight(-1, 5)
        self.assertEqual(counter.count(), 5)

    def test_errors_and_warnings(self):
        car = pyicd.read(CAR)
        for call, message in [(lambda: pyicd.parse("p cnf 1 1\n2 0\n"), r"^text:2:1: error: "),
                              (lambda: pyicd.read("no-such-file"), "no-such-file"),
                              (lambda: pyicd.read(f"{CAR}\0"), "NUL"),
                              (lambda: pyicd.from_clauses([[1, 0]]), "0 is no literal"),
                              (lambda: pyicd.from_clauses([[1 << 32 | 1]]), "32 bits"),
                              (lambda: pyicd.from_clauses([], weights={1: math.inf}), "inf"),
                              (lambda: car.count([7]), "1 to 6"), (lambda: car.count(["Wings"]), "Wings"),
                              (lambda: car.count(thread=1), "unknown option"), (lambda: car.count(threads=-1), "-1"),
                              (lambda: car.count(define={"Petrol": 1}), "reading"), (lambda: car.sample(-1), "-1"),
                              (lambda: list(pyicd.from_clauses([], weights={1: 1j, -1: 1}).sample(1)), "complex")]:
            with self.subTest(message):
                self.assertRaisesRegex(ValueError, message, call)
                self.assertEqual(car.count(), 13)
        with self.assertWarnsRegex(pyicd.InputWarning, "clause") as caught:
            pyicd.parse("p cnf 1 2\n1 0\n")
        self.assertEqual(caught.filename, __file__)
        self.assertRaises(ValueError, pyicd.parse, "p cnf 1 2\n1 0\n", strict=True)

    def test_the_manual(self):
        example = TOP / "docs/examples/configure.py"
        self.assertIn(example.read_text(), (TOP / "docs/python.md").read_text())
        lines = run_python(example).stdout.splitlines()
        self.assertEqual(lines[:3], ["13 cars", "2 with ['Autopark', '-Towbar']", "Petrol is in 1/2 of them"])
        self.assertIn("Camera is needed", lines)
        self.assertEqual([line[:9] for line in lines[8:]], ["['Petrol'"] * 3)


class ControlTest(unittest.TestCase):
    def test_iterators_stream_and_overlap(self):
        problem = pyicd.from_clauses([[1, 2]], variables=200)
        for models in (problem.models(), problem.sample(10 ** 15)):
            seen = set()
            for model in itertools.islice(models, 100):
                seen.add(tuple(model.literals))
                self.assertEqual(problem.count(model), 1)
            self.assertEqual(len(seen), 100)
            models.close()
            self.assertEqual(threading.active_count(), 1)
            self.assertEqual(problem.count(), 3 << 198)

    def test_an_iterator_that_is_dropped_at_its_end_cancels_nothing(self):
        car = pyicd.read(CAR)
        models = car.models()
        next(models)
        while threading.active_count() > 1:
            time.sleep(0.001)
        del models
        self.assertEqual(car.count(), 13)

    def test_an_open_iterator_does_not_hold_up_the_exit(self):
        result = run_python("-c", "import pyicd; m = pyicd.from_clauses([], variables=99).models(); next(m)")
        self.assertEqual((result.returncode, result.stderr), (0, ""))

    def test_threads_share_a_problem(self):
        car = pyicd.read(CAR)
        queries = [[literal] for literal in range(-6, 7) if literal] * 5
        with ThreadPoolExecutor(4) as threads:
            self.assertEqual(list(threads.map(car.count, queries)), [car.count(query) for query in queries])

    def test_ctrl_c_stops_a_count(self):
        """The timer's thread can send the signal only if the count has released the GIL."""
        problem = out_of_reach()
        self.addCleanup(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.default_int_handler))
        timer = threading.Timer(0.2, signal.raise_signal, [signal.SIGINT])
        started = time.monotonic()
        with self.assertRaises(KeyboardInterrupt):
            timer.start()
            problem.count(time_limit=30)
        timer.join()
        self.assertLess(time.monotonic() - started, 10)
        self.assertEqual((threading.active_count(), problem.count([1, -1])), (1, 0))

    def test_progress_and_limits(self):
        problem = out_of_reach()

        def give_up(phase, share):
            self.assertIs(threading.current_thread(), threading.main_thread())
            self.assertTrue(phase and (share is None or 0 <= share <= 1))
            raise LookupError
        self.assertRaises(LookupError, problem.count, progress=give_up, time_limit=30)
        with contextlib.redirect_stderr(io.StringIO()) as line:
            self.assertRaises(TimeoutError, problem.count, progress=True, time_limit=0.6)
        self.assertRegex(line.getvalue(), r"^\r[a-z]")
