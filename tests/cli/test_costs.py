"""--best, --histogram and --moments: their lines, their errors, and sizes that the tester does not reach."""
import json
import math
import random
from collections import Counter
from fractions import Fraction

from cli import SANITIZED, FolderCase, count_in, run
from tensors import Network

RAIN = "p cnf 2 1\nc p weight 1 0.2 0\nc p weight 2 0.4 0\n1 2 0\n"
ENGINES = ("simulate,search,compress", "contract,search,compress", "contract,simulate")


class Lines(FolderCase):
    def test_each_answer(self):
        self.assertEqual(self.solve("--best", text=RAIN).splitlines(),
                         ["s OPTIMUM FOUND", "o 8/25", "c o optimum, about 3.20000000000000e-01", "v -1 2 0"])
        self.assertEqual(self.solve("--histogram", text=RAIN), "s SATISFIABLE\nh 1 11/25\nh 2 2/25\n")
        self.assertEqual(self.solve("--moments", text=RAIN), "s SATISFIABLE\ne mean 15/13\ne variance 22/169\n")
        output = self.solve("--best", "--ties", "--type", "mc", text=RAIN)
        self.assertEqual((output.splitlines()[1], count_in(output), output.count("\ns ")), ("o 1", 2, 0))
        for question in ("--best", "--histogram", "--moments"):
            self.assertEqual(self.solve(question, "-D1=0", "-D2=0", text=RAIN), "s UNSATISFIABLE\n")

    def test_json(self):
        best = json.loads(self.solve("--best", "--ties", "--json", text=RAIN))
        self.assertEqual([best[key] for key in ("status", "optimum", "model", "count")],
                         ["OPTIMUM FOUND", "8/25", [-1, 2], "8/25"])
        self.assertEqual(json.loads(self.solve("--histogram", "--json", text=RAIN))["histogram"],
                         {"1": "11/25", "2": "2/25"})
        self.assertEqual(json.loads(self.solve("--moments", "--json", text=RAIN))["variance"], "22/169")

    def test_a_let_and_a_signed_word_are_objectives(self):
        text = "input a[2], b[2]; let gap = a - b; let first = a;"
        self.assertEqual(json.loads(self.solve("--histogram", "--json", "--objective", "gap", text=text))["histogram"],
                         {str(gap): str(4 - abs(gap)) for gap in range(-3, 4)})
        costs = self.write("costs", "a 10\nb[1] -1\n")
        self.assertIn("\no -1\n", self.solve("--best", "--costs", costs, text=text))

    def test_questions_without_a_meaning(self):
        costs = self.write("costs", "2 1\n")
        for words, text, code, cause in (
                (("--ties",), RAIN, 2, "needs --best"), (("--costs", costs), RAIN, 2, "a cost goes with"),
                (("--best", "--objective", "q"), "input a[2];", 2, "objective"),
                (("--best", "--method", "icd"), RAIN, 2, "method auto"),
                (("--histogram", "--costs", costs), "p cnf 2 1\nc p show 1 0\n1 2 0\n", 2, "not shown"),
                (("--best",), "p cnf 1 0\nc p weight 1 -1 0\nc p weight -1 2 0\n", 2, "neither negative"),
                (("--moments",), "p cnf 1 0\nc p weight 1 -1 0\nc p weight -1 1 0\n", 2, "add up to zero"),
                (("--histogram",), "MARKOV 1 2 1 1 0 2 1 2", 2, "needs costs"),
                (("--best", "--costs", self.write("word", "a=3 1\n")), "input a[2];", 1, "word:1:1")):
            self.assert_fails(run("icd-solve", *words, text=text), code, cause)


class Sizes(FolderCase):
    def ask(self, *words, text):
        return json.loads(self.solve("--json", *words, text=text))

    def test_a_padded_sum_is_a_cost_term_by_term(self):
        """Each += widens the word. Through the adder's bits, the ring would be out of reach."""
        ring = "input s[70]; let e = 0; for i in 0..70 {{ e {}= {} * (s[i] != s[(i + 1) % 70]); }}"
        for operator, factor in (("+", 1), ("-", -1), ("+", 5)):
            answer = self.ask("--histogram", "--objective", "e", text=ring.format(operator, abs(factor)))
            self.assertEqual(answer["histogram"], {str(factor * k): str(2 * math.comb(70, k)) for k in range(0, 71, 2)})

    def test_a_knapsack_with_more_states_than_a_chain_lists(self):
        source = random.Random(1)
        items = [(source.randint(1, 200), source.randint(1, 1000)) for _ in range(50)]
        most = [0] * 2001
        for size, value in items:
            most = [max(best, most[room - size] + value if room >= size else 0) for room, best in enumerate(most)]
        sizes, values = (" ".join(f"+{item[part]} x{i + 1}" for i, item in enumerate(items)) for part in (0, 1))
        answer = self.ask("--best", "--maximize", text=f"min: {values};\n{sizes} <= 2000;\n")
        self.assertEqual(int(answer["optimum"]), most[-1])

    def test_long_histograms_are_multiplied_as_numbers(self):
        histogram = self.ask("--histogram", text="p cnf 600 0\n")["histogram"]
        self.assertEqual(histogram, {str(k): str(math.comb(600, k)) for k in range(601)})

    def test_each_engine_on_a_multiplier(self):
        text = "input a[4], b[4]; output error = a * b - (a & 14) * (b | 1);"
        errors = Counter(a * b - (a & 14) * (b | 1) for a in range(16) for b in range(16))
        mean = Fraction(sum(errors.elements()), 256)
        for without in ENGINES:
            words = "--objective", "error", "--without", without
            self.assertEqual(self.ask("--histogram", *words, text=text)["histogram"],
                             {str(error): str(count) for error, count in errors.items()})
            best = self.ask("--best", "--ties", *words, text=text)
            self.assertEqual((int(best["optimum"]), int(best["count"])), (min(errors), errors[min(errors)]))
            self.assertEqual(Fraction(self.ask("--moments", *words, text=text)["variance"]),
                             sum((error - mean) ** 2 for error in errors.elements()) / 256)

    def test_weights_that_doubles_cannot_tell_apart(self):
        for seed in range(10):
            source = random.Random(seed)
            scopes = [[i, (i + step) % 7] for i in range(7) for step in (1, 3)]
            network = Network([3] * 7, [(scope, [str(10 ** 25 + source.randrange(3)) for _ in range(9)])
                                        for scope in scopes])
            weights = network.weights()
            most = max(weights.values())
            best = self.ask("--best", "--ties", text=network.text())
            self.assertEqual(Fraction(best["optimum"]), most)
            self.assertEqual(Fraction(best["count"]), most * list(weights.values()).count(most))
            self.assertEqual(weights[tuple(map(int, best["model"].values()))], most)

    def test_a_sliced_contraction(self):
        """The largest independent sets of an even grid are the two colours of a chessboard."""
        edges = [(18 * r + c + 1, 18 * (r + down) + c + 2 - down) for r in range(18) for c in range(18)
                 for down in (0, 1) if (r, c)[1 - down] < 17]
        text = f"p cnf 324 {len(edges)}\n" + "".join(f"-{a} -{b} 0\n" for a, b in edges)
        limit = [] if SANITIZED else ["--memory-limit", 40]
        best = self.ask("--best", "--maximize", "--ties", *limit, "--without", ENGINES[0], text=text)
        self.assertEqual((best["optimum"], best["count"]), ("162", "2"))
