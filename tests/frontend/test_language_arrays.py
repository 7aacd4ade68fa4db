"""Tables and arrays against Python's lists."""
import itertools
import math
import random

from cli import FolderCase, count_in
from cylinder import by_value, compiled, translate

ERRORS = [
    ("let t = [1, 2]; assert t[2];", "0 and 1, but is 2"), ("output t = [];", "at least one item"),
    ("assert max([i for i in 0..0]);", "at least one item"), ("let t = []; assert t[0];", "at least one item"),
    *((f"input x; let t = [[1, 2], [3]]; {use};", "item 1 is an array of 1, but item 0 is an array of 2")
      for use in ("output t", "assert t == t", "assert {t}", "let u[2] = t", "let u = t[1:0]", "let u = [[x, x], [x]]",
                  "t = 1", "let u = [t, [x, x]]", "weight(x, t)")),
    ("input x; assert [[1], []][x];", "index of a list must be a number"), ("let t = [[[[[]]]]];", "limit of 4"),
    ("let t[3] = [1, 2];", "an array of 2, which does not match the sizes of 't'"),
    ("let t[2][2] = [1, 4];", "3 bits do not fit in 2"), ("input a[2]; let s[2]; s += a;", "3 bits do not fit in 2"),
    ("let t = [1, 2]; t[0] = 2;", "'t' is a table of numbers"), ("let t = {[1, 2]};", "numbers have no width"),
    ("let t[2][2]; assert t ^ 1;", "write {ARRAY}"), ("let t[2][2]; assert t;", "an array of 2 is used as a word"),
    ("let t[2][3][2]; assert t == [1, 2];", "an array of 2 x 3 does not match an array of 2"),
    ("input t[2][2], u[4][1]; assert t == u;", "an array of 2 does not match an array of 4"),
    *((f"input t[2][2], u[2][2]; assert {use};", "write {ARRAY}") for use in ("t + u", "t < u", "t == 3", "t ** 0")),
    ("input t[2][2][2][2][2][2];", "limit of 4"), ("let t = [[[[[1]]]]];", "limit of 4"),
    ("let t[2000][2000];", "wider than the limit"), ("let t = [0 for i in 0..1000000000];", "unrolls past"),
    ("let t = " + "[0 for i in 0.." * 999 + "1" + "]" * 999 + ";", "nest"),
    ("input a[4]; assert distinct(a);", "takes an array, or several values"),
    ("assert distinct();", "at least 1 argument, not 0"), ("input a[4]; assert length(a);", "width(x)"),
    ("let t = [i for i in 0..2]; assert i;", "'i' is not declared"), ("for i in 0..[1] {}", "not an array")]


def random_assignments(source):
    """Returns statements on a 3 x 2 array `g`, and the same in Python. Python too refuses an index past the end."""
    text = python = ""
    for _ in range(4):
        rows, columns = ["i", "i", "j", "0", "2"], ["j", "c", "c", "0", "1"]
        item, other = (f"g[{source.choice(rows)}][{source.choice(columns)}]" for _ in range(2))
        row, other_row, bit = f"g[{source.choice(rows)}]", f"g[{source.choice(rows)}]", source.choice(columns)
        ours, theirs = source.choice([
            (f"{item} = {other} ^ j;", f"{item} = {other} ^ j"),
            (f"{item} -%= {other};", f"{item} = ({item} - {other}) % 4"),
            (f"{item}[{bit}] = c;", f"{item} = {item} & ~[1, 2][{bit}] | c << {bit}"),
            (f"{row} = {other_row};", f"{row} = list({other_row})"),
            (f"{row} = [c, {other}];", f"{row} = [c, {other}]"),
            (f"{row} = c ? [1, 0] : [j, 2];", f"{row} = [1, 0] if c else [j, 2]"),
            ("g[2:1] = g[1:0];", "g[1:3] = [list(row) for row in g[0:2]]"),
            (f"{item} = {row} == [1, 0];", f"{item} = int({row} == [1, 0])")])
        condition = source.choice(["1", "1", "c", "j < 2"])
        text += f"if {condition} {{ {ours} }}\n"
        python += f"if {condition}: {theirs}\n"
    return text, compile(python, "statements", "exec")


class Arrays(FolderCase):
    def test_random_tables(self):
        source = random.Random(1)
        for _ in range(25):
            least, rows, columns = source.choice([0, -20]), source.randint(1, 9), source.randint(1, 4)
            table = [[source.randint(least, 20) for _ in range(columns)] for _ in range(rows)]
            program = f"input i[3], j[2]; let t = {table}; output x = t[i][j], y = t[0][j], z = t[i][0];"
            expected = [{"i": i, "j": j, "x": table[i][j], "y": table[0][j], "z": table[i][0]}
                        for i in range(min(rows, 8)) for j in range(columns)]
            self.assertEqual(by_value(compiled(program).models()), by_value(expected), program)

    def test_random_assignments(self):
        source = random.Random(2)
        for _ in range(60):
            text, python = random_assignments(source)
            expected = []
            for i, j, c in itertools.product(range(4), range(4), range(2)):
                g = [[1, 0], [2, 3], [3, 1]]
                try:
                    exec(python, {"g": g, "i": i, "j": j, "c": c})
                except IndexError:
                    continue
                expected.append({"i": i, "j": j, "c": c,
                                 **{f"g[{r}][{k}]": g[r][k] for r in range(3) for k in range(2)}})
            program = f"input i[2], j[2], c; let g[3][2][2] = [[1, 0], [2, 3], [3, 1],];\n{text}output g;"
            self.assertEqual(by_value(compiled(program).models()), by_value(expected), program)

    def test_a_table_gives_numbers(self):
        program = """param N = 3; let t[N] = [2 * i - 1 for i in 0..N]; let s = 0;
                     for i in t[0]..t[2] { s += 1; }
                     output s, n = length(t), part = t[2:1][0] - 5;"""
        self.assertEqual(compiled(program).models(), [{"s": 4, "n": 3, "part": -4}])

    def test_words_become_arrays_and_back(self):
        program = "input x[4]; let t[2][2] = x; output high = t[1], swapped = {[t[1], t[0]]}, ones = popcount(t);"
        expected = [{"x": x, "high": x >> 2, "swapped": x >> 2 | x % 4 << 2, "ones": bin(x).count("1")}
                    for x in range(16)]
        self.assertEqual(by_value(compiled(program).models()), by_value(expected))

    def test_arrays_of_other_widths_meet_item_by_item(self):
        program = "input t[2][2], u[2][1], c; let v = t; v[1:0] = u; output same = t == u, y = c ? t : u, z = {v};"
        expected = [{"t[0]": t[0], "t[1]": t[1], "u[0]": u[0], "u[1]": u[1], "c": c, "same": int(t == u),
                     "y[0]": (t if c else u)[0], "y[1]": (t if c else u)[1], "z": u[0] + 4 * u[1]}
                    for t in itertools.product(range(4), repeat=2) for u in itertools.product(range(2), repeat=2)
                    for c in range(2)]
        self.assertEqual(by_value(compiled(program).models()), by_value(expected))

    def test_distinct_counts_arrangements(self):
        program = "input g[2][3][3]; assert distinct(g);"
        self.assertEqual(count_in(self.solve(text=program)), math.factorial(8) // 2)
        self.assertEqual(count_in(self.solve("-D", "g[1][2]=5", text=program)), math.factorial(7) // 2)

    def test_errors(self):
        for source, message in ERRORS:
            with self.subTest(source):
                self.assert_fails(translate(source), 1, message)
