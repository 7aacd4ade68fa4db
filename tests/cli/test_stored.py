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

    def test_parts_merge(self):
        for version in (1, 2):
            self.assertEqual(count_in(self.solve("--merge", STORED / f"version-{version}.parts")), 5101205314434)

    def test_parts_of_two_versions_do_not(self):
        first, second = ((STORED / f"version-{n}.parts").read_text().splitlines(True)[n - 1] for n in (1, 2))
        self.assert_fails(run("icd-solve", "--merge", text=first + second), 1, "another split")


if __name__ == "__main__":
    unittest.main()
