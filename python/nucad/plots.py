"""Pictures of the points at which formulas hold."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import Any, NamedTuple

from . import _native
from ._excerpt import excerpt
from ._native import Error, Term
from ._numbers import is_sympy
from ._question import Question
from ._walk import constant

_Point = tuple[float, float]


class Outline(NamedTuple):
    """A curve at which the truth value changes."""

    #: The corners of a path of short lines. A closed one ends with its first.
    points: list[_Point]
    #: Whether the curve belongs to the set.
    is_included: bool


class Layer(NamedTuple):
    """The part of one set that lies in the window. Over one unknown, the second coordinate runs from -1 to 1."""

    label: str
    #: Polygons that fill the set, and do not overlap.
    areas: list[list[_Point]]
    outlines: list[Outline]
    #: Points of the set that stand alone, or end an outline that is not included.
    included_points: list[_Point]
    #: Points that are missing from an area, or from an outline that is included.
    excluded_points: list[_Point]


class Plot:
    """A picture, which a notebook shows. Its `window` has the least and the greatest value on each axis."""

    def __init__(self, svg: str, window: Sequence[tuple[float, float]] = (), layers: Sequence[Layer] = ()) -> None:
        self.svg, self.window, self.layers = svg, list(window), list(layers)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes it in the format of the extension: `.svg` or none, `.pdf` or `.png`."""
        _native.save_picture(self.svg, os.fsdecode(path))

    def _repr_svg_(self) -> str:
        return self.svg

    def __repr__(self) -> str:
        return "<nucad.Plot>"


def _label(claim: Any) -> str:
    if isinstance(claim, list | tuple | set):
        return " and ".join(map(_label, claim))
    return excerpt(claim).replace("**", "^").replace("*", " ") if is_sympy(claim) else excerpt(claim)


def plot(
    claim: Any,
    *axes: Any,
    layers: Sequence[Any] = (),
    labels: Sequence[str] = (),
    title: str = "",
    x_label: str | None = None,
    y_label: str | None = None,
    timeout: float | None = None,
) -> Plot:
    """Draws where a formula holds, over one or two unknowns, for some values of the others.

    An axis is an unknown, or `(unknown, least, greatest)`. By default the axes are the free unknowns, by name. A list of
    formulas is their conjunction; the `layers` are up to seven further formulas, each in a colour of its own. The
    `labels` are their texts in the legend, that of `claim` first.
    """
    if not isinstance(layers, list | tuple) or isinstance(labels, str):
        raise Error("the layers and the labels are lists")
    claims = [claim, *layers]
    if len(labels) > len(claims):
        raise Error("there are more labels than formulas")
    names = [axis[0] if isinstance(axis, tuple) else axis for axis in axes]
    question = Question([claims, names], timeout)
    terms = list(map(question.read, claims))
    unknowns = [own._term for name in names for own in question.read_parts(name)]
    unknowns = unknowns or [constant(*own) for own in question.constants()]
    window = [[float(end) for end in axis[1:]] for axis in axes if isinstance(axis, tuple)]
    if any(len(ends) != 2 for ends in window):
        raise Error("an axis is an unknown, or (unknown, least, greatest)")
    context = question.sympy.context(question.terms) if question.sympy else []
    texts = [*labels, *(_label(own) if layers else "" for own in claims[len(labels) :])]
    labelled = [(text, Term("and", [*context, term])) for text, term in zip(texts, terms, strict=True)]
    svg, shown, shapes = _native.draw(labelled, unknowns, window, (title, x_label, y_label), question.deadline.left())
    drawn = [
        Layer(text, areas, [Outline(*own) for own in outlines], included, excluded)
        for text, (areas, outlines, included, excluded) in zip(texts, shapes, strict=True)
    ]
    return Plot(svg, shown, drawn)
