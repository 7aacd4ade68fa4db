"""The steps that pyproject.toml adds to setuptools: make builds libicd, and the wheel carries it."""
import os
import subprocess
from pathlib import Path

from setuptools.command.build_py import build_py
from setuptools.dist import Distribution

TOP = Path(__file__).resolve().parent.parent
VERSION = (TOP / "Makefile").read_text().split("\nVERSION :=")[1].split()[0]


class BuildWithLibrary(build_py):  # type: ignore[misc]
    def run(self) -> None:
        super().run()
        folder = os.environ.get("BUILD", "build/python/libicd")
        library = f"{folder}/lib/libicd.so.{VERSION}"
        make = ["make", f"-j{len(os.sched_getaffinity(0))}", f"BUILD={folder}", library]
        if subprocess.run(make, cwd=TOP, env={"CFLAGS": "-O2", **os.environ}).returncode:
            raise SystemExit("libicd could not be built; docs/python.md lists the packages that it needs")
        package = TOP / "python" if self.editable_mode else Path(self.build_lib)
        self.copy_file(str(TOP / library), str(package / "pyicd" / "libicd.so"))


# This command belongs to the package wheel before setuptools 70.1, and to setuptools from then on.
bdist_wheel = Distribution().get_command_class("bdist_wheel")


class PlatformWheel(bdist_wheel):  # type: ignore[misc, valid-type]
    """The wheel is for one platform, and for any Python there, since ctypes loads the library."""

    def finalize_options(self) -> None:
        self.distribution.has_ext_modules = lambda: True
        super().finalize_options()

    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", super().get_tag()[2]
