"""The questions about a cost, on one handle."""
from contextlib import contextmanager
from ctypes import POINTER, byref, c_size_t
from fractions import Fraction
from typing import Callable, Iterator, NamedTuple, Optional, Union

from . import _library as c
from ._handle import Handle
from ._library import library
from ._model import Model, ModelReader
from ._numbers import Number, fraction_at, integer_at, rationals

Terms = Optional[list[tuple[int, int]]]  # literals and their costs
CountReader = Callable[[int, int], Number]  # from the addresses of a real and an imaginary part

_MAXIMIZE, _TIES = 1, 2


class Optimum(NamedTuple):
    """A best model and its cost, or its weight. `ties` is the count of all best models, if that was asked for."""

    value: Union[int, Fraction]
    model: Model
    ties: Optional[Number]


class Moments(NamedTuple):
    mean: Fraction
    variance: Fraction


@contextmanager
def _arguments(terms: Terms) -> Iterator[tuple[object, int]]:
    with rationals(*(cost for _, cost in terms or ())) as amounts:
        costs = [c.CCost(literal, amount) for (literal, _), amount in zip(terms or (), amounts)]
        yield None if terms is None else (c.CCost * max(len(costs), 1))(*costs), len(costs)


def best(handle: Handle, terms: Terms, maximize: bool, ties: bool, read_count: CountReader) -> Optional[Optimum]:
    found = POINTER(c.COptimum)()
    with _arguments(terms) as costs:
        handle.call(library.icd_best, *costs, _MAXIMIZE * bool(maximize) + _TIES * bool(ties), byref(found))
    if not found:
        return None
    optimum, value = found.contents, fraction_at(found.contents.value)
    return Optimum(value if optimum.is_weight else value.numerator, ModelReader().read(optimum.model.contents),
                   read_count(optimum.ties, optimum.ties_imaginary) if ties else None)


def histogram(handle: Handle, terms: Terms, read_count: CountReader) -> dict[int, Number]:
    bins, count = POINTER(c.CBin)(), c_size_t()
    with _arguments(terms) as costs:
        handle.call(library.icd_histogram, *costs, byref(bins), byref(count))
    return {integer_at(found.cost): read_count(found.count, found.imaginary) for found in bins[:count.value]}


def moments(handle: Handle, terms: Terms) -> Optional[Moments]:
    with _arguments(terms) as costs, rationals(0, 0) as numbers:
        handle.call(library.icd_moments, *costs, *numbers)
        is_satisfiable = library.icd_last_report(handle.address).contents.satisfiable
        return Moments(*map(fraction_at, numbers)) if is_satisfiable else None
