"""Traversals of native terms. None recurses, and each visits a shared part once."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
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
PREDICATES = {"=", "distinct", "<", "<=", ">", ">=", "is_int", "defined"}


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


def sort_of(root: Term) -> SortName:
    def parts(term: Term) -> list[Term]:
        name = term.head()[0]
        if name in ("select", "store"):
            return term.operands()[:1]
        return term.operands() if name in {"+", "-", "*", "abs", "min", "max", "if"} else []

    def join(term: Term, sorts: list[SortName]) -> SortName:
        name, details = term.head()
        if name in ("constant", "member", "call", "const"):
            return sort_name(details[-1])
        if name == "select":
            return array_parts(sorts[0])[1]
        if name in CONNECTIVES or name in PREDICATES:
            return BOOL
        if name in ("div", "mod", "to_int") or (name == "rational" and details[1] == 1):
            return INT
        return sorts[-1] if sorts and REAL not in sorts else REAL

    return bottom_up(root, Term.identity, parts, join)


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
            inner = bound.union(details) if name in ("exists", "forall") else bound
            pending.extend((operand, inner) for operand in term.operands())
    return sorted(found, key=lambda own: (own[0], str(own[1])))


def replace(root: Term, images: Mapping[Constant, Term]) -> Term:
    """Replaces free constants. A quantifier whose variable would capture a name gets another."""
    incoming = {name for name, _ in free_constants(list(images.values()))}
    Scoped = tuple[Term, tuple[str, ...]]

    def renamed(name: str, bound: tuple[str, ...]) -> str:
        return f"{name}!{root.identity():x}" if name in incoming and name in bound else name

    def parts(scoped: Scoped) -> list[Scoped]:
        (name, details), bound = scoped[0].head(), scoped[1]
        return [(part, (*bound, *details) if name in ("exists", "forall") else bound) for part in scoped[0].operands()]

    def join(scoped: Scoped, operands: list[Term]) -> Term:
        (name, details), (term, bound) = scoped[0].head(), scoped
        if name == "constant":
            own = details[0], sort_name(details[1])
            return constant(renamed(own[0], bound), own[1]) if own[0] in bound else images.get(own, term)
        if name in ("exists", "forall"):
            details = [renamed(variable, (variable,)) for variable in details]
        return Term(name, operands, details) if operands else term

    top: Scoped = root, ()
    return bottom_up(top, lambda scoped: (scoped[0].identity(), scoped[1]), parts, join)
