""".bench, AIGER and RevLib: each gate against its truth table, and what is refused."""
import itertools
import random

from cli import FolderCase
from cylinder import by_value, compiled, translate

BENCH_GATES = {"AND": all, "NAND": lambda x: not all(x), "OR": any, "NOR": lambda x: not any(x),
               "XOR": lambda x: sum(x) % 2, "xnor": lambda x: 1 - sum(x) % 2, "NOT": lambda x: not x[0], "BUFF": all,
               "MUX": lambda x: x[1] if x[0] else x[2], "LUT 0x1": lambda x: not any(x),
               "LUT 0xB46c": lambda x: 0xb46c >> sum(bit << i for i, bit in enumerate(x)) & 1}
OPERANDS = {"NOT": 1, "BUFF": 1, "MUX": 3, "LUT 0xB46c": 4}
REAL_HEAD = ".version 1.0\n.numvars 3\n.variables a b c\n"

ERRORS = [
    ("INPUT(a)\nq = DFF(a)", "2:5: error: 'DFF' is a latch"), ("INPUT(a)\nq = MAJ(a)", "'MAJ'"),
    ("INPUT(left)\nq = NOT(lfet)", "2:9: error: signal 'lfet' is never defined; did you mean 'left'?"),
    ("INPUT(a)\np = AND(a, q)\nq = NOT(p)", "depends on itself"), ("INPUT(a)\na = NOT(a)", "already defined on line 1"),
    ("INPUT(a)\nq = NOT(a, a)", "one operand"), ("INPUT(a)\nq = AND(a", "2:10"), ("INPUT(a)\nq = AND()", "2:9"),
    ("INPUT(a)\nq = LUT 8 (a)", "truth table"), ("INPUT(a)\nq = LUT 0x8 (a)", "too long for 1"),
    ("INPUT(a)\nq = LUT 0x1 (a" + ", a" * 16 + ")", "limit of 16"), ("INPUT(a)\nq = MUX(a, a)", "three operands"),
    (b"aig 1 1 0 0 0\ncn\0\0\0\2\n\0h\0\0\0\x18" + bytes(23) + b"\1", "boxes"),
    (b"aig 1 1 0 0 0\ncr\0\0\0\x08\0\0\0\1\0\0\0\1", "latches"),
    ("aag 1 0 1 0 0\n2 3\n", "latches"), ("aag 3 2 0 1 1\n2\n4\n6\n", "cut off"), ("aag 1 1 0 1 0\n2\n4\n", "3:1"),
    ("aag 2 1 0 1 0\n2\n4\n", "'4' is never defined"), ("aag 1 0 0 0 1\n2 2 1\n", "itself"),
    ("aag 1 1 0 0 0\n3\n", "even"),
    ("aag 0 0 0 0 0 0 0 1\n", "justice"), ("aag 1 1 0 0 0\n2\ni1 x\n", "no 'i1'"), ("aig 9 1 0 0 0\n", "M must be"),
    ("aig 99999999 99999999 0 0 0\n", "limit"), (b"aig 2 1 0 0 1\n\x02", "cut off"),
    (b"aig 2 1 0 0 1\n\x05\0", "damaged"),
    (b"aig 2 1 0 0 1\n\0\0", "damaged"), (REAL_HEAD + ".begin\nv+ a b\n.end", "5:1: error: 'v+' is a quantum gate"),
    (REAL_HEAD + ".begin\nt2 a b\n", ".end is missing"), (REAL_HEAD + ".begin\nt3 a b\n.end", "2 lines"),
    (REAL_HEAD + ".begin\nt2 a a\n.end", "twice"), (REAL_HEAD + ".begin\nt2 a -b\n.end", "negative"),
    (REAL_HEAD + ".begin\nt1 d\n.end", "not in .variables"),
    (REAL_HEAD + ".constants 0-\n.begin\n.end", "each of the 3"),
    (REAL_HEAD + ".state s a\n", "latches"), (".numvars 2\n.variables a\n.begin\n.end", ".numvars is 2")]


def seven_bit_groups(number):
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + seven_bit_groups(number >> 7)


class Netlists(FolderCase):
    def test_random_bench_files(self):
        source = random.Random(1)
        for _ in range(40):
            names, gates = ["a", "b", "c", "d"], []
            for i in range(20):
                kind = source.choice(list(BENCH_GATES))
                gates.append((f"g{i}", kind,
                              source.choices(names, k=OPERANDS.get(kind) or source.randint(1, 4))))
                names.append(f"g{i}")
            ports = names[:4] + source.sample(names, 4)
            lines = [f"{name} = {kind}({', '.join(operands)})" for name, kind, operands in gates]
            lines += [f"{'INPUT' if i < 4 else 'OUTPUT'}({name}) # a port" for i, name in enumerate(ports)]
            source.shuffle(lines)
            expected = []
            for bits in itertools.product((0, 1), repeat=4):
                values = dict(zip(names, bits))
                for name, kind, operands in gates:
                    values[name] = int(BENCH_GATES[kind]([values[operand] for operand in operands]))
                expected.append({name: values[name] for name in ports})
            self.assertEqual(by_value(compiled("\n".join(lines)).models()), by_value(expected))

    def test_random_aiger_files(self):
        source = random.Random(2)
        for _ in range(20):
            gates = [(2 * v,
                      *sorted((source.choice((source.randrange(8), source.randrange(2 * v))) for _ in "ab"),
                              reverse=True))
                     for v in range(4, 90)]
            outputs = [source.randrange(180) for _ in range(6)]
            listed, symbols = "".join(f"{literal}\n" for literal in outputs), "i1 long name\nc\ni2 a comment\n"
            text = "aag 99 3 0 6 86\n2\n4\n6\n" + listed + "".join("%d %d %d\n" % gate
                                                                   for gate in reversed(gates)) + symbols
            binary = b"".join(seven_bit_groups(out - a) + seven_bit_groups(a - b) for out, a, b in gates)
            expected = []
            for bits in itertools.product((0, 1), repeat=3):
                values = [0, *bits]
                for _, a, b in gates:
                    values.append((values[a // 2] ^ a % 2) & (values[b // 2] ^ b % 2))
                expected.append({**dict(zip(("i0", "long_name", "i2"), bits)),
                                 **{f"o{i}": values[x // 2] ^ x % 2 for i, x in enumerate(outputs)}})
            for form in (text, f"aig 89 3 0 6 86\n{listed}".encode() + binary + symbols.encode()):
                self.assertEqual(by_value(compiled(form).models()), by_value(expected))

    def test_bench_constants_need_no_definition(self):
        self.assertEqual(compiled("x = vdd\nOUTPUT(y)\nOUTPUT(gnd)\ny = AND(x, vdd)").models(), [{"y": 1, "gnd": 0}])
        self.assertEqual(compiled("INPUT(vdd)\nOUTPUT(y)\ny = NOT(vdd)").count(), 2)

    def test_an_aiger_input_and_output_of_one_name(self):
        for literal, model in ((2, {"x": 1}), (3, {"x~1": 1, "x~2": 0})):
            self.assertEqual(compiled(f"aag 1 1 0 1 0\n2\n{literal}\ni0 x\no0 x\n", "-D1=1").models(), [model])

    def test_aiger_bad_states_and_constraints(self):
        self.assertEqual(by_value(compiled("aag 2 2 0 0 0 1 1\n2\n4\n3\n5\n").models()),
                         by_value([{"i0": 0, "i1": 0, "b0": 1}, {"i0": 1, "i1": 0, "b0": 0}]))

    def test_aiger_that_may_stop_within_a_number(self):
        self.assert_fails(translate("aag 10 2 0 1 0\n2\n20\n2"), 1, "4:1: error: the file may be cut off")
        self.assertEqual(compiled("aag 10 2 0 1 0\n2\n20\n20", "--strict").count(), 4)

    def test_the_order_of_a_mux(self):
        plain = "INPUT(s)\nINPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = MUX(s, a, b)\n"
        locked, pins = plain + "INPUT(keyinput0)\n", ("-Ds=1", "-Da=1", "-Db=0")
        self.assert_fails(translate(locked), 1, "5:5: error: where s is 1")
        for source, words, y in ((plain, [], 1), (plain, ["--mux", "locking"], 0), (locked, ["--mux", "abc"], 1),
                                 (locked, ["--mux", "locking"], 0)):
            self.assertEqual({model["y"] for model in compiled(source, *pins, *words).models()}, {y})

    def test_revlib_gates(self):
        gates = {"t1 b": lambda a, b, c: (a, 1 - b, c), "t3 a -b c": lambda a, b, c: (a, b, c ^ (a & ~b)),
                 "f2 a c": lambda a, b, c: (c, b, a), "f3 a b c": lambda a, b, c: (a, c, b) if a else (a, b, c),
                 "p3 a b c": lambda a, b, c: (a, a ^ b, c ^ (a & b)), "p a b c\npi a b c": lambda a, b, c: (a, b, c)}
        names = [f"{side}.{line}" for side in ("in", "out") for line in "abc"]
        for (gate, rule), constants in itertools.product(gates.items(), ("---", "1-0")):
            inputs = itertools.product(*((0, 1) if c == "-" else (int(c),) for c in constants))
            cylinder = compiled(f"{REAL_HEAD}.constants {constants}\n.begin\n{gate}\n.end\n")
            self.assertEqual(by_value(cylinder.models()), by_value(dict(zip(names, x + rule(*x))) for x in inputs),
                             gate)

    def test_pins(self):
        text = "INPUT(a)\nINPUT(b)\nOUTPUT(y)\nOUTPUT(z)\ny = OR(a, b)\nz = BUFF(y)"
        for pins, count in (([], 4), (["y=1"], 3), (["y=1", "a=0"], 1), (["y=1", "z=0"], 0)):
            self.assertEqual(compiled(text, *(f"-D{pin}" for pin in pins)).count(), count)
        for pin, message in (("yy=1", "did you mean 'y'?"), ("y=2", "needs 2 bits"), ("y", "NAME=VALUE"),
                             ("y=-1", "whole")):
            self.assert_fails(translate(text, "-D", pin), 2, message)
        self.assert_fails(translate("aag 2 2 0 0 0\n2\n4\ni0 x\ni1 x\n", "-Dx=1"), 1, "several signals")

    def test_a_deep_netlist_needs_no_deep_stack(self):
        chain = "".join(f"n{i} = NOT(n{i + 1})\n" for i in range(100001))
        self.assertEqual(compiled(f"OUTPUT(n0)\n{chain}INPUT(n100001)", "-Dn0=1").models(), [{"n100001": 0, "n0": 1}])

    def test_errors(self):
        for source, message in ERRORS:
            with self.subTest(source):
                self.assert_fails(translate(source), 1, message)
