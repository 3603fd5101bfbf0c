"""`solve`, which takes the calls of SymPy's function and those of z3py's."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from typing import Any

from ._excerpt import excerpt
from ._native import Term, Unknown
from ._numbers import is_expression, is_sympy
from ._question import Question
from ._values import enclosure
from ._walk import BOOL, REAL, descendants, free_constants
from .builders import flat, parse
from .cases import Problem
from .solver import Solver, sat, unsat
from .terms import ExprRef

_TRANSCENDENTAL = {"exp", "log", "pi", "sinh", "cosh", "tanh", "arcsin", "arccos", "arctan"}
_TRANSCENDENTAL |= {"sin", "cos", "tan", "cot", "sec", "csc"}


def _is_unknown(value: Any) -> bool:
    if isinstance(value, ExprRef):
        return value._sort != BOOL and value._term.head()[0] == "constant"
    return value.isidentifier() if isinstance(value, str) else is_sympy(value) and value.is_symbol


def _is_number_in(claims: Sequence[Any], value: Any, by_default: bool) -> bool:
    """A symbol or a name can also stand for a formula. A symbol that no claim tells of is a number `by_default`."""
    if isinstance(value, ExprRef):
        return True
    question = Question([*claims, value], float("inf"))
    for claim in claims:
        if not _is_unknown(claim) and not isinstance(claim, bool):
            question.read(_as_equation(claim))
    if is_sympy(value):
        if question.sympy and value in question.sympy.complexes:
            return True
        known = question.sympy and question.sympy.constants.get(value)
        return known[1] != BOOL if known else by_default
    return any(name == value and sort != BOOL for name, sort in free_constants(question.terms))


def _as_equation(claim: Any) -> Any:
    """As in SymPy, an expression is set to zero."""
    return sys.modules["sympy"].Eq(claim.as_expr(), 0, evaluate=False) if is_expression(claim) else claim


def _entries(arguments: Sequence[Any]) -> list[Any]:
    """The arguments, with lists and matrices spread out."""
    found: list[Any] = []
    for own in flat(arguments):
        is_matrix = getattr(own, "is_Matrix", False)
        found.extend(sys.modules["sympy"].Matrix(own).flat() if is_matrix else [own])
    return found


def solve(*arguments: Any, assuming: Any = (), dict: bool = False, timeout: float | None = None) -> Any:
    """Solves formulas for what the last arguments name. A SymPy expression stands for its equation with zero.

    For one real or complex unknown, the result is a formula with bounds on it, by cases on the other names. For several,
    a list, an integer, or with `dict`, it is a list of all solutions, if they are finitely many and there is no other
    name. Else it is such a formula too, with the bounds on each unknown in terms of those before it. If nothing is named,
    it prints one solution, as z3py does.
    """
    claims, named = _entries(arguments[:-1]), _entries(arguments[-1:])
    if len(arguments) < 2 or not named or not all(map(_is_unknown, named)):
        solver = Solver()
        solver.add(*(parse(part) if isinstance(part, str) else part for part in arguments), assuming)
        answer = solver.check(timeout=timeout)
        print(solver.model() if answer == sat else "no solution" if answer == unsat else "failed to solve")
        return None
    is_listed = dict or not _is_unknown(arguments[-1])
    sought = [own for own in named if is_sympy(own)]
    has_expressions = any(is_expression(own) and (own in sought or not _is_unknown(own)) for own in claims)
    for argument in reversed(arguments[1:-1]):
        if not _is_unknown(argument) or not _is_number_in(claims[:-1], argument, has_expressions):
            break
        named, is_listed = [claims.pop(), *named], True
    claims = [
        _as_equation(own) if not _is_unknown(own) or _is_number_in(claims, own, has_expressions) else own
        for own in claims
    ]
    return _solve(Question([claims, named, assuming], timeout), claims, named, assuming, is_listed)


def _solve(question: Question, claims: list[Any], named: list[Any], assuming: Any, is_listed: bool) -> Any:
    claim = question.read(claims)
    if not is_listed and (unknowns := question.read_unknown(named[0]))[0]._sort == REAL:
        question.assume(assuming)
        return question.write(_solved_form(question, [own._term for own in unknowns], claim))
    problem = Problem(question, claim, named, assuming)
    if others := problem.other_names():
        problem.require_reals(f"{excerpt(others[0])} is neither solved for nor bound")
    elif (points := _solutions(problem)) is not None:
        return points
    problem.require_reals("there are infinitely many solutions")
    solved = _solved_form(question, problem.terms, problem.claim)
    return question.write(_guarded(question, solved, []) if question.sympy else solved)


def _solutions(problem: Problem) -> list[dict[Any, Any]] | None:
    solver, deadline = problem.question.solver, problem.question.deadline
    parts = list(descendants([problem.claim]))
    applications = [own for own in parts if own.head()[0] in _TRANSCENDENTAL]
    has_calls = any(own.head()[0] == "call" for own in parts)
    if applications and not has_calls and [own._sort for own in problem.unknowns] == [REAL]:
        try:
            roots = solver.roots(problem.terms[0], problem.claim, deadline.left())
            return None if roots is None else [_loose_point(problem, [root]) for root in roots]
        except Unknown:
            # A number such as `cos(pi/7)` is algebraic, and so is not for `roots`.
            if free_constants(applications):
                raise
    solver.push()
    solver.add(problem.claim, None, deadline.left())
    try:
        rows = solver.solutions(problem.terms, deadline.left())
    except Unknown:
        if not applications:
            raise
        boxes = solver.enclosed_solutions(problem.terms, deadline.left())
        solver.pop()
        return None if boxes is None else [_loose_point(problem, box) for box in boxes]
    solver.pop()
    return None if rows is None else list(map(problem.point, rows))


def _loose_point(problem: Problem, values: Sequence[Any]) -> dict[Any, Any]:
    """Each value is a term, or the ends of an enclosure."""
    write, pairs = problem.question.write, zip(problem.terms, values, strict=True)
    return {write(unknown): write(own) if isinstance(own, Term) else enclosure(own) for unknown, own in pairs}


def _solved_form(question: Question, unknowns: list[Term], claim: Term) -> Term:
    cases = question.solver.solve_for(unknowns, claim, question.deadline.left())
    return _join("or", [_join("and", list(case)) for case in cases])


def _guarded(question: Question, term: Term, around: list[Term]) -> Term:
    """An equivalent in which each bound has its domain beside it, unless the conjuncts `around` it with those names imply that.

    SymPy puts in one number at a time, and fails at a bound that is no longer real unless a conjunct is false by then.
    """
    name, parts = term.head()[0], term.operands()
    if name in ("and", "or"):
        return _join(name, [_guarded(question, own, around + parts if name == "and" else around) for own in parts])
    guards = []
    for domain in filter(None, map(_domain, descendants(parts) if name in ("<", "<=", ">", ">=") else [])):
        names = set(free_constants([domain]))
        known = [own for own in around if own is not term and names.issuperset(free_constants([own]))]
        if names and question.solver.check([*known, Term("not", [domain])], question.deadline.left())[0] != "unsat":
            guards.append(domain)
    return _join("and", [*guards, term])


def _domain(term: Term) -> Term | None:
    """That of a quotient or a radical."""
    zero = Term("rational", (), (0, 1))
    match term.head()[0], term.operands():
        case "/", [_, below]:
            return Term("distinct", [below, zero])
        case "^", [base, exponent] if exponent.head() == ("rational", (1, 2)):
            return Term(">=", [base, zero])
    return None


def _join(name: str, parts: list[Term]) -> Term:
    inner = [own for part in parts for own in (part.operands() if part.head()[0] == name else [part])]
    return inner[0] if len(inner) == 1 else Term(name, inner)
