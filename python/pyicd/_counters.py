"""Counters with the methods of pyganak's, so that a script moves over by its import."""
import math
import operator
import sys
import warnings
from fractions import Fraction
from typing import Iterable, Optional, Union

from ._handle import literal_array
from ._numbers import Complex, Number, Weight, is_complex, to_complex
from ._problem import from_clauses


class _Formula:
    def __init__(self, verbose: int, seed: int) -> None:
        self._verbose, self._seed = verbose, seed
        self._variables = 0
        self._clauses: list[Iterable[int]] = []
        self._shown: Optional[Iterable[int]] = None

    def _mention(self, literals: Iterable[int]) -> Iterable[int]:
        checked = literal_array(literals)
        if 0 in checked:
            raise ValueError("0 is no literal")
        self._variables = max([self._variables, *(abs(literal) for literal in checked)])
        return checked

    def add_clause(self, clause: Iterable[int]) -> None:
        self._clauses.append(self._mention(clause))

    def add_clauses(self, clauses: Iterable[Iterable[int]]) -> None:
        for clause in clauses:
            self.add_clause(clause)

    def set_sampling_set(self, variables: Iterable[int]) -> None:
        """Makes the count a projected one, over these variables."""
        shown = literal_array(variables)
        if min(shown, default=1) < 1:
            raise ValueError("a sampling set lists variables, which count from 1")
        self._shown = self._mention(shown)

    def new_vars(self, count: int) -> None:
        if count < 0:
            raise ValueError(f"cannot add {count} variables")
        self._variables += operator.index(count)

    def nof_vars(self) -> int:
        return self._variables

    def nof_clauses(self) -> int:
        return len(self._clauses)

    def _count(self, weights: dict[int, Weight]) -> Number:
        problem = from_clauses(self._clauses, variables=self._variables, weights=weights, show=self._shown)
        return problem.count(progress=self._verbose > 0, seed=self._seed)


class Counter(_Formula):
    """It may be extended and counted again. With `verbose` above 0 it shows progress."""

    def __init__(self, verbose: int = 0, seed: int = 0) -> None:
        super().__init__(verbose, seed)

    def count(self) -> int:
        count = self._count({})
        assert isinstance(count, int)
        return count


def _rounded(count: Fraction) -> float:
    if count and not sys.float_info.min <= abs(count) <= sys.float_info.max:
        warnings.warn("the count is outside the range of a float: use exact_count()", RuntimeWarning, stacklevel=3)
    if abs(count) > sys.float_info.max:
        return math.inf if count > 0 else -math.inf
    return float(count)


class WeightedCounter(_Formula):
    """It computes exactly and rounds at the end, so `prec` has no effect."""

    def __init__(self, verbose: int = 0, seed: int = 0, prec: int = 128) -> None:
        super().__init__(verbose, seed)
        if prec < 2:
            raise ValueError(f"a precision cannot be {prec} bits")
        self._weights: dict[int, Weight] = {}

    def set_lit_weight(self, lit: int, weight: Weight) -> None:
        """Unless its weight is set too, the opposite literal weighs 1 - weight."""
        exact = to_complex(weight)
        (literal,) = self._mention([lit])
        self._weights[literal] = exact if is_complex(weight) else exact.real

    def count(self) -> Union[float, complex]:
        """The nearest float, or a complex if a weight is complex."""
        count = self.exact_count()
        return complex(_rounded(count.real), _rounded(count.imag)) if isinstance(count, Complex) else _rounded(count)

    def exact_count(self) -> Union[Fraction, Complex]:
        count = self._count(self._weights)
        return count if isinstance(count, Complex) else Fraction(count)
