"""Exact numbers, and their way into and out of the library. They cross in base 16, which takes linear time and to
which Python's limit on the digits of an int does not apply."""
from __future__ import annotations

import numbers
import sys
from contextlib import contextmanager
from ctypes import string_at
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Iterator, Optional, Union

from ._library import library

Real = Union[int, float, numbers.Rational, Decimal, str]


def to_fraction(number: Real) -> Fraction:
    """A float stands for the shortest decimal that prints it, so 0.1 is a tenth."""
    try:
        if isinstance(number, numbers.Rational):  # a Fraction would keep NumPy's integers, which overflow
            return Fraction(int(number.numerator), int(number.denominator))
        return Fraction(number if isinstance(number, (Decimal, str)) else repr(float(number)))
    except (OverflowError, ZeroDivisionError):
        raise ValueError(f"{number!r} is no finite number") from None


@dataclass(frozen=True, init=False, eq=False)
class Complex:
    """A complex number whose parts are fractions. Arithmetic on it is exact, and complex(z) rounds it."""

    real: Fraction
    imag: Fraction

    def __init__(self, real: Real = 0, imag: Real = 0) -> None:
        object.__setattr__(self, "real", to_fraction(real))
        object.__setattr__(self, "imag", to_fraction(imag))

    def __complex__(self) -> complex:
        return complex(self.real, self.imag)

    def __str__(self) -> str:
        return f"{self.real}{'-' if self.imag < 0 else '+'}{abs(self.imag)}i"

    def __bool__(self) -> bool:
        return bool(self.real or self.imag)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, numbers.Rational):
            return self == Complex(other)
        if not isinstance(other, (Complex, float, complex)):
            return NotImplemented
        return self.real == other.real and self.imag == other.imag

    def __hash__(self) -> int:
        """As Python hashes a complex, so that equal numbers have equal hashes."""
        half = 1 << (sys.hash_info.width - 1)
        return (hash(self.real) + sys.hash_info.imag * hash(self.imag) + half) % (2 * half) - half

    def conjugate(self) -> Complex:
        return Complex(self.real, -self.imag)

    def __neg__(self) -> Complex:
        return Complex(-self.real, -self.imag)

    def __add__(self, other: Weight) -> Complex:
        term = to_complex(other)
        return Complex(self.real + term.real, self.imag + term.imag)

    def __sub__(self, other: Weight) -> Complex:
        return self + -to_complex(other)

    def __rsub__(self, other: Weight) -> Complex:
        return -self + other

    def __mul__(self, other: Weight) -> Complex:
        by = to_complex(other)
        return Complex(self.real * by.real - self.imag * by.imag, self.real * by.imag + self.imag * by.real)

    def __truediv__(self, other: Weight) -> Complex:
        by = to_complex(other)
        return self * by.conjugate() * (1 / (by.real ** 2 + by.imag ** 2))

    def __rtruediv__(self, other: Weight) -> Complex:
        return to_complex(other) / self

    __radd__ = __add__
    __rmul__ = __mul__


Weight = Union[Real, complex, Complex]
Number = Union[int, Fraction, Complex]


def is_complex(weight: Weight) -> bool:
    return isinstance(weight, (Complex, numbers.Complex)) and not isinstance(weight, numbers.Real)


def to_complex(weight: Weight) -> Complex:
    if isinstance(weight, (numbers.Rational, str, Decimal)):
        return Complex(weight)
    return Complex(weight.real, weight.imag)


def _take_text(address: Optional[int]) -> bytes:
    if not address:
        raise MemoryError
    try:
        return string_at(address)
    finally:
        library.icd_text_free(address)


def integer_at(address: int) -> int:
    return int(_take_text(library.icd_integer_text(address, 16)), 16)


def fraction_at(address: int) -> Fraction:
    return Fraction(*(int(part, 16) for part in _take_text(library.icd_number_text(address, 16)).split(b"/")))


@contextmanager
def rationals(*values: Union[int, Fraction]) -> Iterator[list[int]]:
    """The addresses of GMP's rationals with these values, to pass to the library."""
    addresses = [library.icd_number_new(f"{value.numerator:x}/{value.denominator:x}".encode(), 16) for value in values]
    try:
        if not all(addresses):
            raise MemoryError
        yield addresses
    finally:
        for address in addresses:
            library.icd_number_free(address)
