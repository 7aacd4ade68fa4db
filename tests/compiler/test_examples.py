"""Runs the manual's commands, compares what they print, and follows its links."""
import re
import shutil
import subprocess
from pathlib import Path

from cli import WITH_PROGRAMS, FolderCase

PATHS = [Path("README.md"), Path("CHANGELOG.md"), *sorted(Path("docs").glob("*.md"))]
PAGES = {path: path.read_text() for path in PATHS}


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page, re.M)
    return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


class Manual(FolderCase):
    def output(self, command):
        """Runs in a copy of the examples, since some commands write files."""
        if not (self.folder / "docs").exists():
            shutil.copytree("docs", self.folder / "docs")
        result = subprocess.run(["bash", "-o", "pipefail", "-c", command], cwd=self.folder / "docs/examples",
                                env=WITH_PROGRAMS, capture_output=True, text=True, timeout=120)
        self.assertEqual((result.returncode, result.stderr), (0, ""), command)
        return result.stdout

    def test_commands_print_what_the_pages_show(self):
        for path, page in PAGES.items():
            commands = re.findall(r"^\$ (.*)\n((?:[^$`].*\n)*)", page, re.M)
            self.assertEqual(len(commands), page.count("\n$ "), path)
            for command, expected in commands:
                with self.subTest(page=path.name, command=command):
                    self.assertEqual(self.output(command), expected)

    def test_the_questions_of_the_readme_are_answered(self):
        commands = re.findall(r"\? \| `(.*)` \|$", PAGES[Path("README.md")], re.M)
        self.assertTrue(commands)
        for command in commands:
            self.assertRegex(self.output(command.replace("\\|", "|")), "s (SATISFIABLE|OPTIMUM FOUND)\n", command)

    def test_every_circuit_is_run(self):
        for path in Path("docs/examples").glob("*.circ"):
            self.assertRegex(PAGES[Path("docs/circuits.md")], rf"\n\$ .* {re.escape(path.name)} ")

    def test_links_lead_somewhere(self):
        for path, page in PAGES.items():
            for name, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page):
                target = path.parent / name if name else path
                with self.subTest(page=path.name, link=f"{name}#{anchor}"):
                    self.assertTrue(target.exists())
                    if anchor:
                        self.assertIn(anchor, anchors(target.read_text()))
