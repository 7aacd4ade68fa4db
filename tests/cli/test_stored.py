"""A layout, a checkpoint and parts in each of their formats, which every later release must open whole."""
import json
import shutil
import unittest
from pathlib import Path

from cli import FolderCase, count_in, run

STORED = Path(__file__).parent / "stored"
COUNT = "62086233567128104"


class Stored(FolderCase):
    def resume(self, *lost):
        folder = shutil.copytree(STORED / "version-1", self.folder / "work", ignore=shutil.ignore_patterns(*lost))
        answer = json.loads(self.solve(STORED / "version-1.vtx", "--checkpoint", folder, "--threads", 1, "--json"))
        self.assertEqual(answer["count"], COUNT)
        return answer["statistics"]

    def test_a_finished_component_is_not_counted_again(self):
        statistics = self.resume()
        self.assertEqual([statistics[way] for way in ("contracted", "compressed", "searched")], [0, 0, 0])

    def test_an_unfinished_search_goes_on(self):
        self.resume("*-value.record")

    def test_each_engine_goes_on_from_the_first_release(self):
        """Release 1.0.0 was killed while it counted these, and then gave these results."""
        searching = "contract,lookahead,handoff,compress"
        for name, engine, words, result in (
                ("search", "search", [searching], "int 419106132069"),
                ("gates", "search", [searching], "int 1019779978600"),  # shrinking would give another network
                ("dynamic-slicing", "dynamic-slicing", ["search,compress"], "int 50945207408772"),
                ("contraction", "contraction", ["search,fork,compress"], "int 69238861100984"),
                ("part", "search", [searching, "--part", "1/2"], " b1fea7a67d73a6cf28b94bb79fd79d2c"),
                ("look-ahead", "look-ahead", ["contract,compress", "--part", "1/2"],
                 " afab81a2f86ef65d7726cb1d68411f74")):
            with self.subTest(name):
                folder = shutil.copytree(STORED / "unfinished" / name, self.folder / name)
                resumed = run("icd-solve", STORED / "unfinished" / f"{name}.cnf", "-v", "--checkpoint", folder,
                              "--without", *words)
                self.assertTrue(resumed.stdout.endswith(result + "\n"), resumed.stdout)
                self.assertIn(f"{engine}: resumes from the checkpoint", resumed.stderr)

    def test_parts_merge(self):
        for version in (1, 2):
            self.assertEqual(count_in(self.solve("--merge", STORED / f"version-{version}.parts")), 5101205314434)

    def test_parts_of_two_versions_do_not(self):
        first, second = ((STORED / f"version-{n}.parts").read_text().splitlines(True)[n - 1] for n in (1, 2))
        self.assert_fails(run("icd-solve", "--merge", text=first + second), 1, "another split")


if __name__ == "__main__":
    unittest.main()
