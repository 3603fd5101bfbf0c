"""`(cone NAME CLAUSE SUMMAND...)`: an identity that contradicts the signs of its parts.

Suppose that all literals of the clause are false. That restricts the signs of the polynomials of its atoms. A summand
is a list of factors, and the rule of signs gives the signs that it can have. The summands add up to the zero
polynomial, although no numbers with such signs add up to zero. This is the easy half of the Positivstellensatz.
"""

from collections import Counter

from flint import fmpz_mat

from ..certificate import Certificate, Clause
from ..formulas import ANY_SIGN, Signs, negation
from ..limits import MAX_GRAM, require
from ..polynomials import ZERO, Polynomial, product, sign_of, total
from ..sexpr import Sexpr, fraction, items

POSITIVE: Signs = frozenset({1})
NONNEGATIVE: Signs = frozenset({0, 1})


def times(left: Signs, right: Signs) -> Signs:
    return frozenset(a * b for a in left for b in right)


def plus(left: Signs, right: Signs) -> Signs:
    return frozenset().union(*(ANY_SIGN if a * b < 0 else {a or b} for a in left for b in right))


def signs_of(polynomial: Polynomial, known: dict[Polynomial, Signs]) -> Signs:
    monic = known.get(polynomial.monic, ANY_SIGN) if polynomial.variables else POSITIVE
    return times(monic, frozenset({sign_of(polynomial.leading)}))


def quadratic_form(basis: list[Polynomial], triangle: list[Sexpr]) -> Polynomial:
    """`bᵀ Q b`, for a positive definite matrix `Q` of integers that is given by its lower triangle."""
    size = len(basis)
    require(size <= MAX_GRAM, f"a Gram matrix has over {MAX_GRAM} rows")
    rows = [[fraction(entry) for entry in items(row)] for row in triangle]
    require([len(row) for row in rows] == list(range(1, size + 1)), "the rows of a Gram matrix do not fit its basis")
    require(all(entry.q == 1 for row in rows for entry in row), "a Gram matrix has a fraction")
    matrix = [[rows[max(i, j)][min(i, j)] for j in range(size)] for i in range(size)]
    # The eigenvalues are real, so all are positive just if all coefficients of det(x + Q) are.
    coefficients = fmpz_mat(size, size, [-entry.p for row in matrix for entry in row]).charpoly().coeffs()
    require(all(coefficient > 0 for coefficient in coefficients), "a Gram matrix is not positive definite")
    return total(b * total(map(Polynomial.scaled, basis, row)) for b, row in zip(basis, matrix, strict=True))


def vanishes_with(multiplier: Polynomial, basis: list[Polynomial]) -> bool:
    """Whether each term of `multiplier` has all variables of a monomial in `basis`, and so is zero if all those are."""
    monomials = [element.variables for element in basis if len(element.terms) == 1]
    return all(any(monomial.issubset(term) for monomial in monomials) for term in multiplier.terms)


def summand(certificate: Certificate, factors: list[Sexpr], known: dict[Polynomial, Signs]) -> tuple[Polynomial, Signs]:
    match factors:
        case [*others, ["gram", [*names], *triangle]]:
            basis = [certificate.polynomial(name) for name in names]
            multiplier, signs = summand(certificate, others, known)
            # A positive definite form is zero only where its whole basis is.
            own = POSITIVE if vanishes_with(multiplier, basis) else NONNEGATIVE
            return multiplier * quadratic_form(basis, triangle), times(signs, own)
    polynomials, signs = [certificate.polynomial(name) for name in factors], POSITIVE
    for polynomial, exponent in Counter(polynomials).items():
        signs = times(signs, frozenset(sign**exponent for sign in signs_of(polynomial, known)))
    return product(polynomials), signs


def check(certificate: Certificate, clause: Clause, arguments: list[Sexpr]) -> None:
    known: dict[Polynomial, Signs] = {}
    for polynomial, allowed in filter(None, map(certificate.formulas.constraint, map(negation, clause))):
        known[polynomial] = known.get(polynomial, ANY_SIGN) & allowed
    if not all(known.values()):
        return
    summands = [summand(certificate, items(factors), known) for factors in arguments]
    signs: Signs = frozenset({0})
    for _, own in summands:
        signs = plus(signs, own)
    require(0 not in signs, "the signs of the summands allow their sum to be zero")
    require(total(polynomial for polynomial, _ in summands) == ZERO, "the summands do not add up to zero")
