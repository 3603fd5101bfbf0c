"""The solver that finds optima, as in z3py."""

from __future__ import annotations

from typing import Any

from ._excerpt import excerpt
from ._native import Error
from ._numbers import fraction
from ._session import Step
from ._walk import REAL
from .builders import Real, flat
from .solver import Solver
from .terms import ArithRef, arithmetic, as_sort, formula

_OBJECTIVES = "assert-soft", "minimize", "maximize"


class OptimizeObjective:
    """An objective. As in z3py, its bounds may hold the unknowns `oo` and `epsilon`."""

    def __init__(self, solver: Optimize, step: Step) -> None:
        self._solver, self._step = solver, step

    def _optimum(self) -> tuple[str, list[Any]]:
        def key(step: Step) -> object:
            return step.text or "" if step.command == "assert-soft" else id(step)

        with self._solver._session.lock:
            rows = list(dict.fromkeys(map(key, self._solver._steps(*_OBJECTIVES))))
            if key(self._step) not in rows:
                raise Error("the objective is not one of this solver, or its scope has been closed")
            return self._solver._session.optima()[rows.index(key(self._step))]

    def _bound(self, side: int) -> ArithRef:
        (kind, ends), term, upward = self._optimum(), self._step.term, self._step.command == "maximize"
        if kind == "undefined":
            raise Error(f"the optimum of {excerpt(term)} is undefined, since an earlier objective attains none")
        if ends[side] is None:
            return Real("oo") if (upward if kind == "unbounded" else side == 1) else -Real("oo")
        value: ArithRef = as_sort(ends[side], term._sort if self._step.weight.denominator == 1 else REAL)
        return value + (-1 if upward else 1) * Real("epsilon") if kind == "approached" else value

    def lower(self) -> ArithRef:
        return self._bound(0)

    def upper(self) -> ArithRef:
        return self._bound(1)

    def value(self) -> ArithRef:
        """The optimum. If a limit or the gap has left only bounds, the best value that was found."""
        return self._bound(0 if self._step.command == "maximize" else 1)


class Optimize(Solver):
    """A solver whose checks find exact optima. Earlier objectives come first, unless `priority` is set."""

    _COMMANDS = *Solver._COMMANDS, *_OBJECTIVES

    def _seek(self, step: Step) -> OptimizeObjective:
        self._take(step)
        return OptimizeObjective(self, step)

    def minimize(self, term: Any) -> OptimizeObjective:
        return self._seek(Step("minimize", arithmetic(term)))

    def maximize(self, term: Any) -> OptimizeObjective:
        return self._seek(Step("maximize", arithmetic(term)))

    def add_soft(self, claim: Any, weight: Any = 1, id: str | None = None) -> Any:
        """Adds a formula that may fail, or each of a list. The weights of the false ones with one `id` add up to an objective."""
        if isinstance(claim, list | tuple):
            return [self.add_soft(part, weight, id) for part in flat(claim)]
        return self._seek(Step("assert-soft", formula(claim), str(id or ""), fraction(weight)))

    def lower(self, objective: OptimizeObjective) -> ArithRef:
        return OptimizeObjective(self, objective._step).lower()

    def upper(self, objective: OptimizeObjective) -> ArithRef:
        return OptimizeObjective(self, objective._step).upper()
