"""Names in options and answers, and the notations of a weighted count."""
import itertools
import json
from fractions import Fraction

from cli import FolderCase, count_in, run

WORDS = "aag 3 3 0 2 0\n2\n4\n6\n3\n7\ni0 n[1]\ni1 go\ni2 n[0]\no0 y[0]\no1 y[1]\n"


def inputs(*names):
    count = len(names)
    return (f"aag {count} {count} 0 0 0\n" + "".join(f"{2 * i + 2}\n" for i in range(count))
            + "".join(f"i{i} {name}\n" for i, name in enumerate(names)))


def keys(text, member):
    """With any repeats, which a dictionary would hide."""
    return [key for key, _ in dict(json.loads(text, object_pairs_hook=list))[member]]


class Formulas(FolderCase):
    CAR = "c 1 Engine\nc 2$ Petrol\np cnf 3 2\n-1 2 3 0\n-2 -3 0\n"

    def test_names_pin_variables_in_a_file_and_in_its_layout(self):
        layout = run("cnf2vertex", text=self.CAR).stdout
        self.assertIn("\nf 1\n", layout)
        for form in (self.CAR, layout, run("vtx", "cnf", text=self.CAR).stdout):
            self.assertEqual(count_in(self.solve("-DEngine=1", "-DPetrol=0", text=form)), 1)
        self.assert_fails(run("icd-solve", "-Dengine=1", text=self.CAR), 2, "did you mean 'Engine'?")

    def test_answers_have_names_only_when_asked(self):
        pins = ("-DEngine=1", "-D2=0")
        for query in (["--solve"], ["--models", 0], ["--sample", 1]):
            self.assertEqual(self.solve(*query, *pins, text=self.CAR), "s SATISFIABLE\nv 1 -2 3 0\n")
            self.assertIn("\nv Engine -Petrol 3 0\n", self.solve(*query, *pins, "--names", text=self.CAR))
        self.assertIn("\nv -Petrol 0\n", self.solve("--solve", *pins, "--names", text=self.CAR + "c p show 2"))
        self.assertEqual(json.loads(self.solve("--solve", *pins, "--names", "--json", text=self.CAR))["model"],
                         ["Engine", "-Petrol", "3"])
        self.assertIn("m 1 2/5 0.4\nm 2 ", self.solve("--marginals", text=self.CAR))
        self.assertIn("m Engine 2/5 0.4\nm Petrol 2/5 0.4\nm 3 ", self.solve("--marginals", "--names", text=self.CAR))

    def test_which_comments_are_names(self):
        for comments, names in (("c 1 Car\nc 2 Electric motor", ["Car", "Electric_motor"]),
                                ("c 2 clauses follow\nc 1 a\nc 2 b", ["a", "b"]), ("c 2 clauses follow", ["1", "2"]),
                                ("c 1 a\nc 1 b\nc 2 c\nc 2 c", ["a", "c"]), ("c 1 a\nc 2 a", ["a~1", "a~2"]),
                                ("c 1 Sun Roof\nc 2 Tow Bar", ["Sun_Roof", "Tow_Bar"]), ("c 1 clause here", ["1", "2"]),
                                ("c varname 2 p_{2, 1}", ["1", "p_{2,_1}"]), ("c 1 = x@0\nc 2: y", ["x@0", "y"]),
                                ("c 1 NET hidden_bool\nc 2 PORT nonbool 80", ["NET", "PORT"]),
                                ("c 1 2\nc 2 -a\nc 3 b", ["1", "2"])):
            output = self.solve("--marginals", "--names", "--json", "--strict", text=comments + "\np cnf 2 0\n")
            self.assertEqual(keys(output, "marginals"), names)
        self.assertEqual(count_in(self.solve("-Db c=1", text="c 1 a\nc 2 b c\np cnf 2 0\n")), 2)


class Words(FolderCase):
    def test_bits_form_words(self):
        self.assertIn("v n[1]=1 go=0 n[0]=0 y[0]=0 y[1]=1\n", self.solve("--solve", "-Dn=2", "-Dgo=0", text=WORDS))
        self.assertIn("v go=1 n=1 y=1\n", self.solve("--solve", "--names", "-Dy=1", "-Dgo=1", text=WORDS))
        self.assert_fails(run("icd-solve", "-Dn=4", text=WORDS), 2, "needs 3 bits")

    def test_what_is_no_word(self):
        for names in (["a[1]", "a[2]"], ["a[0]", "a[2]"], ["a[0]", "a[00]"]):
            self.assert_fails(run("icd-solve", "-Da=1", text=inputs(*names)), 2, "no input or output")
        self.assertEqual(keys(self.solve("--solve", "--names", "--json", text=inputs("a[0]", "a[1]", "a")), "model"),
                         ["a[0]", "a[1]", "a"])
        self.assert_fails(run("icd-solve", "-Da=1", text=inputs("a[0]", "a[1]", "a[1]")), 2, "no input or output")


class SharedNames(FolderCase):
    def test_no_key_comes_twice(self):
        layout = "p vertex 1 1\nf 1\ni ***\no ***\nn in p 0-1\nn in %s 2\ne 0\n"
        for source, expected in ((inputs("a b", "a_b"), ["a_b~1", "a_b~2"]),
                                 (inputs("x", "x", "x~2", "x"), ["x~1", "x~3", "x~2", "x~4"]),
                                 (inputs("\xe9", "\xc3\xa9"), ["é~1", "é~2"]),
                                 (layout % "p", ["p~1[0]", "p~1[1]", "p~2"]),
                                 (layout % "p~2", ["p~1[0]", "p~1[1]", "p~2"]),
                                 (layout % "p[1]", ["p[0]", "p[1]", "p[1]~2"])):
            (self.folder / "in").write_bytes(source.encode("latin-1"))
            self.assertEqual(keys(self.solve(self.folder / "in", "--marginals", "--json"), "marginals"), expected)
            model = keys(self.solve(self.folder / "in", "--solve", "--json"), "model")
            self.assertEqual(len(set(model)), len(model))

    def test_each_can_be_pinned(self):
        source = inputs("a b", "a_b")
        self.assertIn("v a_b~1=1 a_b~2=0\n", self.solve("--solve", "-Da_b~1=1", "-Da_b~2=0", text=source))
        self.assert_fails(run("icd-solve", "-Da_b=1", text=source), 1, "several signals")

    def test_two_values_for_one_name(self):
        source = "p cnf 2 1\n1 2 0\n"
        self.assert_fails(run("icd-solve", "-D1=1", "-D1=0", text=source), 1, "two values")
        self.assertEqual(count_in(self.solve("--strict", "-D1=1", "-D1=0x1", text=source)), 2)


def yosys(ports):
    return f"# Generated by Yosys 0.23\n.model top\n.inputs {ports}\n.end\n"


NUMERIC = "INPUT(1)\nINPUT(4)\nINPUT(0)\nINPUT(11)\nOUTPUT(20)\n20 = AND(1, 4)\n"
SUM = "input a[2], b[2]; input signed s[2]; output sum = a + b; output big = sum > 3;"
RATES = "c 1 RATE=50\nc 2 RATE=1\nc 3 RATE\nc 3 speed\np cnf 3 2\n1 2 0\n-2 3 0\n"
NETWORK = "MARKOV 2 2 3 1 2 0 1 6 1 2 3 4 5 6"


class OneResolver(FolderCase):
    def counts(self, source, assumption):
        """By -D and by --queries, on the file and on its layout."""
        counts = set()
        for text in (source, run("cnf2vertex", text=source).stdout):
            path = self.write("problem", text)
            counts.add(count_in(self.solve(path, "-D", assumption)))
            counts.add(Fraction(self.solve(path, "--queries", "-", text=assumption + " 0\n")[2:]))
        return counts

    def test_defines_and_queries_agree(self):
        for source, assumption, count in (
                (NUMERIC, "4=0", 8), (NUMERIC, "20=1", 4), (NUMERIC, "0=1", 8), (SUM, "sum=3", 16), (SUM, "big=1", 24),
                (SUM, "sum[2]=0", 40), (SUM, "a=0b11", 16), (SUM, "s=-2", 16), (SUM, "2=1", 32), (SUM, "-big=1", 40),
                (RATES, "RATE=50", 3), (RATES, "RATE=50=0", 1), (RATES, '"RATE"=1', 3), (RATES, '"RATE=1"=1', 2),
                (RATES, "speed=0", 1), (NETWORK, "x1=2", 9), (NETWORK, "x1=2=0", 12), (WORDS, "y=3", 2),
                ("c 1 a b\np cnf 1 1\n1 0\n", '"a b"=0', 0), ('c 1 "a"\np cnf 1 1\n1 0\n', '"a"=1', 1)):
            self.assertEqual(self.counts(source, assumption), {count}, assumption)

    def test_both_refuse_what_is_unclear(self):
        for source, assumption, code, cause in (
                (NUMERIC, "2=1", 2, "never a position"), (RATES, "RATE=1", 1, "also another name"),
                (SUM, "a=4", 2, "needs 3 bits"), (SUM, "s=2", 2, "with its sign"), (SUM, "a[2]=1", 2, "only 2 bits"),
                (SUM, "-a=1", 2, "not denied"), (NETWORK, "1=1", 2, "did you mean 'x1'"),
                (yosys("a[1] a[2]"), "a[0]=1", 2, "no input"), (yosys("a[0] a[2] a[1]"), "a=1", 2, "no input"),
                ("c 1 a b\nc 2 a_b\np cnf 2 0\n", "a_b=1", 1, "several signals")):
            path = self.write("problem", source)
            self.assert_fails(run("icd-solve", path, "-D", assumption), code, cause)
            self.assert_fails(run("icd-solve", path, "--queries", self.write("q", assumption + " 0\n")), 1, cause)

    def test_every_printed_name_is_read_back(self):
        odd = ["a", "-a", "a=1", '"a"', "b\\", "x", "x", "c", "0", "\xe9\"", "w[0]", "w[1]"]
        formula = "".join(f"c {v} {name}\n" for v, name in enumerate(odd, 1)) + f"p cnf {len(odd)} 1\n1 3 -4 6 0\n"
        path = self.folder / "problem"
        for source in (formula, inputs(*odd), NUMERIC, SUM, RATES, NETWORK, "p vertex 1 1\ni ***\no **1\ng T\n"):
            path.write_bytes(source.encode("latin-1"))
            for words in ([], ["--names"]):
                answer = self.solve(path, "--marginals", *words)
                names, shares = zip(*(line.split()[1:3] for line in answer.splitlines() if line[0] == "m"))
                parts = self.solve(path, "--queries", "-", text="".join(f"{name} 0\n" for name in names))
                self.assertEqual([Fraction(part) / count_in(answer) for part in parts.split()[1::2]],
                                 list(map(Fraction, shares)), source)
                if "vertex" in source or source == NETWORK:
                    continue
                models = self.solve(path, "--sample", 5, *words).splitlines()[1:]
                queries = "".join(model[2:].removesuffix(" 0") + " 0\n" for model in models)
                self.assertEqual(self.solve(path, "--queries", "-", text=queries), "q 1\n" * 5, queries)

    def test_outputs_and_inputs_are_assumed_together(self):
        rows = list(itertools.product(range(4), range(7), ("", "-")))
        queries = "".join(f"a={a} sum={total} {sign}big 0\na={a} 0\n" for a, total, sign in rows)
        expected = "".join(f"q {4 * (0 <= total - a < 4 and (total > 3) != bool(sign))}\nq 16\n"
                           for a, total, sign in rows)
        self.assertEqual(self.solve(self.write("problem", SUM), "--queries", "-", text=queries), expected)

    def test_a_model_by_names_can_be_drawn(self):
        for source in (RATES, WORDS):
            path = self.write("problem", source)
            plain, named = (run("vtx", "draw", path, "--solution", "-", text=self.solve(path, "--solve", *words))
                            for words in ([], ["--names"]))
            self.assertEqual((named.returncode, named.stdout), (0, plain.stdout))

    def test_yosys_lists_the_lowest_bit_first(self):
        for ports in ("u[2] u[1] u[0]", "u[1] u[2] u[3]", "u[6] u[5] u[4]", "u[0] u[1] u[2]"):
            model = "v {}=1 {}=1 {}=0\n".format(*ports.split())
            layout = run("cnf2vertex", text=yosys(ports)).stdout
            self.assertIn("\nf 1\n" if ports == "u[0] u[1] u[2]" else "\nf 3\n", layout)
            for text in (yosys(ports), layout):
                self.assertIn(model, self.solve("--solve", "-Du=3", text=text))
                self.assertIn("v u=3\n", self.solve("--solve", "-Du=3", "--names", text=text))
        by_hand = ".inputs u[2] u[1] u[0]\n.end\n"
        self.assertIn("v u[2]=0 u[1]=1 u[0]=1\n", self.solve("--solve", "-Du=3", text=by_hand))


class Notation(FolderCase):
    def test_float(self):
        for weight, line in (("0.58", "5.8e-01"), ("1", "1.0e+00"), ("0", "0.0e+00"), ("-25e-901", "-2.5e-900"),
                             ("2/3", "6." + "6" * 28 + "7e-01")):
            output = self.solve("--notation", "float", text=f"p cnf 1 1\n1 0\nc weights {weight} 1\n")
            self.assertIn(f"\nc s exact arb float {line}\nc o fraction ", output)
            self.assertNotIn("arb frac", output)
        self.assertIn("c s exact arb int 2\n", self.solve("--notation", "float", text="p cnf 1 0\n"))

    def test_json_has_a_decimal_beside_every_fraction(self):
        answer = json.loads(self.solve("--marginals", "--json", text="p cnf 1 0\nc weights 1/8 3/8\n"))
        self.assertEqual((answer["count"], float(answer["decimal"])), ("1/2", 0.5))
        self.assertEqual((answer["marginals"], answer["marginals_decimal"]), ({"1": "1/4"}, {"1": "0.25"}))
