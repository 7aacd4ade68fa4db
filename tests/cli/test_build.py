"""What the build does with the options that it is given."""
import os
import subprocess

from cli import FolderCase

# Without what the make that runs the tests passes on.
PLAIN = {name: value for name, value in os.environ.items()
         if name not in ("MAKEFLAGS", "MFLAGS", "ASSERTS", "WERROR", "SANITIZE")}


class Options(FolderCase):
    def compile(self, *words):
        self.object = self.folder / "solver/algebra/prime.o"
        return subprocess.run(["make", "-s", f"BUILD={self.folder}", "GENERATED=", *words, self.object], env=PLAIN,
                              capture_output=True, text=True, timeout=120)

    def has_asserts(self, *words):
        result = self.compile(*words)
        self.assertEqual(result.returncode, 0, result.stderr)
        return b"__assert_fail" in self.object.read_bytes()

    def test_unsafe_math_is_refused(self):
        for flags in ("-ffast-math", "-Ofast", "-funsafe-math-optimizations", "-ffinite-math-only", "-freciprocal-math",
                      "-fassociative-math -fno-signed-zeros -fno-trapping-math"):
            with self.subTest(flags):
                self.assert_fails(self.compile(f"CFLAGS={flags}"), 2, "exact counts need IEEE 754 arithmetic")

    def test_asserts_follow_the_options_in_one_folder(self):
        self.assertFalse(self.has_asserts())
        self.assertTrue(self.has_asserts("WERROR=1"))
        self.assertFalse(self.has_asserts("WERROR=1", "ASSERTS=0"))
        self.assertTrue(self.has_asserts("--eval=empty-test: ; @:", "empty-test"))
        self.assertFalse(self.has_asserts())
