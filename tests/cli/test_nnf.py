"""--nnf: readers of its own check each format's rules, and evaluate the file against brute force."""
import itertools
import math
import random
import unittest
from fractions import Fraction
from pathlib import Path

from cli import SANITIZED, SIMPLIFY_FIRST, FolderCase, count_in, dimacs, grid, grid_count, random_formula, run
from tasks import parity_models, random_task


class Node:
    """A subcircuit: its variables, the literal that it starts with, and its value as a smooth circuit."""

    def __init__(self, scope, value, first=None):
        self.scope, self.value, self.first = scope, value, first


def literal_node(literal, weights):
    return Node(frozenset([abs(literal)]), weights[literal], literal)


def product(nodes):
    scope = frozenset().union(*(node.scope for node in nodes))
    assert len(scope) == sum(len(node.scope) for node in nodes), "not decomposable"
    return Node(scope, math.prod(node.value for node in nodes), nodes[0].first if nodes else None)


def smoothed(node, scope, weights):
    assert node.scope <= scope
    return node.value * math.prod(weights[v] + weights[-v] for v in scope - node.scope)


def decision(sides, weights):
    assert len(sides) == 2 and sides[0].first == -sides[1].first, "the decision's literals do not come first"
    scope = sides[0].scope | sides[1].scope
    return Node(scope, sum(smoothed(side, scope, weights) for side in sides))


def read_d4(text, weights):
    """Nodes are numbered as they are declared, node 1 is an OR of one arc, and no arc leaves a node that is in use."""
    kinds, arcs, done = [None], [None], {}

    def finish(number):
        if number not in done:
            kind, children = kinds[number], arcs[number]
            assert (kind in "tf") == (not children)
            done[number] = (Node(frozenset(), 0) if kind == "f" else decision(children, weights)
                            if kind == "o" and len(children) > 1 else product(children))
        return done[number]

    for line in text.splitlines():
        *words, last = line.split(" ")
        assert last == "0"
        if words[0].isalpha():
            assert words[0] in "oatf" and words[1:] == [str(len(kinds))]
            kinds.append(words[0])
            arcs.append([])
            continue
        parent, child, *literals = map(int, words)
        assert parent not in done and (kinds[parent] == "o" or not literals)
        arcs[parent].append(product([*(literal_node(literal, weights) for literal in literals), finish(child)]))
    assert kinds[1] == "o" and len(arcs[1]) == 1 and len(done) == len(kinds) - 2
    return finish(1)


def read_c2d(text, weights, variables):
    """The header is true, each literal has one line, each OR is a smooth decision, and the root is the last line."""
    header, *lines = [line.split(" ") for line in text.splitlines()]
    nodes, edges, literals = [], 0, set()
    for kind, *numbers in lines:
        numbers = list(map(int, numbers))
        if kind == "L":
            assert numbers[0] not in literals
            literals.add(numbers[0])
            nodes.append(literal_node(numbers[0], weights))
            continue
        size, *children = numbers[kind == "O":]
        children = [nodes[child] for child in children]
        assert size == len(children) and kind in "AO"
        edges += size
        if kind == "O" and children:
            assert children[0].scope == children[1].scope and abs(children[0].first) == numbers[0]
        nodes.append(product(children) if kind == "A" else decision(children, weights) if children
                     else Node(frozenset(), 0))
    assert header == ["nnf", str(len(nodes)), str(edges), str(variables)]
    return nodes[-1]


def random_weights(source, variables):
    return {sign * v: source.randrange(1, 1 << 30) for v in range(1, variables + 1) for sign in (1, -1)}


class Nnf(FolderCase):
    def values(self, text, variables, shown, weights, *words):
        """The count that the program prints, and the value of the file, for each format. The weights of
        the hidden variables, which the file fixes to false, are divided out."""
        path = self.folder / "out.nnf"
        for form in ("d4", "c2d"):
            count = count_in(self.solve("--nnf", path, "--nnf-format", form, *words, text=text))
            written = path.read_text()
            root = read_d4(written, weights) if form == "d4" else read_c2d(written, weights, variables)
            everything = frozenset(range(1, variables + 1))
            if form == "c2d" and root.value:
                self.assertEqual(root.scope, everything)
            yield count, Fraction(smoothed(root, everything, weights),
                                  math.prod(weights[-v] for v in everything - set(shown)))

    def test_every_task_is_equivalent(self):
        for seed in range(80):
            task = random_task(seed)
            weights = random_weights(random.Random(seed), task.variables)
            expected = task.count(), sum(math.prod(weights[literal] for literal in model) for model in task.models)
            for found in self.values(task.text, task.variables, task.shown, weights):
                self.assertEqual(found, expected, task.text)

    def test_larger_formulas_match_a_weighted_count(self):
        for text, variables, hidden in ((random_formula(45, 120), 45, 0), (random_formula(40, 90, 2), 40, 12),
                                        (grid(8), 64, 0)):
            shown = range(1 + hidden, variables + 1)
            text += f"c p show {' '.join(map(str, shown))} 0\n" if hidden else ""
            weights = random_weights(random.Random(variables), variables)
            lines = "".join(f"c p weight {literal} {weight} 0\n" for literal, weight in weights.items())
            expected = count_in(self.solve(text=text)), count_in(self.solve(text=text + lines))
            for found in self.values(text, variables, shown, weights, "--threads", 3, *SIMPLIFY_FIRST):
                self.assertEqual(found, expected)

    def test_a_circuit_is_told_by_its_inputs(self):
        text = "input a[3], b[3], c; let sum = a + b; assert sum * a > 20 || (a ^ b) == 5;"
        weights = random_weights(random.Random(1), 7)
        models = [(a, b) for a, b in itertools.product(range(8), repeat=2) if (a + b) * a > 20 or a ^ b == 5]
        value = sum(math.prod(weights[(i + 1) * (1 if (a + 8 * b + 64) >> i & 1 else -1)] for i in range(7))
                    for a, b in models)
        for found in self.values(text, 7, range(1, 8), weights, "-D", "c=1"):
            self.assertEqual(found, (Fraction(len(models)), value))

    def test_weights_beyond_the_variables_are_refused(self):
        for text, cause in (("MARKOV 2 2 3 1 2 0 1 6 1 2 3 4 5 6", "tables"),
                            ("input x, y; weight(x == y, 1, 1.5);", "variables alone")):
            self.assert_fails(run("icd-solve", "--nnf", self.folder / "out", text=text), 2, cause)
            self.assertFalse(list(self.folder.iterdir()))

    def test_hidden_variables_are_false(self):
        weights = {1: 2, -1: 3, 2: 5, -2: 7, 3: 1, -3: 1}
        for found in self.values("p cnf 3 2\nc p show 1 2 0\n1 3 0\n2 -3 0\n", 3, [1, 2], weights):
            self.assertEqual(found, (3, 2 * 5 + 2 * 7 + 3 * 5))

    def test_a_multiplier_is_refused(self):
        result = run("icd-solve", "--nnf", self.folder / "out", text=grid(2) + "c MUST MULTIPLY BY 4\n")
        self.assert_fails(result, 1, "multiplier")
        self.assertFalse(list(self.folder.iterdir()))

    def test_parity_constraints_keep_every_variable(self):
        text = (Path(__file__).parent / "questions" / "parity.cnf").read_text()
        weights = random_weights(random.Random(1), 28)
        models = parity_models(text)
        value = sum(math.prod(weights[literal] for literal in model) for model in models)
        for words in ([], SIMPLIFY_FIRST):
            for found in self.values(text, 28, range(1, 29), weights, *words):
                self.assertEqual(found, (len(models), value))

    def test_the_size_grows_linearly(self):
        """A copy of the literals for each decision would take hundreds of megabytes."""
        size, path = 20000, self.folder / "out.nnf"
        limit = [] if SANITIZED else ["--memory-limit", 100]
        chain = [[-v, v + 1] for v in range(1, size)]
        for clauses, count in (([range(1, size + 1)], 2 ** size - 1), (chain, size + 1)):
            for form in ("d4", "c2d"):
                output = self.solve("--nnf", path, "--nnf-format", form, "--threads", 1, *limit,
                                    text=dimacs(size, clauses))
                self.assertEqual(count_in(output), count)
                self.assertLess(len(path.read_text().split()), 50 * size)

    def test_the_file_is_whole_or_absent(self):
        path = self.write("out.nnf", "earlier")
        result = run("icd-solve", "--nnf", path, "--time-limit", 0.3, text=random_formula(400, 800))
        self.assertEqual((result.returncode, result.stdout), (3, "s UNKNOWN\n"))
        self.assertNotIn("lower bound", result.stderr)
        self.assertEqual([(file.name, file.read_text()) for file in self.folder.iterdir()], [("out.nnf", "earlier")])
        result = run("icd-solve", "--nnf", self.folder / "no" / "out", text=random_formula(400, 800))
        self.assert_fails(result, 1, "no/out")
        self.assert_fails(run("icd-solve", "--nnf", "/dev/full", text=grid(3)), 1, "/dev/full")

    def test_it_goes_with_other_queries(self):
        path = self.folder / "out.nnf"
        self.assertIn("m 1 ", self.solve("--nnf", path, "--marginals", text=grid(4)))
        self.assertEqual(self.solve("--nnf", path, "--queries", self.write("q", "0\n"), text=grid(4)),
                         f"q {grid_count(4)}\n")
        for words, cause in ((["--nnf-format", "c2d"], "needs --nnf"), (["--nnf", "-"], "needs a file"),
                             (["--nnf", path, "--part", "1/2"], "excludes"),
                             (["--nnf", path, "--method", "icd"], "method auto")):
            self.assert_fails(run("icd-solve", *words, text=grid(2)), 2, cause)


if __name__ == "__main__":
    unittest.main()
