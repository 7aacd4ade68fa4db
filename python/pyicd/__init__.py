"""Exact model counting, sampling and marginals. Start with `read`, `parse` or `from_clauses`."""
from ._batch import Batch
from ._costs import Moments, Optimum
from ._counters import Counter, WeightedCounter
from ._handle import InputWarning, Progress
from ._library import library as _libicd
from ._model import Model, Variable
from ._numbers import Complex, Number, Weight
from ._problem import Assumptions, Problem, from_clauses, parse, read

__version__: str = _libicd.icd_version().decode()
VERSION = __version__  # as in pyganak

__all__ = ["Assumptions", "Batch", "Complex", "Counter", "InputWarning", "Model", "Moments", "Number", "Optimum",
           "Problem", "Progress", "VERSION", "Variable", "Weight", "WeightedCounter", "from_clauses", "parse", "read"]
