"""Layouts, checkpoints and parts in each of their formats, which every later release must open whole.

An archive in stored/WRITER holds the checkpoint of a run that was killed half way through a file of stored/formulas.
The writer is a release, or the first version with format 2. The counts are from unbroken runs."""
import json
import shutil
import unittest
from fractions import Fraction
from pathlib import Path

from cli import FolderCase, count_in, grid_count, run
from test_nnf import read_d4, smoothed

STORED = Path(__file__).parent / "stored"
COUNTS = {"band": grid_count(13), "circuit": 42676015652, "components": 3481228701928056960,
          "contraction": 69238861100984, "dynamic-slicing": 50945207408772, "gates": 1019779978600, "hidden": 47936552,
          "loose": 1168721834, "medium": 2737203661, "part": 1159824868439, "queens": 14200, "scattered": 1706611572,
          "projected": Fraction(73519146278266983703294977, 15625 * 10 ** 18), "search": 419106132069,
          "small": 2460626936, "tight": 106703394, "wide": grid_count(16), "existential": 4112141096}
WRITERS = ("1.1.0", "format-2")
SEARCHING = "contract,lookahead,compress,handoff"
RESUMES, FINISHED = "{}: resumes from the checkpoint", "a finished component is taken from the checkpoint"


class Stored(FolderCase):
    def resume(self, writer, name, formula, lines, *words):
        """Checks that the log has these lines, as often as they are given. Returns the output and the checkpoint."""
        folder = self.folder / writer / name
        shutil.unpack_archive(STORED / writer / f"{name}.tar.xz", folder)
        result = run("icd-solve", STORED / "formulas" / f"{formula}.cnf", "-v", "--checkpoint", folder, *words)
        self.assertEqual(result.returncode, 0, result.stderr)
        for line in lines:
            self.assertGreaterEqual(result.stderr.count(line), lines.count(line), f"{line}\n{result.stderr}")
        if writer == "format-2":
            self.assertNotIn("traced network", result.stderr)
        return result.stdout, folder

    def check_count(self, writer, name, formula, lines, without):
        with self.subTest(writer=writer, name=name):
            output, _ = self.resume(writer, name, formula, lines, "--without", without)
            self.assertEqual(count_in(output), COUNTS[formula])

    def test_each_engine_goes_on_from_the_first_release(self):
        """A later release would simplify `gates` to another network."""
        for name, engine, without in (("search", "search", SEARCHING), ("gates", "search", SEARCHING),
                                      ("dynamic-slicing", "dynamic-slicing", "search,compress"),
                                      ("contraction", "contraction", "search,fork,compress")):
            self.check_count("1.0.0", name, name, [RESUMES.format(engine)], without)

    def test_each_engine_goes_on(self):
        """Three threads were searching `projected`."""
        for writer in WRITERS:
            for name, formula, engine, without in (
                    ("search", "part", "search", SEARCHING), ("gates", "gates", "search", SEARCHING),
                    ("projected", "projected", "search", "determinize"),
                    ("contraction", "medium", "contraction", "search,fork,compress"),
                    ("dynamic-slicing", "search", "dynamic-slicing", "search,compress"),
                    ("look-ahead", "scattered", "look-ahead", "contract,compress"),
                    ("forward", "queens", "forward-checking", "contract,compress,lookahead"),
                    ("transfer", "wide", "transfer", "contract,lookahead,cache,table,handoff")):
                self.check_count(writer, name, formula, [RESUMES.format(engine)], without)

    def test_a_finished_component_is_not_counted_again(self):
        for writer in WRITERS:
            answer = json.loads(self.resume(writer, "components", "components", [FINISHED], "--json")[0])
            self.assertEqual(int(answer["count"]), COUNTS["components"])
            self.assertEqual(sum(answer["statistics"][way] for way in ("contracted", "compressed", "searched")), 1)

    def test_a_trace_of_the_method_icd_needs_no_sweep(self):
        answer = json.loads(self.resume("1.1.0", "compression", "loose", [], "--method", "icd", "--json")[0])
        self.assertEqual((int(answer["count"]), answer["sweeps"]), (COUNTS["loose"], []))

    def test_variants_go_on(self):
        """The only search of `circuit` is in its deep variant. The others were being searched both as given and
        without their existential variables."""
        search = RESUMES.format("search")
        for writer in WRITERS:
            self.check_count(writer, "deep", "circuit", [search], "lookahead")
        for writer, formula in zip(WRITERS, ("hidden", "existential")):
            self.check_count(writer, "determinized", formula, [search, search], "contract,lookahead,compress")

    def test_parts_of_the_first_release_end_in_the_same_line(self):
        for name, engine, without, digest in (
                ("part", "search", SEARCHING, "b1fea7a67d73a6cf28b94bb79fd79d2c"),
                ("look-ahead", "look-ahead", "contract,compress", "afab81a2f86ef65d7726cb1d68411f74")):
            output, _ = self.resume("1.0.0", name, name, [RESUMES.format(engine)], "--without", without,
                                    "--part", "1/2")
            self.assertEqual(output.split()[-1], digest)

    def test_a_part_merges_with_one_that_its_writer_finished(self):
        for writer, name, formula, engine, without in (
                *((writer, "part", "part", "search", SEARCHING) for writer in WRITERS),
                ("1.1.0", "part-slices", "medium", "contraction", "search,fork,compress")):
            output, folder = self.resume(writer, name, formula, [RESUMES.format(engine)], "--without", without,
                                         "--part", "1/2")
            self.assertEqual(count_in(self.solve("--merge", text=output + (folder / "other.part").read_text())),
                             COUNTS[formula])

    def test_work_on_tables_and_sums_belongs_to_their_flat_layout(self):
        """The release compiled both to vertices."""
        for name, count in (("tables.uai", Fraction(404519, 512)), ("sums.circ", 494640)):
            folder = self.folder / name
            shutil.unpack_archive(STORED / "1.1.0" / f"{Path(name).stem}.tar.xz", folder)
            output = self.solve(STORED / "formulas" / name, "--checkpoint", folder, "--part", "1/2")
            self.assertEqual(count_in(self.solve("--merge", text=output + (folder / "other.part").read_text())), count)

    def test_marginals_go_on(self):
        """The search had recorded half of `small` and all of `loose`, with tables and contractions among the nodes."""
        search = RESUMES.format("search")
        for writer in WRITERS:
            for name, formula, line, without in (
                    ("marginals", "small", search, "contract,compress"),
                    ("recorded", "loose", search if writer == "1.1.0" else FINISHED, "contract,compress"),
                    ("going-back", "band", RESUMES.format("going back"), "search")):
                with self.subTest(writer=writer, name=name):
                    output, _ = self.resume(writer, name, formula, [line], "--marginals", "--without", without,
                                            "--tune", "recording_race_seconds=10")
                    self.assertEqual(count_in(output), COUNTS[formula])
                    self.assertEqual(output, self.solve(STORED / "formulas" / f"{formula}.cnf", "--marginals"))

    def test_an_export_goes_on(self):
        path, variables = self.folder / "out.nnf", frozenset(range(1, 141))
        ones = {sign * variable: 1 for variable in variables for sign in (1, -1)}
        for writer in WRITERS:
            self.resume(writer, "export", "tight", [RESUMES.format("search")], "--nnf", path)
            self.assertEqual(smoothed(read_d4(path.read_text(), ones), variables, ones), COUNTS["tight"])

    def test_work_that_a_release_had_not_begun_is_done_as_without_a_checkpoint(self):
        """The checkpoint holds a plain count. The part has to set the full simplification aside, as its fellows do."""
        for number, words in enumerate((["--sample", 5], ["--part", "1/2", "--tune", "simplification_most_harm=0.5"])):
            shutil.rmtree(self.folder / "1.1.0", ignore_errors=True)
            output, _ = self.resume("1.1.0", "deep", "circuit", [], *words)
            fresh = run("icd-solve", STORED / "formulas" / "circuit.cnf", "-v", *words)
            self.assertTrue(not number or "set aside" in fresh.stderr)
            self.assertEqual(output, fresh.stdout)

    def resume_first_layout(self, *lost):
        """The layout and the checkpoint date from before the first release."""
        folder = shutil.copytree(STORED / "version-1", self.folder / "work", ignore=shutil.ignore_patterns(*lost))
        result = run("icd-solve", STORED / "version-1.vtx", "--checkpoint", folder, "--json", "-v")
        answer = json.loads(result.stdout)
        self.assertEqual(answer["count"], "62086233567128104")
        return answer["statistics"], result.stderr

    def test_the_first_layout_is_not_counted_again(self):
        statistics, _ = self.resume_first_layout()
        self.assertEqual([statistics[way] for way in ("contracted", "compressed", "searched")], [0, 0, 0])

    def test_the_search_of_the_first_layout_goes_on(self):
        self.assertIn(RESUMES.format("search"), self.resume_first_layout("*-value.record")[1])

    def test_parts_merge(self):
        for version in (1, 2):
            self.assertEqual(count_in(self.solve("--merge", STORED / f"version-{version}.parts")), 5101205314434)

    def test_parts_of_two_versions_do_not(self):
        first, second = ((STORED / f"version-{n}.parts").read_text().splitlines(True)[n - 1] for n in (1, 2))
        self.assert_fails(run("icd-solve", "--merge", text=first + second), 1, "another split")


if __name__ == "__main__":
    unittest.main()
