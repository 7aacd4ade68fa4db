"""The models that vtx writes, against their definitions and against known numbers."""
import itertools
import json
import math
import statistics
from fractions import Fraction

from cli import FolderCase, count_in, run
from tensors import Network


def couplings(text, beta):
    return [math.log(float(entries[0])) / beta for scope, entries in Network.parse(text).tables if len(scope) == 2]


class Models(FolderCase):
    def model(self, line):
        result = run("vtx", *line.split())
        self.assertEqual(result.returncode, 0, result.stderr)
        return result.stdout

    def count(self, line):
        return count_in(self.solve(text=self.model(line)))

    def test_square_ice_on_a_torus(self):
        self.assertEqual([self.count(f"six-vertex -L {n} --boundary periodic") for n in (2, 3, 4)], [18, 148, 2970])

    def test_a_domain_wall_counts_alternating_sign_matrices(self):
        for n in (1, 2, 3, 7):
            matrices = math.prod(Fraction(math.factorial(3 * k + 1), math.factorial(n + k)) for k in range(n))
            self.assertEqual(self.count(f"six-vertex -L {n} --boundary domain-wall"), matrices)

    def test_weights_go_to_their_vertices(self):
        """The two states of a domain wall of size 2 have the weights a a c c and b b c c."""
        self.assertEqual(self.count("six-vertex -L 2 --boundary domain-wall -a 2 -b 3 -c 1/5"), Fraction(13, 25))
        arrows = Network.parse(self.model("eight-vertex -L 1 -a 2 -b 3 -c 5 -d 7")).weights()
        # The edges are left, right, above and below, and 1 points right or up.
        self.assertEqual(arrows, {(1, 1, 1, 1): 2, (0, 0, 0, 0): 2, (1, 1, 0, 0): 3, (0, 0, 1, 1): 3,
                                  (1, 0, 1, 0): 5, (0, 1, 0, 1): 5, (1, 0, 0, 1): 7, (0, 1, 1, 0): 7})

    def test_eight_equal_weights_leave_one_parity_at_each_site(self):
        for boundary, edges, parities in (("open", 31, 12), ("cylinder", 27, 12), ("periodic", 24, 11)):
            self.assertEqual(self.count(f"eight-vertex -L 3 -W 4 --boundary {boundary}"), 2 ** (edges - parities))

    def test_ising_model_against_its_energy(self):
        rows, columns, beta, field = 2, 4, 0.7, -0.3
        for boundary in ("open", "cylinder", "periodic"):
            text = self.model(f"ising -L {rows} -W {columns} --boundary {boundary} --couplings gaussian --beta {beta} "
                              f"--magnetic-field {field}")
            bonds = [(r * columns + c, s % rows * columns + d % columns) for r in range(rows) for c in range(columns)
                     for s, d in ((r, c + 1), (r + 1, c))
                     if (d < columns or boundary == "periodic") and (s < rows or boundary != "open")]
            strengths = list(zip(bonds, couplings(text, beta), strict=True))
            expected = sum(math.exp(beta * (sum(j * s[a] * s[b] for (a, b), j in strengths) + field * sum(s)))
                           for s in itertools.product((-1, 1), repeat=rows * columns) if s[0] == 1)
            self.assertAlmostEqual(count_in(self.solve("-D", "x0=1", text=text)) / expected, 1, 12)

    def test_distributions_of_couplings(self):
        for options, mean, deviation in (("", 0, 1), ("--negative 0.1", 0.8, 0.6), ("--couplings gaussian", 0, 1),
                                         ("--couplings ferromagnetic", 1, 0)):
            drawn = couplings(self.model(f"ising -L 50 {options}"), 1)
            self.assertAlmostEqual(statistics.mean(drawn), mean, delta=0.05)
            self.assertAlmostEqual(statistics.pstdev(drawn), deviation, delta=0.05)
        self.assertNotEqual(self.model("ising -L 5"), self.model("ising -L 5 --seed 2"))

    def test_the_real_field_has_no_limit_on_range(self):
        for line in ("ising -L 6 --beta 100 --couplings gaussian --magnetic-field 0.3 --digits 3",
                     "six-vertex -L 5 -a 1e-400 -b 3e300 -c -2"):
            text = self.model(line)
            answer = json.loads(self.solve("--field", "real", "--json", text=text))
            exact = json.loads(self.solve("--json", text=text))
            self.assertGreater(exact["log10"], 1000)
            self.assertAlmostEqual(answer["log10"], exact["log10"], 10)

    def test_a_cold_ferromagnet_needs_no_exact_count(self):
        """Only the two ground states matter. Their tensors are too wide for GMP's integers, and their exact entries
        would take thousands of primes."""
        text = self.model("ising -L 17 --couplings ferromagnetic --beta 100")
        answer = json.loads(self.solve("--field", "real", "--json", "--without", "search,fork", text=text))
        self.assertAlmostEqual(answer["log10"], math.log10(2) + 100 * 2 * 17 * 16 / math.log(10), 9)
        self.assertEqual(answer["statistics"]["primes"], 0)

    def test_bad_usage(self):
        for line, cause in (("ising -L 1 --boundary periodic", "at least 2 sites"), ("ising -L 1000", "than the limit"),
                            ("ising -L 2 --boundary domain-wall", "--boundary takes"), ("six-vertex -L 2 -d 1", "-d"),
                            ("ising -L 2 --couplings gaussian --negative 1", "goes with"),
                            ("eight-vertex -L 2 -d one", "-d takes a number")):
            self.assert_fails(run("vtx", *line.split()), 2, cause)
