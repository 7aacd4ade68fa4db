"""Each way to count a bounded sum, against brute force. The tester draws further linear constraints."""
import itertools
import math
import random
import re
from collections import Counter
from fractions import Fraction
from pathlib import Path

from cli import SIMPLIFY_FIRST, FolderCase, count_in, run

NO_SHORTCUT = "sum_most_ticks=1,symmetry_ticks=1e3,"
SYMMETRY = "sum_most_ticks=1"
WAYS = {"default": "sum_long_terms=16", "unary": NO_SHORTCUT + "chain_narrow_states=100,sum_pairwise_terms=1",
        "binary": NO_SHORTCUT + "chain_narrow_states=1,sum_reach_ticks=1e3,sum_long_terms=4",
        "registers": NO_SHORTCUT + "chain_narrow_states=1,chain_most_states=1,sum_reach_ticks=1e3",
        "adders": NO_SHORTCUT + "chain_narrow_states=1,chain_most_states=1,chain_most_registers=1",
        "polynomial": NO_SHORTCUT + "chain_narrow_states=1,chain_most_states=1,sum_long_terms=1",
        "small lists": "sum_table_bytes=2000", "symmetry": SYMMETRY}


def spell(terms, least, most):
    total = " + ".join(f"{coefficient} * signed(fit({'!' * negated}x[{i}], 2))" for coefficient, i, negated in terms)
    return f"assert {total} >= {least} && {total} <= {most};"


def value_of(terms, x):
    return sum(coefficient * (x[i] ^ negated) for coefficient, i, negated in terms)


def random_sum(source, size):
    top = source.choice((1, 1, 3, 20, 2 ** 70, 2 ** 130))
    terms = [(source.randint(1, top) * source.choice((1, 1, -1)), i, source.random() < 0.2)
             for i in source.sample(range(size), source.randint(3, size))]
    ends = sorted(value_of(terms, [source.getrandbits(1) for _ in range(size)]) for _ in range(2))
    return terms, *source.choice((ends, ends[:1] * 2, (-top * size, ends[1]), (ends[0], top * size)))


def matrices(rows, columns):
    """Row by row, over the sums that the columns still need."""
    ways = Counter([tuple(columns)])
    for row in rows:
        after = Counter()
        for (left, number), ones in itertools.product(ways.items(), itertools.combinations(range(len(columns)), row)):
            if all(left[i] for i in ones):
                after[tuple(sorted(need - (i in ones) for i, need in enumerate(left)))] += number
        ways = after
    return ways[(0,) * len(columns)]


def torus(side):
    return f"""input s[{side}][{side}]; let e = 0; for r in 0..{side} {{ for c in 0..{side} {{
        e += (s[r][c] != s[r][(c + 1) % {side}]) + (s[r][c] != s[(r + 1) % {side}][c]); }} }} output e;"""


class Sums(FolderCase):
    def test_every_way_under_weights_and_projection(self):
        polynomials = 0
        for seed in range(40):
            source = random.Random(seed)
            size = source.randint(5, 10)
            sums = [random_sum(source, size) for _ in range(source.choice((1, 1, 2, 3)))]
            pairs = [source.sample(range(size), 2) for _ in range(source.choice((0, 0, 3)))]
            shown = source.randint(2, size) if seed % 4 == 3 else size
            weights = [Fraction(source.randint(-4, 5), 2) if seed % 3 == 2 else 1 for _ in range(shown)]
            text = f"input x[{size}];" + "".join(spell(*own) for own in sums)
            text += f"show(x[{shown - 1}:0]);" * (shown < size)
            text += "".join(f"assert x[{a}] || x[{b}];" for a, b in pairs)
            text += "".join(f"weight(x[{i}], 1, {weight});" for i, weight in enumerate(weights) if weight != 1)
            models = {x[:shown] for x in itertools.product((0, 1), repeat=size) if all(x[a] or x[b] for a, b in pairs)
                      and all(least <= value_of(terms, x) <= most for terms, least, most in sums)}
            wanted = sum(math.prod(itertools.compress(weights, x)) for x in models)
            for name, tune in WAYS.items():
                output = self.solve("--tune", tune, text=text)
                self.assertEqual((count_in(output), "s SAT" in output), (wanted, bool(models)), (name, text))
            part = self.solve("--tune", WAYS["polynomial"], "--part", "1/1", text=text)
            polynomials += "icd-part 3" in part
            self.assertEqual(self.solve("--merge", text=part), output, text)
        self.assertGreater(polynomials, 3)

    def test_a_polynomial_with_complex_weights(self):
        text = "input x[40]; for i in 0..40 { weight(x[i], 1, 1i); } assert popcount(x) >= 18 && popcount(x) <= 19;"
        self.assertIn(f" -{math.comb(40, 18)}/1-{math.comb(40, 19)}/1i", self.solve(text=text))

    def test_knapsacks(self):
        source = random.Random(1)
        for size, top in ((140, 30), (100, 1000), (24, 2 ** 66)):
            weights = [source.randint(1, top) for _ in range(size)]
            capacity, halves = sum(weights) // 3, [Counter([0]), Counter([0])]
            for i, weight in enumerate(weights):
                half = halves[top > 1000 and i % 2]
                half.update({total + weight: ways for total, ways in half.items() if total + weight <= capacity})
            wanted = sum(ways for total, ways in halves[0].items() for other in halves[1] if total + other <= capacity)
            text = f"input x[{size}]; assert sum([{weights}[i] * x[i] for i in 0..{size}]) <= {capacity};"
            self.assertEqual(count_in(self.solve(text=text)), wanted, size)

    def test_subsets_of_a_given_size(self):
        for seed in range(12):
            source = random.Random(seed)
            terms = [(source.randint(-2 ** 99, 2 ** 100), i, source.random() < 0.3) for i in range(12)]
            size = [(1, i, source.random() < 0.3) for i in range(seed % 3, 12)]
            sums = [(terms, 2 ** 100, 2 ** 101), (size, 4, 4 + seed % 2)]
            wanted = sum(all(least <= value_of(own, x) <= most for own, least, most in sums)
                         for x in itertools.product((0, 1), repeat=12))
            self.assertEqual(count_in(self.solve(text="input x[12];" + spell(*sums[0]) + spell(*sums[1]))), wanted)

    def test_samples_of_a_knapsack_that_no_recording_holds(self):
        weights = [random.Random(i).randint(1, 500) for i in range(60)]
        text = f"input x[60]; assert sum([{weights}[i] * x[i] for i in 0..60]) == 5000;"
        drawn = {int(word) for word in re.findall(r"^v x=(\d+)", self.solve("--sample", 3, text=text), re.M)}
        self.assertEqual([sum(w for i, w in enumerate(weights) if x >> i & 1) for x in drawn], [5000] * 3)

    def test_matrices_with_given_sums(self):
        text = """param R, C; input m[length(R)][length(C)];
            assert [popcount(m[r]) for r in 0..length(R)] == R;
            for c in 0..length(C) { assert sum([m[r][c] for r in 0..length(R)]) == C[c]; }"""
        for seed in range(12):
            source = random.Random(seed)
            grid = [[source.getrandbits(1) for _ in range(3 + seed // 2)] for _ in range(source.randint(3, 9))]
            rows, columns = list(map(sum, grid)), list(map(sum, zip(*grid)))
            self.assertEqual(count_in(self.solve("-D", f"R={rows}", "-D", f"C={columns}", text=text)),
                             matrices(rows, columns), (rows, columns))

    def test_only_true_symmetries_are_used(self):
        for seed in range(30):
            source = random.Random(seed)
            bans = [(source.randrange(5), source.randrange(5)) for _ in range(seed % 3)]
            weights = [source.choice((1, 1, 1, 2)) if seed % 2 else 1 for _ in range(5)]
            text = "input p[5][3]; assert max(p) < 5 && distinct(p);" + "assert p[3] < p[4];" * (seed % 5 == 0)
            text += "".join(f"assert p[{i}] != {value}; weight(p[{i}][0], 1, {weights[i]});" for i, value in bans)
            wanted = sum(math.prod(weights[i] ** (p[i] & 1) for i, _ in bans) for p in itertools.permutations(range(5))
                         if all(p[i] != value for i, value in bans) and (seed % 5 or p[3] < p[4]))
            self.assertEqual(count_in(self.solve("--tune", SYMMETRY, text=text)), wanted, text)
        self.assertEqual(count_in(self.solve(Path("docs/examples/latin.circ"), "-D", "N=6")), 812851200)

    def test_one_energy_whole_in_parts_and_resumed(self):
        words, wanted = (self.write("torus.circ", torus(8)), "-D", "e=64"), 2627978003957146636
        early = ("--tune", "part_least_planning_ticks=1")
        parts = "".join(self.solve(*words, "--part", f"{i}/3", *early) for i in (1, 2, 3))
        self.assertEqual((parts.count("icd-part 3"), count_in(self.solve("--merge", text=parts))), (3, wanted))
        for is_resumed in (False, True):
            result = run("icd-solve", *words, "-v", "--checkpoint", self.folder / "kept", *SIMPLIFY_FIRST)
            self.assertEqual((count_in(result.stdout), "from the checkpoint" in result.stdout + result.stderr),
                             (wanted, is_resumed))
        estimate = re.search(r"log10-estimate (\S+)", self.solve(*words, "--field", "real"))
        self.assertAlmostEqual(float(estimate[1]), math.log10(wanted))

    def test_any_bits_of_an_output_can_be_pinned(self):
        text = "input x[9]; output t = popcount(x) - 3; output u = popcount(x);"
        for pins, values in ((["u[0]=1"], (1, 3, 5, 7, 9)), (["u[3]=0", "u[2]=1"], range(4, 8)), (["t=-2"], [1]),
                             (["t[4]=1"], range(3)), (["u[3]=0", "u[1]=1"], (2, 3, 6, 7)), (["t=2", "u=4"], [])):
            words = [word for pin in pins for word in ("-D", pin)]
            self.assertEqual(count_in(self.solve(*words, text=text)), sum(math.comb(9, k) for k in values), pins)
