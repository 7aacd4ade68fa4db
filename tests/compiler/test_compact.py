"""--compact gives the same answers in less area."""
from cli import FolderCase, count_in, dimacs, random_formula, run
from tasks import random_task


def compiled(text, *words):
    result = run("cnf2vertex", *words, text=text)
    assert result.returncode == 0, result.stderr
    return result.stdout


def area(layout):
    rows, columns = layout.split()[2:4]
    return int(rows) * int(columns)


class Compact(FolderCase):
    def test_every_task_agrees_with_brute_force(self):
        smaller = [0] * 4
        for seed in range(60):
            task = random_task(seed)
            # The usual construction wins on the smallest formulas, so each constraint is given three times.
            text = task.text + 2 * "".join(line for line in task.text.splitlines(True) if line[0] not in "pc")
            layout, usual = compiled(text, "--compact"), compiled(text)
            self.assertLessEqual(area(layout), area(usual), seed)
            if area(layout) == area(usual):
                continue
            smaller[seed % 4] += 1
            for method in ("auto", "icd") if seed & 2 else ("auto", "icd", "lattice"):
                self.assertEqual(count_in(self.solve("--method", method, text=layout)), task.count(), (seed, method))
            if not task.weights:
                lines = self.solve("--models", 0, text=layout).splitlines()
                models = {tuple(map(int, line.split()[1:-1])) for line in lines if line.startswith("v")}
                self.assertEqual(models, task.models, seed)
        self.assertGreaterEqual(min(smaller), 5)

    def test_contradictions_and_pins(self):
        formula = random_formula(12, 30)
        self.assertLess(area(compiled(formula + "0\n", "--compact")), area(compiled(formula)))
        for extra in ("0\n", "3 0\n-3 0\n"):
            self.assertEqual(count_in(self.solve("--compact", text=formula + extra)), 0)
        named = "c 3 rain\n" + formula
        self.assertEqual(count_in(self.solve("--compact", "-D", "rain=1", text=named)),
                         count_in(self.solve(text=formula + "3 0\n")))
        self.assertEqual(count_in(self.solve("--compact", text=dimacs(0, []))), 1)

    def test_three_sat_fits_in_three_times_the_papers_area(self):
        for seed in (1, 2, 3):
            formula = random_formula(100, 426, seed)
            layout = compiled(formula, "--compact")
            self.assertLessEqual(area(layout), 3 * 100 * 2 * 426)
            self.assertEqual(count_in(self.solve(text=layout)), count_in(self.solve(text=formula)))

    def test_circuits_keep_the_usual_construction(self):
        for circuit in ("input a[4], b[4]; assert a * b == 6;", "input a, b; assert a || b; output y = a;"):
            self.assertEqual(compiled(circuit, "--compact"), compiled(circuit))

    def test_vtx_takes_the_option(self):
        formula = random_formula(20, 85)
        self.assertIn(f"vertices: {area(compiled(formula, '--compact'))}\n",
                      run("vtx", "info", "--compact", text=formula).stdout)
