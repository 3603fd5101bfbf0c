"""Writes the commands of SMT-LIB."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from ._native import Term
from ._walk import REAL, SortName, array_parts, constant, descendants, free_constants, sort_name
from .builders import Distinct, ForAll
from .functions import parameters_of
from .sorts import SortRef, is_declared, named_sorts
from .terms import ExprRef, FuncDeclRef, as_sort, number


def symbol(name: str) -> str:
    return constant(name, REAL).smtlib()


def weight(value: Fraction) -> str:
    """As a decimal where it has one, since z3 reads no other."""
    term = number(value, REAL)
    decimal = term.as_decimal(value.denominator.bit_length())
    return term.sexpr() if decimal.endswith("?") else decimal


def sort_text(sort: SortName) -> str:
    if parts := array_parts(sort):
        return f"(Array {' '.join(map(sort_text, parts))})"
    return sort[0]


def declarations(roots: Sequence[Term], more: Iterable[SortName] = ()) -> list[str]:
    """Those of the sorts, the constants and the functions that the terms need, and of `more` sorts."""
    heads = [head for head in map(Term.head, descendants(roots)) if head[0] in ("constant", "member", "const", "call")]
    calls = [details for name, details in heads if name == "call"]
    functions = {(name, tuple(map(sort_name, taken)), sort_name(result)): None for name, taken, result in calls}
    sorts = [sort_name(details[-1]) for _, details in heads] + [sort for _, taken, _ in functions for sort in taken]
    lines = []
    for sort in dict.fromkeys(named_sorts([*sorts, *more])):
        if is_declared(sort):
            lines.append(f"(declare-sort {sort_text(sort)} 0)")
        elif members := " ".join(f"({symbol(str(member))})" for member in sort[1]):
            lines.append(f"(declare-datatypes (({sort_text(sort)} 0)) (({members})))")
    lines += [f"(declare-const {symbol(name)} {sort_text(sort)})" for name, sort in free_constants(roots)]
    for name, taken, result in functions:
        lines.append(f"(declare-fun {symbol(name)} ({' '.join(map(sort_text, taken))}) {sort_text(result)})")
    return lines


def definition(name: str, parameters: Sequence[ExprRef], sort: SortName, body: ExprRef | str) -> str:
    listed = " ".join(f"({own.sexpr()} {sort_text(own._sort)})" for own in parameters)
    text = body if isinstance(body, str) else as_sort(body, sort).sexpr()
    return f"(define-fun {symbol(name)} ({listed}) {sort_text(sort)} {text})"


def prelude(sorts: Mapping[str, SortRef], decls: Mapping[str, ExprRef | FuncDeclRef]) -> str:
    """Commands after which each key means its value."""
    parameters = {name: parameters_of(own, ()) if isinstance(own, FuncDeclRef) else () for name, own in decls.items()}
    meanings = {name: own(*parameters[name]) if isinstance(own, FuncDeclRef) else own for name, own in decls.items()}
    closed = [ForAll(parameters[name], Distinct(own))._term for name, own in meanings.items()]
    lines = declarations(closed, [sort._sort for sort in sorts.values()])
    for name, sort in sorts.items():
        if name != sort.name():
            lines.append(f"(define-sort {symbol(name)} () {sort_text(sort._sort)})")
    for name, own in meanings.items():
        if name != own.decl().name():
            lines.append(definition(name, parameters[name], own._sort, own))
    return "\n".join(lines)
