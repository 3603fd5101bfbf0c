"""One call for each question. It takes SymPy, this package's terms or ordinary notation, and answers in kind.

Each takes a `timeout` in seconds, and raises `Unknown` if it has no answer. Unknowns are real, unless they are
declared as integers or stand for formulas.
"""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import Any, NamedTuple

from . import _native
from ._excerpt import excerpt
from ._native import Error, Term, Unknown
from ._walk import BOOL, REAL, constant, free_constants
from .builders import flat, parse
from .solver import Solver, sat, unsat, value_in
from .terms import ExprRef, arithmetic, coerce, formula, is_sympy, wrap


class _Question:
    """A solver with the context of some inputs, and the way back to their kind of term."""

    def __init__(self, inputs: Sequence[Any], timeout: float | None) -> None:
        self.solver, self.timeout, self.terms = _native.Solver(), timeout, list[Term]()
        self.sympy = None
        if any(map(is_sympy, flat(inputs))):
            from ._sympy import Translation

            self.sympy = Translation()

    def read(self, value: Any, is_boolean: bool = True) -> Term:
        if isinstance(value, list | tuple | set) and is_boolean:
            return Term("and", [self.read(part) for part in value])
        if self.sympy and is_sympy(value):
            term = self.sympy.term(value, is_boolean)
        else:
            term = (formula if is_boolean else arithmetic)(parse(value) if isinstance(value, str) else value)._term
        self.terms.append(term)
        return term

    def assume(self, context: Any) -> None:
        """Call it after all other inputs are read."""
        given = self.read(context)
        for term in [given, *(self.sympy.context(self.terms) if self.sympy else [])]:
            self.solver.add(term, None)

    def write(self, term: Term) -> Any:
        return self.sympy.back(term) if self.sympy else wrap(term)

    def is_satisfiable(self, *terms: Term) -> bool:
        answer, reason = self.solver.check(terms, self.timeout)
        if answer == "unknown":
            raise Unknown(reason)
        return answer == "sat"

    def point(self) -> dict[Any, Any]:
        unknowns = [wrap(constant(*own), own[1]) for own in free_constants(self.terms)]
        pairs = [(own, value_in(self.solver, own, self.timeout)) for own in unknowns]
        if not self.sympy:
            return dict(pairs)
        return {
            self.write(own._term): self.write(value._term) if isinstance(value, ExprRef) else value
            for own, value in pairs
        }


def eliminate(claim: Any, assuming: Any = True, *, timeout: float | None = None) -> Any:
    """A formula without quantifiers that is equivalent wherever the assumptions hold."""
    question = _Question([claim, assuming], timeout)
    term = question.read(claim)
    question.assume(assuming)
    return question.write(question.solver.eliminate(term, timeout))


def eliminate_generic(claim: Any, assuming: Any = True, *, timeout: float | None = None) -> tuple[Any, list[Any]]:
    """As `eliminate`, but far cheaper: a formula, and polynomials on whose zeros it may be wrong."""
    question = _Question([claim, assuming], timeout)
    term = question.read(claim)
    question.assume(assuming)
    result, exceptions = question.solver.eliminate_generic(term, timeout)
    return question.write(result), [question.write(poly) for poly in exceptions]


def simplify(term: Any, *, timeout: float | None = None, **_z3_options: Any) -> Any:
    """A short equivalent of a formula, a polynomial multiplied out, or the value of a term without unknowns."""
    term = parse(term) if isinstance(term, str) else term
    question = _Question([term], timeout)
    if question.sympy:
        is_boolean = not hasattr(term, "as_coeff_Add")
        if is_boolean:
            return eliminate(term, timeout=timeout)
        return question.write(question.solver.simplify(question.read(term, False), timeout))
    own = coerce(term)
    return wrap(question.solver.simplify(own._term, timeout), own._sort)


class Proof:
    """It is truthy if the claim holds. Otherwise it has a `counterexample`."""

    def __init__(self, counterexample: dict[Any, Any] | None) -> None:
        self.counterexample = counterexample

    def __bool__(self) -> bool:
        return self.counterexample is None

    def __repr__(self) -> str:
        return "proved" if self else f"counterexample {self.counterexample}"


def prove(claim: Any, assuming: Any = True, *, timeout: float | None = None) -> Proof:
    """Whether a formula holds wherever the assumptions do. Of this package's terms it prints that too, as z3py does."""
    question = _Question([claim, assuming], timeout)
    term = question.read(claim)
    question.assume(assuming)
    # The counterexample then has values for the bound variables too.
    taken = {name for name, _ in free_constants(question.terms)}
    while term.head()[0] == "forall" and taken.isdisjoint(term.head()[1]):
        term = term.operands()[0]
    question.terms.append(term)
    proof = Proof(question.point() if question.is_satisfiable(Term("not", [term])) else None)
    if isinstance(claim, ExprRef):
        values = ", ".join(f"{name} = {value}" for name, value in (proof.counterexample or {}).items())
        print("proved" if proof else f"counterexample\n[{values}]")
    return proof


def find(*claims: Any, timeout: float | None = None) -> dict[Any, Any] | None:
    """Exact values that make all formulas true, or `None` if there are none."""
    question = _Question(claims, timeout)
    question.assume(flat(claims))
    return question.point() if question.is_satisfiable() else None


def _is_unknown(value: Any) -> bool:
    if isinstance(value, ExprRef):
        return value._sort != BOOL and value._term.head()[0] == "constant"
    return value.isidentifier() if isinstance(value, str) else is_sympy(value) and value.is_Symbol


def solve(*arguments: Any, assuming: Any = True, timeout: float | None = None) -> Any:
    """Solves formulas for what the last argument names.

    For one real unknown, the result is a formula with bounds on it, by cases on the other unknowns. For a list, or an
    integer, it is a list of all solutions. If nothing is named, it prints one solution, as z3py does.
    """
    named = flat(arguments[-1:])
    if len(arguments) < 2 or not named or not all(map(_is_unknown, named)):
        solver = Solver()
        solver.add(*(parse(part) if isinstance(part, str) else part for part in arguments), assuming)
        answer = solver.check(timeout=timeout)
        print(solver.model() if answer == sat else "no solution" if answer == unsat else "failed to solve")
        return None
    question = _Question([*arguments, assuming], timeout)
    claim, unknowns = question.read(flat(arguments[:-1])), [question.read(own, False) for own in named]
    question.assume(assuming)
    if isinstance(arguments[-1], list | tuple | set) or wrap(unknowns[0])._sort != REAL:
        if others := [own for own in free_constants(question.terms) if own not in free_constants(unknowns)]:
            raise Error(f"{excerpt(others[0][0])} is neither solved for nor bound")
        question.solver.add(claim, None)
        rows = question.solver.solutions(unknowns, timeout)
        return [dict(zip(map(question.write, unknowns), map(question.write, row), strict=True)) for row in rows]
    cases = [_join("and", list(case)) for case in question.solver.solve_for(unknowns[0], claim, timeout)]
    return question.write(_join("or", cases))


def _join(name: str, parts: list[Term]) -> Term:
    inner = [own for part in parts for own in (part.operands() if part.head()[0] == name else [part])]
    return inner[0] if len(inner) == 1 else Term(name, inner)


class Optimum(NamedTuple):
    """The result of `minimize` or `maximize`."""

    #: Exact, and perhaps infinite. It is `None` if only the bounds are known.
    value: Any
    #: It has that value, or else the best that was found. It is `None` if the value is only approached.
    point: dict[Any, Any] | None
    lower: Any
    upper: Any


def _optimize(upward: bool, objective: Any, subject_to: Any, gap: float, timeout: float | None) -> Optimum | None:
    question = _Question([objective, subject_to], timeout)
    term = question.read(objective, False)
    question.assume(subject_to)
    question.solver.configure(1, gap, "lex")
    question.solver.add(Term("defined", [term]), None)
    question.solver.add_objective(term, upward)
    answer, reason = question.solver.check([], timeout)
    if answer == "unsat":
        return None
    infinity = question.sympy.infinity if question.sympy else float("inf")
    try:
        [(kind, ends)] = question.solver.optima(timeout)
        point = question.point() if kind in ("attained", "enclosed") else None
    except Error:
        if answer == "sat":
            raise
        raise Unknown(reason) from None
    signs = [1 if upward else -1] * 2 if kind == "unbounded" else [-1, 1]
    lower, upper = (question.write(end) if end else sign * infinity for end, sign in zip(ends, signs, strict=True))
    best = Optimum(None if kind == "enclosed" else lower, point, lower, upper)
    if answer == "unknown":
        stopped = Unknown(reason)
        stopped.best = best
        raise stopped
    return best


def minimize(objective: Any, subject_to: Any = True, *, gap: float = 0, timeout: float | None = None) -> Optimum | None:
    """The exact infimum, or `None` if there is no solution.

    With a `gap` it may stop once its bounds are that close. After a timeout, the `best` of the exception has what was found.
    """
    return _optimize(False, objective, subject_to, gap, timeout)


def maximize(objective: Any, subject_to: Any = True, *, gap: float = 0, timeout: float | None = None) -> Optimum | None:
    """The exact supremum; see `minimize`."""
    return _optimize(True, objective, subject_to, gap, timeout)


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
    question = _Question([claim], timeout)
    term = question.read(claim)
    unknowns = [question.read(axis[0] if isinstance(axis, tuple) else axis, False) for axis in axes]
    question.assume(True)
    window = [[float(end) for end in axis[1:]] for axis in axes if isinstance(axis, tuple)]
    unknowns = unknowns or [constant(*own) for own in free_constants([term])]
    return Plot(question.solver.plot(term, unknowns, window, timeout))


def to_sympy(term: Any) -> Any:
    """One of this package's terms in SymPy, over real or integer symbols."""
    from ._sympy import Translation

    return Translation().back(coerce(term)._term)


def from_sympy(value: Any) -> Any:
    """The converse. A symbol must have no assumption but that it is real or an integer."""
    return coerce(value)
