"""Replaces the unknowns of a term."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from ._walk import INT, KEEPS_SORT, QUANTIFIERS, REAL, Constant, bottom_up, descendants, free_constants
from .builders import as_constant
from .terms import ExprRef, as_sort, build, coerce

#: A part, and the names that are bound around it.
Scoped = tuple[ExprRef, frozenset[str]]


def replace(
    root: ExprRef, images: Mapping[Constant, ExprRef], finish: Callable[[ExprRef], ExprRef] = lambda part: part
) -> Any:
    """Replaces free constants, and then passes each part with operands to `finish`, the inner ones first.

    A quantifier whose variable would capture a name gets another.
    """
    incoming = {name for name, _ in free_constants([image._term for image in images.values()])}
    heads = [part.head() for part in descendants([root._term])] if incoming else []
    taken = incoming | {details[0] for name, details in heads if name == "constant"}
    renamed: dict[str, str] = {}
    for variable in sorted(incoming & {own for name, details in heads if name in QUANTIFIERS for own in details}):
        renamed[variable] = next(new for at in range(len(taken) + 1) if (new := f"{variable}!{at}") not in taken)

    def parts(scoped: Scoped) -> list[Scoped]:
        (name, details), bound = scoped[0]._term.head(), scoped[1]
        return [(part, bound.union(details) if name in QUANTIFIERS else bound) for part in scoped[0]._parts()]

    def join(scoped: Scoped, operands: list[ExprRef]) -> Any:
        (name, details), (term, bound) = scoped[0]._term.head(), scoped
        if name == "constant" and details[0] not in bound:
            return images.get((details[0], term._sort), term)
        if name == "constant" and details[0] in renamed:
            return build(name, (), term._sort, (renamed[details[0]], term._sort))
        if name in QUANTIFIERS:
            details = [renamed.get(variable, variable) for variable in details]
        is_real = term._sort == INT and name in (*KEEPS_SORT, "^") and any(own._sort == REAL for own in operands)
        return finish(build(name, operands, REAL if is_real else term._sort, details)) if operands else term

    top: Scoped = root, frozenset()
    return as_sort(bottom_up(top, lambda scoped: (id(scoped[0]), scoped[1]), parts, join), root._sort)


def substitute(term: Any, *pairs: Any) -> Any:
    """Replaces unknowns by terms, all at once. It takes pairs, or a list of them."""
    listed = pairs[0] if len(pairs) == 1 and isinstance(pairs[0], list) else pairs
    return replace(coerce(term), {as_constant(old): coerce(new) for old, new in listed})
