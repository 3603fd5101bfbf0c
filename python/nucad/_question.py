"""Reads the inputs of one question, and writes its results in their kind."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from typing import Any

from . import _native
from ._excerpt import excerpt
from ._native import Error, Term, Unknown
from ._numbers import is_sympy
from ._values import unknown, values_in
from ._walk import Constant, SortName, free_constants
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

            self.sympy = Translation(self.deadline)
        self.infinity = self.sympy.infinity if self.sympy else float("inf")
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

    def read_parts(self, value: Any) -> list[ExprRef]:
        """A real number, or the real and the imaginary part of a complex one."""
        if not (self.sympy and is_sympy(value)):
            return [self.read_number(value)]
        image = self.sympy.image(value, False)
        parts = image.parts() if image.imaginary else [image.term]
        if value in self.sympy.complexes:
            parts = self.sympy.complex_parts(value)
        self.terms += parts
        return list(map(wrap, parts))

    def read_unknown(self, value: Any) -> list[ExprRef]:
        parts = self.read_parts(value)
        if any(own._term.head()[0] != "constant" for own in parts):
            raise Error(f"{excerpt(value)} is not the name of an unknown")
        return parts

    def constants(self) -> list[Constant]:
        """Those that are free in what was read, with both parts of each complex symbol."""
        found = free_constants(self.terms)
        return self.sympy.with_both_parts(found) if self.sympy else found

    def add(self, term: Term) -> None:
        self.solver.add(term, None, self.deadline.left())
        self.assertions.append(term)

    def context(self, assuming: Any, seeks_point: bool = False) -> list[Term]:
        """What is assumed, also by the symbols. Call it after all other inputs are read."""
        given = self.read(assuming)
        return [given, *(self.sympy.context(self.terms, seeks_point) if self.sympy else [])]

    def assume(self, assuming: Any, seeks_point: bool = False) -> None:
        for term in self.context(assuming, seeks_point):
            self.add(term)

    def joined(self, point: dict[Any, Any]) -> dict[Any, Any]:
        return self.sympy.joined(point) if self.sympy else point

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
        unknowns = list(map(unknown, self.constants()))
        pairs = zip(unknowns, values_in(self.solver, unknowns, self.deadline.left_for_values()), strict=True)
        if not self.sympy:
            return dict(pairs)
        return self.joined(
            {
                self.write(own._term): self.write(value._term) if isinstance(value, ExprRef) else value
                for own, value in pairs
            }
        )
