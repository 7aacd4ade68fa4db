"""--gradients, and the marginals of recordings that the tester's formulas are too small for."""
import json
import unittest
from fractions import Fraction

from cli import FolderCase, count_in, random_formula, run

NAMED = "c 1 Rain\nc 2 Hose\np cnf 3 1\n1 2 0\n"
WEIGHTS = "c p weight 1 0 0\nc p weight -1 1 0\nc p weight 2 0.25 0\nc p weight -2 0.75 0\n"


def lines(output, letter):
    return [line[2:] for line in output.splitlines() if line.startswith(letter + " ")]


class Gradients(FolderCase):
    def test_forms(self):
        self.assertEqual(lines(self.solve("--gradients", text=NAMED), "g"),
                         ["1 4", "-1 2", "2 4", "-2 2", "3 3", "-3 3"])
        text = NAMED + WEIGHTS + "c p show 1 2 0\n"
        self.assertEqual(lines(self.solve("--gradients", "--names", "--verify", text=text), "g"),
                         ["Rain 1/1", "-Rain 1/4", "Hose 1/1", "-Hose 0/1"])
        answer = json.loads(self.solve("--gradients", "--json", "--field", "real", text=text))
        self.assertEqual({name: float(value) for name, value in answer["gradients"].items()},
                         {"1": 1, "-1": 0.25, "2": 1, "-2": 0})

    def test_a_definition_and_a_multiplier(self):
        text = NAMED + WEIGHTS + "c MUST MULTIPLY BY 3\n"
        output = self.solve("--gradients", "-D", "Rain=1", text=text)
        self.assertEqual((count_in(output), lines(output, "g")[:2]), (0, ["1 6/1", "-1 0/1"]))

    def test_complex_weights(self):
        text = "p cnf 2 1\n1 2 0\nc p weight 1 0 0\nc p weight -1 2i 0\nc p weight 2 1+i 0\nc p weight -2 1 0\n"
        self.assertEqual(lines(self.solve("--gradients", text=text), "g"),
                         ["1 2/1+1/1i", "-1 1/1+1/1i", "2 0/1+2/1i", "-2 0/1+0/1i"])

    def test_a_long_chain(self):
        size, table = 400, [[31, 7, 53], [11, 97, 2], [5, 41, 67]]
        text = (f"MARKOV {size} {'3 ' * size} {size - 1} " + "".join(f"2 {i} {i + 1} " for i in range(size - 1))
                + f"9 {' '.join(str(entry) for row in table for entry in row)} " * (size - 1))
        parts = [1, 1, 1]
        for _ in range(size - 1):
            parts = [sum(entry * part for entry, part in zip(row, parts)) for row in table]
        found = [line.split()[1] for line in lines(self.solve("--marginals", text=text), "m")[:3]]
        self.assertEqual(found, [str(Fraction(part, sum(parts))) for part in parts])

    def test_dynamic_slicing_records(self):
        text = random_formula(40, 70)
        sliced = ["--without", "search,lookahead,forward,transfer,compress,enumerate,simulate", "--tune",
                  "slicing_least_plan_ticks=1,slicing_longest_ticks=1e4,slicing_estimate_bias=1e3,engine_weight=1e4,"
                  "contraction_weight=1e-7"]
        result = run("icd-solve", "--marginals", "-v", *sliced, text=text)
        self.assertRegex(result.stderr, r"recorded circuit: .* \d\d+ contractions")
        self.assertEqual(result.stdout, self.solve("--marginals", "--without", "contract", text=text))
        draws = [self.solve("--sample", 20, "--threads", threads, *sliced, text=text) for threads in (1, 3)]
        self.assertEqual(draws[0], draws[1])

    def test_look_ahead_records_its_truth_tables(self):
        """The count ends within one slice. Each pause would add nodes, and the clock decides where those fall."""
        text = random_formula(32, 70)
        ahead = ["--marginals", "-v", "--tune", "tree_weight=100,first_slice_scale=10", "--without"]
        results = [run("icd-solve", *ahead, "contract,compress,cache" + more, text=text) for more in ("", ",table")]
        for result in results:
            self.assertRegex(result.stderr, "decisions=0 .*\n.*look-ahead=")
            self.assertEqual(result.stdout, self.solve("--marginals", "--without", "lookahead", text=text))
        nodes = [int(result.stderr.split("recorded circuit: ")[1].split()[0]) for result in results]
        self.assertLess(3 * nodes[0], nodes[1])


if __name__ == "__main__":
    unittest.main()
