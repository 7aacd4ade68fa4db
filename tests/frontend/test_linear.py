"""OPB and 'p cnf+': which variables there are, the objective, and the errors. The model-based tester checks random
constraints against brute force."""
from cli import FolderCase, count_in, run

OPB = "* #variable= 3 #constraint= 2\nmin: +2 x1 -1 x3 ;\n+3 x1 +2 ~x2 +1 x3 >= 3 ;\n+1 x1 +1 x2 = 1 ;\n"
PLUS = "p cnf+ 4 3\n1 2 0\n1 -2 3 4 <= 2\nw 2*1 3*-4 1*3 >= 3\n"


class Opb(FolderCase):
    def count(self, text, *words):
        return count_in(self.solve("--strict", *words, text=text))

    def test_other_ways_to_write_it(self):
        for old, new in (("", ""), (" ;", ";"), (" x", "*x"), ("+", ""), ("+", "+ "), (">= 3", "\n>=+3"),
                         (";\n", "; * why\n\n"), ("x", "y_"), ("x3", "x0"), ("+3 x1", "+4 x1 -1 x1"),
                         ("* #variable= 3 #constraint= 2\n", ""), (OPB[:OPB.index("+3")], ""),
                         ("+3 x1 +2 ~x2 +1 x3 >= 3", f"-{10 ** 400} x1 -1 x3 <= -2")):
            self.assertEqual(self.count(OPB.replace(old, new).rstrip()), 2, new)

    def test_unused_variables_count(self):
        self.assertEqual(self.count(OPB.replace("#variable= 3", "#variable= 5")), 8)
        self.assertEqual(self.count("* #variable= 2 #constraint= 0\n"), 4)

    def test_variables_keep_their_numbers_and_names(self):
        text = "* #variable= 3\n+1 x3 +1 ~x1 +1 ~x2 = 3;"
        self.assertIn("v -x1 -x2 x3 0\n", self.solve("--solve", text=text))
        self.assertEqual(self.solve("--queries", self.write("queries", "3 0\nx1 0\n"), text=text), "q 1\nq 0\n")

    def test_the_objective_is_a_word(self):
        self.assertEqual([self.count(OPB, "-D", f"objective={cost}") for cost in (-1, 0, 1, 2)], [0, 0, 1, 1])

    def test_a_flat_layout_has_no_sums(self):
        for text in (OPB, PLUS):
            layout = run("cnf2vertex", "--flat", text=text).stdout
            self.assertNotIn("\na ", layout)
            for question in ("--marginals", "--histogram"):
                self.assertEqual(self.solve(question, text=layout), self.solve(question, text=text))

    def test_a_wrong_number_of_constraints_warns(self):
        self.assert_fails(run("icd-solve", "--strict", text=OPB + "+1 x1 >= 0;"), 1, "declares 2 constraints, but")

    def test_directives_of_other_counters(self):
        for line in ("* ind 1 2 0\n", "* p show 1 0\n", "* w -1 0.3\n"):
            self.assert_fails(run("icd-solve", text=OPB + line), 1, ":5:1: error: some counters take this comment")
            self.assertEqual(self.count(OPB + line, "--type", "mc"), 2)

    def test_errors_name_place_and_cause(self):
        self.assert_edits_fail(OPB, (
            ("+1 x3", "+1 x4", ":3:17: error: 'x4' is not among the variables x1 to x3"),
            ("* #variable= 3 #constraint= 2\nmin: +2 x1", "min: +2 x7", "some variables below 'x7' do not occur"),
            ("#variable= 3", "#variable= 999999999999", "the limit of 500000"),
            ("+1 x2", "x2", ":4:7: error: this variable has no coefficient"),
            ("+1 x2", "+1.5 x2", ":4:7: error: '+1.5' is not a whole number"),
            ("+1 x2", "+1,000 x2", "is not a whole number"), ("+1 x2", "+1e3 x2", "is not a whole number"),
            (">= 3 ;", ">= 3", ":4:1: error: expected ';', but found '+1'"),
            (">= 3", "> 3", ":3:20: error: expected a whole number, a variable, '>=', '<=', '=' or '~', but found '>'"),
            ("= 1 ;\n", "= 1", "the file is cut off: expected ';'"),
            ("min:", "max:", "--maximize"), ("min:", "soft: 3;", "WBO"),
            ("min:", "min: ;min:", "a second objective"), ("x3", "objective", "rename this variable")))


class CnfPlus(FolderCase):
    def test_other_ways_to_write_it(self):
        for old, new in (("", ""), ("<= 2", "<=2"), ("<= 2", "<= +2 0"), ("<= 2", "<= 2 c why"), ("\n", " \r\n"),
                         ("1 -2 3 4 <= 2", "-1 2 -3 -4 >= 2"), ("2*1", "3*1 -1*1"), ("1 2 0", "1 1 2 2 >= 2")):
            self.assertEqual(count_in(self.solve("--strict", text=PLUS.replace(old, new).rstrip())), 5, new)

    def test_a_polynomial_that_is_counted_before_any_simplification(self):
        text = "p cnf+ 17 1\nw " + " ".join(f"{v}*{v}" for v in range(1, 18)) + " <= 76\n"
        # Of each assignment and its opposite, just one stays below half of 153.
        tuning = "sum_table_bytes=100,simulation_most_inputs=10"
        self.assertEqual(count_in(self.solve("--tune", tuning, text=text)), 2 ** 16)

    def test_errors_name_place_and_cause(self):
        self.assert_edits_fail(PLUS, (
            ("cnf+", "cnf", ":3:13: error: a line with a bound needs the header 'p cnf+'"), ("cnf+", "wcnf+", "MaxSAT"),
            ("1 2 0", "1 2", ":3:10: error: a sum stands on one line"), ("4 <=", "4 0 <=", ":3:12: error"),
            ("<= 2", "<= 2.5", ":3:13: error: expected a whole number as the bound"), ("<= 2", "<=", ":3:12: error"),
            ("<= 2", "<= 2 3", ":3:15: error: expected the end of the line"), ("<= 2", "< 2", "found '<'"),
            ("1 -2 3", "x 1 -2 3", "an XOR line"), ("3*-4", "3*-5", "variable 5 is above"), ("3*-4", "3*0", "'3*0'")))
