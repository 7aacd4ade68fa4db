"""Sums that stay whole, against Python's integers."""
import itertools
import random

from cli import FolderCase, count_in
from cylinder import by_value, compiled, translate

INPUTS = "input x[4], a[2], y; input signed s[2];"
POINTS = [{"x": x, "a": a, "y": one, "s": s}
          for x, a, one, s in itertools.product(range(16), range(4), range(2), range(-2, 2))]
# The language's spelling, and Python's.
ATOMS = [*((f"x[{i}]", f"(x >> {i} & 1)") for i in range(4)), ("a", "a"), ("s", "s"), ("y", "y"),
         ("(x[0] != a[1])", "((x & 1) != a >> 1)"), ("popcount(x)", "bin(x).count('1')"), ("3", "3"),
         ("(x[2] ? 5 : -2)", "(5 if x & 4 else -2)"), ("(2 * x[1] - 1) * (1 - 2 * a[0])", "((x & 2) - 1) * (-1) ** a"),
         ("sum([i * x[i] for i in 0..4])", "sum(i * (x >> i & 1) for i in range(4))"), ("(a * s)", "(a * s)")]
WRAPPERS = [("%s", "%s")] * 3 + [("7 * %s", "7 * %s"), ("%s * -3", "%s * -3"), ("(%s << 2)", "(%s << 2)"),
                                 ("-(%s)", "-(%s)"), ("wrap(%s, 3)", "(%s) %% 8"), ("[%s, s][0]", "%s")]
STEPS = [("t += {};", "t += {}"), ("t -= {};", "t -= {}"), ("t = add({}, t);", "t += {}"),
         ("if x[3] {{ t += {}; }}", "t += (x >> 3) * ({})"), ("t = a == 1 ? t : t - {};", "t -= (a != 1) * ({})"),
         ("if s < 0 {{ t += 2; }} else {{ t += {}; }}", "t += 2 if s < 0 else {}"),
         ("if x[1] {{ t = 2 * t + {}; }}", "t += (x >> 1 & 1) * (t + {})"), ("u +%= {};", "u = (u + {}) % 64"),
         ("if a[0] {{ u +%= {}; }}", "u = (u + (a & 1) * ({})) % 64")]
CHECKS = ["t < {0}", "t <= {0}", "{0} < t", "t >= {0}", "t == {0}", "t != {0}", "t + u >= a + {0}", "not (t > {0})",
          "t >= {0} and t <= {0} + 9", "t > {0} or a == 1", "t <= {0} and t % 2 == 0", "u <= 9 and {0} >= t"]


def random_program(source):
    text, python = INPUTS + "fn add(p, q) = p + q; let t = s - s, u[6];", "t = u = 0\n"
    for _ in range(source.choice((2, 5, 9, 45))):
        atom, wrapper, step = source.choice(ATOMS), source.choice(WRAPPERS), source.choice(STEPS)
        if "+%" not in step[0] or wrapper[0] == "%s" and not set("*s?") & set(atom[0]):
            text += step[0].format(wrapper[0] % atom[0])
            python += step[1].format(wrapper[1] % atom[1]) + "\n"
    return text, compile(python, "steps", "exec")


def run_steps(steps, point):
    names = dict(point)
    exec(steps, names)
    return names


class Sums(FolderCase):
    def test_random_programs(self):
        whole = 0
        for seed in range(80):
            source = random.Random(seed)
            text, steps = random_program(source)
            results = [run_steps(steps, point) for point in POINTS]
            check = source.choice(CHECKS).format(f"({source.choice(results)['t']})")
            spelled = check.replace("and", "&&").replace("or", "||").replace("not", "!")
            layout = compiled(text + f"assert {spelled}; output t;")
            wanted = [{**point, "t": names["t"]} for point, names in zip(POINTS, results) if eval(check, names)]
            self.assertEqual(by_value(layout.models()), by_value(wanted), (text, spelled))
            whole += len(layout.records("a")) > 1
        self.assertGreater(whole, 25)

    def test_what_stays_whole(self):
        start = "input x[8], a[16], b[16], c[16]; let t = 0; for i in 0..8 { if x[i] { t += i + 1; } }"
        for rest, words, sums in [
                ("assert t < 9;", [], 1), ("let ok = t > 2 && t < 9; assert ok;", [], 2), ("", ["-D", "t=5"], 1),
                ("assert [popcount(x), popcount(a)] == [2, 3];", [], 2), ("output t;", [], 1),
                ("assert a + b + c < 9;", [], 0), ("assert t < 9 && t % 3;", [], 0), ("assert t < 9 || a;", [], 0)]:
            self.assertEqual(translate(start + rest, *words).stdout.count("\na "), sums, rest)

    def test_partial_sums_that_are_all_bounded_share_their_adders(self):
        program = "input x[14]; let h = 0; for i in 0..14 { h += x[i] ? 1 : -1; assert h >= 0; } assert h == 0;"
        layout = compiled(program)
        self.assertEqual(layout.count(), 429)
        self.assertLess(len(layout.records("a")), 5)

    def test_long_sums_keep_their_widths(self):
        layout = compiled("""input x[3]; let t = 0, d = 0; for i in 0..90 { t += x[i % 3]; d -= x[i % 3]; }
            assert width(t) == 91 && width(1000 - t) == 92 && t[90:7] == 0 && ~t > 2 ** 90 && d[90] == (x > 0);
            output t, d; let u = t; u[90] = 1; assert u - t == 2 ** 90;""")
        self.assertEqual({(m["t"], m["d"]) for m in layout.models()}, {(30 * k, -30 * k) for k in range(4)})
        self.assertEqual({name: len(bits) for name, bits in layout.signals()}, {"x": 3, "t": 91, "d": 91})

    def test_a_sum_takes_steps_in_proportion_to_its_terms(self):
        program = "input x[12000]; let t = 0; for i in 0..12000 { t += x[i]; } assert t <= 2;"
        self.assertEqual(count_in(self.solve(text=program)), 1 + 12000 + 12000 * 11999 // 2)

    def test_conditions_on_words_with_a_bit_for_each_value(self):
        conditions = ["abs(q[{i}] - q[{j}]) != {k}", "q[{i}] + {k} != q[{j}]", "q[{i}] < q[{j}]", "q[{i}] != {k}",
                      "(q[{i}] ^ q[{j}]) > {k}", "q[{i}] * q[{j}] != q[{k}]", "q[{i}] == q[{j}] + {k}"]
        for seed in range(20):
            source = random.Random(seed)
            chosen = [source.choice(conditions).format(i=i, j=j, k=source.randint(1, 2))
                      for i, j in (source.sample(range(5), 2) for _ in range(3))]
            low, high = source.randint(0, 1), source.randint(5, 7)
            test = eval(f"lambda q: {' and '.join(chosen)}")
            program = f"""input q[5][3]; assert {" && ".join(chosen)};
                for i in 0..5 {{ assert {low} <= q[i] && q[i] <= {high}; for j in 0..i {{ assert q[i] != q[j]; }} }}"""
            self.assertIn("\na ", translate(program).stdout)
            self.assertEqual(count_in(self.solve(text=program)),
                             sum(map(test, itertools.permutations(range(low, high + 1), 5))), program)

    def test_distinct_and_extremes(self):
        words = ["q[0]", "q[1]", "q[2]", "q[3]", "q[1] + 3", "1 - q[2]", "2", "2 * q[0]", "q[0] + q[3]", "7 - q[3]"]
        bounds = ["1", "max(q) < 3", "min(q) >= 1", "q[0] < 2", "2 > q[1]", "q[2] == 1", "max(q) > 2", "min(q) < 1"]
        for seed in range(40):
            source = random.Random(seed)
            chosen = ", ".join(source.sample(words, source.randint(4, 6)))
            first, second = source.sample(bounds, 2)
            wanted = sum(eval(f"{first} and {second} and len({{{chosen}}}) == len([{chosen}])", {"q": q})
                         for q in itertools.product(range(4), repeat=4))
            program = f"input q[4][2]; assert {first} && distinct({chosen}); assert {second};"
            self.assertEqual(compiled(program).count(), wanted, program)
