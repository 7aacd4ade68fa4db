"""A compiled problem and its queries."""
import itertools
import json
import operator
import os
import random
import tempfile
import threading
from contextlib import contextmanager
from ctypes import POINTER, byref, c_int32, c_size_t
from fractions import Fraction
from typing import Any, Callable, Generator, Iterable, Iterator, Literal, Mapping, Optional, Union

from . import _library as c
from ._batch import Batch, count_batch, weight_view
from ._costs import CountReader, Moments, Optimum, Terms, best, histogram, moments
from ._handle import Handle, Item, Progress, literal_array
from ._library import library
from ._model import Model, ModelReader, Value, Variable, key_of
from ._numbers import Complex, Number, Weight, fraction_at, is_complex, rationals, to_complex

# Literals, by number or by name ("Engine", "-Petrol", "p[3]", "p=11", "Grip=low"), or a value for each of some names.
Assumptions = Union[Iterable[Variable], Mapping[int, int], Mapping[str, Value], Mapping[Variable, Value]]
# What each literal costs, or the path of a file of costs.
Costs = Union[Mapping[int, int], Mapping[str, int], Mapping[Variable, int], "Path", None]
WeightPair = tuple[Weight, Weight]
Path = Union[str, bytes, "os.PathLike[str]"]

_READING_OPTIONS = ("define", "type", "show", "weights", "strict", "evidence", "mux", "import_folder", "compact",
                    "flat")
_COMPLEX_TASK = "amc-complex"


class Problem:
    """A formula, circuit, tensor network or layout. `read`, `parse` and `from_clauses` make one.

    Each query takes `assume`, `progress`, and options of icd-solve that hold for this query alone. Queries may run in
    several threads at once, or while an iterator over models is open. Once a problem is asked about repeatedly, its
    count is recorded as a circuit, which then answers under any assumptions and weights."""

    def __init__(self, handle: Handle, options: Mapping[str, object]) -> None:
        self._first = handle
        self._idle = [handle]
        self._options = {name: value for name, value in options.items() if name not in _READING_OPTIONS}
        self._next_seed = options.get("seed") or 0  # of samples. It is kept here because several handles may draw
        self._is_circuit: bool = library.icd_kind(handle.address) == b"circuit"
        self._weights: Mapping[int, tuple[Fraction, Fraction]] = {}  # replaced at each change, and never altered
        self._lock = threading.Lock()  # the first handle's weights must not change while its problem is read
        self.task: str = library.icd_task(handle.address).decode()
        self.variable_count: int = library.icd_variable_count(handle.address)

    def __repr__(self) -> str:
        return f"<pyicd.Problem: {self.task}, {self.variable_count} variables>"

    def __reduce__(self) -> tuple[Callable[..., "Problem"], tuple[object, ...]]:
        """A pickle holds the compiled problem with its present weights, the options, and the state of the draws."""
        with tempfile.TemporaryDirectory() as folder:
            path = os.path.join(folder, "problem.vtx")
            self.write_layout(path)
            with open(path, "rb") as file:
                return _unpickle, (file.read(), self._options, self._next_seed)

    def count(self, assume: Assumptions = (), *, progress: Progress = None, **options: object) -> Number:
        """An int; a Fraction if there are weights or the field is real; a Complex for complex weights."""
        def work(handle: Handle) -> Number:
            with rationals(0, 0) as (real, imaginary):
                handle.call(library.icd_count_complex, real, imaginary)
                return self._count_reader(options)(real, imaginary)

        return self._run(work, assume, progress, options)

    def solve(self, assume: Assumptions = (), *, progress: Progress = None, **options: object) -> Optional[Model]:
        """One model, or None if there is none."""
        def work(handle: Handle) -> Optional[Model]:
            model = POINTER(c.CModel)()
            handle.call(library.icd_solve, byref(model))
            return ModelReader().read(model.contents) if model else None

        return self._run(work, assume, progress, options)

    def models(self, assume: Assumptions = (), *, progress: Progress = None,
               **options: object) -> Generator[Model, None, None]:
        """All models, each once, found as they are asked for."""
        return self._stream(library.icd_models, [], self._literals(assume), progress, options)

    def sample(self, draws: int, assume: Assumptions = (), *, distinct: bool = False, progress: Progress = None,
               **options: object) -> Generator[Model, None, None]:
        """Independent exact draws, by weight if there are any. Each call gives new ones; `seed` starts them again.
        With `distinct` no model comes twice, so there are fewer draws if the models run out."""
        if not 0 <= operator.index(draws) < 1 << 64:
            raise ValueError(f"cannot draw {draws} samples")
        with self._lock:
            seed = self._next_seed if options.get("seed") is None else options["seed"]
            self._next_seed = random.Random(str(seed)).getrandbits(64)
        options["seed"] = seed
        function = library.icd_sample_distinct if distinct else library.icd_sample
        return self._stream(function, [int(draws)], self._literals(assume), progress, options)

    def backbone(self, assume: Assumptions = (), *, progress: Progress = None,
                 **options: object) -> Optional[dict[Variable, bool]]:
        """The shown variables that have the same value in every model, with that value. None if there is no model."""
        def work(handle: Handle) -> Optional[dict[Variable, bool]]:
            found, count = POINTER(c.CLiteral)(), c_size_t()
            handle.call(library.icd_backbone, byref(found), byref(count))
            if not found:
                return None
            return {self._key_of(abs(item.literal), item.name): item.literal > 0 for item in found[:count.value]}

        return self._run(work, assume, progress, options)

    def marginals(self, assume: Assumptions = (), *, progress: Progress = None,
                  **options: object) -> dict[Variable, Number]:
        """For each shown variable, the share of the count in which it is true. Empty if the count is zero."""
        def work(handle: Handle) -> dict[Variable, Number]:
            count = c_size_t()
            with rationals(0, 0) as total:
                if self.task == _COMPLEX_TASK:
                    pairs = POINTER(c.CComplexMarginal)()
                    handle.call(library.icd_marginals_complex, *total, byref(pairs), byref(count))
                    return {self._key_of(m.variable, m.name): Complex(fraction_at(m.real), fraction_at(m.imaginary))
                            for m in pairs[:count.value]}
                shares = POINTER(c.CMarginal)()
                handle.call(library.icd_marginals, total[0], byref(shares), byref(count))
                return {self._key_of(m.variable, m.name): fraction_at(m.share) for m in shares[:count.value]}

        return self._run(work, assume, progress, options)

    def output_marginals(self, assume: Assumptions = (), *, progress: Progress = None,
                         **options: object) -> dict[str, Fraction]:
        """The same for each bit of a circuit's outputs. It can take far longer than a count."""
        def work(handle: Handle) -> dict[str, Fraction]:
            shares, count = POINTER(c.CMarginal)(), c_size_t()
            handle.call(library.icd_output_marginals, byref(shares), byref(count))
            return {c.decode(m.name): fraction_at(m.share) for m in shares[:count.value]}

        return self._run(work, assume, progress, options)

    def gradients(self, assume: Assumptions = (), *, progress: Progress = None,
                  **options: object) -> dict[Variable, tuple[Number, Number]]:
        """For each shown variable, the count's derivatives by its weights: if true, and if false."""
        def work(handle: Handle) -> dict[Variable, tuple[Number, Number]]:
            found, count, read = POINTER(c.CGradient)(), c_size_t(), self._count_reader(options)
            with rationals(0, 0) as total:
                handle.call(library.icd_gradients, *total, byref(found), byref(count))
            return {self._key_of(yes.literal, yes.name): (read(yes.real, yes.imaginary), read(no.real, no.imaginary))
                    for yes, no in zip(found[0:count.value:2], found[1:count.value:2])}

        return self._run(work, assume, progress, options)

    def count_batch(self, weights: Any, assume: Assumptions = (), *, gradients: bool = False, log: bool = False,
                    progress: Progress = None, **options: object) -> Batch:
        """A count in doubles for each row of `weights`, an array of doubles in the shape (rows, variable_count, 2) with
        each variable's weights if true and if false. With `log`, the results are of the count's natural logarithm."""
        view = weight_view(weights, self.variable_count)
        return self._run(lambda handle: count_batch(handle, view, gradients, log), assume, progress, options)

    def best(self, assume: Assumptions = (), *, costs: Costs = None, maximize: bool = False, ties: bool = False,
             progress: Progress = None, **options: object) -> Optional[Optimum]:
        """A model of least cost, or None if there is no model. The cost is `costs` plus the option `objective`. Without
        either it is the heaviest model if there are weights, and else one with the fewest true variables."""
        terms = self._terms(costs, options)
        return self._run(lambda handle: best(handle, terms, maximize, ties, self._count_reader(options)),
                         assume, progress, options)

    def histogram(self, assume: Assumptions = (), *, costs: Costs = None, progress: Progress = None,
                  **options: object) -> dict[int, Number]:
        """The count for each cost that occurs, in rising order. The default cost is the number of true variables."""
        terms = self._terms(costs, options)
        return self._run(lambda handle: histogram(handle, terms, self._count_reader(options)),
                         assume, progress, options)

    def moments(self, assume: Assumptions = (), *, costs: Costs = None, progress: Progress = None,
                **options: object) -> Optional[Moments]:
        """The mean and the variance of that cost, or None if there is no model."""
        terms = self._terms(costs, options)
        return self._run(lambda handle: moments(handle, terms), assume, progress, options)

    def set_weights(self, weights: Union[Mapping[int, WeightPair], Mapping[str, WeightPair],
                                         Mapping[Variable, WeightPair]]) -> None:
        """Gives variables new real weights (if true, if false) for all later queries, and compiles nothing again."""
        changes = {}
        for name, pair in weights.items():
            variable = self.variable(name) if isinstance(name, str) else self._check_number(operator.index(name))
            if not 1 <= variable <= self.variable_count:
                raise ValueError(f"{variable} is no variable: they are 1 to {self.variable_count}")
            if not isinstance(pair, (tuple, list)) or len(pair) != 2:
                raise TypeError(f"the weights of {name!r} must be a pair: if true, and if false")
            if_true, if_false = map(to_complex, pair)
            if if_true.imag or if_false.imag:
                raise ValueError("a new weight must be real")
            changes[variable] = if_true.real, if_false.real
        with self._lock:
            self._weights = {**self._weights, **changes}
            if changes:
                self.task = {"mc": "wmc", "pmc": "pwmc"}.get(self.task, self.task)

    def write_nnf(self, path: Path, assume: Assumptions = (), *, format: Literal["d4", "c2d"] = "d4",
                  progress: Progress = None, **options: object) -> None:
        """Saves an equivalent decision-DNNF over the shown variables, whole or not at all."""
        self._run(lambda handle: handle.call(library.icd_write_nnf, _encode_path(path), c.encode(format)),
                  assume, progress, options)

    def write_layout(self, path: Path, *, plain: bool = False) -> None:
        """Saves the compiled problem, which `read` and icd-solve then take without compiling it again."""
        self._run(lambda handle: handle.call(library.icd_write_layout, _encode_path(path), plain), (), None, {})

    def variable(self, name: str) -> int:
        """The number of a formula's named variable, of a circuit's input bit ("x", "p[3]") or of a state ("x4=2")."""
        literals = self._find(_quote(name))
        if not 1 <= literals[0] <= self.variable_count:
            raise ValueError(f"{name!r} is an output or a negation, and no variable")
        return literals[0]

    def _count_reader(self, options: Mapping[str, object]) -> CountReader:
        if self.task == _COMPLEX_TASK:
            return lambda real, imaginary: Complex(fraction_at(real), fraction_at(imaginary))
        is_whole = self.task in ("mc", "pmc") and {**self._options, **options}.get("field") != "real"
        return lambda real, _: fraction_at(real).numerator if is_whole else fraction_at(real)

    def _terms(self, costs: Costs, options: dict[str, object]) -> Terms:
        """A path goes into the options."""
        if not isinstance(costs, Mapping):
            if costs is not None:
                options["costs"] = costs
            return None
        terms = []
        for key, cost in costs.items():
            literals = self._literals([key])
            if len(literals) != 1:
                raise ValueError(f"a cost belongs to one literal, and {key!r} stands for {len(literals)}")
            terms.append((literals[0], operator.index(cost)))
        return terms

    def _key_of(self, variable: int, name: Optional[bytes]) -> Variable:
        if name is None:
            return variable
        return c.decode(name) if self._is_circuit else key_of(variable, name)

    def _find(self, assumption: str) -> list[int]:
        literals, count = POINTER(c_int32)(), c_size_t()
        with self._idle_handle() as handle:
            handle.call(library.icd_find_literals, c.encode(assumption), byref(literals), byref(count))
            found: list[int] = literals[:count.value]
        return found

    def _check_number(self, literal: int) -> int:
        """A number is a variable's position, which must not be taken for the name of a netlist's signal."""
        if self._is_circuit and 1 <= abs(literal) <= self.variable_count and self._find(str(literal)) != [literal]:
            raise ValueError(f"signals are called by numbers here, so write the name as a string: '{literal}'")
        return literal

    def _literals_of_value(self, variable: Variable, value: Value) -> list[int]:
        if isinstance(variable, str) and isinstance(value, str):
            return self._find(f"{_quote(variable)}={_quote(value)}")
        if isinstance(value, str):
            raise TypeError(f"variable {variable} is true or false, and has no state {value!r}")
        value = operator.index(value if value not in (0, 1) else int(value))
        if isinstance(variable, str):
            return self._find(f"{_quote(variable)}={value}")
        if value not in (0, 1):
            raise ValueError(f"variable {variable} has 1 bit, so it cannot be {value}")
        return [self._check_number(variable if value else -variable)]

    def _literals(self, assume: Assumptions) -> list[int]:
        if isinstance(assume, str):
            raise TypeError(f"assume takes a list of literals, such as [{assume!r}]")
        if isinstance(assume, Model):
            return assume.literals
        if isinstance(assume, Mapping):
            return [literal for item in assume.items() for literal in self._literals_of_value(*item)]
        return [literal for item in assume
                for literal in (self._find(item) if isinstance(item, str) else [self._check_number(item)])]

    def _reweigh(self, handle: Handle) -> None:
        weights = self._weights
        if handle.weights is weights:
            return
        with self._lock:
            for variable, pair in weights.items():
                if handle.weights.get(variable) is not pair:
                    with rationals(*pair) as numbers:
                        handle.call(library.icd_change_weights, variable, *numbers)
        handle.weights = weights

    @contextmanager
    def _idle_handle(self) -> Iterator[Handle]:
        """A handle serves one call at a time, so a call that overlaps another gets one with a copy of the problem."""
        try:
            handle = self._idle.pop()
        except IndexError:
            handle = Handle()
            with self._lock:
                handle.call(library.icd_copy_problem, self._first.address)
        try:
            yield handle
        finally:
            if not handle.is_busy:
                self._idle.append(handle)

    @contextmanager
    def _handle(self, literals: list[int], options: Mapping[str, object]) -> Iterator[Handle]:
        for name in options:
            if name in _READING_OPTIONS:
                raise ValueError(f"the option {name!r} goes with reading a problem, not with a query")
        with self._idle_handle() as handle:
            self._reweigh(handle)
            handle.configure({"names": True, **self._options, **options})
            handle.pass_literals(library.icd_assume, literal_array(literals))
            yield handle

    def _run(self, work: Callable[[Handle], Item], assume: Assumptions, progress: Progress,
             options: Mapping[str, object]) -> Item:
        with self._handle(self._literals(assume), options) as handle:
            return handle.run(lambda: work(handle), progress)

    def _stream(self, function: Callable[..., int], arguments: list[int], literals: list[int], progress: Progress,
                options: Mapping[str, object]) -> Generator[Model, None, None]:
        def work(give: Callable[[Model], bool]) -> None:
            reader = ModelReader()
            errors: list[BaseException] = []

            def take(_: object, model: Any) -> bool:
                try:
                    return give(reader.read(model.contents))
                except BaseException as error:  # which ctypes would only print
                    errors.append(error)
                    return False

            handle.call(function, *arguments, c.ModelSink(take), None)
            if errors:
                raise errors[0]

        with self._handle(literals, options) as handle:
            yield from handle.stream(work, progress)


def _quote(name: str) -> str:
    """So that an equals sign in the name is not taken to start a value."""
    return json.dumps(name, ensure_ascii=False)


def _encode_path(path: Path) -> bytes:
    name = os.fsencode(path)
    if b"\0" in name:
        raise ValueError("the path has a NUL character")
    return name


def _load(options: Mapping[str, object], function: Callable[..., int], *arguments: object) -> Problem:
    handle = Handle()
    handle.configure(options)
    handle.run(lambda: handle.call(function, *arguments))
    return Problem(handle, options)


def read(path: Path, **options: object) -> Problem:
    """Reads and compiles any file that icd-solve reads. The options are those of icd-solve, with _ for -, as in
    threads=2, time_limit=60, define={"N": 143} or evidence="model.evid"."""
    return _load(options, library.icd_read_file, _encode_path(path))


def parse(text: Union[str, bytes], **options: object) -> Problem:
    """Like `read`, for the contents of a file."""
    contents = text.encode(errors="surrogateescape") if isinstance(text, str) else bytes(text)
    return _load(options, library.icd_read_memory, b"text", contents, len(contents))


def _unpickle(layout: bytes, options: Mapping[str, object], next_seed: object) -> Problem:
    problem = _load(options, library.icd_read_memory, b"pickle", layout, len(layout))
    problem._next_seed = next_seed
    return problem


def _weight(weights: Mapping[int, Weight], literal: int) -> Weight:
    """The weight of a literal, if it or its opposite has one."""
    if literal in weights:
        return weights[literal]
    lone = to_complex(weights[-literal])
    if lone.imag or not 0 <= lone.real <= 1:
        raise ValueError(f"the weight w of literal {-literal} is not from 0 to 1, so {literal} could be meant to weigh "
                         "1 - w or 1; give it a weight too")
    return 1 - lone.real


def _set_weights(handle: Handle, variable: int, if_true: Weight, if_false: Weight) -> None:
    true, false = to_complex(if_true), to_complex(if_false)
    with rationals(true.real, true.imag, false.real, false.imag) as parts:
        if is_complex(if_true) or is_complex(if_false):
            handle.call(library.icd_set_complex_weights, variable, *parts)
        else:
            handle.call(library.icd_set_weights, variable, parts[0], parts[2])


def from_clauses(clauses: Iterable[Iterable[int]], *, variables: int = 0, xors: Iterable[Iterable[int]] = (),
                 weights: Optional[Mapping[int, Weight]] = None, show: Optional[Iterable[int]] = None,
                 **options: object) -> Problem:
    """Compiles clauses such as [[1, -2], [2, 3]], or a CNF of PySAT's.

    The variables run from 1 to the largest that is mentioned, or to `variables` if that is more. In each of `xors`, an
    odd number of literals is true. `weights` is by literal; as in DIMACS, the opposite of a lone weight w weighs 1 - w.
    `show` asks for a projected count.
    """
    for name in options:
        if name in _READING_OPTIONS:
            raise ValueError(f"the option {name!r} goes with a file, not with a list of clauses")
    ors, parities = [literal_array(clause) for clause in clauses], [literal_array(xor) for xor in xors]
    weight_of, shown = dict(weights or {}), literal_array(() if show is None else show)
    declared = max(variables, getattr(clauses, "nv", 0))
    mentioned = itertools.chain(*ors, *parities, shown, literal_array([*weight_of, declared]))
    if variables < 0:
        raise ValueError(f"a formula cannot have {variables} variables")
    handle = Handle()
    handle.configure(options)
    handle.call(library.icd_start_formula, max(abs(literal) for literal in mentioned))
    for clause in ors:
        handle.pass_literals(library.icd_add_clause, clause)
    for parity in parities:
        handle.pass_literals(library.icd_add_xor, parity)
    for variable in sorted({abs(int(literal)) for literal in weight_of}):
        _set_weights(handle, variable, _weight(weight_of, variable), _weight(weight_of, -variable))
    if show is not None:
        handle.pass_literals(library.icd_show, shown)
    handle.run(lambda: handle.call(library.icd_compile))
    return Problem(handle, options)
