"""Tables from the layout to the count: whole and as clauses, pruned, stored, and in the layout's format."""
import json
import math
import random
from fractions import Fraction

from cli import FolderCase, count_in, run
from tensors import Network, random_network

WHOLE, CLAUSES = ("--tune", "table_value_ticks=1e7"), ("--tune", "table_value_ticks=1")
LOWERED = "the tables become clauses"


def pins(evidence):
    return [f"-Dx{variable}={state}" for variable, state in evidence.items()]


def bayesian_network(source, count, most_parents, most_states, rounded=0.0):
    """Each row adds up to 1, but for the share `rounded` of the tables."""
    states = [source.randint(2, most_states) for _ in range(count)]
    tables = []
    for child in range(count):
        parents = source.sample(range(child), min(child, source.randint(0, most_parents)))
        entries, slack = [], source.random() < rounded
        for _ in range(math.prod(states[p] for p in parents)):
            cuts = sorted(source.choice((0, source.randint(0, 100))) for _ in range(states[child] - 1))
            ends = [0, *cuts, 100 + slack * source.randint(0, 1)]
            entries += [f"{high - low}/100" for low, high in zip(ends, ends[1:])]
        tables.append(([*parents, child], entries))
    return Network(states, tables)


def ring(source, length, states, digits):
    """The network, and its trace from a product of matrices."""
    matrices = [[[source.randrange(10 ** source.randint(0, digits)) + 1 for _ in range(states)] for _ in range(states)]
                for _ in range(length)]
    product = matrices[0]
    for matrix in matrices[1:]:
        product = [[sum(a * b for a, b in zip(row, column)) for column in zip(*matrix)] for row in product]
    tables = [([i, (i + 1) % length], [str(entry) for row in matrix for entry in row])
              for i, matrix in enumerate(matrices)]
    return Network([states] * length, tables), sum(product[i][i] for i in range(states))


class Counts(FolderCase):
    def test_each_way_agrees_with_brute_force(self):
        for seed in range(40):
            source = random.Random(seed)
            network = bayesian_network(source, 7, 3, 3, 0.3) if seed % 2 else random_network(seed, signed=True)[0]
            evidence = {v: source.randrange(n) for v, n in enumerate(network.states) if source.random() < 0.2}
            expected = sum(network.weights(evidence).values())
            for words in (WHOLE, CLAUSES, ("--flat",)):
                self.assertEqual(count_in(self.solve(*pins(evidence), *words, text=network.text())), expected, seed)

    def test_barren_nodes_cost_nothing(self):
        """The whole network is far too wide to contract."""
        network = bayesian_network(random.Random(1), 400, 4, 3)
        result = run("icd-solve", "--json", "-v", "-Dx0=0", "-Dx3=1", "--time-limit", 60, text=network.text())
        ancestors = Network(network.states[:4], network.tables[:4])
        self.assertEqual(Fraction(json.loads(result.stdout)["count"]), sum(ancestors.weights({0: 0, 3: 1}).values()))
        self.assertNotIn(LOWERED, result.stderr)

    def test_entries_of_any_length(self):
        """Beyond 52 bits, beyond the range of a double, and too far apart for one exponent."""
        for length, states, digits in ((5, 40, 3), (4, 5, 30), (4, 3, 200), (3, 3, 400), (3, 3, 900)):
            network, trace = ring(random.Random(digits), length, states, digits)
            result = run("icd-solve", "-v", *WHOLE, text=network.text())
            self.assertNotIn(LOWERED, result.stderr)
            self.assertEqual(count_in(result.stdout), trace)
            for words in ((), ("--field", "real")):
                answer = json.loads(self.solve("--json", "--marginals", *WHOLE, *words, text=network.text()))
                self.assertAlmostEqual(float(Fraction(answer["count"]) / trace), 1, 12)
                self.assertAlmostEqual(float(sum(map(Fraction, answer["marginals"].values()))), length, 9)
            self.assertEqual(self.solve("--sample", 3, *WHOLE, text=network.text()).count("\nv x0="), 3)

    def test_parts_slice_tables(self):
        network, trace = ring(random.Random(2), 6, 30, 4)
        tune = "table_value_ticks=1e7,part_least_planning_ticks=1,part_planning_share=1e-4,contraction_weight=1e-7"
        results = [run("icd-solve", "-v", "--tune", tune, "--part", f"{i}/3", text=network.text()) for i in (1, 2, 3)]
        self.assertIn("by contraction", results[0].stderr)
        self.assertEqual(count_in(self.solve("--merge", text="".join(result.stdout for result in results))), trace)

    def test_a_checkpoint_holds_tables(self):
        network, trace = ring(random.Random(3), 5, 6, 4)
        for is_again in (False, True):
            result = run("icd-solve", "-v", *WHOLE, "--checkpoint", self.folder / "kept", text=network.text())
            self.assertEqual(count_in(result.stdout), trace)
            self.assertEqual("a finished component is taken from the checkpoint" in result.stderr, is_again)


class Format(FolderCase):
    LAYOUT = "p vertex 1 1\nf 3\ni ***\no ***\nt wmc\nn in a 0-2\nx 2 0\n= 2*3\n= 0 5\ne 0\n"

    def test_every_tool_reads_a_table(self):
        self.assertEqual(count_in(self.solve(text=self.LAYOUT)), 22)
        self.assertEqual(count_in(self.solve("-D", "a=5", text=self.LAYOUT)), 5)
        self.assertEqual(count_in(self.solve("--type", "mc", text=self.LAYOUT)), 6)
        self.assertEqual(count_in(self.solve("--method", "lattice", text=self.LAYOUT)), 22)
        self.assertEqual(count_in(self.solve(text=run("vtx", "cnf", text=self.LAYOUT).stdout)), 22)
        self.assertEqual(run("cnf2vertex", text=self.LAYOUT).stdout, self.LAYOUT.replace("3\n= 0", "3 0"))

    def test_errors(self):
        for old, new, cause in (("f 3", "f 2", "needs 'f 3'"), ("= 0 5", "= 0", "lacks 1 entries"),
                                ("0 5", "0 5 1", "belong to no table"), ("2*3", "0*3", "an entry such as"),
                                ("0 5", "0 -5", "a whole number"), ("x 2 0", "x 2 2", "listed twice"),
                                ("t wmc\n", "", "other than 0 or 1"), ("t wmc", "t pwmc\ns 0", "is not shown")):
            self.assert_fails(run("icd-solve", text=self.LAYOUT.replace(old, new)), 1, cause)
