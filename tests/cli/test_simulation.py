"""Circuits of few inputs, which only exhaustive simulation counts quickly, against Python over all inputs."""
import re
from fractions import Fraction

from cli import FolderCase, count_in, run

BITS = 9
PAIRS = [(a, b) for a in range(2 ** BITS) for b in range(2 ** BITS)]
INPUTS = f"input a[{BITS}], b[{BITS}];\n"
MIXED = INPUTS + "assert ((a * b) ^ (b * b)) % 251 > a;\n"
MODELS = [(a, b) for a, b in PAIRS if (a * b ^ b * b) % 251 > a]
PRODUCTS = INPUTS + f"input p[{2 * BITS}];\nassert p == a * b;\nshow(p);\n"


class Simulation(FolderCase):
    def simulate(self, source, *words):
        """The output of a run that needs no simplification, since simulation has counted the traced network."""
        result = run("icd-solve", self.write("problem", source), "-v", "--tune", "simulation_weight=1e3", *words)
        self.assertEqual(result.returncode, 0, result.stderr)
        self.assertNotIn("simplification:", result.stderr)
        return result.stdout

    def test_count_and_marginals(self):
        for threads in (1, 3):
            output = self.simulate(MIXED, "--marginals", "--threads", threads)
            self.assertEqual(count_in(output), len(MODELS))
            for bit in range(BITS):
                share = Fraction(sum(b >> bit & 1 for _, b in MODELS), len(MODELS))
                self.assertIn(f"m b[{bit}] {share.numerator}/{share.denominator} ", output)

    def test_samples_are_models(self):
        drawn = re.findall(r"^v a=(\d+) b=(\d+)$", self.simulate(MIXED, "--sample", 50, "--seed", 1), re.M)
        self.assertEqual(len(drawn), 50)
        self.assertLessEqual({(int(a), int(b)) for a, b in drawn}, set(MODELS))

    def test_distinct_values_in_little_memory(self):
        for words in ([], ["--tune", "simulation_weight=1e3,simulation_memory_share=1e-5", "--memory-limit", 1000]):
            self.assertEqual(count_in(self.simulate(PRODUCTS, *words)), len({a * b for a, b in PAIRS}))

    def test_clauses_of_another_tool(self):
        clauses = run("vtx", "cnf", text=run("cnf2vertex", self.write("problem.circ", MIXED)).stdout).stdout
        self.assertEqual(count_in(self.simulate(clauses)), len(MODELS))

    def test_parts(self):
        for source, count in ((MIXED, len(MODELS)), (PRODUCTS, len({a * b for a, b in PAIRS}))):
            parts = "".join(self.simulate(source, "--part", f"{part}/3") for part in (1, 2, 3))
            self.assertEqual(count_in(self.solve("--merge", text=parts)), count)
