"""Runs each command in docs/examples.md, docs/queries.md and docs/vertex-models.md, and compares what it prints."""
import re
import subprocess
from pathlib import Path

from cli import WITH_PROGRAMS, FolderCase

PAGE = Path("docs/examples.md").read_text()


class Examples(FolderCase):
    def check_page(self, page, folder):
        commands = re.findall(r"^\$ (.*)\n((?:[^$`].*\n)*)", page, re.M)
        self.assertEqual(len(commands), page.count("\n$ "))
        for command, expected in commands:
            result = subprocess.run(["bash", "-o", "pipefail", "-c", command], cwd=folder, env=WITH_PROGRAMS,
                                    capture_output=True, text=True, timeout=120)
            self.assertEqual((result.returncode, result.stdout, result.stderr), (0, expected, ""), command)

    def test_circuits(self):
        self.check_page(PAGE, "docs/examples")

    def test_queries(self):
        self.check_page(Path("docs/queries.md").read_text(), "docs/examples")

    def test_vertex_models(self):
        self.check_page(Path("docs/vertex-models.md").read_text(), self.folder)

    def test_every_example_is_on_the_page(self):
        for path in Path("docs/examples").glob("*.circ"):
            self.assertRegex(PAGE, rf"\n\$ .* {re.escape(path.name)} ")
