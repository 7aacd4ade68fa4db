"""Tensor networks in the UAI format: every answer against brute force, and the errors of the two readers."""
import json
import math
import re
from collections import Counter
from fractions import Fraction

from cli import FolderCase, count_in, run
from tensors import Network, evidence_text, random_network

# P(x0) and P(x1 | x0), where x1 has three states.
BAYES = "BAYES\n2\n2 3\n2\n1 0\n2 0 1\n\n2\n0.25 0.75\n\n6\n0.5 0.5 0\n0.2 0.2 0.6\n"


def assignment(model):
    return tuple(int(model[f"x{v}"]) for v in range(len(model)))


class Answers(FolderCase):
    def ask(self, network, evidence, *words):
        path = self.write("evidence", evidence_text(evidence))
        return json.loads(self.solve("--threads", 1, "--json", "--evidence", path, *words, text=network.text()))

    def test_counts(self):
        for seed in range(60):
            network, evidence = random_network(seed, signed=seed % 3 == 0)
            weights = network.weights(evidence)
            answer = self.ask(network, evidence, *[(), ("--without", "contract"), ("--verify",)][seed // 3 % 3])
            self.assertEqual(Fraction(answer["count"]), sum(weights.values()), seed)
            self.assertEqual(answer["status"], "SATISFIABLE" if weights else "UNSATISFIABLE", seed)
            real = float(self.ask(network, evidence, "--field", "real")["count"])
            self.assertLessEqual(abs(real - sum(weights.values())), 1e-12 * sum(map(abs, weights.values())), seed)

    def test_marginals(self):
        for seed in range(100, 130):
            network, evidence = random_network(seed)
            weights = network.weights(evidence)
            total, expected = sum(weights.values()), {}
            for variable, states in enumerate(network.states if weights else []):
                for state in range(states):
                    part = sum(weight for x, weight in weights.items() if x[variable] == state)
                    expected[f"x{variable}={state}"] = part / total
            marginals = self.ask(network, evidence, "--marginals")["marginals"]
            self.assertEqual({name: Fraction(share) for name, share in marginals.items()}, expected, seed)

    def test_models_are_the_assignments_that_weigh_something(self):
        for seed in range(200, 220):
            network, evidence = random_network(seed, 200)
            weights = network.weights(evidence)
            models = self.ask(network, evidence, "--models", 0)["models"]
            self.assertEqual(sorted(map(assignment, models)), sorted(weights))
            self.assertEqual(int(self.ask(network, evidence, "--type", "mc")["count"]), len(weights))
            model = self.ask(network, evidence, "--solve")["model"]
            self.assertTrue(assignment(model) in weights if weights else model is None, seed)

    def test_samples_follow_the_weights(self):
        draws = 2000
        for seed in range(300, 310):
            network, evidence = random_network(seed, 60)
            weights = network.weights(evidence)
            if not weights:
                continue
            seen = Counter(map(assignment, self.ask(network, evidence, "--sample", draws)["models"]))
            self.assertEqual((seen.total(), seen.keys() - weights.keys()), (draws, set()))
            for x, weight in weights.items():
                expected = draws * weight / sum(weights.values())
                self.assertLess(abs(seen[x] - expected), 5 * math.sqrt(expected) + 2, seed)

    def test_many_states_and_many_variables_in_one_table(self):
        for states in ([37, 33], [2] * 11, [1000]):
            size = math.prod(states)
            network = Network(states, [(range(len(states)), [str(i * i % 701) for i in range(size)])])
            self.assertEqual(count_in(self.solve(text=network.text())), sum(i * i % 701 for i in range(size)))

    def test_fractions_too_many_for_a_common_denominator(self):
        entries = [f"1/{10 ** 40 + i}" for i in range(64)]
        text = Network([8, 8], [([0, 1], entries)]).text()
        self.assertEqual(count_in(self.solve(text=text)), sum(map(Fraction, entries)))

    def test_lines_speak_of_variables_and_states(self):
        self.assertEqual(re.findall("^m .*", self.solve("--marginals", "-D", "x1=0", text=BAYES), re.M),
                         ["m x0=0 5/11 0.454545454545455", "m x0=1 6/11 0.545454545454545", "m x1=0 1/1 1",
                          "m x1=1 0/1 0", "m x1=2 0/1 0"])
        self.assertEqual(self.solve("--solve", "-D", "x1=2", text=BAYES), "s SATISFIABLE\nv x0=1 x1=2\n")


class Layouts(FolderCase):
    def test_a_layout_answers_like_its_source(self):
        evidence = self.write("evidence", "1 1 2\n")
        layout = run("cnf2vertex", text=BAYES).stdout
        self.assertIn("\nf 3\n", layout)
        self.assertEqual(run("cnf2vertex", text=layout).stdout, layout)
        expected = self.solve("--marginals", "--evidence", evidence, text=BAYES)
        self.assertEqual(count_in(expected), Fraction(9, 20))
        self.assertEqual(self.solve("--marginals", "--evidence", evidence, text=layout), expected)
        pinned = run("cnf2vertex", "--evidence", evidence, text=BAYES).stdout
        self.assertEqual(self.solve("--marginals", text=pinned), expected)
        clauses = run("vtx", "cnf", "--evidence", evidence, text=BAYES).stdout
        self.assertEqual(count_in(self.solve(text=clauses)), Fraction(9, 20))
        self.assertIn("\nvariables: 2\n", run("vtx", "info", text=layout).stdout)

    def test_states_need_version_2_and_stand_alone(self):
        layout = run("cnf2vertex", "--flat", text=BAYES).stdout
        self.assert_fails(run("icd-solve", text=layout.replace("\nf 2\n", "\nf 1\n")), 1, "needs 'f 2'")
        for line in ("v 0", "n in y 0"):
            for before in ("\nn states x0", "\nn states x1"):
                self.assert_fails(run("icd-solve", text=layout.replace(before, f"\n{line}{before}")), 1, "has no other")

    def test_pins(self):
        evidence = self.write("evidence", "1 1 2\n")
        self.assertEqual(count_in(self.solve("-D", "x1=1", "--evidence", evidence, text=BAYES)), 0)
        for pin, cause in (("x1=3", "from 0 to 2"), ("x1=-1", "from 0 to 2"), ("x1=0.5", "from 0 to 2"),
                           ("x2=0", "no variable")):
            self.assert_fails(run("icd-solve", "-D", pin, text=BAYES), 2, cause)
        self.assert_fails(run("icd-solve", "--evidence", evidence, text="p cnf 1 0\n"), 2, "a UAI or BIF file")


class Reading(FolderCase):
    def test_spellings(self):
        for text in (BAYES.lower(), " ".join(BAYES.split()), "\n".join(BAYES.split()), BAYES.replace("\n", "\r\n"),
                     "c title\n" + BAYES.replace("\n\n", "\nc a table\n"),
                     "# title\n" + BAYES.replace("\n", " # remark\n"),
                     BAYES.replace("0.25", "+2.5E-1").replace("0.5", ".5")):
            self.assertEqual(count_in(self.solve("-D", "x1=0", text=text)), Fraction(11, 40), text)

    def test_tables_that_were_meant_in_another_way(self):
        head = BAYES[:BAYES.index("0.25")]
        transposed = head + "0.25 0.75 6 0.5 0.2 0.5 0.2 0 0.6"
        self.assert_fails(run("icd-solve", text=transposed), 1, ":9:11: error: this table adds up to 1 only if")
        self.assertEqual(count_in(self.solve(text=transposed.replace("BAYES", "MARKOV"))), Fraction(9, 10))
        self.assertEqual(count_in(self.solve("--strict", text=head + "1 1 6 0.5 0.2 0.5 0.2 0 0.1")), Fraction(3, 2))
        logarithms = "MARKOV 1 2 1 1 0 2 -0.2231 -1.6094"
        self.assert_fails(run("icd-solve", text=logarithms), 1, "logarithms")
        self.assert_fails(run("icd-solve", self.write("a.LG", "MARKOV 1 2 1 1 0 2 1 2")), 1, "logarithms")
        self.assertEqual(count_in(self.solve(text="MARKOV 1 2 1 1 0 2 -2 -1")), -3)

    def test_a_gate_may_be_called_markov(self):
        self.assertEqual(count_in(self.solve(text="markov = NOT(a)\nINPUT(a)\nOUTPUT(markov)\n")), 2)

    def test_errors_name_place_and_cause(self):
        for old, new, message in (("2 3\n", "2 0\n", ":3:3: error: a variable's number of states must lie within"),
                                  ("2 3\n", "2 70000\n", "limits 1 and 65536"),
                                  ("2 0 1\n", "2 0 2\n", ":6:5: error: there is no variable 2"),
                                  ("2 0 1\n", "2 1 1\n", ":6:5: error: table 1 lists variable 1 twice"),
                                  ("\n6\n", "\n5\n", ":11:1: error: table 1 says that it has 5 entries, but its"),
                                  ("0.75", "0,75", ":9:6: error: '0,75' is not a weight"),
                                  ("0.75", "nan", "'nan' is not a weight"),
                                  ("0.75", "-0.75", "is negative"),
                                  ("0.75", "1e99999", "more digits than the limit"),
                                  ("0.6\n", "0.6 1\n", ":13:13: error: expected the end of the file"),
                                  (" 0.6\n", "", ":13:5: error: the file is cut off: an entry of table 1 is missing")):
            self.assert_fails(run("icd-solve", text=BAYES.replace(old, new)), 1, message)
        self.assert_fails(run("icd-solve", text="MARKOV 2 2000 2000 1 2 0 1"), 1, "more entries than the limit")

    def test_a_file_that_lacks_any_word_is_refused(self):
        words = BAYES.split()
        for end in range(1, len(words)):
            self.assert_fails(run("icd-solve", text=" ".join(words[:end])), 1, "cut off")

    def test_a_cut_within_the_last_entry(self):
        start, fixed = "BAYES 2 2 2 2 1 0 2 0 1 2 0.25 0.75 4 0.5 0.5 ", "MARKOV 1 9 1 1 0 9" + " 1.23456" * 8
        for text in (start + "0.625 0.37", start + "0.625 0.", start + "0.625 0", start + "0.625 3.75e-0",
                     start + "0.625 3.75", fixed + " 2.345"):
            self.assert_fails(run("icd-solve", text=text), 1, "seems cut off")
            self.solve(text=text + "\n")
        for text in (start + "0.625 0.375", start + "0.3 0.3", start + "2 3", "BAYES 1 2 1 1 0 2 0.5 0.45",
                     fixed + " 2.34567"):
            self.assertEqual(count_in(self.solve(text=text)), count_in(self.solve(text=text + "\n")))

    def test_the_order_of_pyagrum(self):
        bayes = "BAYES\n3\n2 2 2 \n3\n1 0   # A\n1 1   # B\n3 1 0 2   # C\n2 1 0 2 0 1 8 1 0 1 0 0 1 1 0\n"
        markov = "MARKOV\n2 # nbr Nodes\n2 3 \n1 # nbr Factors \n2 1 0 \n6 # {0, 1}\n1 2 3 4 5 6\n"
        for text in (bayes, markov):
            self.assert_fails(run("icd-solve", text=text), 1, "pyAgrum")
            self.solve(text=re.sub("#.*", "", text))
        self.assertEqual(count_in(self.solve(text=BAYES.replace("1 0\n2 0 1", "1 0   # A\n2 0 1   # B"))), 1)

    def test_both_forms_of_evidence(self):
        for text, count in (("1 1 2", "9/20"), ("1\n1 2\n", "9/20"), ("1\n1 1 2\n", "9/20"), ("1 1 1 2", "9/20"),
                            ("2\n1 0\n0 0\n", "1/8"), ("1\n2 1 0 0 0\n", "1/8"), ("1\n2\n1 0\n0 0\n", "1/8"),
                            ("2 1 2 1 2", "9/20"), ("0\n", "1"), ("1\n0\n", "1"), ("2 0 0 1 2", "0")):
            output = self.solve("--evidence", self.write("e", text), text=BAYES)
            self.assertEqual(count_in(output), Fraction(count), text)

    def test_evidence_with_further_counts(self):
        result = run("icd-solve", "--evidence", self.write("e", "1 1 2\n0 0\n"), text=BAYES)
        self.assertEqual(count_in(result.stdout), Fraction(9, 20))
        self.assertIn("e:2:1: warning", result.stderr)
        for text, message in (("1 1 2\n0 1\n", "call for 2 numbers"), ("1 1 1\n0\n", "could be the last state")):
            self.assert_fails(run("icd-solve", "--evidence", self.write("e", text), text=BAYES), 1, message)

    def test_bad_evidence(self):
        for text, message in (("", "cut off"), ("1 0", "e:1:1: error: 1 observed variables call for 2 numbers"),
                              ("2 0 1 1", "call for 4 numbers"), ("2\n1 0 1\n0\n", "holds 2 sets of evidence"),
                              ("1 2 0", "e:1:3: error: there is no variable 2"),
                              ("1 0 2", "e:1:5: error: variable 0 has no state 2"),
                              ("2 0 0 0 1", "given the states 0 and 1"), ("1 x 0", "expected a variable or a state")):
            self.assert_fails(run("icd-solve", "--evidence", self.write("e", text), text=BAYES), 1, message)
        self.assert_fails(run("icd-solve", "--evidence", self.folder / "none", text=BAYES), 1, "none")
        self.assert_fails(run("icd-solve", "--evidence", "-", text=BAYES), 1, "cut off")
