"""Sorts, and the sorts that an operator takes and gives."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from ._native import Error
from ._walk import BOOL, COMPARISONS, INT, KEEPS_SORT, REAL, SortName, array_parts, constant, sort_name


class SortRef:
    """What an unknown ranges over."""

    def __init__(self, sort: SortName) -> None:
        self._sort = sort

    def name(self) -> str:
        return self._sort[0].strip("|")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SortRef) and self._sort == other._sort

    eq = __eq__

    def __hash__(self) -> int:
        return hash(self._sort)

    def domain(self) -> SortRef:
        """The sort of the indices of an array."""
        return self._parts()[0]

    def range(self) -> SortRef:
        """The sort of the elements of an array."""
        return self._parts()[1]

    def _parts(self) -> list[SortRef]:
        if not (parts := array_parts(self._sort)):
            raise Error(f"{self} is no sort of arrays")
        return [SortRef(part) for part in parts]

    def __repr__(self) -> str:
        return f"Array({self.domain()}, {self.range()})" if array_parts(self._sort) else self.name()


def declared(name: str, members: Iterable[str] = ()) -> SortName:
    """Its name is kept as a script writes it, and apart from those of the plain sorts."""
    text = constant(str(name), REAL).smtlib()
    return f"|{text}|" if (text, ()) in (BOOL, INT, REAL) else text, tuple(members)


def is_declared(sort: SortName) -> bool:
    """Whether only its name is known."""
    return not sort[1] and sort not in (BOOL, INT, REAL)


def named_sorts(sorts: Iterable[SortName]) -> Iterator[SortName]:
    """The sorts, with those of its indices and elements in the place of an array."""
    for sort in sorts:
        yield from named_sorts(parts) if (parts := array_parts(sort)) else [sort]


def operand_sorts(name: str, details: Any, result: SortName, found: Sequence[SortName]) -> list[SortName]:
    """The sorts in which an operator takes its operands. They differ from those `found` where an integer is a real."""
    if name == "call":
        wanted = [sort_name(parameter) for parameter in details[1]]
    elif name in ("select", "store"):
        wanted = [found[0], *array_parts(found[0])]
    elif name == "const":
        wanted = array_parts(result)[1:]
    elif name in COMPARISONS:
        wanted = [REAL if REAL in found else INT] * len(found)
    elif name in KEEPS_SORT or name == "^":
        wanted = [result] * len(found)
    else:
        wanted = [INT if name in ("div", "mod", "to_real") else REAL] * len(found)
    return [REAL if (own, other) == (INT, REAL) else own for own, other in zip(found, wanted, strict=False)]
