"""Says in plain comparisons what SymPy has other ways to say: by predicates, sets, matrices and infinite bounds."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import sympy
from sympy import Eq, Ge, Gt, Le, Lt, Ne

from ._assumptions import is_complex

_RELATIONS = {"eq": Eq, "ne": Ne, "gt": Gt, "ge": Ge, "lt": Lt, "le": Le}
_SIGNS = {"zero": Eq, "nonzero": Ne, "positive": Gt, "nonnegative": Ge, "negative": Lt, "nonpositive": Le}


def _is_real(value: Any) -> Any:
    """A comparison is false where a side is no real number."""
    return Le(value, value, evaluate=False)


def _is_whole(value: Any) -> Any:
    return Eq(sympy.floor(value), value, evaluate=False)


_PREDICATES: dict[str, Callable[[Any], Any]] = {
    "real": _is_real,
    "integer": _is_whole,
    "even": lambda value: _is_whole(value / 2),
    "odd": lambda value: _is_whole((value + 1) / 2),
    "is_true": lambda claim: claim,
}


def _predicate(name: str, arguments: tuple[Any, ...]) -> Any:
    if name == "real" and (arguments[0].has(sympy.I) or any(map(is_complex, arguments[0].free_symbols))):
        return Eq(sympy.im(*arguments, evaluate=False), 0, evaluate=False)
    if name in _RELATIONS:
        return _RELATIONS[name](*arguments, evaluate=False)
    if name in _SIGNS:
        return _SIGNS[name](*arguments, 0, evaluate=False)
    return _PREDICATES[name](*arguments) if name in _PREDICATES else None


def _membership(value: Any, of: Any) -> Any:
    if isinstance(of, sympy.Interval):
        below, above = (Lt if is_open else Le for is_open in (of.left_open, of.right_open))
        return sympy.And(below(of.start, value, evaluate=False), above(value, of.end, evaluate=False))
    if isinstance(of, sympy.FiniteSet):
        return sympy.Or(*(Eq(value, member, evaluate=False) for member in of.args))
    if of in (sympy.Integers, sympy.Naturals, sympy.Naturals0):
        return sympy.And(_is_whole(value), Ge(value, of.inf, evaluate=False))
    if isinstance(of, sympy.Union | sympy.Intersection | sympy.Complement):
        first, *rest = (sympy.Contains(value, part, evaluate=False) for part in of.args)
        if isinstance(of, sympy.Complement):
            return first & ~rest[0]
        return (sympy.Or if isinstance(of, sympy.Union) else sympy.And)(first, *rest)
    return None


def _comparison(relation: Any) -> Any:
    sides = relation.args
    if all(getattr(side, "is_Matrix", False) for side in sides) and type(relation) in (Eq, Ne):
        first, second = (side.as_explicit() for side in sides)
        if first.shape != second.shape:
            return None
        equations = sympy.And(*(Eq(a, b, evaluate=False) for a, b in zip(first, second, strict=True)))
        return equations if type(relation) is Eq else ~equations
    finite = [side for side in sides if side not in (sympy.oo, -sympy.oo)]
    if len(finite) != 1 or not isinstance(finite[0], sympy.Expr):
        return None
    holds = relation.func(*(0 if side is finite[0] else side for side in sides))
    return _is_real(finite[0]) if holds else sympy.false


def paraphrase(node: Any) -> Any:
    """An equivalent that is one step nearer to a plain formula, or `None`."""
    if isinstance(node, sympy.AppliedPredicate):
        return _predicate(str(node.function.name), node.arguments)
    if isinstance(node, sympy.Contains):
        return _membership(*node.args)
    if isinstance(node, sympy.Poly):
        return node.as_expr() if node.domain.characteristic() == 0 else None
    return _comparison(node) if isinstance(node, sympy.Rel) else None
