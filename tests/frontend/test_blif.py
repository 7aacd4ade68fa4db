"""BLIF: covers and hierarchies against their truth tables, the forms of a file, and what is refused."""
import itertools
import random

from cli import FolderCase
from cylinder import Cylinder, by_value, compiled, translate

HEAD = ".model m\n.inputs a b\n.outputs y\n"
COVER = ".names a b y\n1- 1\n01 1\n"
CLEAN = HEAD + COVER + ".end\n"
PART = ".model part\n.inputs p q\n.outputs r\n.names p q r\n00 0\n.end\n"

SAME_AS_CLEAN = [
    CLEAN.replace("\n", " # a remark\r\n\r\n"), CLEAN.replace(" ", " \\\n\t"), CLEAN.replace("01 1", "0\\\n1 1"),
    CLEAN.upper().replace("A B", "a b").replace("Y", "y"), CLEAN.replace(".model m\n", ""), CLEAN.encode("utf-16"),
    CLEAN.replace("inputs a b", "inputs a\n.inputs b"), CLEAN.replace("outputs y", "outputs y a y"),
    HEAD + COVER + ".cname g\n.default_input_arrival 0 0\n.names undriven unread\n1 1\n.end",
    HEAD + COVER + ".names $undef\n.names $undef unread\n1 1\n.end",
    HEAD + COVER + ".exdc\n.inputs a b\n.outputs y\n.names a y\n1 1\n.end\n",
    HEAD + ".names a b $true $false x\n0010 0\n.conn x y\n.end\n",
    HEAD + ".subckt part r=y p=a q=b\n.end\n" + PART, PART + HEAD + ".subckt part r=y p=a q=b\n.end\n"]

ERRORS = [
    (HEAD + COVER, "cut off within a cover"), (CLEAN + PART, "8:8: error: the circuit could be the model 'm' or"),
    (HEAD + ".names $undef\n.names a $undef y\n11 1\n.end", "5:17: error: the output 'y' depends on $undef"),
    (HEAD + ".subckt part r=y p=a q=$undef\n.end\n" + PART, "the output 'y' depends on $undef"),
    (HEAD + ".latch a y 0\n", "4:1: error: '.latch' declares a latch"), (HEAD + ".gate nand2 A=a", "read_library"),
    (HEAD + ".names a b y\n1 1\n", "5:1: error: expected one of 0, 1 and - for each of 2"),
    (HEAD + ".names a b y\n1x 1\n", "'1x'"), (HEAD + ".names a b y\n11\n", "result"),
    (HEAD + ".names a b y\n11 1 1\n", "5:6"), (HEAD + COVER + "00 0\n", "same result"), (HEAD + "11 1\n", "keyword"),
    (HEAD + ".names\n", "a name"), (HEAD + ".nmaes a y\n", "'.nmaes'"), (HEAD + ".names a \\\n", "cut off"),
    (HEAD + ".end", "3:10: error: signal 'y' is never defined"),
    (HEAD + COVER + COVER + ".end", "already defined on line 4"),
    (HEAD + ".names y y\n1 1\n.end", "depends on itself"), (CLEAN + COVER, "after .end"), (CLEAN * 2, "second model"),
    (HEAD + ".subckt $_DFF_P_ D=a Q=y\n.end", "does not say"), (HEAD + ".subckt part a\n", "PORT=SIGNAL"),
    (HEAD + ".subckt box\n.end\n.model box\n.blackbox\n.end", "does not say"), (HEAD + ".subckt m\n.end", "no circuit"),
    (HEAD + ".subckt n\n.end\n.model n\n.subckt n\n.end", "contains itself"),
    (HEAD + ".subckt part z=a\n.end\n" + PART, "no port 'z'"),
    (HEAD + ".subckt part p=a r=y\n.end\n" + PART, "'q in instance 1' is never defined")]


def random_model(source, name, parts):
    """A model with three inputs and two outputs, and the function that it computes."""
    signals, steps, lines = ["a", "b", "c"], [], []
    for i in range(5):
        if parts and source.random() < 0.4:
            part, operands, results = source.choice(list(parts)), source.choices(signals, k=3), [f"s{i}", f"t{i}"]
            lines.append(f".subckt {part} " + " ".join(map("=".join, zip("abcxy", operands + results))))
            steps.append((parts[part], operands, results))
        else:
            operands, results, value = source.choices(signals, k=source.randint(0, 5)), [f"s{i}"], source.randint(0, 1)
            rows = ["".join(source.choices("01--", k=len(operands))) for _ in range(source.randint(1 - value, 3))]
            lines.append("\n".join([" ".join([".names", *operands, *results]), *(f"{row} {value}" for row in rows)]))
            steps.append((lambda bits, rows=rows, value=value: [int(value == any(
                all(entry in ("-", str(bit)) for entry, bit in zip(row, bits)) for row in rows))], operands, results))
        signals += results
    lines += [f".names {signal} {port}\n1 1" for signal, port in zip(signals[-2:], "xy")]
    source.shuffle(lines)

    def evaluate(bits):
        values = dict(zip("abc", bits))
        for function, operands, results in steps:
            values.update(zip(results, function([values[operand] for operand in operands])))
        return [values[signal] for signal in signals[-2:]]
    return "\n".join([f".model {name}\n.inputs a b c\n.outputs x y", *lines, ".end\n"]), evaluate


class Blif(FolderCase):
    def test_random_hierarchies(self):
        source = random.Random(1)
        for _ in range(60):
            models, parts = {}, {}
            for name in ("low", "middle", "top"):
                models[name], parts[name] = random_model(source, name, parts)
            text = models["top"]
            for name in ("middle", "low"):
                text += models[name] if f".subckt {name}" in text else ""
            expected = [dict(zip("abcxy", [*bits, *parts["top"](bits)]))
                        for bits in itertools.product((0, 1), repeat=3)]
            self.assertEqual(by_value(compiled(text).models()), by_value(expected), text)

    def test_forms_read_as_the_clean_file(self):
        expected = by_value({"a": a, "b": b, "y": a | b} for a in (0, 1) for b in (0, 1))
        for source in [CLEAN, *SAME_AS_CLEAN]:
            self.assertEqual(by_value(compiled(source, "--strict").models()), expected, source)

    def test_a_whole_model_needs_no_end(self):
        result = translate(PART + HEAD + ".subckt part r=y p=a q=b\n", "-Dy=1")
        self.assertIn("warning: the last model has no .end", result.stderr)
        self.assertEqual(Cylinder(result.stdout).count(), 3)

    def test_no_start_of_a_file_is_counted(self):
        for end in range(len(CLEAN) - 1):
            result = translate(CLEAN[:end])
            self.assertEqual((result.returncode, result.stdout), (1, ""), CLEAN[:end])

    def test_errors(self):
        for source, message in ERRORS:
            with self.subTest(source):
                self.assert_fails(translate(source), 1, message)

    def test_a_hierarchy_cannot_grow_without_bound(self):
        text = "".join(f".model m{i}\n" + f".subckt m{i + 1}\n" * 2 + ".end\n" for i in range(40)) + ".model m40\n.end"
        self.assert_fails(translate(text), 1, "more instances of models than the limit")
