"""Counts and gradients in doubles under many rows of weights. Arrays come and go through the buffer protocol."""
import sys
from ctypes import addressof, c_char, c_double, sizeof
from typing import Any, NamedTuple, Optional

from ._handle import Handle
from ._library import library

_DOUBLE_FORMATS = ("d", "@d", "=d", "<d" if sys.byteorder == "little" else ">d")


class Batch(NamedTuple):
    """Views of doubles, which numpy.asarray and torch.frombuffer take without a copy."""
    counts: memoryview
    gradients: Optional[memoryview]  # in the shape of the weights, if they were asked for


def weight_view(weights: Any, variable_count: int) -> memoryview:
    """The weights as one writable and aligned block, since ctypes takes no other. It is a copy only if it must be."""
    view = memoryview(weights)
    if view.format not in _DOUBLE_FORMATS:
        raise TypeError(f"the weights must be doubles (float64), and their format is {view.format!r}")
    shape = tuple(view.shape or ())
    if shape[1:] != (variable_count, 2) or not view.nbytes:
        raise ValueError(f"the weights have the shape {shape}, and need one or more rows of {variable_count} "
                         "variables with 2 weights each: if true, and if false")
    if view.readonly or not view.c_contiguous or _address(view) % sizeof(c_double):
        return _doubles(bytearray(view), shape)
    return view


def count_batch(handle: Handle, weights: memoryview, gradients: bool, log: bool) -> Batch:
    shape = tuple(weights.shape or ())
    batch = Batch(_doubles(bytearray(shape[0] * sizeof(c_double)), shape[:1]),
                  _doubles(bytearray(weights.nbytes), shape) if gradients else None)
    handle.call(library.icd_count_batch, shape[0], _address(weights), log, _address(batch.counts),
                None if batch.gradients is None else _address(batch.gradients))
    return batch


def _doubles(block: bytearray, shape: tuple[int, ...]) -> memoryview:
    return memoryview(block).cast("d", shape)


def _address(view: memoryview) -> int:
    return addressof(c_char.from_buffer(view))
