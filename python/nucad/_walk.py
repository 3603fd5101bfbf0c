"""Traversals of native terms. None recurses, and each visits a shared part once."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import Any, TypeVar

from ._native import Term

Node = TypeVar("Node")
Image = TypeVar("Image")
#: With the members of an enumeration, or the sorts of the indices and the elements of an array.
SortName = tuple[str, tuple["str | SortName", ...]]
Constant = tuple[str, SortName]

BOOL: SortName = ("Bool", ())
INT: SortName = ("Int", ())
REAL: SortName = ("Real", ())
CONNECTIVES = {"not", "and", "or", "xor", "=>", "exists", "forall", "at-most", "at-least"}
QUANTIFIERS = {"exists", "forall"}
COMPARISONS = {"=", "distinct", "<", "<=", ">", ">="}
#: Of integers they give an integer.
KEEPS_SORT = {"+", "-", "*", "abs", "min", "max", "if"}


def bottom_up(
    root: Node,
    key: Callable[[Node], Hashable],
    parts: Callable[[Node], Sequence[Node]],
    join: Callable[[Node, list[Image]], Image],
) -> Image:
    # Each entry keeps its node alive, so that no key is used twice.
    images: dict[Hashable, tuple[Node, Image]] = {}
    pending: list[tuple[Node, Sequence[Node] | None]] = [(root, None)]
    while pending:
        node, operands = pending.pop()
        if operands is not None:
            images[key(node)] = node, join(node, [images[key(operand)][1] for operand in operands])
        elif key(node) not in images:
            operands = parts(node)
            pending.append((node, operands))
            pending.extend((operand, None) for operand in reversed(operands))
    return images[key(root)][1]


def fold(root: Term, join: Callable[[Term, list[Image]], Image]) -> Image:
    return bottom_up(root, Term.identity, Term.operands, join)


def sort_name(details: Any) -> SortName:
    return details[0], tuple(part if isinstance(part, str) else sort_name(part) for part in details[1])


def array_parts(sort: SortName) -> list[SortName]:
    """The sorts of the indices and the elements, or nothing."""
    return [part for part in sort[1] if not isinstance(part, str)]


def constant(name: str, sort: SortName) -> Term:
    return Term("constant", (), (name, sort))


def result_sort(name: str, details: Any, sorts: list[SortName]) -> SortName:
    """A whole number counts as an integer."""
    if name in ("constant", "member", "call", "const"):
        return sort_name(details[-1])
    if name in ("select", "store"):
        return array_parts(sorts[0])[1] if name == "select" else sorts[0]
    if name in CONNECTIVES or name in COMPARISONS or name in ("is_int", "defined"):
        return BOOL
    if name in ("div", "mod", "to_int") or (name == "rational" and details[1] == 1):
        return INT
    return sorts[-1] if name in KEEPS_SORT and sorts and REAL not in sorts else REAL


def sort_of(root: Term) -> SortName:
    def parts(term: Term) -> list[Term]:
        name = term.head()[0]
        if name in ("select", "store"):
            return term.operands()[:1]
        return term.operands() if name in KEEPS_SORT else []

    return bottom_up(root, Term.identity, parts, lambda term, sorts: result_sort(*term.head(), sorts))


def descendants(roots: Sequence[Term]) -> list[Term]:
    """All parts, from the left, each before its operands."""
    seen: dict[int, Term] = {}
    pending = list(reversed(roots))
    while pending:
        term = pending.pop()
        if term.identity() not in seen:
            seen[term.identity()] = term
            pending.extend(reversed(term.operands()))
    return list(seen.values())


def free_constants(roots: Sequence[Term]) -> list[Constant]:
    """In the order of their names."""
    found: set[Constant] = set()
    seen: dict[tuple[int, frozenset[str]], Term] = {}
    pending = [(root, frozenset[str]()) for root in roots]
    while pending:
        term, bound = pending.pop()
        if (term.identity(), bound) not in seen:
            seen[term.identity(), bound] = term
            name, details = term.head()
            if name == "constant" and details[0] not in bound:
                found.add((details[0], sort_name(details[1])))
            inner = bound.union(details) if name in QUANTIFIERS else bound
            pending.extend((operand, inner) for operand in term.operands())
    return sorted(found, key=lambda own: (own[0], str(own[1])))
