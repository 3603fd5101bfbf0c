"""The functions of a model."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from ._walk import Constant
from .builders import And, If, as_constant
from .substitution import replace
from .terms import ExprRef, FuncDeclRef, as_sort

Point = tuple[ExprRef, ...]


class FuncEntry:
    """The value of a function at one point."""

    def __init__(self, point: Point, value: ExprRef) -> None:
        self._point, self._value = point, value

    def num_args(self) -> int:
        return len(self._point)

    def arg_value(self, position: int) -> Any:
        return self._point[position]

    def value(self) -> Any:
        return self._value

    def as_list(self) -> list[Any]:
        return [*self._point, self._value]

    def __repr__(self) -> str:
        return repr(self.as_list())


class FuncInterp:
    """A function, as its values at some points and one term for all others.

    After a check with quantifiers, that term may hold the parameters `x!0`, `x!1` and so on.
    """

    def __init__(self, parameters: Point, table: Mapping[Point, ExprRef], otherwise: ExprRef) -> None:
        self._parameters, self._table, self._otherwise = parameters, table, otherwise
        self._entries = [FuncEntry(*row) for row in table.items()]

    def arity(self) -> int:
        return len(self._parameters)

    def num_entries(self) -> int:
        return len(self._entries)

    def entry(self, position: int) -> FuncEntry:
        return self._entries[position]

    def else_value(self) -> Any:
        return self._otherwise

    def as_list(self) -> list[Any]:
        return [*(entry.as_list() for entry in self._entries), self._otherwise]

    def _at(self, arguments: Sequence[ExprRef]) -> ExprRef:
        """Its value as a term, by cases."""
        cases: ExprRef = replace(self._otherwise, dict(zip(map(as_constant, self._parameters), arguments, strict=True)))
        for point, value in reversed(list(self._table.items())):
            cases = If(And([own == other for own, other in zip(arguments, point, strict=True)]), value, cases)
        return cases

    def __repr__(self) -> str:
        points = [str(point[0] if len(point) == 1 else point) for point in self._table]
        rows = zip([*points, "else"], [*self._table.values(), self._otherwise], strict=True)
        return "[" + ", ".join(f"{point} -> {value}" for point, value in rows) + "]"


def parameters_of(function: FuncDeclRef, taken: Sequence[Constant]) -> Point:
    prefix = "x!"
    while any(name.startswith(prefix) for name, _ in taken):
        prefix += "!"
    return tuple(FuncDeclRef(f"{prefix}{at}", (), sort)() for at, sort in enumerate(function._signature[1]))


def from_points(function: FuncDeclRef, table: Mapping[Point, ExprRef]) -> FuncInterp:
    """As in z3, the value that it has most often is also the one at all other points."""
    [(common, _)] = Counter(table.values()).most_common(1)
    rest = {point: value for point, value in table.items() if not value.eq(common)}
    return FuncInterp(parameters_of(function, ()), rest, as_sort(common, function._signature[2]))
