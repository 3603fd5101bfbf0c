"""The tactics of z3py. All do the same, so a combination keeps only their limits on time."""

from __future__ import annotations

from typing import Any

from . import _native
from ._native import Error
from ._walk import BOOL
from .builders import flat
from .options import Context, Deadline, named, seconds
from .solver import Solver
from .terms import BoolRef, connect, formula, wrap


class Goal(list[BoolRef]):
    """A list of formulas that hold together."""

    def __init__(self, formulas: Any = (), *, ctx: Context | None = None) -> None:
        super().__init__(formulas)

    def add(self, *formulas: Any) -> None:
        self.extend(formula(part) for part in flat(formulas))

    append = assert_exprs = add

    def size(self) -> int:
        return len(self)

    def as_expr(self) -> BoolRef:
        return self[0] if len(self) == 1 else connect("and", *self)


class ApplyResult(list[Goal]):
    """The one goal that a tactic leaves."""

    def as_expr(self) -> BoolRef:
        return self[0].as_expr()


class Tactic:
    """One of z3's tactics, by name. Applied to a formula, each eliminates its quantifiers."""

    def __init__(self, name: str = "qe", ctx: Context | None = None) -> None:
        self.name = name
        #: In seconds.
        self._timeout: float | None = _limit(name)

    def solver(self) -> Solver:
        solver = Solver()
        if self._timeout is not None:
            solver.set(timeout=1000 * self._timeout)
        return solver

    def apply(self, goal: Any, timeout: float | None = None) -> ApplyResult:
        whole, deadline = Goal(), Deadline(self._timeout if timeout is None else timeout)
        whole.add(goal)
        result = _native.Solver().eliminate(whole.as_expr()._term, deadline.left())
        parts = result.operands() if result.head()[0] == "and" else [result]
        return ApplyResult([Goal(wrap(part, BOOL) for part in parts)])

    __call__ = apply


def _limit(tactic: Tactic | str) -> float | None:
    return tactic._timeout if isinstance(tactic, Tactic) else None


def _limited(timeout: float | None) -> Tactic:
    tactic = Tactic()
    tactic._timeout = timeout
    return tactic


def TryFor(tactic: Tactic | str, ms: float, ctx: Context | None = None) -> Tactic:
    """A tactic that stops after so many milliseconds."""
    if ms < 0:
        raise Error("a limit on time is not negative")
    return _limited(min(filter(None, [_limit(tactic), ms / 1000]), default=None))


def With(tactic: Tactic | str, *pairs: Any, **keywords: Any) -> Tactic:
    """A tactic with options, of which only `timeout` changes anything."""
    return TryFor(tactic, 1000 * (seconds(named(pairs, keywords)) or 0))


def Then(*tactics: Tactic | str, ctx: Context | None = None) -> Tactic:
    """A sequence of tactics. If the last has a limit, the whole has the sum of all limits."""
    limits = list(map(_limit, tactics))
    return _limited(sum(filter(None, limits)) if limits and limits[-1] else None)


def OrElse(*tactics: Tactic | str, ctx: Context | None = None) -> Tactic:
    """A choice of tactics. If each has a limit, the whole has their sum."""
    limits = list(map(_limit, tactics))
    return _limited(sum(filter(None, limits)) if limits and all(limits) else None)


def Repeat(tactic: Tactic | str, max: int = 0, ctx: Context | None = None) -> Tactic:
    """A tactic again and again, which does what it does once."""
    return _limited(_limit(tactic))
