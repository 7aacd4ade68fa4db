"""--queries, the marginals of outputs, and queries in the real field, by other methods and from a checkpoint."""
import json
import random
import re
import subprocess
import unittest
from fractions import Fraction
from pathlib import Path

from cli import SANITIZED, SIMPLIFY_FIRST, FolderCase, count_in, dimacs, grid, grid_count, random_formula, run, start
from tasks import parity_models, random_task
from tensors import random_network

QUESTIONS = Path(__file__).parent / "questions"
NAMED = "c 1 Engine\nc 2 Petrol\nc 3 c\np cnf 3 1\n1 -2 0\n"
ADDER = "input a[2], b[2]; assert a != 0; output sum = a + b; output never = a == 0; output top = a[1];"
RECORD_EARLY = ["--tune", "recording_advance=1e4,recording_most_advance_seconds=10"]


def lines_of(queries):
    return "".join(" ".join(map(str, [*query, 0])) + "\n" for query in queries)


def shares_in(output):
    return {words[1]: Fraction(words[2]) for words in map(str.split, output.splitlines()) if words[0] == "m"}


class Queries(FolderCase):
    def ask(self, text, queries, *words):
        """The record answers all but the first query."""
        return self.solve(self.write("problem", text), "--queries", "-", *RECORD_EARLY, *words, text=queries)

    def test_every_task_matches_brute_force(self):
        for seed in range(40):
            task, source = random_task(seed), random.Random(seed)
            queries = [[source.randint(1, task.variables) * source.choice((1, -1)) for _ in range(source.randint(0, 3))]
                       for _ in range(30)]
            answers = [line.split() for line in self.ask(task.text, lines_of(queries)).splitlines()]
            self.assertEqual([(mark, Fraction(count)) for mark, count in answers],
                             [("q", task.count(query)) for query in queries], task.text)

    def test_parity_constraints_keep_every_variable(self):
        text, source = (QUESTIONS / "parity.cnf").read_text(), random.Random(1)
        models = parity_models(text)
        queries = [{v * source.choice((1, -1)) for v in source.sample(range(1, 29), 1 + i % 6)} for i in range(100)]
        expected = "".join(f"q {sum(query <= model for model in models)}\n" for query in queries)
        for tuning in ("", ",simplifying_weight=1e4"):
            result = run("icd-solve", QUESTIONS / "parity.cnf", "--queries", "-", "-v", "--tune",
                         RECORD_EARLY[1] + tuning, text=lines_of(queries))
            self.assertEqual(result.stdout, expected)
            self.assertIn("recorded circuit", result.stderr)

    def test_tensor_networks_match_brute_force(self):
        for seed in range(16):
            network, source = random_network(seed, 300, signed=seed % 2)[0], random.Random(seed)
            weights, places = network.weights(), range(len(network.states))
            queries = [[(v, source.randrange(network.states[v]), source.random() < 0.7)
                        for v in source.choices(places, k=source.randint(0, 2))] for _ in range(12)]
            text = lines_of([[f"{'' if holds else '-'}x{v}={state}" for v, state, holds in query] for query in queries])
            self.assertEqual([Fraction(line[2:]) for line in self.ask(network.text(), text).splitlines()],
                             [sum(weight for x, weight in weights.items()
                                  if all((x[v] == state) == holds for v, state, holds in query)) for query in queries])

    def test_the_record_agrees_with_fresh_counts(self):
        source = random.Random(1)
        queries = lines_of([[v * source.choice((1, -1)) for v in source.sample(range(1, 41), 2)] for _ in range(60)])
        path = self.write("problem", random_formula(40, 120))
        recorded = run("icd-solve", path, "--queries", "-", "-v", *RECORD_EARLY, text=queries)
        fresh = run("icd-solve", path, "--queries", "-", "-v", "--tune", "recording_least_queries=1e9", text=queries)
        self.assertIn("recorded circuit", recorded.stderr)
        self.assertNotIn("recorded circuit", fresh.stderr)
        self.assertEqual(recorded.stdout, fresh.stdout)
        self.assertGreater(len(set(fresh.stdout.splitlines())), 30)

    def test_a_problem_too_hard_to_record_is_counted_afresh(self):
        everything = lines_of([[-v for v in range(1, 401)]] * 20)
        result = run("icd-solve", self.write("hard", random_formula(400, 800)), "--queries", "-", "-v", text=everything)
        self.assertEqual(result.stdout, "q 0\n" * 20)
        self.assertIn("given up", result.stderr)

    @unittest.skipIf(SANITIZED, "a sanitizer needs more memory than the limit")
    def test_a_record_too_large_for_memory_is_given_up_for_good(self):
        result = run("icd-solve", self.write("grid", grid(20)), "--queries", "-", "-v", "--memory-limit", 16,
                     "--threads", 1, "--without", "contract", *RECORD_EARLY, text=lines_of([list(range(-360, 0))] * 6))
        self.assertEqual(result.stdout, "q 54608393\n" * 6)  # the independent sets of a ladder of 20 rungs
        self.assertEqual(result.stderr.count("given up"), 1)

    def test_a_pipe_is_answered_line_by_line(self):
        with start(self.write("named", NAMED), "--queries", "-", stdin=subprocess.PIPE) as solver:
            for query, count in (("0\n", 6), ("Petrol 0\r", 2), ("\n\n-Engine +3 0\n", 1), ("c -c 0\n", 0),
                                 ("c a comment\nDiesel 0\n", "error"), ("c 0\n", 3)):
                solver.stdin.write(query)
                solver.stdin.flush()
                self.assertEqual(solver.stdout.readline(), f"q {count}\n")
            solver.stdin.close()
        self.assertEqual(solver.returncode, 1)

    def test_names_comments_and_forms(self):
        self.assertEqual(self.ask(ADDER, "\ufeffc a comment\na[0] -b[1] 0\n1 0"), "q 4\nq 8\n")
        self.assertEqual(self.ask("MARKOV 2 2 3 1 2 0 1 6 1 2 3 4 5 6", "x1=2 0\n-x1=2 x0=0 0\n"), "q 9/1\nq 3/1\n")
        weighted = "p cnf 1 0\nc p weight 1 0.25 0\n"
        self.assertEqual(self.ask(weighted, "-1 0\n", "--notation", "float"), "q 7.5e-01\n")
        self.assertEqual(self.ask(weighted, "1 0\n" * 9, "--field", "real"), "q 2.50000000000000e-01\n" * 9)
        self.assertEqual(json.loads(self.ask(weighted, "1 0\n0\n", "--json"))["counts"], ["1/4", "1/1"])
        self.assertEqual(json.loads(self.ask(weighted, "", "--json"))["counts"], [])
        imaginary = "p cnf 2 1\nc t amc-complex\nc p weight 1 2+3i 0\nc p weight -1 1 0\n1 2 0\n"
        self.assertEqual(self.ask(imaginary, "2 0\n" * 9), "q 3/1+3/1i\n" * 9)
        self.assertEqual(self.ask("p cnf 2 0\nc MUST MULTIPLY BY 5 0\n", "2 0\n" * 9), "q 10\n" * 9)

    def test_a_bad_line_is_named_and_earlier_answers_stand(self):
        for text, line, place, cause in ((NAMED, "1 4 0", "2:3", "variables are 1 to 3"),
                                         (NAMED, "1 -Diesel 0", "2:3", "no variable of this name"),
                                         (NAMED, "1 2", "2:4", "the last 0"),
                                         (NAMED, "1 0 2 0", "2:5", "end of the line"),
                                         (NAMED, "-0", "2:1", "no literal"), (NAMED, "- 0", "2:1", "no variable"),
                                         (NAMED, "1" * 30 + " 0", "2:1", "no literal"),
                                         (NAMED, "1\0 0", "2:1", "a literal or a name"),
                                         (ADDER, "c a[0] 0", "2:1", "like a comment"),
                                         (ADDER, "a 0", "2:1", "several bits")):
            problem, queries = self.write("problem", text), self.write("queries", f"0\n{line}\n0\n")
            for path, name, answers in ((queries, queries, ""), ("-", "<stdin>", "q error\nq [0-9]+\n")):
                result = run("icd-solve", problem, "--queries", path, text=queries.read_text())
                self.assertEqual(result.returncode, 1, line)
                self.assertRegex(result.stdout, f"^q [0-9]+\n{answers}$")
                self.assertRegex(result.stderr, f"^{re.escape(str(name))}:{place}: error: .*{cause}")
        self.assertEqual(json.loads(run("icd-solve", problem, "--queries", queries, "--json").stdout)["counts"], ["12"])
        dialogue = run("icd-solve", problem, "--queries", "-", "--json", text="a 0\n0\n")
        self.assertEqual((dialogue.returncode, json.loads(dialogue.stdout)["counts"]), (1, [None, "12"]))
        self.assert_fails(run("icd-solve", problem, "--queries", "-", text=" " * ((64 << 20) + 1)), 1, "limit of 64 MB")
        self.assert_fails(run("icd-solve", "--queries", "-", text=NAMED), 2, "both")
        self.assert_fails(run("icd-solve", problem, "--queries", self.folder / "absent"), 1, "absent")


class Marginals(FolderCase):
    def test_outputs_follow_the_inputs(self):
        sums = [a + b for a in range(1, 4) for b in range(4)]
        expected = {"a[0]": Fraction(2, 3), "a[1]": Fraction(2, 3), "b[0]": Fraction(1, 2), "b[1]": Fraction(1, 2),
                    **{f"sum[{bit}]": Fraction(sum(value >> bit & 1 for value in sums), 12) for bit in range(3)},
                    "never": 0, "top": Fraction(2, 3)}
        for words in ([], ["--outputs"], ["--method", "icd"], ["--without", "contract"]):
            shares = shares_in(self.solve("--marginals", *words, text=ADDER))
            self.assertEqual(list(shares.items()), list(expected.items()))
        self.assertEqual(list(json.loads(self.solve("--marginals", "--json", text=ADDER))["marginals"]), list(expected))

    def test_outputs_out_of_reach_are_left_out(self):
        text = "input a[40], b[40]; output p = a * b;"
        result = run("icd-solve", "--marginals", "--time-limit", 2, text=text)
        self.assertEqual((result.returncode, len(shares_in(result.stdout))), (0, 80))
        self.assertIn("--outputs", result.stderr)

    def test_other_fields_and_methods_agree(self):
        text = grid(6) + "".join(f"c p weight {v} 0.{v}7 0\n" for v in range(1, 37))
        exact = shares_in(self.solve("--marginals", text=text))
        self.assertEqual(shares_in(self.solve("--marginals", "--method", "icd", text=text)), exact)
        for words in ([], ["--without", "contract"]):
            real = shares_in(self.solve("--marginals", "--field", "real", *words, text=text))
            self.assertEqual(real.keys(), exact.keys())
            self.assertLess(max(abs(real[v] / exact[v] - 1) for v in exact), 1e-12)
        self.assertEqual(self.solve("--sample", 5, "--field", "real", text=text), self.solve("--sample", 5, text=text))

    def test_each_method_keeps_its_counts_apart_in_a_checkpoint(self):
        for method in ("auto", "icd", "lattice"):
            output = self.solve("--marginals", "--method", method, "--checkpoint", self.folder / method,
                                text="p cnf 3 1\n1 2 0\n")
            self.assertEqual(list(shares_in(output).values()), [Fraction(2, 3), Fraction(2, 3), Fraction(1, 2)])

    def test_a_rare_event_keeps_its_digits(self):
        """Variable 4 is true only where 1 and 2 are false. With its signs swapped, it is almost always true."""
        rare = Fraction(7, 10) / 10 ** 18
        rare /= rare + (1 - Fraction(1, 10 ** 18)) * (1 - Fraction(3, 10 ** 10))
        text = (QUESTIONS / "rare-marginal.cnf").read_text()
        swapped = text.replace("weight 4", "weight -4").replace("-4 -2 0", "4 -2 0").replace("2 4 0", "2 -4 0")
        # Here variable 2 is the rare one, and is merged with the negation of a variable that is almost always true.
        mirrored = swapped.replace("4 -2 0", "4 2 0").replace("2 -4 0", "-2 -4 0").replace("2 -1 0", "-2 -1 0")
        for words in ([], ["--without", "contract"], ["--without", "contract,table"], ["--method", "icd"]):
            self.assertEqual(shares_in(self.solve("--marginals", *words, text=text))["4"], rare)
            self.assertEqual(shares_in(self.solve("--marginals", *words, text=swapped))["4"], 1 - rare)
            for unsimplified in ([], ["--without", "equivalence,parity,eliminate"]):
                real = ["--marginals", "--field", "real", *words, *unsimplified]
                self.assertAlmostEqual(shares_in(self.solve(*real, text=text))["4"] / rare, 1, 12)
                self.assertAlmostEqual(shares_in(self.solve(*real, text=swapped))["4"], 1, 14)
                self.assertAlmostEqual(shares_in(self.solve(*real, text=mirrored))["2"] / rare, 1, 12)

    def test_many_small_components_take_little_memory(self):
        count = 10000
        text = dimacs(3 * count, [clause for v in range(1, 3 * count, 3) for clause in ([v, v + 1], [v + 1, v + 2])])
        result = run("icd-solve", "--marginals", "-v", "--threads", 1, "--tune", "recording_race_seconds=10",
                     *([] if SANITIZED else ["--memory-limit", 60]), text=text)
        self.assertIn("recorded circuit", result.stderr)
        self.assertNotIn("answered by counts", result.stderr)
        self.assertEqual(count_in(result.stdout), 5 ** count)
        self.assertEqual(list(shares_in(result.stdout).values()), [Fraction(n, 5) for n in (3, 4, 3)] * count)

    def test_samples_are_the_same_after_a_stop(self):
        path = self.write("f.cnf", random_formula(52, 110))
        for without in ("contract", "search"):
            words = [path, "--sample", 20, "--seed", 7, "--without", without]
            expected, checkpoint = self.solve(*words), ["--checkpoint", self.folder / without]
            seconds, stops = 0.005, 0
            while (result := run("icd-solve", *words, *checkpoint, "--time-limit", seconds)).returncode == 3:
                seconds, stops = 2 * seconds, stops + 1
            self.assertGreater(stops, 0)
            self.assertEqual(result.stdout, expected)
            self.assertEqual(self.solve(*words, *checkpoint, "--threads", 3), expected)

    def test_counts_take_over_from_a_record_out_of_reach(self):
        source = random.Random(1)
        text = "input x[150];" + "".join("output o%d = x[%d] | x[%d] & x[%d];" % (i, *source.sample(range(150), 3))
                                         for i in range(300))
        ways = [("takes too long", ["--tune", "recording_race_seconds=0.05"]),
                ("does not fit in memory", ["--tune", "recording_race_seconds=10", "--memory-limit", 24,
                                            "--threads", 1, "--without", "handoff,table"])]
        for cause, words in ways[:1] if SANITIZED else ways:
            result = run("icd-solve", "--marginals", "--outputs", "-v", *words, text=text)
            self.assertIn(f"{cause}, so the query is answered by counts", result.stderr)
            self.assertEqual(list(shares_in(result.stdout).values()), [Fraction(1, 2)] * 150 + [Fraction(5, 8)] * 300)

    def test_a_checkpoint_keeps_the_record(self):
        for number, query in enumerate((["--marginals"], ["--sample", 20], ["--nnf", self.folder / "out"])):
            folder = self.folder / str(number)
            words = [*query, *SIMPLIFY_FIRST, "--without", "contract", "--checkpoint", folder, "--json"]
            first, again = (json.loads(self.solve(*words, text=grid(9))) for _ in range(2))
            for key in ("count", "marginals", "models"):
                self.assertEqual(first.get(key), again.get(key))
            self.assertEqual(first.get("count", str(grid_count(9))), str(grid_count(9)))
            if query[0] != "--sample":
                self.assertEqual((first["statistics"]["decisions"] > 0, again["statistics"]["decisions"]), (True, 0))
            self.assertTrue(list(folder.glob("*-value.record")))
        words = ["--marginals", *SIMPLIFY_FIRST, "--without", "search", "--checkpoint", self.folder / "plan"]
        first = self.solve(*words, text=grid(18))
        self.assertTrue(list((self.folder / "plan").glob("*-plan.record")))
        again = run("icd-solve", *words, "--threads", 3, "-v", text=grid(18))
        self.assertIn("going back: resumes", again.stderr)
        self.assertEqual(again.stdout, first)
        self.assertEqual(count_in(first), count_in(self.solve(text=grid(18))))


if __name__ == "__main__":
    unittest.main()
