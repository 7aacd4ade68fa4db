"""Models, by the names of their variables."""
from typing import Iterator, Mapping, Optional, Union

from ._library import CModel, decode
from ._numbers import integer_at

Variable = Union[int, str]
Value = Union[int, str]


def key_of(number: int, name: bytes) -> Variable:
    """The library calls a variable without a name by its number."""
    return number if name == b"%d" % number else decode(name)


class Model(Mapping[Variable, Value]):
    """Maps each variable, by name if it has one and otherwise by number, to its value: True or False in a formula, a
    word's value in a circuit, a state in a tensor network, by name if it has one. `literals` is the same model as
    DIMACS literals."""

    def __init__(self, literals: list[int], places: Mapping[Variable, int], words: Optional[list[Value]]) -> None:
        self.literals = literals
        self._places = places
        self._words = words

    def __getitem__(self, variable: Variable) -> Value:
        place = self._places[variable]
        return self.literals[place] > 0 if self._words is None else self._words[place]

    def __iter__(self) -> Iterator[Variable]:
        return iter(self._places)

    def __len__(self) -> int:
        return len(self._places)

    def __repr__(self) -> str:
        return f"Model({dict(self)})"


class ModelReader:
    """Copies the models of one query, which all have the same variables."""

    def __init__(self) -> None:
        self._places: Optional[dict[Variable, int]] = None

    def read(self, model: CModel) -> Model:
        literals = model.literals[:model.literal_count]
        signals = model.signals[:model.signal_count]
        if self._places is None:
            self._places = {}
            if signals:
                keys: list[Variable] = [decode(signal.name) for signal in signals]
            else:
                keys = [key_of(abs(literal), model.names[place]) if model.names else abs(literal)
                        for place, literal in enumerate(literals)]
            for place, key in enumerate(keys):
                self._places.setdefault(key, place)
        values: list[Value] = [decode(state) if state else integer_at(signal.value)
                               for signal, state in zip(signals, model.states[:model.signal_count])]
        return Model(literals, self._places, values or None)
