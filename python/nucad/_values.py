"""Reads values from a native solver."""

from __future__ import annotations

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from . import _native
from ._walk import BOOL, INT, REAL, Constant, SortName, array_parts
from .sorts import is_declared
from .terms import Enclosure, ExprRef, build, coerce, wrap


def _kind(sort: SortName) -> str:
    return "Bool" if sort == BOOL else "Real" if sort in (INT, REAL) else "Array" if array_parts(sort) else "Element"


def enclosure(ends: Sequence[tuple[int, int]]) -> Enclosure:
    return Enclosure(*(Fraction(*end) for end in ends))


def values_in(solver: _native.Solver, terms: Sequence[ExprRef], timeout: float | None) -> list[Any]:
    """The values of terms in the last model. Each is a term or an `Enclosure`."""
    values: list[Any] = []
    for term, value in zip(
        terms, solver.values([(own._term, _kind(own._sort)) for own in terms], timeout), strict=True
    ):
        if isinstance(value, bool):
            values.append(coerce(value))
        elif isinstance(value, str):
            values.append(build("member" if term._sort[1] else "constant", (), term._sort, (value, term._sort)))
        elif isinstance(value, tuple):
            values.append(enclosure(value))
        else:
            values.append(wrap(value, term._sort))
    return values


def unknown(own: Constant) -> Any:
    return build("constant", (), own[1], own)


def is_element(own: Constant) -> bool:
    """Whether it is no unknown, but the name that a model gives to an element of a declared sort."""
    return is_declared(own[1]) and bool(re.search(r"!val!\d+$", own[0]))
