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

    @unittest.skipIf(cli.SANITIZED, "the other tests cover the same code")
    def test_figures_are_drawn(self):
        subprocess.run([sys.executable, "benchmarks/figures.py", "--size", "tiny", "--folder", self.folder],
                       env={**os.environ, "BIN": str(cli.BIN)}, stdout=subprocess.DEVNULL, check=True)
        for name in ("sweeps", "boundary", "size", "distribution", "time"):
            self.assertEqual((self.folder / f"{name}.png").read_bytes()[:4], b"\x89PNG")
