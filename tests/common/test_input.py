"""Compressed and encoded input gives the layout of the plain text, or else an error."""
import bz2
import gzip
import lzma
import random
import subprocess
from pathlib import Path

from cli import FolderCase, random_formula
from cylinder import translate

CORPUS = Path(__file__).parents[1] / "fuzz" / "corpus"
FIRST, SECOND = b"p cnf 3 2\n1 2 0\n", b"-1 3 0\n"


def zstd(data, *options):
    return subprocess.run(["zstd", "-c", *options], input=data, stdout=subprocess.PIPE, check=True).stdout


PACKERS = {"gzip": gzip.compress, "xz": lzma.compress, "bzip2": bz2.compress, "zstd": zstd}


class Input(FolderCase):
    def assert_same(self, data, plain):
        result, expected = translate(data), translate(plain)
        self.assertEqual((result.returncode, result.stderr, result.stdout),
                         (expected.returncode, expected.stderr, expected.stdout))

    def test_long_files_in_several_streams(self):
        text = random_formula(3000, 12000).encode()
        for pack in PACKERS.values():
            self.assert_same(pack(text[:70001]) + pack(b"") + pack(text[70001:]), text)

    def test_a_later_stream_that_is_cut_off(self):
        for name, pack in PACKERS.items():
            first, second = pack(FIRST), pack(SECOND)
            for size in range(1, len(second)):
                self.assert_fails(translate(first + second[:size]), 1, f"the {name} data is ")

    def test_a_later_stream_that_is_damaged(self):
        source, expected = random.Random(1), translate(FIRST + SECOND).stdout
        for name, pack in PACKERS.items():
            first, second = pack(FIRST), pack(SECOND)
            for at in range(len(second)):
                damaged = second[:at] + bytes([second[at] ^ 1 << source.randrange(8)]) + second[at + 1:]
                result = translate(first + damaged)
                self.assertIn((result.returncode, result.stdout), ((1, ""), (0, expected)), (name, at))

    def test_every_reader_looks_at_the_whole_file(self):
        for folder in ("aiger", "bench", "blif", "circuit", "dimacs", "revlib", "uai", "vtx"):
            for path in CORPUS.glob(f"{folder}/ok-*"):
                if path.name[3:] not in (*PACKERS, "utf16"):
                    data = bz2.compress(path.read_bytes() + b"\n" * 400000) + b"more"
                    self.assert_fails(translate(data), 1, "the bzip2 data is damaged")

    def test_padding(self):
        for pack in (gzip.compress, lzma.compress):
            self.assert_same(pack(FIRST + SECOND) + bytes(512), FIRST + SECOND)
        for pack in (gzip.compress, bz2.compress, zstd):
            self.assert_fails(translate(pack(FIRST) + bytes(32) + pack(SECOND)), 1, "damaged")

    def test_an_empty_stream_is_an_empty_file(self):
        for pack in PACKERS.values():
            self.assert_same(pack(b""), b"")

    def test_long_windows_of_zstd(self):
        for bits in (30, 31):
            self.assert_same(zstd(FIRST + SECOND, f"--long={bits}"), FIRST + SECOND)

    def test_characters_that_span_two_blocks(self):
        text = "c 1 \u00e9\U0001f600\n" + ("c " + "\U0001f600" * 9 + "x\n") * 9000 + (FIRST + SECOND).decode()
        for encoding in ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"):
            self.assert_same(("\ufeff" + text).encode(encoding), text.encode())

    def test_half_a_surrogate_pair(self):
        self.assert_fails(translate("c \ud83d x\n".encode("utf-16", "surrogatepass")), 1, "text is damaged")
