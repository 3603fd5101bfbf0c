"""The irreducible polynomials of one `cover` step, with their coefficients, discriminants and resultants."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from ..limits import MAX_DEGREE, MAX_VARIABLES, require
from ..polynomials import Polynomial, Variable, sign_of

SHIFT = Variable(0)
"""Each ring has it, and no formula does."""


@dataclass
class Factorization:
    sign: int
    """That of the constant factor."""
    powers: list[tuple["Factor", int]]


class Ring:
    def __init__(self, variables: list[Variable]) -> None:
        require(len(variables) <= MAX_VARIABLES, f"there are over {MAX_VARIABLES} variables")
        require(len(set(variables)) == len(variables), "a variable is listed twice")
        self.variables = [*variables, SHIFT]
        self.names = {variable: f"x{position}" for position, variable in enumerate(self.variables)}
        self.context = fmpq_mpoly_ctx.get(tuple(self.names.values()), "lex")
        self.factors: dict[str, Factor] = {}
        self.known: dict[Polynomial, Factorization] = {}

    def factorization(self, polynomial: Polynomial) -> Factorization:
        if polynomial not in self.known:
            require(polynomial.variables <= self.names.keys(), "a variable is not listed")
            counted = [(Counter(monomial), coefficient) for monomial, coefficient in polynomial.terms.items()]
            terms = {tuple(powers[v] for v in self.variables): coefficient for powers, coefficient in counted}
            self.known[polynomial] = self.factorize(self.context.from_dict(terms))
        return self.known[polynomial]

    def factorize(self, polynomial: fmpq_mpoly) -> Factorization:
        powers = []
        for factor, exponent in polynomial.factor()[1]:
            monic = factor / factor.leading_coefficient()
            powers.append((self.factors.setdefault(str(monic), Factor(self, monic)), int(exponent)))
        return Factorization(0 if polynomial.is_zero() else sign_of(polynomial.leading_coefficient()), powers)

    def generator(self, variable: Variable) -> fmpq_mpoly:
        return self.context.gen(self.variables.index(variable))

    def coefficients(self, polynomial: fmpq_mpoly, variable: Variable) -> list[fmpq_mpoly]:
        """The constant first."""
        found, generator = [], self.generator(variable)
        while not polynomial.is_zero():
            polynomial, coefficient = divmod(polynomial, generator)
            found.append(coefficient)
        return found

    def from_coefficients(self, coefficients: Sequence[fmpq_mpoly | fmpq], variable: Variable) -> fmpq_mpoly:
        result, generator = self.context.from_dict({}), self.generator(variable)
        for coefficient in reversed(coefficients):
            result = result * generator + coefficient
        return result

    def univariate(self, polynomial: fmpq_mpoly, variable: Variable) -> fmpq_poly:
        """Of a polynomial in this variable alone."""
        return fmpq_poly([sum(part.coeffs(), start=fmpq(0)) for part in self.coefficients(polynomial, variable)])


class Factor:
    """An irreducible monic polynomial. Each is made once, so two different ones have no common divisor."""

    def __init__(self, ring: Ring, polynomial: fmpq_mpoly) -> None:
        self.ring, self.polynomial = ring, polynomial
        self.degrees = {
            v: int(degree) for v, degree in zip(ring.variables, polynomial.degrees(), strict=True) if degree
        }
        self.known_coefficients: dict[tuple[Variable, int], Factorization] = {}
        self.eliminations: dict[tuple[Factor, Variable], Factorization] = {}

    def coefficient(self, variable: Variable, exponent: int) -> Factorization:
        if (variable, exponent) not in self.known_coefficients:
            coefficient = self.ring.coefficients(self.polynomial, variable)[exponent]
            self.known_coefficients[variable, exponent] = self.ring.factorize(coefficient)
        return self.known_coefficients[variable, exponent]

    def eliminant(self, other: "Factor", variable: Variable) -> Factorization:
        """The resultant with another factor, or the discriminant if it is the same. Neither is zero."""
        if (other, variable) not in self.eliminations:
            for kept in (self.degrees.keys() | other.degrees.keys()) - {variable}:
                bound = sum(a.degrees[variable] * b.degrees.get(kept, 0) for a, b in [(self, other), (other, self)])
                require(bound <= MAX_DEGREE, f"the degree of a resultant may be over {MAX_DEGREE}")
            name = self.ring.names[variable]
            if other is not self:
                found = self.ring.factorize(self.polynomial.resultant(other.polynomial, name))
            elif self.degrees[variable] > 1:
                found = self.ring.factorize(self.polynomial.discriminant(name))
            else:
                found = Factorization(1, [])
            self.eliminations[other, variable] = other.eliminations[self, variable] = found
        return self.eliminations[other, variable]
