"""Reads the inputs of one question, and writes its results in their kind."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from typing import Any

from . import _native
from ._excerpt import excerpt
from ._native import Term, Unknown
from ._numbers import is_sympy
from ._values import unknown, values_in
from ._walk import SortName, free_constants
from ._warn import warn_of_python_truth
from .builders import flat, parse
from .options import Deadline
from .terms import ExprRef, arithmetic, formula, wrap, wrap_number

#: Isolated rational values are few, and an interval has too many.
_MOST_EXCLUSIONS = 20


class Question:
    """A solver with the context of some inputs, and the way back to their kind of term."""

    def __init__(self, inputs: Sequence[Any], timeout: float | None) -> None:
        self.solver, self.deadline, self.terms = _native.Solver(), Deadline(timeout), list[Term]()
        self.assertions: list[Term] = []
        self.sympy, inputs = None, flat(inputs)
        if any(map(is_sympy, inputs)):
            from ._sympy import Translation

            self.sympy = Translation()
        self._may_be_sympy = "sympy" in sys.modules and not any(isinstance(own, ExprRef | str) for own in inputs)

    def parse(self, value: Any) -> Any:
        return parse(value, timeout=self.deadline.left()) if isinstance(value, str) else value

    def read(self, value: Any) -> Term:
        """A formula, or the conjunction of a list."""
        if isinstance(value, list | tuple | set):
            return Term("and", [self.read(part) for part in value])
        if isinstance(value, bool) and self._may_be_sympy:
            warn_of_python_truth(value)
        self.terms.append(
            self.sympy.term(value, True) if self.sympy and is_sympy(value) else formula(self.parse(value))._term
        )
        return self.terms[-1]

    def read_number(self, value: Any) -> ExprRef:
        term: ExprRef = (
            wrap(self.sympy.term(value, False)) if self.sympy and is_sympy(value) else arithmetic(self.parse(value))
        )
        self.terms.append(term._term)
        return term

    def add(self, term: Term) -> None:
        self.solver.add(term, None, self.deadline.left())
        self.assertions.append(term)

    def assume(self, context: Any, seeks_point: bool = False) -> None:
        """Call it after all other inputs are read."""
        given = self.read(context)
        for term in [given, *(self.sympy.context(self.terms, seeks_point) if self.sympy else [])]:
            self.add(term)

    def write(self, term: Term) -> Any:
        return self.sympy.back(term) if self.sympy else wrap(term)

    def write_number(self, term: Term, sort: SortName) -> Any:
        return self.sympy.back(term) if self.sympy else wrap_number(term, sort)

    def search(self, *terms: Term) -> dict[Any, Any] | None:
        """A point at which the context and the terms hold. A rational value of an irrational symbol is excluded."""
        irrationals = self.sympy.irrationals() if self.sympy else []
        for _ in range(_MOST_EXCLUSIONS):
            answer, reason = self.solver.check(terms, self.deadline.left())
            if answer == "unknown":
                raise Unknown(reason)
            if answer == "unsat":
                return None
            point = self.point()
            if not (doubtful := [own for own in irrationals if not getattr(point[own], "is_irrational", False)]):
                return point
            if not is_sympy(point[doubtful[0]]) or not point[doubtful[0]].is_Rational:
                break
            self.add(Term("distinct", [self.read_number(own)._term for own in (doubtful[0], point[doubtful[0]])]))
        raise Unknown(f"no value was found for {excerpt(doubtful[0])} that is known to be irrational")

    def point(self) -> dict[Any, Any]:
        unknowns = list(map(unknown, free_constants(self.terms)))
        pairs = zip(unknowns, values_in(self.solver, unknowns, self.deadline.left_for_values()), strict=True)
        if not self.sympy:
            return dict(pairs)
        return {
            self.write(own._term): self.write(value._term) if isinstance(value, ExprRef) else value
            for own, value in pairs
        }
