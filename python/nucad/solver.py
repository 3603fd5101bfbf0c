"""Solvers with a stack of assertions, and their models, as in z3py."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from typing import Any

from . import _native
from ._excerpt import excerpt
from ._native import Error, Term
from ._walk import BOOL, INT, REAL, Constant, array_parts, constant, fold, free_constants, replace
from .builders import Real, as_constant, flat
from .terms import (
    ArithRef,
    BoolRef,
    Enclosure,
    ExprRef,
    FuncDeclRef,
    arithmetic,
    coerce,
    formula,
    fraction,
    wrap,
)

#: What `set_option` has given, for the solvers to come.
_defaults: dict[str, Any] = {}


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


def _options(pairs: tuple[Any, ...], keywords: dict[str, Any]) -> dict[str, Any]:
    given = dict(zip(pairs[::2], pairs[1::2], strict=True), **keywords)
    return {name.rpartition(".")[2]: value for name, value in given.items()}


def set_option(*pairs: Any, **keywords: Any) -> None:
    """Sets options, as `Solver.set` does, for all solvers that are made later."""
    _defaults.update(_options(pairs, keywords))


set_param = set_option


def value_in(solver: _native.Solver, term: ExprRef, timeout: float | None) -> Any:
    """The value of a term in the last model."""
    if term._sort == BOOL:
        return formula(solver.truths([term._term], timeout)[0])
    if term._sort in (REAL, INT):
        ends = [wrap(end, term._sort) for end in solver.value(term._term, timeout)]
        return ends[0] if len(ends) == 1 else Enclosure(*(end.as_fraction() for end in ends))
    if array_parts(term._sort):
        return wrap(solver.array(term._term, timeout), term._sort)
    element = solver.element(term._term), term._sort
    return ExprRef(Term("member", (), element) if term._sort[1] else constant(*element), term._sort)


class ModelRef:
    """The values that a check has found. Those of functions last only until the solver is changed."""

    def __init__(self, solver: Solver) -> None:
        self._solver, self._version = solver, solver._version
        terms = [term._term for term in (*solver._assertions, *solver._assumptions, *solver._subjects())]
        self._values: dict[Constant, ExprRef | Enclosure] = {
            own: value_in(solver._native, wrap(constant(*own), own[1]), solver._timeout)
            for own in free_constants(terms)
        }

    def eval(self, term: Any, model_completion: bool = False) -> Any:
        """The exact value of a term. Unknowns that the model lacks stay, or with `model_completion` are zero or false."""
        whole = coerce(term)
        is_open = not model_completion and any(own not in self._values for own in free_constants([whole._term]))
        with self._solver._lock:
            if self._solver._version == self._version and not is_open:
                return value_in(self._solver._native, whole, self._solver._timeout)
        if fold(whole._term, lambda part, below: part.head()[0] == "call" or True in below) and not is_open:
            raise Error(f"{excerpt(whole)} has a function, and the solver of this model has changed")
        exact = {own: value._term for own, value in self._values.items() if isinstance(value, ExprRef)}
        if any(own in self._values and own not in exact for own in free_constants([whole._term])):
            raise Error(
                f"{excerpt(whole)} has an unknown that is only enclosed, and cannot be evaluated apart from its solver"
            )
        known = replace(whole._term, exact)
        scratch = _native.Solver()
        if is_open:
            return wrap(scratch.simplify(known, self._solver._timeout), whole._sort)
        scratch.check([], None)
        return value_in(scratch, wrap(known, whole._sort), self._solver._timeout)

    evaluate = eval

    def decls(self) -> list[FuncDeclRef]:
        """The unknowns that have a value."""
        return [FuncDeclRef(name, (), sort) for name, sort in self._values]

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, int):
            return self.decls()[key]
        if isinstance(key, FuncDeclRef) and key.arity() > 0:
            raise Error(f"the table of {key} is not listed; evaluate an application of it")
        return self._values.get(as_constant(key() if isinstance(key, FuncDeclRef) else coerce(key)))

    def __iter__(self) -> Iterator[FuncDeclRef]:
        return iter(self.decls())

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return "[" + ", ".join(f"{name} = {value}" for (name, _), value in self._values.items()) + "]"


class Solver:
    """A stack of assertions. Any thread may use it, and calls from several take turns."""

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._options: dict[str, Any] = {}
        self._timeout: float | None = None
        self._version = 0
        self.reset()
        if _defaults:
            self.set(**_defaults)

    def reset(self) -> None:
        """Drops all assertions, and keeps the options."""
        with self._lock:
            self._native, self._version = _native.Solver(), self._version + 1
            self._assertions: list[BoolRef] = []
            self._assumptions: list[BoolRef] = []
            self._trackers: dict[str, BoolRef] = {}
            # For each objective: its term, and whether it is maximised or else its group of soft constraints.
            self._objectives: list[tuple[ExprRef, bool | str]] = []
            self._scopes: list[tuple[int, int]] = []
            self._reason = ""
            if self._options:
                self.set()

    def set(self, *pairs: Any, **keywords: Any) -> None:
        """Sets `timeout` in milliseconds, `threads`, `gap` or `priority`. Other options of z3 change nothing."""
        with self._lock:
            options = self._options | _options(pairs, keywords)
            self._native.configure(options.get("threads", 1), options.get("gap", 0.0), options.get("priority", "lex"))
            self._options, self._timeout = options, options.get("timeout", 0) / 1000 or None

    def add(self, *formulas: Any) -> None:
        """Asserts formulas, or lists of them."""
        for part in [formula(part) for part in flat(formulas)]:
            self._assert(part, None)

    append = insert = assert_exprs = add

    def assert_and_track(self, claim: Any, tracker: str | BoolRef) -> None:
        """Asserts a formula that `unsat_core` reports by a Boolean unknown, or by one of this name."""
        name = tracker if isinstance(tracker, str) else as_constant(tracker)[0]
        self._trackers[name] = BoolRef(constant(name, BOOL), BOOL)
        self._assert(formula(claim) & self._trackers[name], name)

    def _assert(self, claim: BoolRef, name: str | None) -> None:
        with self._lock:
            self._version += 1
            self._native.add(claim._term, name)
            self._assertions.append(claim)

    def push(self) -> None:
        """Opens a scope."""
        with self._lock:
            self._native.push()
            self._scopes.append((len(self._assertions), len(self._objectives)))

    def pop(self, num: int = 1) -> None:
        """Closes scopes, and drops their assertions."""
        with self._lock:
            if num > len(self._scopes):
                raise Error(f"cannot pop {num}: the stack has depth {len(self._scopes)}")
            self._version += 1
            for _ in range(num):
                self._native.pop()
                assertions, objectives = self._scopes.pop()
                del self._assertions[assertions:], self._objectives[objectives:]

    def num_scopes(self) -> int:
        return len(self._scopes)

    def assertions(self) -> list[BoolRef]:
        return list(self._assertions)

    def check(self, *assumptions: Any, timeout: float | None = None) -> CheckSatResult:
        """Decides whether the assertions and the assumptions can hold together. The `timeout` is in seconds."""
        with self._lock:
            self._assumptions, self._version = [formula(part) for part in flat(assumptions)], self._version + 1
            terms = [part._term for part in self._assumptions]
            answer, self._reason = self._native.check(terms, self._timeout if timeout is None else timeout)
            return {"sat": sat, "unsat": unsat}.get(answer, unknown)

    def reason_unknown(self) -> str:
        return self._reason

    def interrupt(self) -> None:
        """Makes a check that runs in another thread answer `unknown`."""
        self._native.interrupt()

    def model(self) -> ModelRef:
        """The model that the last check found."""
        with self._lock:
            self._native.truths([formula(True)._term], None)
            return ModelRef(self)

    def unsat_core(self) -> list[BoolRef]:
        """Trackers and assumptions that conflict with the other assertions."""
        with self._lock:
            names, positions = self._native.core(self._timeout)
            return [self._trackers[name] for name in names] + [self._assumptions[at] for at in positions]

    def sexpr(self) -> str:
        """The assertions in SMT-LIB, after declarations of their constants."""
        constants = free_constants([part._term for part in self._assertions])
        lines = [f"(declare-const {constant(*own).smtlib()} {own[1][0]})" for own in constants]
        return "".join(f"{line}\n" for line in lines + [f"(assert {part.sexpr()})" for part in self._assertions])

    def to_smt2(self) -> str:
        return self.sexpr() + "(check-sat)\n"

    def _subjects(self) -> list[ExprRef]:
        return [term for term, _ in self._objectives]

    def __iadd__(self, claim: Any) -> Any:
        self.add(claim)
        return self

    def __enter__(self) -> Any:
        self.push()
        return self

    def __exit__(self, *_: object) -> None:
        self.pop()

    def __repr__(self) -> str:
        return repr(self._assertions)


def SolverFor(logic: str) -> Solver:
    """The same solver, for any logic."""
    return Solver()


class OptimizeObjective:
    """An objective. As in z3py, its bounds may hold the unknowns `oo` and `epsilon`."""

    def __init__(self, solver: Optimize, position: int) -> None:
        self._solver, self._position = solver, position

    def _bound(self, side: int) -> ArithRef:
        solver = self._solver
        with solver._lock:
            kind, ends = solver._native.optima(solver._timeout)[solver._row(self._position)]
            term, direction = solver._objectives[self._position]
        end, upward = ends[side], direction is True
        if end is None:
            return Real("oo") if (upward if kind == "unbounded" else side == 1) else -Real("oo")
        value: ArithRef = wrap(end, term._sort if term._sort == REAL else None)
        return value + (-1 if upward else 1) * Real("epsilon") if kind == "approached" else value

    def lower(self) -> ArithRef:
        return self._bound(0)

    def upper(self) -> ArithRef:
        return self._bound(1)

    def value(self) -> ArithRef:
        """The optimum. If a limit or the gap has left only bounds, the best value that was found."""
        return self._bound(0 if self._solver._objectives[self._position][1] is True else 1)


class Optimize(Solver):
    """A solver whose checks find exact optima. Earlier objectives come first, unless `priority` is set."""

    def _seek(self, term: ExprRef, how: bool | str) -> OptimizeObjective:
        self._objectives.append((term, how))
        self._version += 1
        return OptimizeObjective(self, len(self._objectives) - 1)

    def _row(self, position: int) -> int:
        keys = [how if isinstance(how, str) else at for at, (_, how) in enumerate(self._objectives)]
        return list(dict.fromkeys(keys)).index(keys[position])

    def minimize(self, term: Any) -> OptimizeObjective:
        with self._lock:
            self._native.add_objective(arithmetic(term)._term, False)
            return self._seek(arithmetic(term), False)

    def maximize(self, term: Any) -> OptimizeObjective:
        with self._lock:
            self._native.add_objective(arithmetic(term)._term, True)
            return self._seek(arithmetic(term), True)

    def add_soft(self, claim: Any, weight: Any = 1, id: str | None = None) -> OptimizeObjective:
        """Adds a formula that may fail. The weights of the false ones with one `id` add up to an objective."""
        with self._lock:
            self._native.add_soft(formula(claim)._term, fraction(weight).as_integer_ratio(), id or "")
            return self._seek(formula(claim), id or "")

    def lower(self, objective: OptimizeObjective) -> ArithRef:
        return objective.lower()

    def upper(self, objective: OptimizeObjective) -> ArithRef:
        return objective.upper()


class Goal(list[BoolRef]):
    """A list of formulas that hold together."""

    def add(self, *formulas: Any) -> None:
        self.extend(formula(part) for part in flat(formulas))

    def as_expr(self) -> BoolRef:
        return self[0] if len(self) == 1 else BoolRef(Term("and", [part._term for part in self]), BOOL)


class ApplyResult(list[Goal]):
    """The one goal that a tactic leaves."""

    def as_expr(self) -> BoolRef:
        return self[0].as_expr()


class Tactic:
    """One of z3's tactics, by name. Applied to a formula, each eliminates its quantifiers."""

    def __init__(self, name: str = "qe") -> None:
        self.name = name

    def solver(self) -> Solver:
        return Solver()

    def apply(self, goal: Any, timeout: float | None = None) -> ApplyResult:
        whole = Goal()
        whole.add(goal)
        result = _native.Solver().eliminate(whole.as_expr()._term, timeout)
        parts = result.operands() if result.head()[0] == "and" else [result]
        return ApplyResult([Goal(BoolRef(part, BOOL) for part in parts)])

    __call__ = apply


def Then(*tactics: Any) -> Tactic:
    """A sequence of tactics, which does what each of them does."""
    return Tactic()
