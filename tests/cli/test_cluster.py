"""How the recipes for clusters share memory and meet a refusal. `make slurm-test` uses a real Slurm."""
import re
import subprocess

from cli import BIN, WITH_PROGRAMS, FolderCase, count_in, grid, grid_count, run

# Stands in for sbatch: runs the tasks of an array of two, and leaves out the one that $FAILING names.
SBATCH = """echo Submitted batch job 7
for task in 1 2; do [ $task = "$FAILING" ] || SLURM_ARRAY_TASK_ID=$task sh task.sh 2; done
[ -z "$FAILING" ]
"""


class Recipes(FolderCase):
    def stand_in(self, program, script):
        self.write(program, f"#!/bin/sh\n{script}\n").chmod(0o755)

    def recipe(self, name, parts, *options, **variables):
        return subprocess.run(
            [f"docs/examples/cluster/{name}", self.write("f.cnf", grid(5)), str(parts), self.folder / "work", *options],
            env={**WITH_PROGRAMS, "PATH": f"{self.folder}:{WITH_PROGRAMS['PATH']}", "HOME": str(self.folder),
                 **variables}, capture_output=True, text=True, timeout=120)

    def test_workers_share_the_memory(self):
        self.stand_in("icd-solve", f'echo "$*" >>"{self.folder}/calls"; exec "{BIN}/icd-solve" "$@"')
        result = self.recipe("parallel.sh", 5, "--jobs", "4")
        self.assertEqual(count_in(result.stdout), grid_count(5), result.stderr)
        self.assertEqual(re.findall(r"--memory-share (\S+)", (self.folder / "calls").read_text()), ["0.25"] * 5)

    def test_a_share_limits_the_memory(self):
        result = run("icd-solve", "--memory-share", "0.000001", text=grid(40))
        self.assertEqual(result.returncode, 3)
        self.assertIn("out of memory", result.stderr)
        self.assert_fails(run("icd-solve", "--memory-share", "2", text=grid(2)), 2, "memory-share")

    def test_a_refused_submission_stops_the_script(self):
        self.stand_in("sbatch", "echo 'sbatch: error: invalid partition specified' >&2; exit 1")
        result = self.recipe("slurm.sh", 2)
        self.assert_fails(result, 1, "invalid partition")
        self.assertTrue(result.stderr.endswith("sbatch did not accept the job array\n"), result.stderr)

    def test_a_failed_task_is_named_and_can_run_again(self):
        self.stand_in("sbatch", SBATCH)
        self.assert_fails(self.recipe("slurm.sh", 2, FAILING="2"), 1, "missing")
        self.assertEqual(count_in(self.recipe("slurm.sh", 2, FAILING="").stdout), grid_count(5))
