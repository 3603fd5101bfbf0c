"""One call for each question. It takes SymPy, this package's terms or ordinary notation, and answers in kind.

Each takes a `timeout` in seconds, else has that of `set_option`, and raises `Unknown` if it has no answer. Unknowns are
real, unless they are declared as integers or stand for formulas.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from ._native import Error, Term, Unknown
from ._numbers import is_expression, is_sympy
from ._question import Question
from ._walk import constant, free_constants
from .builders import flat
from .cases import Problem, pose
from .certificates import Certificate, script_of
from .terms import Enclosure, ExprRef, coerce, wrap


def eliminate(claim: Any, assuming: Any = (), *, timeout: float | None = None) -> Any:
    """A formula without quantifiers that is equivalent wherever the assumptions hold."""
    question = Question([claim, assuming], timeout)
    term = question.read(claim)
    question.assume(assuming)
    return question.write(question.solver.eliminate(term, question.deadline.left()))


def eliminate_certified(claim: Any, assuming: Any = (), *, timeout: float | None = None) -> tuple[Any, Certificate]:
    """The result of `eliminate`, and a certificate that it is equivalent."""
    question = Question([claim, assuming], timeout)
    term = question.read(claim)
    question.assume(assuming)
    result = question.solver.eliminate(term, question.deadline.left())
    text = question.solver.elimination_proof(term, result, question.deadline.left())
    return question.write(result), Certificate(script_of(question.assertions, term), text)


def eliminate_generic(claim: Any, assuming: Any = (), *, timeout: float | None = None) -> tuple[Any, list[Any]]:
    """As `eliminate`, but far cheaper: a formula, and polynomials on whose zeros it may be wrong."""
    question = Question([claim, assuming], timeout)
    term = question.read(claim)
    question.assume(assuming)
    result, exceptions = question.solver.eliminate_generic(term, question.deadline.left())
    return question.write(result), [question.write(poly) for poly in exceptions]


def simplify(term: Any, *, assuming: Any = None, timeout: float | None = None, **_z3_options: Any) -> Any:
    """A short equivalent of a formula, a polynomial multiplied out, or the value of a term without unknowns.

    With `assuming`, it keeps the form, but for the absolute values, minima, maxima, cases and comparisons that are decided.
    """
    question = Question([term, assuming], timeout)
    is_formula = any(map(is_sympy, flat([term]))) and not is_expression(term)
    if is_formula and assuming is None:
        return eliminate(term, timeout=timeout)
    if is_expression(term):
        parts = question.read_parts(term)
    else:
        parts = [wrap(question.read(term)) if is_formula else coerce(question.parse(term))]
        question.terms.append(parts[0]._term)
    if assuming is not None:
        question.assume(assuming)
    method = question.solver.simplify if assuming is None else question.solver.simplify_in_context
    results = [method(own._term, question.deadline.left()) for own in parts]
    if not question.sympy:
        return wrap(results[0], parts[0]._sort)
    return (
        question.sympy.complex_number(list(map(question.write, results))) if results[1:] else question.write(results[0])
    )


class Proof:
    """It is truthy if the claim holds. Otherwise it has a `counterexample`, unless the time of `set_option` ran out."""

    _is_decided = True
    #: The assumptions, and last the claim.
    _formulas: Sequence[ExprRef] = ()

    def __init__(self, counterexample: dict[Any, Any] | None, is_decided: bool = True) -> None:
        self.counterexample, self._is_decided = counterexample, is_decided

    def __bool__(self) -> bool:
        return self._is_decided and self.counterexample is None

    def __repr__(self) -> str:
        if not self._is_decided:
            return "failed to prove"
        return "proved" if self else f"counterexample {self.counterexample}"

    def explain(self, *, timeout: float | None = None) -> str:
        """`true` and a proof for people in ordinary notation, or `false` and the counterexample."""
        if self.counterexample is not None:
            values = _listed(self.counterexample)
            return f"false  # at {values}" if values else "false"
        question, claim = self._asked_again(timeout)
        return question.solver.explain(claim, question.deadline.left())

    def certificate(self, *, timeout: float | None = None) -> Certificate:
        """Its script asserts the assumptions and denies the claim. That is `unsat` if the claim holds, and else `sat`."""
        question, claim = self._asked_again(timeout)
        question.add(Term("not", [claim]))
        answer, reason = question.solver.check([], question.deadline.left())
        if answer == "unknown":
            raise Unknown(reason)
        return Certificate(script_of(question.assertions), question.solver.proof(question.deadline.left()))

    def _asked_again(self, timeout: float | None) -> tuple[Question, Term]:
        if not self._formulas:
            raise Error("this result does not hold a decided claim")
        question = Question([], timeout)
        for assumption in self._formulas[:-1]:
            question.add(assumption._term)
        return question, self._formulas[-1]._term


def _listed(point: dict[Any, Any]) -> str:
    return ", ".join(f"{name} = {value}" for name, value in point.items())


def prove(claim: Any, assuming: Any = (), *, timeout: float | None = None) -> Proof:
    """Whether a formula holds wherever the assumptions do. Of this package's terms it prints that too, as z3py does."""
    try:
        proof = _decide(Question([claim, assuming], timeout), claim, assuming)
    except Unknown as stop:
        # A script for z3py goes on after its own limit.
        if not isinstance(claim, ExprRef) or timeout is not None or str(stop) != "timeout":
            raise
        proof = Proof(None, is_decided=False)
    if isinstance(claim, ExprRef):
        print(proof if proof.counterexample is None else f"counterexample\n[{_listed(proof.counterexample)}]")
    return proof


def _decide(question: Question, claim: Any, assuming: Any) -> Proof:
    term = question.read(claim)
    question.assume(assuming, seeks_point=True)
    # It then has values for the bound variables too.
    taken = {name for name, _ in free_constants(question.terms)}
    while term.head()[0] == "forall" and taken.isdisjoint(term.head()[1]):
        term = term.operands()[0]
    question.terms.append(term)
    proof = Proof(question.search(Term("not", [term])))
    proof._formulas = [wrap(own) for own in (*question.assertions, term)]
    return proof


def find(*claims: Any, over: Any = None, assuming: Any = (), timeout: float | None = None) -> dict[Any, Any] | None:
    """Exact values that make all formulas true, or `None` if there are none.

    The names that are not among those `over` which it searches are parameters. Each value is then in terms of them, by
    cases, and undefined where there is no solution.
    """
    if over is None:
        question = Question([claims, assuming], timeout)
        question.assume(flat([claims, assuming]), seeks_point=True)
        return question.search()
    problem = pose(flat(claims), over, assuming, timeout)
    if problem.has_parameters():
        return problem.witness()
    problem.question.add(problem.claim)
    problem.question.terms = list(problem.terms)
    return problem.question.search()


class Optimum(NamedTuple):
    """The result of `minimize` or `maximize`.

    With parameters, all are by cases. The value is undefined where there is no solution, and the point also where the
    value is infinite or only approached.
    """

    #: Exact, and perhaps infinite. It is `None` if only the bounds are known.
    value: Any
    #: It has that value, or else the best that was found. It is `None` if the value is only approached.
    point: dict[Any, Any] | None
    #: Equal to the value if that is algebraic or infinite, and else rational bounds on it.
    lower: Any
    upper: Any


def _optimize(
    upward: bool, objective: Any, subject_to: Any, over: Any, assuming: Any, gap: float, timeout: float | None
) -> Optimum | None:
    named = [] if over is None else flat([over])
    question = Question([objective, subject_to, named, assuming], timeout)
    term = question.read_number(objective)
    if over is None:
        question.assume(flat([subject_to, assuming]))
        return _best(question, upward, term, gap)
    problem = Problem(question, question.read(subject_to), named, assuming)
    if problem.has_parameters(term._term):
        found = problem.optimum(upward, term)
        return found and Optimum(*found, found[0], found[0])
    question.add(problem.claim)
    question.terms = list(problem.terms)
    return _best(question, upward, term, gap)


def _best(question: Question, upward: bool, term: ExprRef, gap: float) -> Optimum | None:
    question.solver.configure(1, gap, "lex")
    question.add(Term("defined", [term._term]))
    question.solver.add_objective(term._term, upward)
    answer, reason = question.solver.check([], question.deadline.left())
    if answer == "unsat":
        return None
    try:
        [(kind, ends)] = question.solver.optima(question.deadline.left_for_values())
        point = question.point() if kind in ("attained", "enclosed") else None
    except Error:
        if answer == "sat":
            raise
        raise Unknown(reason) from None
    signs = [1 if upward else -1] * 2 if kind == "unbounded" else [-1, 1]
    lower, upper = (
        question.write_number(end, term._sort) if end else sign * question.infinity
        for end, sign in zip(ends, signs, strict=True)
    )
    best = Optimum(None if kind == "enclosed" else lower, point, lower, upper)
    if answer == "unknown":
        stopped = Unknown(reason)
        stopped.best = best
        raise stopped
    is_inexact = kind == "enclosed" or any(isinstance(own, Enclosure) for own in (point or {}).values())
    return _in_closed_form(question, term, best) if is_inexact else best


def _in_closed_form(question: Question, objective: ExprRef, best: Optimum) -> Optimum:
    """The same optimum, with what closed forms can be had in the time that is left."""
    try:
        found = question.solver.closed_optimum(question.deadline.left())
    except Unknown:
        return best
    if found is None:
        return best
    value, is_attained, place = found
    point = best.point if is_attained else None
    if point is not None and place is not None:
        sought = question.write(constant(*free_constants([objective._term])[0]))
        point = point | {sought: question.write(place)}
    return best._replace(value=question.write(value) if best.value is None else best.value, point=point)


def minimize(
    objective: Any,
    subject_to: Any = (),
    *,
    over: Any = None,
    assuming: Any = (),
    gap: float = 0,
    timeout: float | None = None,
) -> Optimum | None:
    """The exact infimum, or `None` if there is no solution. The names that are not among those `over` which it is taken are parameters.

    With a `gap` it may stop once its bounds are that close. After a timeout, the `best` of the exception has what was found.
    """
    return _optimize(False, objective, subject_to, over, assuming, gap, timeout)


def maximize(
    objective: Any,
    subject_to: Any = (),
    *,
    over: Any = None,
    assuming: Any = (),
    gap: float = 0,
    timeout: float | None = None,
) -> Optimum | None:
    """The exact supremum; see `minimize`."""
    return _optimize(True, objective, subject_to, over, assuming, gap, timeout)


def to_sympy(term: Any) -> Any:
    """One of this package's terms in SymPy, over real or integer symbols."""
    from ._sympy import Translation

    return Translation().back(coerce(term)._term)


def from_sympy(value: Any) -> Any:
    """The converse. A symbol must have no assumption but that it is real or an integer."""
    return coerce(value)
