"""A count's multiplier reaches every method and query, and travels with the layout."""
from fractions import Fraction

from cli import FolderCase, count_in, run

FORMULA = "p cnf 2 1\n1 2 0\n"


def times(multiplier):
    return f"{FORMULA}c MUST MULTIPLY BY {multiplier} 0\n"


class Multiplier(FolderCase):
    def test_every_way_to_count(self):
        for multiplier in (10 ** 30, Fraction(-2, 7)):
            source = times(multiplier)
            for words in ([], ["--method=icd"], ["--method=lattice"], ["--verify"], ["--marginals"],
                          *[["--checkpoint", self.folder / str(hash(multiplier))]] * 2):
                self.assertEqual(count_in(self.solve(*words, text=source)), 3 * multiplier, words)
            parts = "".join(self.solve("--part", f"{part}/2", text=source) for part in (1, 2))
            self.assertEqual(count_in(self.solve("--merge", text=parts)), 3 * multiplier)
            for program, *words in (["cnf2vertex"], ["cnf2vertex", "--plain"], ["vtx", "cnf"]):
                self.assertEqual(count_in(self.solve(text=run(program, *words, text=source).stdout)), 3 * multiplier)

    def test_parts_of_another_multiple_are_foreign(self):
        parts = self.solve("--part", "1/2", text=times(2)) + self.solve("--part", "2/2", text=times(3))
        self.assert_fails(run("icd-solve", "--merge", text=parts), 1, "error")

    def test_models_and_shares_stay(self):
        self.assertEqual(self.solve("--models", 0, text=times(8)), self.solve("--models", 0, text=FORMULA))
        self.assertIn("m 1 2/3 ", self.solve("--marginals", text=times(8)))
        self.assertIn("no marginals", self.solve("--marginals", text="c t wmc\n" + times(0)))

    def test_type_mc_keeps_only_a_whole_multiplier(self):
        for multiplier, count in ((8, 24), ("1/2", 3), (0, 0)):
            source = "c t wmc\n" + times(multiplier)
            for form in (source, run("cnf2vertex", text=source).stdout):
                self.assertEqual(count_in(self.solve("--type=mc", text=form)), count)

    def test_only_a_multiplier_needs_version_2(self):
        self.assertIn("\nf 2\n", run("cnf2vertex", text=times(2)).stdout)
        self.assertIn("\nf 1\n", run("cnf2vertex", text=times(1)).stdout)
