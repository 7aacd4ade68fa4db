"""What a run says about itself: the log, the statistics, and the report after a stop."""
import json
import re
import signal
import subprocess
from fractions import Fraction

from cli import FolderCase, count_in, grid, random_formula, run, start

SEARCHING = ["--without", "contract,lookahead,handoff,compress"]


def stop_while_searching(path, *words):
    """Returns the output and the errors of a run that is stopped once its log shows that a search is under way."""
    with start(path, "-v", *SEARCHING, *words) as solver:
        for line in solver.stderr:
            if "search: has had" in line:
                break
        solver.send_signal(signal.SIGTERM)
        errors, output = solver.stderr.read(), solver.stdout.read()
    assert solver.returncode == 3, errors
    return output, errors


class Log(FolderCase):
    def test_the_log_goes_to_standard_error_in_comment_lines(self):
        text = random_formula(64, 128)
        logged = run("icd-solve", "-v", text=text)
        self.assertEqual(logged.stdout, self.solve(text=text))
        self.assertTrue(all(line.startswith("c o ") for line in logged.stderr.splitlines()), logged.stderr)
        self.assertRegex(logged.stderr, r"\d+ MB\] traced network: 64 variables, 128 clauses")
        self.assertRegex(logged.stderr, r"light simplification: \d+ variables")
        self.assertRegex(logged.stderr, r"seconds by engine:.* contraction=\d")

    def test_json_has_the_time_of_each_engine(self):
        for words, engine in (([], "contraction"), (SEARCHING, "search"), (["--method", "icd"], "compression"),
                              (["--method", "lattice"], "lattice")):
            engines = json.loads(self.solve("--json", *words, text=grid(4)))["statistics"]["engines"]
            self.assertGreater(engines[engine], 0)

    def test_tuning_changes_the_engine_and_not_the_count(self):
        text = random_formula(60, 220)
        answers = [json.loads(self.solve("--json", "--without", "contract", "--tune", tuning, text=text))
                   for tuning in ("lookahead_most_variables=10", "tree_weight=100")]
        self.assertEqual(answers[0]["count"], answers[1]["count"])
        self.assertEqual(["look-ahead" in answer["statistics"]["engines"] for answer in answers], [False, True])
        for bad, cause in (("patience=1", "no parameter 'patience'"), ("cache_share", "cache_share=VALUE"),
                           ("cache_share=-1", "a value from"), ("cache_share=2", "a value from"),
                           ("cache_share=0.1x", "cache_share=VALUE")):
            self.assert_fails(run("icd-solve", "--tune", bad, text=grid(2)), 2, cause)

    def test_verification_says_how_it_recounted(self):
        self.assertEqual(json.loads(self.solve("--json", "--verify", text=grid(5)))["statistics"]["recount"], 1)


class Stops(FolderCase):
    def test_a_stop_reports_the_phase_and_a_lower_bound(self):
        """Contraction counts this grid at once, and a search without a cache takes for ever."""
        path = self.write("f.cnf", grid(14) + "c p weight 1 0.25 0\n")
        count = count_in(self.solve(path))
        output, errors = stop_while_searching(path, "--without", "cache")
        self.assertEqual(output, "s UNKNOWN\n")
        self.assertRegex(errors, r"c o stopped while \w+.*\nc o statistics: .*decisions=[1-9]")
        self.assertTrue(1 < Fraction(re.search(r"c o lower bound (\d+/\d+)", errors)[1]) <= count)
        answer = json.loads(stop_while_searching(path, "--without", "cache", "--json")[0])
        self.assertIn(answer["phase"], ("searching", "planning", "simplifying"))
        self.assertGreater(answer["statistics"]["engines"]["search"], 0)
        self.assertTrue(0 < Fraction(answer["lower_bound"]) <= count)

    def test_negative_weights_allow_no_bound(self):
        path = self.write("f.cnf", grid(14) + "c p weight 1 -1 0\nc p weight -1 3 0\n")
        self.assertNotIn("lower_bound", json.loads(stop_while_searching(path, "--without", "cache", "--json")[0]))

    def test_a_stop_before_the_solver_starts(self):
        with start("--time-limit", 0.05, "--json", stdin=subprocess.PIPE) as solver:
            answer = json.loads(solver.stdout.read())
        self.assertEqual(answer, {"status": "UNKNOWN", "phase": "reading", "statistics": {"engines": {}}})
