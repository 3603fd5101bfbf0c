"""Solvers with a stack of assertions, as in z3py."""

from __future__ import annotations

import copy
import os
import re
from collections.abc import Iterator, Mapping
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _native, _smtlib
from ._native import Error
from ._session import Session, Step
from .builders import Bool, as_constant, flat
from .certificates import Certificate, script_of
from .models import ModelRef
from .options import Context, defaults, named, seconds
from .sorts import SortRef
from .terms import BoolRef, ExprRef, FuncDeclRef, formula, wrap

if TYPE_CHECKING:
    from typing_extensions import Self


class CheckSatResult:
    """`sat`, `unsat` or `unknown`."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __eq__(self, other: object) -> bool:
        return isinstance(other, CheckSatResult) and self._name == other._name

    def __hash__(self) -> int:
        return hash(self._name)

    def __repr__(self) -> str:
        return self._name


sat, unsat, unknown = map(CheckSatResult, ("sat", "unsat", "unknown"))


class Statistics:
    """The counters and times of the last check, as pairs of a key and a value."""

    def __init__(self, text: str) -> None:
        self._text, self._values = text or "()", dict[str, Any]()
        for key, value in re.findall(r":([^\s()]+) ([^\s()]+)", text):
            self._values[key] = int(value) if value.isdigit() else float(value) if value[0].isdigit() else value

    def keys(self) -> list[str]:
        return list(self._values)

    def get_key_value(self, key: str) -> Any:
        if key not in self._values:
            raise Error(f"there is no statistic {key}")
        return self._values[key]

    def __len__(self) -> int:
        return len(self._values)

    def __getitem__(self, position: int) -> tuple[str, Any]:
        return list(self._values.items())[position]

    def __repr__(self) -> str:
        return self._text


def _read(script: str | bytes, earlier: str) -> Iterator[Step]:
    for command, term, text, weight in _native.read_script(
        script.encode() if isinstance(script, str) else script, earlier
    ):
        step = Step(command, text=text, weight=Fraction(*weight or (1, 1)))
        yield step._replace(term=wrap(term)) if term else step


class Solver:
    """A stack of assertions. Any thread may use it, and calls from several take turns."""

    #: The commands of a script that it takes.
    _COMMANDS: tuple[str, ...] = "declare", "assert"

    def __init__(self, *, ctx: Context | None = None) -> None:
        self._session = Session(dict(defaults))

    def __copy__(self) -> Self:
        twin = object.__new__(type(self))
        twin.__dict__.update(self.__dict__, _session=copy.copy(self._session))
        return twin

    def translate(self, ctx: Context) -> Self:
        """A copy: it has the assertions, the scopes and the options, but not the result of the last check."""
        return copy.copy(self)

    def reset(self) -> None:
        """Drops all assertions, and keeps the options."""
        with self._session.lock:
            self._session.clear()

    def set(self, *pairs: Any, **keywords: Any) -> None:
        """Sets `timeout` in milliseconds, `threads`, `gap` or `priority`. Other options of z3 change nothing."""
        with self._session.lock:
            self._session.configure(self._session.options | named(pairs, keywords))

    def _take(self, *steps: Step) -> None:
        with self._session.lock:
            for step in steps:
                self._session.take(step)

    def _steps(self, *commands: str) -> list[Step]:
        with self._session.lock:
            return [step for step in self._session.steps if step.command in commands]

    def add(self, *formulas: Any) -> None:
        """Asserts formulas, or lists of them."""
        self._take(*(Step("assert", formula(part)) for part in flat(formulas)))

    append = insert = assert_exprs = add

    def assert_and_track(self, claim: Any, tracker: str | BoolRef) -> None:
        """Asserts a formula that `unsat_core` reports by a Boolean unknown, or by one of this name."""
        name = tracker if isinstance(tracker, str) else as_constant(formula(tracker))[0]
        self._take(Step("assert", formula(claim) & Bool(name), name))

    def from_string(self, script: str | bytes) -> None:
        """Adds what an SMT-LIB script asserts. Its queries are skipped, and its names stay for the next script."""
        with self._session.lock:
            steps = list(_read(script, "\n".join(step.text or "" for step in self._steps("declare"))))
            if other := [step.command for step in steps if step.command not in self._COMMANDS]:
                raise Error(f"the script has the command {other[0]}, which needs an Optimize")
            self._take(*steps)

    def from_file(self, filename: str | os.PathLike[str]) -> None:
        """As `from_string`, for the script in a file."""
        self.from_string(Path(filename).read_bytes())

    def push(self) -> None:
        """Opens a scope."""
        self._take(Step("push"))

    def pop(self, num: int = 1) -> None:
        """Closes scopes, and drops their assertions."""
        with self._session.lock:
            if num > self.num_scopes():
                raise Error(f"cannot pop {num}: the stack has depth {self.num_scopes()}")
            for _ in range(num):
                self._session.pop()

    def num_scopes(self) -> int:
        return len(self._session.scopes)

    def assertions(self) -> list[BoolRef]:
        return [formula(step.term) for step in self._steps("assert")]

    def check(self, *assumptions: Any, timeout: float | None = None) -> CheckSatResult:
        """Decides whether the assertions and the assumptions can hold together. The `timeout` is in seconds."""
        with self._session.lock:
            answer = self._session.check([formula(part) for part in flat(assumptions)], timeout)
        return {"sat": sat, "unsat": unsat}.get(answer, unknown)

    def reason_unknown(self) -> str:
        return self._session.reason

    def statistics(self) -> Statistics:
        return Statistics(self._session.statistics)

    def interrupt(self) -> None:
        """Makes a check that runs in another thread answer `unknown`."""
        self._session.interrupt()

    def model(self) -> ModelRef:
        """The model that the last check found."""
        with self._session.lock:
            return self._session.model()

    def unsat_core(self) -> list[BoolRef]:
        """Trackers and assumptions that conflict with the other assertions."""
        with self._session.lock:
            assumptions = self._session.last_check("unsat core").assumptions
            names, positions = self._session.checked().core(seconds(self._session.options))
            return [Bool(name) for name in names] + [assumptions[at] for at in positions]

    def certificate(self, *, timeout: float | None = None) -> Certificate:
        """A certificate of the last check's `sat` or `unsat`. Its script asserts the assumptions too."""
        with self._session.lock:
            assumptions = self._session.last_check("answer to certify").assumptions
            text = self._session.checked().proof(seconds(self._session.options) if timeout is None else timeout)
            return Certificate(script_of([own._term for own in self.assertions() + assumptions]), text)

    def sexpr(self) -> str:
        """The assertions and objectives in SMT-LIB, after all declarations that they need."""
        steps = self._steps("assert", "assert-soft", "minimize", "maximize")
        lines = _smtlib.declarations([step.term._term for step in steps])
        for step in steps:
            group = f" :id {_smtlib.symbol(step.text)}" if step.text else ""
            attributes = f" :weight {_smtlib.weight(step.weight)}{group}" if step.command == "assert-soft" else ""
            lines.append(f"({step.command} {step.term.sexpr()}{attributes})")
        return "".join(f"{line}\n" for line in lines)

    def to_smt2(self) -> str:
        return self.sexpr() + "(check-sat)\n"

    def __iadd__(self, claim: Any) -> Any:
        self.add(claim)
        return self

    def __enter__(self) -> Any:
        self.push()
        return self

    def __exit__(self, *_: object) -> None:
        self.pop()

    def __repr__(self) -> str:
        return repr(self.assertions())


def SolverFor(logic: str, ctx: Context | None = None) -> Solver:
    """The same solver, for any logic."""
    return Solver()


def parse_smt2_string(
    script: str | bytes,
    sorts: Mapping[str, SortRef] | None = None,
    decls: Mapping[str, ExprRef | FuncDeclRef] | None = None,
    ctx: Context | None = None,
) -> list[BoolRef]:
    """The assertions of an SMT-LIB script. It may use the keys of `sorts` and `decls` as names for their values."""
    earlier = _smtlib.prelude(sorts or {}, decls or {})
    return [formula(step.term) for step in _read(script, earlier) if step.command == "assert"]


def parse_smt2_file(
    filename: str | os.PathLike[str],
    sorts: Mapping[str, SortRef] | None = None,
    decls: Mapping[str, ExprRef | FuncDeclRef] | None = None,
    ctx: Context | None = None,
) -> list[BoolRef]:
    """As `parse_smt2_string`, for the script in a file."""
    return parse_smt2_string(Path(filename).read_bytes(), sorts, decls)
