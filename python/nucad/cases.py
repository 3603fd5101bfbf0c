"""Questions about some unknowns, which are answered by cases on the other names, the parameters."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ._equations import values_of
from ._excerpt import excerpt
from ._native import Error, Term
from ._question import Question
from ._walk import BOOL, REAL, descendants, free_constants
from .builders import If, Or, Real, as_constant, flat
from .terms import ExprRef, build, number, wrap


class Problem:
    """A formula about unknowns. What is assumed of those is part of it; the solver knows what is assumed of the rest."""

    def __init__(self, question: Question, claim: Term, named: Sequence[Any], assuming: Any) -> None:
        self.question, self.unknowns = question, [own for name in named for own in question.read_unknown(name)]
        self.terms, self.sought = [own._term for own in self.unknowns], list(map(as_constant, self.unknowns))
        if not self.unknowns:
            raise Error("no unknown is named")
        parts = [claim]
        for given in (own for term in question.context(assuming) for own in _conjuncts(term)):
            if set(self.sought).isdisjoint(free_constants([given])):
                question.add(given)
            else:
                parts.append(given)
        self.claim = Term("and", parts) if parts[1:] else claim

    def other_names(self, *terms: Term) -> list[str]:
        return [own[0] for own in free_constants([self.claim, *terms]) if own not in self.sought]

    def has_parameters(self, *terms: Term) -> bool:
        return bool(self.other_names(*terms)) or any(
            own.head()[0] == "call" for own in descendants([self.claim, *terms])
        )

    def require_reals(self, since: str) -> None:
        if others := [own for own in self.unknowns if own._sort != REAL]:
            raise Error(f"{since}, so the unknowns must be real, and {excerpt(others[0])} is not")

    def point(self, values: Sequence[Term]) -> dict[Any, Any]:
        pairs = zip(self.unknowns, values, strict=True)
        return self.question.joined({self.question.write(own._term): self.value(at, own) for own, at in pairs})

    def value(self, term: Term, of: ExprRef) -> Any:
        if self.question.sympy:
            return self.question.sympy.back(term, keeps_variables=False)
        if roots := [own for own in descendants([term]) if own.head()[0] == "root"]:
            poly = excerpt(roots[0].operands()[0].infix())
            raise Error(f"a value is a root of {poly}, which no term of this package can state; ask in SymPy")
        return self.question.write_number(term, of._sort)

    def by_cases(self, cases: Sequence[tuple[Term, Any]]) -> Any:
        """One value from disjoint cases. Outside them it is `nan`, or for this package's terms `0/0`."""
        conditions: dict[Any, list[Term]] = {}
        for condition, value in cases:
            conditions.setdefault(value, []).append(condition)
        if self.question.sympy:
            return self.question.sympy.piecewise([(value, Term("or", own)) for value, own in conditions.items()])
        if _is_true(cases[0][0]):
            return cases[0][1]
        result = build("/", [number(0, REAL)] * 2, REAL)
        for value, own in reversed(conditions.items()):
            then = value if not isinstance(value, float) else Real("oo") if value > 0 else -Real("oo")
            condition = Or(*(wrap(part, BOOL) for part in own)) if own[1:] else wrap(own[0], BOOL)
            result = then if _is_true(own[-1]) else If(condition, then, result)
        return result

    def point_by_cases(self, cases: Sequence[tuple[Term, Term, Mapping[str, Term]]]) -> dict[Any, Any] | None:
        """Each case has a condition, the equations of a point, and the values of the other names that those use."""
        names, points = [name for name, _ in self.sought], []
        for condition, equations, known in cases:
            values = values_of(equations, names, known, self.question.deadline)
            points.append((condition, self.point([values[name] for name in names])))
        if not points:
            return None
        return {own: self.by_cases([(condition, point[own]) for condition, point in points]) for own in points[0][1]}

    def witness(self) -> dict[Any, Any] | None:
        self.require_reals("there are parameters")
        cases = self.question.solver.find_for(self.terms, self.claim, self.question.deadline.left())
        return self.point_by_cases([(condition, equations, {}) for condition, equations in cases])

    def optimum(self, upward: bool, objective: ExprRef) -> tuple[Any, dict[Any, Any] | None] | None:
        """The value and the point, unless there is no solution at all."""
        self.require_reals("there are parameters")
        question, values, points = self.question, [], []
        claim = Term("and", [self.claim, Term("defined", [objective._term])])
        taken = {name for name, _ in free_constants([claim, *self.terms, *question.assertions])}
        cases = question.solver.optimum_for(upward, objective._term, self.terms, claim, question.deadline.left())
        for condition, equation, point in cases:
            if equation is None:
                values.append((condition, question.infinity if upward else -question.infinity))
                continue
            new = [name for name, _ in free_constants([equation]) if name not in taken]
            known = values_of(equation, new, {}, question.deadline)
            values.append((condition, self.value(known[new[0]], self.unknowns[0])))
            if point is not None:
                points.append((condition, point, known))
        return (self.by_cases(values), self.point_by_cases(points)) if cases else None


def _conjuncts(term: Term) -> list[Term]:
    found, pending = [], [term]
    while pending:
        if (own := pending.pop()).head()[0] == "and":
            pending.extend(reversed(own.operands()))
        else:
            found.append(own)
    return found


def _is_true(term: Term) -> bool:
    return not _conjuncts(term)


def pose(claim: Any, unknowns: Any, assuming: Any, timeout: float | None) -> Problem:
    named = flat([unknowns])
    question = Question([claim, named, assuming], timeout)
    return Problem(question, question.read(claim), named, assuming)


def count(claim: Any, unknowns: Any, assuming: Any = (), *, timeout: float | None = None) -> Any:
    """How many values of the unknowns make a formula true: a number or infinity, by cases on the other names."""
    problem = pose(claim, unknowns, assuming, timeout)
    question = problem.question
    if problem.has_parameters():
        problem.require_reals("there are parameters")
    cases = question.solver.count_for(problem.terms, problem.claim, question.deadline.left())
    counts = [(condition, question.infinity if own is None else own) for condition, own in cases]
    # The cases leave nothing out, unless the assumptions contradict each other.
    return problem.by_cases([*counts[:-1], (Term("and", ()), counts[-1][1] if counts else 0)])


class Component(NamedTuple):
    """A result of `components`."""

    #: It holds in this component, and nowhere else.
    formula: Any
    point: dict[Any, Any]


def components(claim: Any, axes: Any, assuming: Any = (), *, timeout: float | None = None) -> list[Component]:
    """The connected components of the set in which a formula holds. It has up to three real axes, and no other name."""
    problem = pose(claim, axes, assuming, timeout)
    question = problem.question
    parts = question.solver.components(problem.terms, problem.claim, question.deadline.left())
    return [Component(question.write(formula), problem.point(values)) for formula, values in parts]
