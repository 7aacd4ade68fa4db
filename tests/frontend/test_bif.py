"""Bayesian networks in BIF: each writer's style against brute force, the names of states, and the errors."""
import itertools
import json
import random
from fractions import Fraction
from pathlib import Path

from cli import FolderCase, count_in, run
from tensors import Network

ROAD = Path("docs/examples/road.bif").read_text()
STATES = ("yes", "0", "1", "1.0", "<5", ">=7.5", "12+", "-1", "Asy/Patch", "(0_1]", "[1_2)", "a=b", "table", "é")
PAIR = "variable a { type discrete [2] {t, f}; }\nvariable b { type discrete [2] {t, f}; }\n" \
       "probability (a) { table 0.25, 0.75; }\nprobability (b | a) { table %s; }\n"


def random_row(source, states):
    cuts = sorted(source.randint(0, 100) for _ in range(states - 1))
    return [f"{high - low}e-2" for low, high in zip([0, *cuts], [*cuts, 100])]


def random_bif(seed):
    """The text, the network and its states' names. The style is that of bnlearn, pgmpy, pyAgrum or JavaBayes."""
    source = random.Random(seed)
    names = [source.sample(STATES, source.randint(1, 4)) for _ in range(5)]
    quote, comma, bar, pad = [("", ", ", " | ", ""), ("", ", ", " | ", " "), ("", ",", "|", ""), ('"', " ", " ", " ")
                              ][seed % 4]

    def listed(items):
        return pad + comma.join(f"{quote}{item}{quote}" for item in items) + pad

    text = 'network "drawn" { property note = "a; b"; }\n'
    for v, states in enumerate(names):
        text += f"variable V{v} {{ // {v}\n type discrete [{len(states)}] {{{listed(states)}}};\n" \
                f" property position = (1, {v}) ;\n}}\n"
    tables, order = [], source.sample(range(5), 5)
    for place, child in enumerate(order):
        parents = source.sample(order[:place], min(place, source.randint(0, 3)))
        keys = list(itertools.product(*(names[p] for p in parents)))
        rows = [random_row(source, len(names[child])) for _ in keys]
        lines = [f"({listed(key)}) {comma.join(row)};" for key, row in zip(keys, rows)]
        if not parents or (quote and len(keys) > len(names[child])):
            lines = ["table " + comma.join(itertools.chain(*zip(*rows))) + ";"]
        elif source.random() < 0.5:
            rows[0] = rows[-1]
            lines = [*lines[1:-1], f"default {comma.join(rows[0])}; /* the\nrest */"]
        source.shuffle(lines)
        family = f"V{child}" + (bar + listed(f"V{p}" for p in parents) if parents else "")
        text += f"probability ({family}) {{\n" + "\n".join(lines) + "\n}\n"
        tables.append(([*parents, child], list(itertools.chain(*rows))))
    return text, Network([len(states) for states in names], tables), names


class Answers(FolderCase):
    def test_posteriors_and_models(self):
        for seed in range(40):
            text, network, names = random_bif(seed)
            state = max(network.weights().items(), key=lambda item: item[1])[0][0]
            weights, words = network.weights({0: state}), ("--json", "-D", f"V0={names[0][state]}")
            answer = json.loads(self.solve(*words, "--marginals", text=text))
            self.assertEqual(Fraction(answer["count"]), sum(weights.values()), seed)
            expected = {f"V{v}={name}": sum(w for x, w in weights.items() if x[v] == s) / sum(weights.values())
                        for v, states in enumerate(names) for s, name in enumerate(states)}
            self.assertEqual({name: Fraction(share) for name, share in answer["marginals"].items()}, expected, seed)
            models = json.loads(self.solve(*words, "--models", 0, text=text))["models"]
            self.assertCountEqual(models, [{f"V{v}": names[v][s] for v, s in enumerate(x)} for x in weights], seed)

    def test_what_is_printed_can_be_read_back_from_a_layout(self):
        for seed in range(8):
            text, network, names = random_bif(seed)
            layout = self.write("layout", run("cnf2vertex", text=text).stdout)
            marginals = [line.split() for line in self.solve(layout, "--marginals").splitlines() if line[0] == "m"]
            model = self.solve(layout, "--solve").splitlines()[1][2:]
            queries = "".join(f"{line[1]} 0\n-{line[1]} 0\n" for line in marginals) + model + " 0\n"
            states = tuple(names[v].index(word.split("=", 1)[1]) for v, word in enumerate(model.split()))
            expected = [share for line in marginals for share in (Fraction(line[2]), 1 - Fraction(line[2]))]
            answers = self.solve(layout, "--queries", "-", text=queries).split()[1::2]
            self.assertEqual(list(map(Fraction, answers)), [*expected, network.weights()[states]])

    def test_names_with_blanks(self):
        text = ROAD.replace("Grip", "Road grip").replace("low", "very low").replace("yes", "a lot")
        for define in ("Road grip=very low", "Road_grip=very_low", '"Road grip"="very low"'):
            self.assertEqual(count_in(self.solve("-D", define, text=text)), Fraction(1, 4))
        queries = self.write("queries", '"Road grip"="very low" Rain="a lot" 0\n')
        self.assertEqual(self.solve("--queries", queries, text=text), "q 23/100\n")

    def test_a_named_state_has_no_number(self):
        self.assert_fails(run("icd-solve", "-D", "Rain=1", text=ROAD), 2, "states are 'no', 'yes'")
        self.assert_fails(run("icd-solve", "-D", "Rian=no", text=ROAD), 2, "did you mean 'Rain'")
        self.assertEqual(count_in(self.solve("--evidence", self.write("e", "1 2 0\n"), text=ROAD)), Fraction(1, 4))
        self.assertEqual(count_in(self.solve("-D", "7=yes", text=ROAD.replace("Rain", "7"))), Fraction(2, 5))

    def test_two_states_for_one_variable(self):
        for first, second in (("no", "yes"), ("<5", ">=5"), ("1", "1.0")):
            text = ROAD.replace("no", first).replace("yes", second)
            self.assert_fails(run("icd-solve", f"-DRain={first}", f"-DRain={second}", text=text), 1, "two values")

    def test_entries_are_not_normalised(self):
        self.assertEqual(count_in(self.solve(text=ROAD.replace("0.5, 0.5;", "0.333, 0.666;"))), Fraction(999, 1000))

    def test_the_order_of_a_table(self):
        self.assertEqual(count_in(self.solve("-Db=t", text=PAIR % "0.9 0.3 0.1 0.7")), Fraction(9, 20))
        self.assertEqual(count_in(self.solve("-Db=t", text=PAIR % "0.9 0.1 0.1 0.9")), Fraction(3, 10))
        self.assert_fails(run("icd-solve", text=PAIR % "0.9 0.1 0.3 0.7"), 1, ":4:23: error: this table adds up to 1")
        self.assert_fails(run("icd-solve", text=PAIR % "1 2 3 4"), 1, "could change slowest, as BIF has it, or fastest")
        telling = "variable c { type discrete [2] {t, f}; } probability (c | a) { table 0.9 0.3 0.1 0.7; }"
        self.assertEqual(count_in(self.solve("-Db=t", text=PAIR % "1 2 3 4" + telling)), Fraction(7, 4))


class Errors(FolderCase):
    def test_errors_name_place_and_cause(self):
        self.assert_edits_fail(ROAD, (
            ("[ 3 ]", "[ 4 ]", ":10:19: error: 'Grip' is declared with 4 states, but 3 are listed"),
            ("[ 3 ]", "[ 70000 ]", "the limit of 65536"),
            ("medium", "low", ":10:30: error: 'Grip' has two states called 'low'"),
            ("variable Rain", "variable Season", ":6:10: error: the variable 'Season' is declared on line 3 already"),
            ("discrete", "continuous", ":4:8: error: expected 'discrete', but found 'continuous'"),
            ("  type discrete [ 2 ] { no, yes };\n", "", "'Rain' has no line such as"),
            ("Rain | Season", "Rain | Seasn", ":15:22: error: no variable 'Seasn' is declared before this line; did"),
            ("Season, Rain )", "Rain, Rain )", "the parent 'Rain' is listed twice"),
            ("Rain | Season", "Season", "'Season' has a probability block on line 12 already"),
            ("(winter)", "(Winter)", ":17:4: error: 'Season' has no state 'Winter'; did you mean 'winter'?"),
            ("(winter)", "(summer)", ":17:3: error: the row (summer) is given on line 16 already"),
            ("(winter, no)", "(winter, no, no)", "this row names 3 states, but 'Grip' has 2 parents"),
            ("  (winter, no) 0.1, 0.4, 0.5;\n", "", ":19:15: error: 'Grip' has no row (winter, no), and no default"),
            ("0.8, 0.2", "0,8, 0,2", ":16:17: error: the states call for 2 entries, and this is one more"),
            ("0.8, 0.2", "0.8", ":16:3: error: the states call for 2 entries, but 1 are listed"),
            ("0.8, 0.2;", "0.8, 0.2", ":17:3: error: expected a number, ',' or ';', but found '('"),
            ("0.8", "-0.8", "is negative"), ("0.8", "NaN", "found 'NaN'"), ("0.8", "0.8.1", "'0.8.1' is not a weight"),
            ("( Season ) {\n  table", "( Season | Grip ) {\n  default", "has no cycle"),
            ("summer,", '"summer,', ":4:25: error: this quote is not closed"),
            ("variable Grip", "/* variable Grip", ":9:1: error: this comment is never closed"),
            ("low", "l\0w", "NUL")))

    def test_a_file_that_is_cut_off_is_refused(self):
        for end in range(len("network r"), len(ROAD) - 1, 5):
            self.assert_fails(run("icd-solve", text=ROAD[:end]), 1, "error")

    def test_the_limit_of_a_table(self):
        parents = [f"p{i}" for i in range(20)]
        text = "".join(f"variable {name} {{ type discrete [2] {{t, f}}; }}\n" for name in ["c", *parents])
        text += "probability (c | %s) { default 0.5 0.5%s; }"
        self.assert_fails(run("icd-solve", text=text % (", ".join(parents), "")), 1, "more entries than the limit")
        self.assert_fails(run("icd-solve", text=text % (", ".join(parents[4:]), "1" * 9000)), 1, "more digits than")
