"""Names in options and answers, and the notations of a weighted count."""
import json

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
                                ("c 1 a\nc 1 b\nc 2 c\nc 2 c", ["1", "c"]), ("c 1 a\nc 2 a", ["a", "a~2"]),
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
            self.assert_fails(run("icd-solve", "-Da=1", text=inputs(*names)), 2, "no parameter or signal")
        self.assertEqual(keys(self.solve("--solve", "--names", "--json", text=inputs("a[0]", "a[1]", "a")), "model"),
                         ["a[0]", "a[1]", "a"])
        self.assert_fails(run("icd-solve", "-Da=1", text=inputs("a[0]", "a[1]", "a[1]")), 2, "several signals")


class SharedNames(FolderCase):
    def test_no_key_comes_twice(self):
        layout = "p vertex 1 1\nf 1\ni ***\no ***\nn in p 0-1\nn in %s 2\ne 0\n"
        for source, expected in ((inputs("a b", "a_b"), ["a_b", "a_b~2"]),
                                 (inputs("x", "x", "x~2", "x"), ["x", "x~3", "x~2", "x~4"]),
                                 (inputs("\xe9", "\xc3\xa9"), ["é", "é~2"]),
                                 (layout % "p", ["p[0]", "p[1]", "p~2"]),
                                 (layout % "p[1]", ["p[0]", "p[1]", "p[1]~2"])):
            (self.folder / "in").write_bytes(source.encode("latin-1"))
            self.assertEqual(keys(self.solve(self.folder / "in", "--marginals", "--json"), "marginals"), expected)
            model = keys(self.solve(self.folder / "in", "--solve", "--json"), "model")
            self.assertEqual(len(set(model)), len(model))

    def test_each_can_be_pinned(self):
        source = inputs("a b", "a_b")
        self.assertIn("v a_b=1 a_b~2=0\n", self.solve("--solve", "-Da_b~1=1", "-Da_b~2=0", text=source))
        self.assert_fails(run("icd-solve", "-Da_b=1", text=source), 2, "several signals")

    def test_two_values_for_one_name(self):
        source = "p cnf 2 1\n1 2 0\n"
        result = run("icd-solve", "-D1=1", "-D1=0", text=source)
        self.assertEqual(count_in(result.stdout), 1)
        self.assertIn("warning: -D gives '1' two values", result.stderr)
        self.assert_fails(run("icd-solve", "--strict", "-D1=1", "-D1=0", text=source), 1, "two values")
        self.assertEqual(count_in(self.solve("--strict", "-D1=1", "-D1=0x1", text=source)), 2)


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
