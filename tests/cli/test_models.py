"""--backbone and --sample --distinct: their output, and sizes that the model-based tester does not reach."""
import itertools
import json
import unittest

from cli import FolderCase, dimacs, grid, grid_count, random_formula, run

NAMED = "c 1 Engine\nc 3 RATE=1\np cnf 4 4\n1 2 0\n1 -2 0\n-1 -3 0\n2 4 0\n"


class Backbone(FolderCase):
    def backbone(self, text, *words):
        return self.solve("--backbone", *words, text=text).splitlines()[-1]

    def test_forms(self):
        self.assertEqual(self.backbone(NAMED), "b 1 -3 0")
        self.assertEqual(self.backbone(NAMED, "--names", "-D", "2=0"), 'b Engine -2 "-RATE=1" 4 0')
        self.assertEqual(self.backbone(NAMED, "--show", "2-4"), "b -3 0")
        self.assertEqual(self.backbone("p cnf 2 0\n"), "b 0")
        self.assertEqual(self.backbone(NAMED, "-D", "1=0"), "s UNSATISFIABLE")
        self.assertEqual(json.loads(self.backbone(NAMED, "--json"))["backbone"], [1, -3])
        self.assertEqual(json.loads(self.backbone(NAMED, "--json", "--names"))["backbone"], ["Engine", "-RATE=1"])
        self.assertIsNone(json.loads(self.backbone(NAMED, "--json", "-D", "1=0"))["backbone"])

    def test_circuit_and_network(self):
        circuit = "input a[3]; assert a > 5; output p = a * (a + 1);"
        self.assertEqual(self.backbone(circuit), "b a[1] a[2] 0")
        self.assertEqual(self.backbone(circuit, "--show", "p[0],p[1],p[3]"), "b -p[0] p[3] 0")
        self.assertEqual(self.backbone("MARKOV 2 3 2 1 2 0 1 6 0 1 0 0 0 2\n"), "b -x0=1 -x1=0 x1=1 0")

    def test_needs_no_count(self):
        text = random_formula(400, 800).replace("400 800", "402 803") + "401 1 0\n401 -1 0\n-401 -402 0\n"
        for words in [], ["--tune", "backbone_steps=1,backbone_literal_steps=0.001", "--without", "vivify"]:
            self.assertEqual(self.backbone(text, *words), "b 401 -402 0")

    def test_bad_usage(self):
        self.assert_fails(run("icd-solve", "--backbone", "--method", "icd", text=NAMED), 2, "method auto")


class Distinct(FolderCase):
    def draw(self, text, draws, *words):
        models = self.solve("--sample", draws, "--distinct", *words, text=text).splitlines()[1:]
        self.assertEqual(len(set(models)), len(models))
        return models

    def test_all_models(self):
        for words in [], ["--without", "contract"]:
            self.assertEqual(len(self.draw(grid(4), 2 ** 64 - 1, *words)), grid_count(4))

    def test_threads_change_no_draw(self):
        self.assertEqual(self.draw(grid(4), 1200, "--threads", 1), self.draw(grid(4), 1200, "--threads", 3))

    def test_weights_far_apart(self):
        """Each true variable makes a model 10^300 times as rare, so the models come in order of size."""
        text = grid(6) + "".join(f"c p weight {v} 1e-300 0\nc p weight -{v} 1 0\n" for v in range(1, 37))
        sizes = [36 - model.count("-") for model in self.draw(text, 60)]
        self.assertEqual(sizes, [0] + [1] * 36 + [2] * 23)

    def test_cold_lattice(self):
        """Two ground states, then one spin turned in a corner, and then one or two at an edge."""
        layout = run("vtx", "ising", "-L", 15, "--beta", 10, "--couplings", "ferromagnetic").stdout
        turned = [min(model.count("=0"), model.count("=1")) for model in self.draw(layout, 2 + 8 + 104 + 16)]
        self.assertEqual(turned[:10], [0] * 2 + [1] * 8)
        self.assertEqual(sorted(turned[10:]), [1] * 104 + [2] * 16)

    def test_weight_zero_is_never_drawn(self):
        text = dimacs(3, []) + "c p weight 1 0 0\nc p weight -1 1 0\n"
        right = [f"v -1 {a} {b} 0" for a, b in itertools.product((2, -2), (3, -3))]
        for method in "auto", "icd":
            self.assertCountEqual(self.draw(text, 8, "--method", method), right)

    def test_bad_usage(self):
        self.assert_fails(run("icd-solve", "--distinct", text=NAMED), 2, "needs --sample")


if __name__ == "__main__":
    unittest.main()
