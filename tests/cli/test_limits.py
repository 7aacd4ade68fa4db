"""Limits and signals end a run with `s UNKNOWN`, and never with a crash or another count."""
import json
import os
import pty
import resource
import signal
import subprocess
import unittest

from cli import SANITIZED, FolderCase, count_in, grid, grid_count, random_formula, run, start

HARD = random_formula(400, 800)
# Only a bound on a hang: benchmarks/long_runs.py measures how soon a run stops.
PATIENCE = 30


def run_within(kilobytes, *words):
    return run("icd-solve", *words, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (kilobytes << 10,) * 2))


class Limits(FolderCase):
    def assert_stopped(self, solver, cause):
        self.assertEqual(solver.wait(PATIENCE), 3)
        self.assertEqual(solver.stdout.read(), "s UNKNOWN\n")
        self.assertIn(cause, solver.stderr.read())

    def test_time_limit(self):
        hard = self.write("hard.cnf", HARD)
        for words in ([], ["--method", "icd"], ["--marginals"], ["--sample", 1], ["--part", "1/2"]):
            with start(hard, "--time-limit", 0.05, "--threads", 1, *words) as solver:
                self.assert_stopped(solver, "time limit")
        answer = json.loads(run("icd-solve", hard, "--time-limit=0.05", "--json").stdout)
        self.assertEqual(answer["status"], "UNKNOWN")
        self.assertLessEqual({"phase", "statistics"}, set(answer))

    def test_stalled_input(self):
        with start("--time-limit", 0.05, stdin=subprocess.PIPE) as solver:
            self.assert_stopped(solver, "time limit")

    def test_stalled_output(self):
        with start(self.write("many.cnf", "p cnf 999 0\n"), "--models", 0, "--time-limit", 0.3) as solver:
            self.assertEqual(solver.wait(PATIENCE), 3)

    def test_a_stopped_stream_is_still_json(self):
        with start(self.write("many.cnf", "p cnf 99 0\n"), "--models", 0, "--json") as solver:
            first = solver.stdout.readline()
            solver.terminate()
            answer = json.loads(first + solver.stdout.read())
        self.assertEqual((answer["status"], len(answer["models"][-1]), solver.returncode), ("UNKNOWN", 99, 3))

    def test_signals(self):
        for number in (signal.SIGINT, signal.SIGTERM):
            # The warning about the header shows that the program is under way.
            with start(self.write("hard.cnf", HARD + "1 2 3 0\n")) as solver:
                self.assertIn("warning", solver.stderr.readline())
                solver.send_signal(number)
                self.assert_stopped(solver, "signal")

    def test_progress_on_a_terminal(self):
        screen, terminal = pty.openpty()
        with start(self.write("hard.cnf", HARD), "--threads", 1, "--time-limit", PATIENCE, stderr=terminal) as solver:
            shown = os.read(screen, 1000)
            solver.terminate()
        os.close(screen)
        os.close(terminal)
        self.assertRegex(shown, rb"^\r\w.* after \d+ s")

    @unittest.skipIf(SANITIZED, "the sanitizers need far more memory")
    def test_memory_limit(self):
        self.assertEqual(count_in(self.solve("--memory-limit", 16, text=grid(14))), grid_count(14))
        with start(self.write("wide.cnf", "p cnf 5000000 0\n"), "--memory-limit", 8) as solver:
            self.assert_stopped(solver, "out of memory")

    @unittest.skipIf(SANITIZED, "the sanitizers need far more address space")
    def test_singular_values_without_room_for_openblas(self):
        result = run_within(60000, self.write("grid.cnf", grid(8)), "--method", "lattice", "--field", "real", "--json")
        self.assertAlmostEqual(float(json.loads(result.stdout)["count"]) / grid_count(8), 1)

    @unittest.skipIf(SANITIZED, "the sanitizers need far more address space")
    def test_address_space_limit(self):
        """Raises the limit in small steps, so that it is met in many places, until there is an answer."""
        weights = "".join(f"c p weight {v} 1e-9000 0\nc p weight -{v} 0 0\n" for v in range(1, 21))
        least = next(size for size in range(2000, 10 ** 6, 200) if run_within(size, "--version").returncode == 0)
        for text, words in ((f"p cnf 20 0\n{weights}", []), (grid(50), ["--solve"]), (grid(11), [])):
            path, kilobytes = self.write("input.cnf", text), least
            while (result := run_within(kilobytes, path, *words)).returncode:
                self.assertEqual((result.returncode, result.stdout), (3, "s UNKNOWN\n"), result.stderr)
                kilobytes += kilobytes // 40
            self.assertEqual(result.stdout, self.solve(path, *words))
