"""Checkpoints, parts and the recipe for GNU Parallel."""
import json
import random
import subprocess
import time

from cli import BIN, SANITIZED, WITH_PROGRAMS, FolderCase, count_in, grid, grid_count, random_formula, run, start

SPLIT = random_formula(64, 128)  # too dear for a part to count it whole, with the next option
EARLY = ("--tune", "part_least_planning_ticks=2e7")


def sums_in(output):
    words = output[output.index("icd-part"):].split()
    return [int(word) for word in words[10:10 + int(words[9])]]


class Parts(FolderCase):
    def part(self, name, part, text=grid(8), *words):
        return self.write(name, self.solve("--part", part, *EARLY, *words, text=text))

    def test_any_order_threads_memory_and_form(self):
        parts = [self.part("a", "3/3", SPLIT), self.part("b", "1/3", SPLIT, "--threads", 1, "--seed", 5),
                 self.part("c", "2/3", SPLIT, "--json", "--threads", 4, "--memory-limit", 4000 if SANITIZED else 24)]
        whole = self.solve(text=SPLIT)
        self.assertEqual(self.solve("--merge", *parts), whole)
        joined = "".join(part.read_text() for part in parts)
        self.assertEqual(json.loads(self.solve("--merge", "--json", text=joined))["count"], str(count_in(whole)))
        sums = [sums_in(part.read_text()) for part in parts]
        self.assertTrue(all(len(own) == 1 and 0 < own[0] < count_in(whole) for own in sums), sums)

    def test_none_counts_twice(self):
        first, second = self.part("a", "1/2", SPLIT), self.part("b", "2/2", SPLIT)
        result = run("icd-solve", "--merge", first, second, first)
        self.assertEqual(result.stdout, self.solve(text=SPLIT))
        self.assertIn("a:2:1: warning: part 1 was given before", result.stderr)
        self.assert_fails(run("icd-solve", "--merge", first, first), 1, "missing part 2 of 2")

    def test_foreign_and_unfinished(self):
        first = self.part("a", "1/2")
        for other, cause in ((self.part("b", "2/2", grid(7)), "another problem"), (self.part("c", "2/3"), "3 parts"),
                             (self.write("d", "s UNKNOWN\n"), "no result"), (self.write("e", ""), "no result")):
            self.assert_fails(run("icd-solve", "--merge", first, other), 1, cause)

    def test_any_damage(self):
        line = self.part("a", "1/1").read_text().splitlines()[-1]
        for at in range(0, len(line), 3):
            for damaged in (line[:at], line[:at] + ("1" if line[at] != "1" else "2") + line[at + 1:]):
                self.assert_fails(run("icd-solve", "--merge", text=damaged), 1, "error")

    def test_parallel_retries_a_killed_worker(self):
        """Stands in for icd-solve, and has the first worker of part 2 killed."""
        killer = self.write("icd-solve", f"""#!/bin/sh
case "$*" in *2/4*) if mkdir "$(dirname "$0")/killed" 2>/dev/null; then echo icd-part cut; kill -9 $$; fi ;; esac
exec "{BIN}/icd-solve" "$@"
""")
        killer.chmod(0o755)
        result = subprocess.run(
            ["docs/examples/cluster/parallel.sh", self.write("a $b'.cnf", grid(9)), "4", self.folder / "c; d", "-j2"],
            env={**WITH_PROGRAMS, "PATH": f"{self.folder}:{WITH_PROGRAMS['PATH']}", "HOME": str(self.folder)},
            capture_output=True, text=True, timeout=120)
        self.assertEqual(count_in(result.stdout), grid_count(9), result.stderr)
        self.assertTrue((self.folder / "killed").exists())


class Checkpoints(FolderCase):
    def test_kills_and_damage(self):
        """A part keeps its work sooner than a whole count does. benchmarks/long_runs.py kills whole counts."""
        checkpoint = self.folder / "checkpoint"
        job = [self.write("f.cnf", random_formula(60, 120)), "--part", "1/2", *EARLY]
        started = time.monotonic()
        expected = self.solve(*job)
        seconds, source = time.monotonic() - started, random.Random(1)
        job += ["--checkpoint", checkpoint]
        for threads in (1, 3, 2, 1):
            with start(*job, "--threads", threads) as solver:
                time.sleep(source.uniform(0, seconds))
                solver.kill()
        self.assertEqual(self.solve(*job), expected)
        records = sorted(checkpoint.glob("*.record"))
        self.assertGreater(len(records), 1)
        for record in records:
            damaged = bytearray(record.read_bytes())
            damaged[-17] ^= 1
            record.write_bytes(damaged)
        self.assertEqual(self.solve(*job), expected)

    def test_another_problem_is_refused(self):
        self.solve("--checkpoint", self.folder, text=grid(4))
        self.assert_fails(run("icd-solve", "--checkpoint", self.folder, text=grid(5)), 1, "another problem")
        self.assert_fails(run("icd-solve", "--checkpoint", self.write("file", ""), text=grid(4)), 1, "cannot open")
