"""`(bounds NAME CLAUSE ((V LOW HIGH)...) TREE)`: on each part of a box, one atom of the clause is true.

Outside the box the clause is true, since it has `V < LOW` and `V > HIGH`. Inside, each `V` is `a·LOW + b·HIGH` for some
`a, b ≥ 0` with `a + b = 1`. A polynomial is then a form in each such pair. Its coefficients are positive multiples
of Bernstein's, and its monomials are not negative, and not all zero. So it has only signs that lie between theirs.
"""

from collections import Counter
from functools import cache
from math import prod
from typing import TypeAlias

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from ..certificate import Certificate, Clause
from ..formulas import Signs
from ..limits import MAX_COEFFICIENTS, MAX_VARIABLES, require
from ..polynomials import Polynomial, Variable, constant, sign_of, variable
from ..sexpr import Sexpr, fraction, items, unexpected

Box: TypeAlias = dict[Variable, tuple[fmpq, fmpq]]


@cache
def homogenised(polynomial: Polynomial) -> tuple[fmpq_mpoly, int]:
    """With a partner for each variable that fills up its degree; and how many monomials such a form can have."""
    counted = [(Counter(monomial), coefficient) for monomial, coefficient in polynomial.terms.items()]
    degrees = {v: max(powers[v] for powers, _ in counted) for v in sorted(polynomial.variables)}
    size = prod(degree + 1 for degree in degrees.values())
    terms = {tuple(n for v, d in degrees.items() for n in (powers[v], d - powers[v])): c for powers, c in counted}
    return fmpq_mpoly_ctx.get(("x", 2 * len(degrees)), "lex").from_dict(terms), size


def signs_on(box: Box, polynomial: Polynomial) -> Signs:
    form, size = homogenised(polynomial)
    require(size <= MAX_COEFFICIENTS, f"a polynomial has over {MAX_COEFFICIENTS} Bernstein coefficients")
    generators, images = form.context().gens(), []
    for name, a, b in zip(sorted(polynomial.variables), generators[::2], generators[1::2], strict=True):
        images += [a * box[name][0] + b * box[name][1], a + b]
    coefficients = form.compose(*images).coeffs()
    coefficients += [fmpq(0)] * (len(coefficients) < size)
    return frozenset(range(sign_of(min(coefficients)), sign_of(max(coefficients)) + 1))


def follow(certificate: Certificate, clause: Clause, box: Box, tree: Sexpr) -> None:
    match tree:
        case [name, middle, below, above] if (split := certificate.variables[name]) in box:
            # The two intervals cover the old one wherever the middle is.
            low, high = box[split]
            follow(certificate, clause, {**box, split: (low, fraction(middle))}, below)
            follow(certificate, clause, {**box, split: (fraction(middle), high)}, above)
        case str() if constraint := certificate.formulas.constraint(certificate.formula(tree)):
            polynomial, allowed = constraint
            require(certificate.formula(tree) in clause, "the atom of a box is not in the clause")
            require(polynomial.variables <= box.keys(), "a variable of an atom has no bounds")
            require(signs_on(box, polynomial) <= allowed, "an atom may be false in its box")
        case _:
            raise unexpected(tree, "an atom, or a split of a variable of the box")


def check(certificate: Certificate, clause: Clause, arguments: list[Sexpr]) -> None:
    require(len(arguments) == 2, "the rule takes a box and a tree")
    box: Box = {}
    for side in items(arguments[0]):
        match side:
            case [name, low, high] if len(box) < MAX_VARIABLES:
                bounded = certificate.variables[name]
                box[bounded] = fraction(low), fraction(high)
            case _:
                raise unexpected(side, f"one of at most {MAX_VARIABLES} variables with two bounds")
        for end, sign in zip(box[bounded], (-1, 1), strict=True):
            outside = certificate.formulas.atom(variable(bounded) - constant(end), sign)
            require(outside in clause, "the clause may be false outside the box")
    follow(certificate, clause, box, arguments[1])
