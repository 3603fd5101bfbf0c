"""What SymPy's assumptions say of a number. Each is kept as a formula, or refused."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import Any

import sympy

from ._excerpt import excerpt
from ._native import Error, Term

Facts = dict[str, bool]


def integer(value: int) -> Term:
    return Term("rational", (), (value, 1))


def _is_even(term: Term) -> Term:
    return Term("is_int", [Term("/", [term, integer(2)])])


#: The facts that have a formula, for a real of which they are false.
_DENIALS: dict[str, Callable[[Term], Term]] = {
    "negative": lambda term: Term(">=", [term, integer(0)]),
    "zero": lambda term: Term("distinct", [term, integer(0)]),
    "positive": lambda term: Term("<=", [term, integer(0)]),
    "integer": lambda term: Term("not", [Term("is_int", [term])]),
    "even": lambda term: Term("not", [_is_even(term)]),
    "odd": lambda term: Term("not", [_is_even(Term("+", [term, integer(1)]))]),
}


def _consequences(facts: Facts) -> Facts:
    return dict(sympy.Dummy(**facts | {"real": True}).assumptions0)


@cache
def _essence(given: frozenset[tuple[str, bool]]) -> Facts | None:
    """The facts that have a formula, and `integer` or `irrational`; or `None` unless all others follow from these."""
    try:
        facts = _consequences(dict(given))
    except ValueError:
        return None
    kept = {name: facts[name] for name in _DENIALS if facts.get(name) is False}
    if facts.get("integer"):
        kept["integer"] = True
    elif facts.get("irrational"):
        kept = {name: kept[name] for name in ("negative", "positive", "integer") if name in kept} | {"irrational": True}
    elif "integer" in kept:
        kept = {name: truth for name, truth in kept.items() if name not in ("zero", "even", "odd")}
    implied = _consequences(kept)
    # SymPy does not conclude that a real which is neither negative nor positive is zero.
    implied = _consequences(kept | {"zero": True}) if facts.get("zero") else implied
    return kept if all(implied.get(name) == truth for name, truth in (*given, *facts.items())) else None


def facts_of(unknown: Any) -> Facts:
    """Those of a symbol, an indexed one or an application. It is real, whether or not that is assumed."""
    is_application = isinstance(unknown, sympy.Function)
    given = type(unknown).default_assumptions if is_application else unknown.assumptions0
    facts = _essence(frozenset((name, truth) for name, truth in given.items() if truth is not None))
    if facts is None or (is_application and facts.get("irrational")):
        raise Error(f"{excerpt(unknown)} has an assumption that is not supported")
    return facts


def is_complex(symbol: Any) -> bool:
    """Whether a symbol, or an indexed one, is declared complex and not real."""
    return bool(symbol.assumptions0.get("complex")) and not symbol.assumptions0.get("real")


def complex_conditions(symbol: Any, real: Term, imaginary: Term) -> list[Term]:
    """What the assumptions of a complex symbol say of its parts."""
    given = symbol.assumptions0
    kept = {name: given[name] for name in ("complex", "real", "imaginary", "zero") if given.get(name) is not None}
    implied = sympy.Dummy(**kept).assumptions0
    if any(truth is not None and implied.get(name) != truth for name, truth in given.items()):
        raise Error(f"{excerpt(symbol)} has an assumption that is not supported")
    no_real, no_imaginary = (Term("=", [part, integer(0)]) for part in (real, imaginary))
    meanings = {
        "real": no_imaginary,
        "imaginary": Term("and", [no_real, Term("not", [no_imaginary])]),
        "zero": Term("and", [no_real, no_imaginary]),
    }
    return [own if kept[name] else Term("not", [own]) for name, own in meanings.items() if name in kept]


def conditions(facts: Facts, term: Term) -> list[Term]:
    """That it is an integer is left to its sort, and that it is irrational to the caller."""
    found = []
    for name in (name for name, truth in facts.items() if not truth):
        if facts.get("integer") and name in ("even", "odd"):
            found.append(Term("=", [Term("mod", [term, integer(2)]), integer(int(name == "even"))]))
        else:
            found.append(_DENIALS[name](term))
    return found
