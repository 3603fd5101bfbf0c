"""Pictures of the points at which formulas hold."""

from __future__ import annotations

import os
from typing import Any

from ._question import Question
from ._walk import constant, free_constants


class Plot:
    """A picture, which a notebook shows."""

    def __init__(self, svg: str) -> None:
        self.svg = svg

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes it as SVG."""
        with open(path, "w", encoding="utf-8") as file:
            file.write(self.svg)

    def _repr_svg_(self) -> str:
        return self.svg

    def __repr__(self) -> str:
        return "<nucad.Plot>"


def plot(claim: Any, *axes: Any, timeout: float | None = None) -> Plot:
    """Draws where a formula holds, over one or two unknowns, for some values of the others.

    An axis is an unknown, or `(unknown, least, greatest)`. By default the axes are the free unknowns, by name.
    """
    question = Question([claim], timeout)
    term = question.read(claim)
    unknowns = [question.read_number(axis[0] if isinstance(axis, tuple) else axis)._term for axis in axes]
    question.assume(())
    window = [[float(end) for end in axis[1:]] for axis in axes if isinstance(axis, tuple)]
    unknowns = unknowns or [constant(*own) for own in free_constants([term])]
    return Plot(question.solver.plot(term, unknowns, window, question.deadline.left()))
