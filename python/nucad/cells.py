"""The tree of a decomposition, and the single cell around a point. They take and give formulas as the questions do."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ._excerpt import excerpt
from ._native import Error
from ._question import Question
from ._walk import REAL, free_constants
from .builders import RealVal


class Node(NamedTuple):
    """A node of a decomposition. Its cell is the conjunction of the bounds on the way to it."""

    #: Its symbolic interval on one level.
    bounds: Any
    #: From the lowest interval to the highest. A leaf has none.
    children: list[Node]
    #: For a leaf, the truth value on its cell, and a point of it.
    truth: bool | None
    sample: dict[Any, Any] | None


class Decomposition(NamedTuple):
    """The result of `decomposition`."""

    #: The unknowns that matter, from the lowest level.
    order: list[Any]
    root: Node
    #: If it is merged, the formula that encodes it.
    formula: Any


class Cell(NamedTuple):
    """The result of `cell`."""

    formula: Any
    truth: bool
    #: Literals that hold on the cell, and give the claim that truth value.
    implicant: Any
    #: The irreducible polynomials that the cell keeps invariant.
    projection: list[Any]


def _question(
    inputs: list[Any], engine: str, order: str | Sequence[Any], splitting: str, timeout: float | None
) -> Question:
    question = Question(inputs, timeout)
    question.solver.choose(engine, order if isinstance(order, str) else list(map(str, order)), splitting)
    return question


def decomposition(
    claim: Any,
    *,
    merged: bool = False,
    engine: str = "auto",
    order: str | Sequence[Any] = "auto",
    splitting: str = "auto",
    timeout: float | None = None,
) -> Decomposition:
    """The tree in which an engine decomposes the space of the unknowns, with the false cells too.

    The `order` is the name of a rule, or a list of unknowns from the lowest.
    """
    question = _question([claim], engine, order, splitting, timeout)
    levels, rows, encoded = question.solver.decomposition(question.read(claim), merged, question.deadline.left())
    unknowns, nodes = list(map(question.write, levels)), dict[int, Node]()
    for position, (bounds, children, truth, values) in reversed(list(enumerate(rows))):
        sample = (
            None
            if truth is None
            else dict(zip(unknowns, (question.write_number(own, REAL) for own in values), strict=True))
        )
        nodes[position] = Node(question.write(bounds), [nodes.pop(child) for child in children], truth, sample)
    return Decomposition(unknowns, nodes[0], question.write(encoded) if encoded else None)


def cell(
    claim: Any,
    point: Mapping[Any, Any],
    *,
    engine: str = "auto",
    order: str | Sequence[Any] = "auto",
    splitting: str = "auto",
    timeout: float | None = None,
) -> Cell:
    """The single cell around a point. Unless an `order` is given, the first unknown of the point is the lowest."""
    question = _question([claim, *point, *point.values()], engine, order, splitting, timeout)
    term = question.read(claim)
    pairs = []
    for unknown, value in point.items():
        names = question.read_parts(unknown)
        values = [*question.read_parts(value), RealVal(0)][:2] if names[1:] else [question.read_number(value)]
        pairs += [(name._term, own._term) for name, own in zip(names, values, strict=True)]
    if unknowns := free_constants([value for _, value in pairs]):
        raise Error(f"the values of a point are numbers, and {excerpt(unknowns[0][0])} is an unknown")
    bounds, truth, implicant, projection = question.solver.cell(term, pairs, question.deadline.left())
    return Cell(question.write(bounds), truth, question.write(implicant), list(map(question.write, projection)))
