"""What a solver has been told, and the native solver that follows it.

A native solver stays on the thread that made it. So the steps are kept here, and another thread, a copy or an
unpickled solver makes its own from them.
"""

from __future__ import annotations

import contextlib
import threading
from fractions import Fraction
from typing import Any, NamedTuple

from . import _native
from ._native import Error, Unknown
from .models import Lease, ModelRef
from .options import Deadline, seconds
from .terms import BoolRef, ExprRef, coerce, wrap

#: For each objective: the kind of its optimum, and a lower and an upper bound where there is one.
Optima = list[tuple[str, list[Any]]]


class Step(NamedTuple):
    #: `declare`, `push`, `assert`, `assert-soft`, `minimize` or `maximize`.
    command: str
    term: ExprRef = coerce(True)
    #: A declaration, the name of an assertion, or the group of a soft constraint.
    text: str | None = None
    weight: Fraction = Fraction(1)

    def take(self, native: _native.Solver) -> None:
        match self.command:
            case "push":
                native.push()
            case "assert":
                native.add(self.term._term, self.text, None)
            case "assert-soft":
                native.add_soft(self.term._term, self.weight.as_integer_ratio(), self.text or "")
            case "minimize" | "maximize":
                native.add_objective(self.term._term, self.command == "maximize")


class Check:
    """A check, and what has been read of its result."""

    def __init__(self, assumptions: list[BoolRef], timeout: float | None, options: dict[str, Any]) -> None:
        self.assumptions, self.timeout, self.options, self.answer = assumptions, timeout, options, "unknown"
        self.model: ModelRef | None = None
        self.optima: Optima | None = None

    def repeat(self, native: _native.Solver) -> None:
        """With the options that it had, since the priority and the gap change what it finds."""
        if self.answer != "unknown":
            _configure(native, self.options)
            answer, reason = native.check([own._term for own in self.assumptions], self.timeout)
            if answer == "unknown":
                raise Unknown(reason)


class Session:
    """Callers hold the `lock`."""

    def __init__(self, options: dict[str, Any]) -> None:
        self.lock, self.options = threading.RLock(), dict[str, Any]()
        self.steps: list[Step] = []
        #: The position of each `push` among the steps.
        self.scopes: list[int] = []
        #: The last check, if nothing has changed since, after those that gave earlier points of a Pareto front.
        self.checks: list[Check] = []
        self.reason = self.statistics = ""
        self._maker = threading.get_ident()
        #: `None` unless it has taken exactly the steps.
        self._native: _native.Solver | None = _native.Solver()
        self._has_checked, self._lease = False, Lease(None, self.lock, None)
        self.configure(options)

    def __getstate__(self) -> dict[str, Any]:
        with self.lock:
            return {"options": dict(self.options), "steps": list(self.steps)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Session.__init__(self, state["options"])
        self.steps, self._native = state["steps"], None
        self.scopes = [at for at, step in enumerate(self.steps) if step.command == "push"]

    def _here(self) -> _native.Solver | None:
        return self._native if self._native and self._native.is_here() else None

    def configure(self, options: dict[str, Any]) -> None:
        native, timeout = self._here(), seconds(options)
        _configure(native or _native.Solver(), options)
        self._native, self.options, self._lease.timeout = native, options, timeout

    def _forget(self) -> None:
        self.checks, self._lease.native = [], None

    def take(self, step: Step) -> None:
        """A step that fails changes nothing."""
        # After Ctrl-C nobody knows whether the native solver has taken the step.
        native, self._native = self._here(), None
        try:
            step.take(native or _native.Solver())
        except Error:
            self._native = native
            raise
        if step.command == "push":
            self.scopes.append(len(self.steps))
        else:
            self._forget()
        self.steps.append(step)
        self._native = native

    def pop(self) -> None:
        native, self._native = self._here(), None
        self._forget()
        del self.steps[self.scopes.pop() :]
        if native:
            native.pop()
        self._native = native

    def clear(self) -> None:
        self._forget()
        self._native, self.steps, self.scopes, self.reason = None, [], [], ""
        self.native()

    def native(self) -> _native.Solver:
        """One on this thread that has taken all steps."""
        if (native := self._here()) is None:
            native = _native.Solver()
            _configure(native, self.options)
            for step in self.steps:
                step.take(native)
            self._native, self._has_checked, self._lease.native = native, False, None
        return native

    def checked(self) -> _native.Solver:
        """The same, after it has made the checks."""
        native = self.native()
        if not self._has_checked:
            self._native = None
            for check in self.checks:
                check.repeat(native)
                if self._is_pareto() and check.optima and repr(check.optima) != repr(self._optima(native)):
                    raise Error("the Pareto front was begun on another thread, and cannot be taken up on this one")
            _configure(native, self.options)
            self._native, self._has_checked = native, True
        return native

    def _is_pareto(self) -> bool:
        return self.options.get("priority") == "pareto"

    def check(self, assumptions: list[BoolRef], timeout: float | None) -> str:
        timeout = seconds(self.options) if timeout is None else timeout
        deadline = Deadline(float("inf") if timeout is None else timeout)
        front = [check for check in self.checks if check.answer == "sat"] if self._is_pareto() else []
        native = self.checked() if front else self.native()
        self._forget()
        self.checks, self._has_checked = [*front, Check(assumptions, timeout, self.options)], True
        answer, self.reason = native.check([own._term for own in assumptions], deadline.left())
        self.checks[-1].answer, self.statistics = answer, native.statistics()
        if answer == "unsat":
            del self.checks[:-1]
        else:
            # The thread that made the solver is likely to ask for these, and would have to repeat the check.
            is_lent = threading.get_ident() != self._maker
            with contextlib.suppress(Error):
                if is_lent:
                    self.model()
                if is_lent or self._is_pareto():
                    self.optima()
        return answer

    def last_check(self, wanted: str) -> Check:
        if not self.checks:
            raise Error(f"there is no {wanted}")
        return self.checks[-1]

    def model(self) -> ModelRef:
        check = self.last_check("model")
        if check.model is None:
            self._lease = Lease(self.checked(), self.lock, seconds(self.options))
            claims = [step.term for step in self.steps if step.command == "assert"] + check.assumptions
            check.model = ModelRef(self._lease, claims, [step.term for step in self.steps if step.command != "assert"])
        return check.model

    def optima(self) -> Optima:
        check = self.last_check("model")
        if check.optima is None:
            check.optima = self._optima(self.checked())
        return check.optima

    def _optima(self, native: _native.Solver) -> Optima:
        return [(kind, [end and wrap(end) for end in ends]) for kind, ends in native.optima(seconds(self.options))]

    def interrupt(self) -> None:
        """It needs no lock."""
        if native := self._native:
            native.interrupt()


def _configure(native: _native.Solver, options: dict[str, Any]) -> None:
    native.configure(options.get("threads", 1), options.get("gap", 0.0), options.get("priority", "lex"))
