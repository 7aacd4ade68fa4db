"""Feature models in UVL: names, the ways in which people write them, and the errors. The model-based tester checks
random trees and constraints against brute force."""
import json
from pathlib import Path

from cli import FolderCase, count_in, run

BIKE = Path("docs/examples/bike.uvl").read_text()
FOUR = "features\n R\n  optional\n   a\n   b\n   c\n"


class Answers(FolderCase):
    def count(self, text, *words):
        return count_in(self.solve("--strict", *words, text=text))

    def test_other_ways_to_write_it(self):
        for old, new in (("    ", "\t"), ("\n", "  \r\n"), ("\n", " // a\n\n  \t\n// b\n"), ("\n", "\n  "),
                         ("features", "/* a\nb */ namespace a.b\ninclude\n Boolean.*\n Type\nimports\nfeatures"),
                         ("Motor", '"Motor"'), ("Motor", "Mötör"), ("Motor", "Type"), ("Rack", "3D"),
                         ("  Steel", "  Boolean Steel"), ("Rack &", "(\nRack\n) /* and */ &"),
                         ("{abstract}", "{abstract true, p -1.5, s '}',\n v [1, [2], {k \"x\"}]}"),
                         ("alternative", "[1]"), ("optional", "[0..*]"), ("mandatory", "[1..99999999999]")):
            self.assertEqual(self.count(BIKE.replace(old, new).rstrip()), 13, new)

    def test_constraints_in_attributes(self):
        self.assertEqual(self.count(FOUR.replace("R", "R {constraint a | c, constraints [!b, c => a]}")), 2)

    def test_operators(self):
        for formula, count in (("a | b & c", 5), ("!a & b", 2), ("a | b => c", 5), ("a => b <=> c", 4),
                               ("a => b => c", 5), ("a => (b => c)", 7), ("a & !a", 0), ("!!R", 8)):
            self.assertEqual(self.count(f"{FOUR}constraints\n {formula}\n"), count, formula)

    def test_a_group_that_cannot_be_met_rules_out_its_parent(self):
        self.assertEqual(self.count(FOUR + "    [3..4]\n     d\n     e\n"), 4)

    def test_names_reach_every_answer_through_a_layout(self):
        layout = self.write("layout", run("cnf2vertex", "-D", "Child Seat=1", text=BIKE).stdout)
        self.assertIn("v Bike Frame Steel -Carbon -Motor Extras -Lights Rack Child_Seat 0",
                      self.solve(layout, "--solve"))
        self.assertEqual(json.loads(self.solve(layout, "--marginals", "--json"))["marginals"]["Rack"], "1/1")

    def test_features_that_look_like_literals(self):
        text = 'features\n R\n  alternative\n   "1"\n   "0"\n   "-x"\n'
        self.assertEqual(self.count(text, "-D", "1=0"), 2)
        models = [line[2:] + "\n" for line in self.solve("--models", 0, text=text).splitlines()[1:]]
        self.assertEqual(self.solve("--queries", self.write("queries", "".join(models)), text=text), "q 1\n" * 3)

    def test_a_deep_tree_and_a_long_constraint(self):
        tree = "".join(f"{' ' * 2 * i} f{i}\n{' ' * 2 * i}  optional\n" for i in range(1500)) + " " * 3001 + "last\n"
        self.assertEqual(self.count(f"features\n{tree}constraints\n " + " | ".join(["f1", "f2"] * 20000)), 1500)


class Errors(FolderCase):
    def test_errors_name_place_and_cause(self):
        self.assert_edits_fail(BIKE, (
            ("features", "imports\n  a as b\nfeatures", ":1:1: error: imports are not read"),
            ("Motor", "Integer Motor", ":9:13: error: typed features are not read"),
            ("Motor", "Motor cardinality [1..2]", ":9:19: error: feature cardinalities"),
            ("Motor", "Big Motor", "a name with a blank needs double quotes"),
            ("Motor", "E-Motor", ":9:14: error: '-' is arithmetic"),
            ("Motor =>", "Motor > 3 =>", "is arithmetic"), ("Motor =>", "sum(Price) =>", ":17:5: error: arithmetic"),
            ("Motor =>", "Motor.price =>", "refers to an attribute"),
            ("=> Lights", "=> Light", ":17:14: error: there is no feature 'Light'; did you mean 'Lights'?"),
            ("=> Lights", "=>", ":17:13: error: expected a name, a number, '!' or '(', but found the end of the line"),
            ("=> Lights", "=> (Lights", "error"), ("!Carbon", "(Carbon", ":18:28: error: this bracket is never closed"),
            ("!Carbon", "(" * 2000, "nest deeper than the limit"), ("!Carbon", "!" * 20000, "nests deeper than"),
            ("Carbon", "Steel", ":7:21: error: the feature 'Steel' is on line 6 already"),
            ("optional", "Optional", ":8:9: error: expected mandatory, optional, or, alternative or [n..m]"),
            ("[1..2]", "[2..1]", "lower bound is above"), ("[1..2]", "[-1..2]", "expected a number of features"),
            ("        optional\n", "        or\n        optional\n", ":8:9: error: this group has no features"),
            ("        optional", "            optional", ":8:13: error: a group belongs below a feature"),
            ("        optional", "      optional", ":8:7: error: this line's indentation matches that of no line"),
            ("        optional", "\t\toptional", ":8:3: error: this line and line 7 are indented with different"),
            ("\nconstraints", "    Car\nconstraints", ":15:5: error: 'Car' is a second root"),
            ('"Child Seat"', '"Child Seat', ":14:21: error: this quote is not closed")))
        self.assert_fails(run("icd-solve", text="namespace a\n"), 1, "the file is cut off")
