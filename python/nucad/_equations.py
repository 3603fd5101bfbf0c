"""Reads the equations by which the solver states a point, so that each value is in terms of the parameters alone."""

from __future__ import annotations

from collections.abc import Collection, Mapping

from . import _native
from ._excerpt import excerpt
from ._native import Error, Term
from ._walk import REAL, constant, descendants, fold, free_constants
from .options import Deadline

_POLYNOMIAL = {"constant", "rational", "algebraic", "+", "-", "*", "/", "^", "to_real"}


def real_roots(poly: Term, variable: Term, deadline: Deadline) -> list[Term] | None:
    """In ascending order. `None` if the polynomial is zero, or unless its coefficients are algebraic numbers."""
    if len(free_constants([poly, variable])) > 1 or any(
        own.head()[0] not in _POLYNOMIAL for own in descendants([poly])
    ):
        return None
    solver = _native.Solver()
    solver.add(Term("=", [poly, Term("rational", (), (0, 1))]), None, deadline.left())
    rows = solver.solutions([variable], deadline.left())
    return None if rows is None else [row[0] for row in rows]


def _substituted(root: Term, values: Mapping[str, Term]) -> Term:
    def join(term: Term, operands: list[Term]) -> Term:
        name, details = term.head()
        if name == "constant":
            return values.get(details[0], term)
        return Term(name, operands, details) if operands else term

    return fold(root, join)


def _value(side: Term, values: Mapping[str, Term], deadline: Deadline) -> Term:
    if side.head()[0] != "root":
        return _substituted(side, values)
    poly, position, variable = side.operands()
    # The root binds its variable, which must not capture a name in the values.
    taken, name = {own for own, _ in free_constants([poly, *values.values()])}, variable.head()[1][0]
    fresh = constant(next(own for at in range(len(taken) + 1) if (own := name + "_" * at) not in taken), REAL)
    poly = _substituted(poly, {**values, name: fresh})
    roots = real_roots(poly, fresh, deadline)
    return roots[position.head()[1][0] - 1] if roots else Term("root", [poly, position, fresh])


def _name(side: Term) -> str | None:
    name, details = side.head()
    return _name(side.operands()[0]) if name == "to_real" else details[0] if name == "constant" else None


def values_of(
    equations: Term, unknowns: Collection[str], known: Mapping[str, Term], deadline: Deadline
) -> dict[str, Term]:
    """The `known` values, and those of the `unknowns`. An equation may use the values that come before it."""
    (name, details), parts, values = equations.head(), equations.operands(), dict(known)
    if name == "and":
        for part in parts:
            values = values_of(part, unknowns, values, deadline)
        return values
    if name == "exists":
        outer = {own: value for own, value in values.items() if own not in details}
        inner = values_of(parts[0], [*unknowns, *details], outer, deadline)
        return values | {own: value for own, value in inner.items() if own not in details}
    for side, other in (parts, parts[::-1]) if name == "=" else ():
        if (unknown := _name(side)) and unknown in unknowns and unknown not in values:
            return values | {unknown: _value(other, values, deadline)}
    raise Error(f"{excerpt(equations.infix())} states no value")
