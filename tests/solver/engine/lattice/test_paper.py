"""The lattice method from the command line: compiled formulas, the record of sweeps, and the figures."""
import itertools
import json
import os
import subprocess
import sys
import unittest

import cli


def clauses_in(formula):
    return [{int(word) for word in line.split()[:-1]} for line in formula.splitlines()[1:]]


def models_of(variables, formula):
    choices = itertools.product(*((v, -v) for v in range(1, variables + 1)))
    return [set(model) for model in choices if all(clause & set(model) for clause in clauses_in(formula))]


class Paper(cli.FolderCase):
    def cylinder(self, *words):
        return cli.run("vtx", "random", *words).stdout

    def test_compiled_formulas_are_counted_and_solved(self):
        satisfiable = set()
        for seed in range(8):
            variables = 4 + seed % 3
            formula = cli.random_formula(variables, 6 + 4 * seed, seed)
            layout, models = cli.run("cnf2vertex", text=formula).stdout, models_of(variables, formula)
            self.assertEqual(cli.count_in(self.solve("--method", "lattice", text=layout)), len(models))
            lines = self.solve("--method", "lattice", "--solve", text=layout).splitlines()
            model = {int(word) for line in lines if line.startswith("v ") for word in line.split()[1:]} - {0}
            self.assertIn(model, models or [set()])
            satisfiable.add(bool(models))
        self.assertEqual(satisfiable, {False, True})

    def test_sweeps_are_limited_and_recorded(self):
        layout = self.cylinder("-L", 20, "-W", 30, "--toffoli", 0.5, "--free", 0.6, "--seed", 1)
        stable, single = (json.loads(self.solve("--method", "lattice", "--schedule", "rows", "--json", *words,
                                                text=layout)) for words in ([], ["--sweeps", 1]))
        self.assertEqual(stable["count"], single["count"])
        rounds = [sweep["round"] for sweep in single["sweeps"]]
        self.assertEqual(rounds, sorted(set(rounds)))
        self.assertGreater(len(stable["sweeps"]), len({sweep["round"] for sweep in stable["sweeps"]}))
        for sweep in stable["sweeps"]:
            self.assertTrue(1 <= sweep["mean_bond"] <= sweep["largest_bond"])

    def test_delta_trades_precision_for_smaller_bonds(self):
        layout = self.cylinder("-L", 20, "-W", 30, "--toffoli", 0.5, "--free", 0.7, "--seed", 1)
        fine, coarse = (json.loads(self.solve("--method", "lattice", "--field", "real", "--json", *words, text=layout))
                        for words in ([], ["--delta", 0.5]))
        self.assertFalse(fine["exact"])
        self.assertAlmostEqual(float(fine["count"]) / cli.count_in(self.solve(text=layout)), 1)
        self.assertLess(coarse["sweeps"][0]["mean_bond"], fine["sweeps"][0]["mean_bond"])

    def test_delta_drops_only_what_is_small(self):
        shrunk = 0
        for seed in range(1, 5):
            plain = self.cylinder("-L", 12, "-W", 24, "--toffoli", 0.5, "--free", 0.8, "--seed", seed)
            header, inputs, outputs, *columns = plain.splitlines()
            # The heavy values are those of one model, so that the light ones add little to the count.
            model = self.solve("--solve", text=plain).split()[-1]
            weights = [f"w {wire} {'1 0.00000001' if model[wire] == '0' else '0.00000001 1'}"
                       for wire, bit in enumerate(inputs[2:]) if bit == "*" and wire % 4 == 0]
            layout = "\n".join([header, "f 1", inputs, outputs, "t wmc", *weights, *columns, "e 24", ""])
            whole, cut = (json.loads(self.solve("--method", "lattice", "--schedule", "rows", "--field", "real",
                                                "--json", *words, text=layout)) for words in ([], ["--delta", 1e-6]))
            self.assertAlmostEqual(float(cut["count"]) / cli.count_in(self.solve(text=layout)), 1, places=3)
            shrunk += cut["sweeps"][0]["mean_bond"] < whole["sweeps"][0]["mean_bond"]
        self.assertGreater(shrunk, 0)

    def test_a_negligible_delta_is_zero(self):
        layout = self.cylinder("-L", 20, "-W", 30, "--toffoli", 0.5, "--free", 0.7, "--seed", 1)
        zero, tiny, small = (self.solve("--method", "lattice", "--field", "real", "--delta", delta, text=layout)
                             for delta in (0, 1e-9, 1e-8))
        self.assertEqual(tiny, zero)
        self.assertAlmostEqual(float(small.split()[-1]) / float(zero.split()[-1]), 1)

    @unittest.skipIf(cli.SANITIZED, "the other tests cover the same code")
    def test_figures_are_drawn(self):
        subprocess.run([sys.executable, "benchmarks/figures.py", "--size", "tiny", "--folder", self.folder],
                       env={**os.environ, "BIN": str(cli.BIN)}, stdout=subprocess.DEVNULL, check=True)
        for name in ("sweeps", "boundary", "size", "distribution", "time", "map"):
            self.assertEqual((self.folder / f"{name}.png").read_bytes()[:4], b"\x89PNG")
